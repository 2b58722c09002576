"""Books in several states, and a walk over each kind of page that they have."""

from urllib.parse import unquote, urlsplit

from werkzeug.exceptions import HTTPException

from recon import Book
from tests.books import ENTRIES, add, new_book, ordinary_book, with_approval

HOSTILE = "=1+1 <img src=x onerror=alert(1)> {{ 7*7 }} «x» Müller"


def shelf_of_books(folder):
    """An empty book, one with closed and open months, and one that waits for approval."""
    busy, two = ordinary_book(folder / "busy", 4), with_approval(ordinary_book(folder / "two", 1))
    add(busy, ENTRIES, *[f"2007-01,BGS-FP,cost,3.50,X-2,{HOSTILE}"] * 2, name="odd.csv")
    busy.close("2007-02")
    busy.record_filing("2007-03", "2007-02-15")
    Book(two.folder, user="preparer").prepare("2007-01", comment=HOSTILE)
    shelf = folder / "shelf"
    shelf.mkdir()
    for book in (busy, two, new_book(folder / "empty", "per", "2021-06", ())):
        book.folder.rename(shelf / book.folder.parent.name)
    return shelf


def endpoint_of(surfer, url, method="GET"):
    try:
        return surfer.app.url_map.bind("").match(unquote(urlsplit(url).path), method)
    except HTTPException:
        return "", {}


def crawl(surfer, start, within=""):
    """Each page that links lead to, but only two of a kind."""
    waiting, seen, kinds = [start], {start}, []
    while waiting:
        page = surfer.get(waiting.pop(0))
        yield page
        for link in page.tree.xpath("//a/@href") if hasattr(page, "tree") else ():
            url = link.partition("#")[0]
            endpoint, values = endpoint_of(surfer, url)
            kind = endpoint, values.get("part"), values.get("table"), "download=" in url
            is_wanted = url.startswith(within or "/") and kinds.count(kind) < 2
            if is_wanted and url not in seen and ".sort=" not in url:
                seen.add(url)
                kinds.append(kind)
                waiting.append(url)
