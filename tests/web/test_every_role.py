"""Every route as every role and as a stranger, and a search of all that each role is shown."""

import re

import pytest

import reports
from recon import Book
from recon.web.views import start
from tests.books import ordinary_book
from tests.reports.public import test_markers as markers
from tests.web.crawling import crawl, endpoint_of
from tests.web.department import Department, enrol
from tests.web.route_rules import ALLOWED
from tests.web.surfing import ADDRESS
from tests.web.test_every_page import faults_of

PEOPLE = "stranger outsider administrator reader preparer approver auditor counsel".split()  # noqa: SIM905
SECRET = {markers.RESTRICTED, markers.PRIVILEGED, markers.BY_NAME, markers.NOTES}


@pytest.fixture
def department(tmp_path):
    return Department(ordinary_book(tmp_path, 1).folder.parent)


def test_every_route_has_a_rule_and_every_rule_a_route(department):
    assert {rule.endpoint for rule in department.app.url_map.iter_rules()} == set(ALLOWED)


def test_each_route_is_open_to_its_roles_and_to_nobody_else(department):
    app = department.app
    for endpoint, view in app.view_functions.items():  # Only whether it is reached is asked.
        app.view_functions[endpoint] = lambda **_: ("reached", 299)
        vars(app.view_functions[endpoint]).update(vars(view))
    reached = {endpoint: set() for endpoint in ALLOWED}
    for who in PEOPLE:
        surfer = department.stranger()
        if who != "stranger":
            account = enrol(department.directory, department.folder, who.replace("outsider", ""))
            with app.test_request_context(base_url=ADDRESS):
                surfer.door.admit(response := app.response_class(), account)
            cookie = re.search("=(.*?);", response.headers["Set-Cookie"])[1]
        else:
            cookie = "any"
        surfer.client.set_cookie(surfer.door.cookie, cookie, domain="127.0.0.1")
        for rule in app.url_map.iter_rules():
            path = re.sub("<[^>]+>", "1", rule.rule.replace("<book>", "book"))
            for method in rule.methods - {"HEAD", "OPTIONS"}:
                sent = {"method": method, "data": {"_token": surfer.door.token_for(cookie)}}
                status = surfer.client.open(path, base_url=ADDRESS, **sent).status_code
                assert status in (299, 401, 403, 404), (who, rule)
                reached[rule.endpoint] |= {who} if status == 299 else set()
    assert {e: who for e, who in reached.items() if who != ALLOWED[e]} == {}


def test_a_route_with_no_rule_is_refused_to_everyone(department, monkeypatch):
    monkeypatch.delitem(vars(start.books), "rule")
    assert department.person("administrator preparer").get("/books/").status == 403


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    """A department whose book has a marker in every field and file."""
    mark = markers.Markers()
    book = markers.closed_book(tmp_path_factory.mktemp("marked"), mark)
    markers.audit(Book(book.folder, user="auditor"), mark)
    book.draw_sample(2007, tolerable=500, seed=1)
    asked, files = markers.requests(mark)
    number = reports.prepare_responses(book, asked, {}, files=files).preparation
    note = mark(markers.NOTES, "counsel's note")
    reports.approve_responses(Book(book.folder, user="counsel"), number, comment=note)
    reports.respond(book, asked, {}, files=files)
    return mark, Department(book.folder.parent), book


def shown_to(surfer, book):
    """Each page and download that links lead to, each file by its number, and each document."""
    pages = list(crawl(surfer, "/books/book/", "/books/book/"))
    for record in (file.record for file in book.source_files()):
        pages += (
            surfer.get(f"/books/book/ledger/sources/{record}{end}") for end in ("", "/download")
        )
    pages.append(surfer.get("/books/book/ledger/?_form=search&words=zq"))
    sent = set()
    for page in [page for page in pages if hasattr(page, "tree")]:
        for form in page.tree.xpath("//form[@id][@method='post']"):
            endpoint = endpoint_of(surfer, form.get("action") or page.url, "POST")[0]
            only_reads = "reader" in ALLOWED[endpoint] and not endpoint.startswith(
                ("entry", "prices")
            )
            if only_reads and endpoint not in sent:
                sent.add(endpoint)
                pages.append(done := page.submit(form.get("id")))
                links = done.tree.xpath("//a[@download]/@href") if hasattr(done, "tree") else ()
                pages += map(surfer.get, links)
    return pages


def test_nothing_restricted_or_privileged_reaches_the_uncleared(marked):
    mark, department, book = marked
    pages = shown_to(department.person("reader preparer approver"), book)
    found = {page.url: mark.found_in({"": page.content}) for page in pages}
    leaks = {url: [each for each in held if each[0] in SECRET] for url, held in found.items()}
    assert {url: held for url, held in leaks.items() if held} == {}
    assert (markers.CONFIDENTIAL, "cost supplier") in set().union(*found.values())
    assert [fault for page in pages for fault in faults_of(page)] == []


def test_an_auditor_does_reach_what_is_restricted(marked):
    mark, department, _ = marked
    backup = department.person("auditor").get("/books/book/ledger/backup").submit("backup")
    found = mark.found_in({"": backup.follow("book-backup").content})
    assert {each for each in mark.planted.values() if each[0] == markers.RESTRICTED} <= found
    withheld = {place for secrecy, place in found if secrecy == markers.PRIVILEGED}
    assert withheld == {"privileged pdf name"}  # Its bytes are never stored.


@pytest.mark.parametrize("role", ["reader", "auditor"])
def test_no_link_leads_to_a_refusal(marked, role):
    pages = crawl(marked[1].person(role), "/books/book/", "/books/book/")
    assert [(page.url, page.status) for page in pages if page.status != 200] == []
