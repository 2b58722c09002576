"""A department at work on one server, and that server killed in the middle of its work."""

import io
import re
import shutil
import zipfile
from decimal import Decimal

import lxml.html
import pypdf
import pytest

import reports
from benchmarks.crowd import APPROVER, IMPORTERS, READERS, ROLES, Crowd, enrol, refusal_in, text_of
from recon import Book
from tests.books import ENTRIES, ordinary_book, with_approval, write
from tests.faults.servers import serving
from tests.ledger.conftest import either_database, on_postgres, postgres  # noqa: F401
from tests.web.conftest import templates_compiled_once  # noqa: F401
from tests.web.surfing import opened

PREPARER = IMPORTERS[0]
CUT_OFF = "was cut off when rider-recon stopped"
PAGES = {
    "Home": "", "Months": "months/", "January": "months/2007-01/", "Files": "files/",
    "Ledger": "ledger/", "History": "ledger/history",
}  # fmt: skip


def invoices(path, count=40):
    """Of $1.25, $2.25 and so on: forty come to $830."""
    rows = (f"2007-04,BGS-FP,cost,{n}.25,{path.stem}-{n}" for n in range(1, count + 1))
    return write(path, ENTRIES, *rows)


def actions(book):
    return [event.action for event in Book(book).history()]


def verifies(book):
    return not Book(book).verify().faults


@pytest.fixture
def served(original, tmp_path):
    book = shutil.copytree(original, tmp_path / "served" / "book")
    enrol(book, {PREPARER: "preparer"})
    return book


def test_twenty_read_while_two_import_and_one_approves(either_database, tmp_path):  # noqa: F811
    book = with_approval(ordinary_book(tmp_path / "served", months=3)).folder
    assert not Book(book, user="Third Preparer").prepare("2007-01").blocked
    enrol(book)
    before = actions(book)
    files = [[invoices(tmp_path / f"{who}{n}.csv") for n in (1, 2)] for who in "AB"]
    with serving(book) as server:
        crowd = Crowd({name: server.person(name) for name in ROLES}, PAGES, pause=1, most_pages=3)
        crowd.work(files, "2007-01", most_seconds=200)
        last = text_of(crowd.people[READERS[0]].get("ledger/"))
    assert not crowd.errors, "\n".join(crowd.errors)
    assert crowd.seconds.keys() == PAGES.keys()
    # Nobody saw part of a file, nor the book going back. It began with six entries.
    for seen in crowd.counts.values():
        assert seen == sorted(seen)
        assert {*seen} <= {6, 46, 86, 126, 166}
    assert "Totals of 166 entries" in last
    assert f"{3 * 1000 + 4 * Decimal(830):,.2f}" in last
    done = Book(book).history()[len(before) :]
    assert sorted((event.action, event.done_by) for event in done) == [
        ("approve", APPROVER), ("close", APPROVER),
        *(("import", name) for name in IMPORTERS for _ in range(2)),
    ]  # fmt: skip
    assert verifies(book)


def test_killed_while_a_file_is_received_and_again_while_it_is_imported(served, tmp_path):
    file, before = invoices(tmp_path / "april.csv"), actions(served)
    with serving(served, "create", "os.rename", in_a_job=False) as server:
        site = server.person(PREPARER)
        form = site.get("files/")
        server.kill_during(lambda: site.send(form, "Look them over", file))
    assert [p.suffix for p in served.parent.glob(".recon-work/*/uploads/*/*")] == [".partial"]
    with serving(served, "INSERT", "COMMIT") as server:
        site = server.person(PREPARER)
        form = site.get("files/")
        assert "april.csv" not in text_of(form)
        waiting = site.send(form, "Look them over", file)
        server.kill_during(lambda: site.send(waiting, "Import"))
    assert (served / "ledger.db-journal").exists()
    with serving(served) as server:
        site = server.person(PREPARER)
        assert f"Importing april.csv {CUT_OFF}" in text_of(site.get("files/"))
        assert verifies(served)
        assert actions(served) == before
        again = site.get(waiting.url.partition("/book/")[2])
        assert "april.csv: 40 rows added" in text_of(site.send(again, "Import"))
    assert actions(served) == [*before, "import"]
    assert verifies(served)


