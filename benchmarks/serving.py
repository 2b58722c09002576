"""The browser application against `recon status` and Fava: python -m benchmarks.serving.

Install Fava apart from this project, and name its command:

    python -m venv fava-venv && fava-venv/bin/pip install fava==1.30.16
    python -m benchmarks.serving --fava fava-venv/bin/fava --folder kept

A second run with the same --folder uses the book that the first one built.
"""

import argparse
import re
import shutil
import socket
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http import HTTPStatus
from pathlib import Path
from statistics import median
from urllib.parse import urljoin

import lxml.html
import requests

from benchmarks.ledger import SUCCESS
from benchmarks.long_book import MONTHS, YEARS, build, entries, write_table
from benchmarks.timing import RECON, Ratio, conclude, in_turns, set_up

PAGES = {
    "Home": "", "Months": "months/", "a closed month": f"months/{MONTHS[-2]}/",
    "the open month": f"months/{MONTHS[-1]}/", "Files": "files/", "Year": f"year/{YEARS[-2]}/",
    "Ledger": "ledger/", "Settings": "settings/",
}  # fmt: skip
PATIENCE = 600


class Site:
    """A server of our own starting, and a browser that has just asked it for its first page."""

    def __init__(self, address: str) -> None:
        self.address, self.first_page = address, 0.0
        self.session = requests.Session()
        self.session.trust_env = False

    def get(self, path: str) -> requests.Response:
        answer = self.session.get(urljoin(self.address, path), timeout=PATIENCE)
        answer.raise_for_status()
        # A page that only says that it is being worked out is not yet the page.
        return self.get(path) if answer.status_code == HTTPStatus.ACCEPTED else answer

    def seconds(self, path: str) -> float:
        return timed(lambda: self.get(path))

    def send(
        self, page: requests.Response, button: str, file: Path | None = None, **typed: str
    ) -> requests.Response:
        """The page's form that has this button. If it starts a job, the page that follows that."""
        tree = lxml.html.fromstring(page.text)
        found = tree.xpath("//form[.//button[starts-with(., $words)]]", words=button)
        if len(found) != 1:
            shown = " ".join(tree.body.text_content().split())[:1000]
            raise LookupError(f'{page.url} has {len(found)} forms with "{button}": {shown}')
        (form,) = found
        names = form.xpath(".//input[@type='file']/@name")
        files = {names[0]: (file.name, file.read_bytes())} if file else None
        action = urljoin(page.url, form.get("action", ""))
        values = [(k, v) for k, v in form.form_values() if k not in typed] + [*typed.items()]
        page = self.session.post(action, values, files=files, timeout=PATIENCE)
        while "data-progress" in page.text:
            time.sleep(0.4)
            page = self.get(page.url)
        page.raise_for_status()
        return self.get(page.url) if page.status_code == HTTPStatus.ACCEPTED else page


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


@contextmanager
def running(*command: str | Path) -> Iterator["subprocess.Popen[str]"]:
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server
        finally:
            server.terminate()


@contextmanager
def ours(book: Path) -> Iterator[Site]:
    start = time.perf_counter()
    with running(*RECON, "serve", book, "--port", "0", "--no-browser") as server:
        link = next(line.strip() for line in server.stdout or () if line.startswith("http"))
        site = Site(urljoin(link, f"/books/{book.name}/"))
        if site.get(link).url != site.address:
            raise SystemExit("The link did not lead to the book's Home page.")
        site.first_page = time.perf_counter() - start
        yield site


