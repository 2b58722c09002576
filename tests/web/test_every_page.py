"""Every page and form, in any book and with any input: no fault, no markup, no command."""

import re

import pytest

from recon import NamedBytes
from tests.web.crawling import HOSTILE, crawl, endpoint_of, shelf_of_books
from tests.web.surfing import Surfer

COMMAND = re.compile(r"\brecon (?!itself)[a-z]+|(?<![\w-])--[a-z]+|book\.toml|«(?!x»)")
NOT_SENT = ("leave", "sample")
"""One ends the visit, and the other takes long and has no field."""
BAD = ("", HOSTILE, "9" * 30, "-1", "2007-13", "\0\u202e")


@pytest.fixture(scope="module")
def surfer(tmp_path_factory):
    return Surfer(shelf_of_books(tmp_path_factory.mktemp("every")))


@pytest.fixture(scope="module")
def pages(surfer):
    starts = (f"/books/{name}/" for name in ("busy", "two", "empty"))
    found = [page for start in starts for page in crawl(surfer, start, start)]
    return [*found, *map(surfer.get, ("/books/", "/new/mv", "/new/own", "/verify"))]


def faults_of(page):
    if hasattr(page, "tree"):
        if page.tree.xpath("//img[@onerror] | //*[@style] | //script[not(@src)]"):
            yield page.url, "markup"
        shown = page.text.replace("rider-recon", "")
        yield from (
            (page.url, found) for found in re.findall(f".{{0,30}}(?:{COMMAND.pattern})", shown)
        )
        if "fault in rider-recon itself" in page.text:
            yield page.url, "fault"


def test_each_link_leads_to_a_page_in_the_users_words(surfer, pages):
    assert [(page.url, page.status) for page in pages if page.status != 200] == []
    assert [fault for page in pages for fault in faults_of(page)] == []
    assert any("<img src=x" in getattr(page, "text", "") for page in pages)
    assert len({endpoint_of(surfer, page.url)[0] for page in pages}) > 35


def test_no_address_gives_a_fault(surfer):
    rules = [rule for rule in surfer.app.url_map.iter_rules() if "GET" in rule.methods]
    for rule in rules:
        for bad in ("0", "9" * 30, "0001-01", "9999-12", "..\0"):
            path = re.sub("<[^>]+>", bad.replace("\0", "%00"), rule.rule.replace("<book>", "busy"))
            query = dict.fromkeys(("sheet", "line", "page", "job", "period", "year", "file"), bad)
            assert surfer.get(path, query_string=query).status < 500


def test_no_form_gives_a_fault(surfer, pages):
    forms, faults = {}, []
    for page in (page for page in pages if hasattr(page, "tree")):
        for form in page.tree.xpath("//form[@id]"):
            endpoint, values = endpoint_of(surfer, page.url)
            forms.setdefault((endpoint, values.get("part"), form.get("id")), (page, form))
    for (_, _, name), (page, form) in forms.items():
        inputs = [each for each in form.inputs if each.name and not each.name.startswith("_")]
        for bad in BAD if inputs and name not in NOT_SENT else ():
            file = NamedBytes("bad.xlsx", bad.encode())
            given = {i.name: file if i.get("type") == "file" else bad for i in inputs}
            faults += faults_of(page.submit(name, given))
    assert len(forms) > 35
    assert faults == []