def test_killed_after_an_import_is_recorded_it_is_not_made_twice(served, tmp_path):
    with serving(served, "INSERT", "COMMIT", "os.remove") as server:
        site = server.person(PREPARER)
        waiting = site.send(site.get("files/"), "Look them over", invoices(tmp_path / "april.csv"))
        server.kill_during(lambda: site.send(waiting, "Import"))
    with serving(served) as server:
        site = server.person(PREPARER)
        again = site.get(waiting.url.partition("/book/")[2])
        assert CUT_OFF in text_of(again)
        assert "40 rows already in the book" in text_of(site.send(again, "Import"))
        assert "Totals of 47 entries" in text_of(site.get("ledger/"))
    assert verifies(served)


def test_killed_during_a_close(served):
    before = actions(served)
    with serving(served, "INSERT", "COMMIT") as server:
        site = server.person(PREPARER)
        month = site.get("months/2007-02/")
        server.kill_during(lambda: site.send(month, "Close"))
    assert (served / "ledger.db-journal").exists()
    with serving(served) as server:
        site = server.person(PREPARER)
        month = site.get("months/2007-02/")
        assert f"Closing through February 2007 {CUT_OFF}" in text_of(month)
        assert verifies(served)
        assert actions(served) == before
        assert "Closed February 2007." in text_of(site.send(month, "Close"))
    assert actions(served) == [*before, "close"]
    assert verifies(served)


def stamps_in(site, page):
    """The Bates numbers on the pages of the public version that this page offers."""
    assert not refusal_in(page)
    (link,) = lxml.html.fromstring(page.text).xpath("//a[starts-with(., 'PUBLIC-')]/@href")
    files = zipfile.ZipFile(io.BytesIO(site.get(link).content))
    pdfs = (io.BytesIO(files.read(name)) for name in files.namelist() if name.endswith(".pdf"))
    text = " ".join(page.extract_text() for pdf in pdfs for page in pypdf.PdfReader(pdf).pages)
    return sorted({int(number) for number in re.findall(r"ZQ\W?(\d+)", text)})


def test_killed_during_a_production_before_it_is_recorded_and_again_after(served):
    page, sets = opened(Book(served), "requests/"), "requests/sets/new/1"
    for place in (1, 2):
        page.surfer.get(page.url).submit(
            "add", number=f"1.0{place}", text="State it.", docket="07-7", due="2007-05-15"
        )
        page.surfer.get(f"{page.url}{place}").submit("answer", answer="It is as filed.")
    page.surfer.get(f"/books/book/{sets}").submit(
        "make", then="save", bates_prefix="ZQ", prepared_by="Controller"
    )
    cut_off, before = f"Responses in docket 07-7 {CUT_OFF}", actions(served)
    with serving(served, "INSERT", "COMMIT") as server:
        site = server.person(PREPARER)
        form = site.get(sets)
        server.kill_during(lambda: site.send(form, "Produce", number="1.01"))
    assert (served / "ledger.db-journal").exists()
    assert actions(served) == before
    with serving(served, "INSERT", "COMMIT", "create") as server:
        site = server.person(PREPARER)
        form = site.get(sets)
        assert cut_off in text_of(form)
        server.kill_during(lambda: site.send(form, "Produce", number="1.01"))
    assert verifies(served)
    with serving(served) as server:
        site = server.person(PREPARER)
        form = site.get("requests/produced")
        assert text_of(form).count(cut_off) == 2
        fetched = stamps_in(site, site.send(form, "Download again"))
        # Someone who does not know that it was recorded presses the button once more.
        twice = site.send(site.get(sets), "Produce", number="1.01")
        assert refusal_in(twice) == "Request 1.01 has no draft answer."
        following = stamps_in(site, site.send(site.get(sets), "Produce", number="1.02"))
    assert fetched + following == [1, 2]  # Each answer is one page.
    assert [each.request for each in reports.recorded_responses(Book(served))] == ["1.01", "1.02"]
    assert verifies(served)