@contextmanager
def theirs(fava: str, file: Path) -> Iterator[Site]:
    """Fava's page is an empty frame, so its first report's figures are what is waited for."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    site, start = Site(f"http://127.0.0.1:{port}/benchmark/api/"), time.perf_counter()
    with running(fava, "--host", "127.0.0.1", "--port", str(port), file) as server:
        while not site.first_page:
            try:
                site.get("income_statement")
                site.first_page = time.perf_counter() - start
            except requests.ConnectionError:
                if server.poll() is not None:
                    raise SystemExit("Fava did not start.") from None
                time.sleep(0.02)
        yield site


def against_fava(folder: Path, fava: str, rounds: int) -> Iterator[Ratio]:
    """Each search is for other words, so that neither side has its answer at hand."""
    starts, searches = [], []
    for turn in range(rounds):
        with ours(folder / "book") as own, theirs(fava, folder / "entries.beancount") as other:
            starts.append((own.first_page, other.first_page))
            searches += [search_both(own, other, f"lot{turn * 9 + n:03}") for n in range(9)]
    for name, pairs in (("first page after starting", starts), ("filtered search", searches)):
        mine, favas = map(median, zip(*pairs, strict=True))
        print(f"{name:34}{mine:7.3f} s, and Fava's {favas:.3f} s", flush=True)
        yield Ratio(f"{name} / Fava's", mine / favas, 0.5)


def search_both(own: Site, other: Site, word: str) -> tuple[float, float]:
    asked = f"ledger/?words={word}", f"journal_page?page=1&order=desc&filter={word}"
    seconds = own.seconds(asked[0]), other.seconds(asked[1])
    # A fast wrong answer is no result.
    found = len(set(re.findall(r"DOC-\d+", other.get(asked[1]).text)))
    if f"Totals of {found:,} entr" not in own.get(asked[0]).text:
        raise SystemExit(f"Fava found {found} entries with {word}, and recon another number.")
    return seconds


def against_status(folder: Path, size: int, rounds: int) -> Iterator[Ratio]:
    """On a copy, since the import changes the book."""
    with tempfile.TemporaryDirectory() as scratch:
        book = shutil.copytree(folder / "book", Path(scratch) / "book")
        table = write_table(Path(scratch) / "more.csv", entries(size // 2, MONTHS[-1:], "NEW"))
        command = {"recon status": [*RECON, "status", "--book", book]}
        (status,) = in_turns(command, rounds, SUCCESS).values()
        with ours(book) as site:
            cold = {name: site.seconds(path) for name, path in PAGES.items()}
            idle = {
                name: median(site.seconds(path) for _ in range(rounds * 5))
                for name, path in PAGES.items()
            }
            for name, seconds in idle.items():
                print(f"{name:34}{seconds:7.3f} s warm {cold[name]:7.3f} s cold", flush=True)
                yield Ratio(f"warm page, {name} / recon status", seconds / status.seconds, 0.2)
            yield from during_an_import(site, table, idle)
            if f"Totals of {size + size // 2:,} entries" not in site.get("ledger/").text:
                raise SystemExit("The import did not add its entries.")


def during_an_import(site: Site, table: Path, idle: dict[str, float]) -> Iterator[Ratio]:
    """The same server reads the file and records it, while another tab asks for page after page."""
    tab = Site(site.address)
    tab.session.cookies.update(site.session.cookies)
    importing = threading.Thread(
        target=lambda: tab.send(tab.send(tab.get("files/"), "Look them over", table), "Import")
    )
    times: dict[str, list[float]] = {name: [] for name in PAGES}
    failed = 0
    importing.start()
    while importing.is_alive():
        for name, path in PAGES.items():
            try:
                times[name].append(site.seconds(path))
            except requests.RequestException:
                failed += 1
    for name, found in times.items():
        if found:
            print(f"{name:34}{len(found):4} pages, the slowest {max(found):.3f} s", flush=True)
            yield Ratio(f"during an import, {name} / idle", median(found) / idle[name])
    yield Ratio("pages that failed during the import", failed, 0)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--entries", type=int, default=200_000)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--fava", default="fava", help="Fava's command")
    parser.add_argument("--folder", type=Path, help="keep the made-up book here")
    given = parser.parse_args()
    if not 5000 <= given.entries <= 400_000 or given.rounds < 1:
        parser.error("give 5,000 to 400,000 entries and at least one round")
    if not shutil.which(given.fava):
        parser.error("install Fava first, as --help says")
    set_up()
    with tempfile.TemporaryDirectory() as scratch:
        folder = (given.folder or Path(scratch)).resolve() / str(given.entries)
        build(folder, given.entries)
        own = against_status(folder, given.entries, given.rounds)
        conclude([*own, *against_fava(folder, given.fava, given.rounds)])


if __name__ == "__main__":
    main()
