"""What every page has: the door, forms that act once and lose nothing, jobs and tables."""

import io
import socket
import sqlite3
import threading
import time
from decimal import Decimal

import openpyxl
import pytest

from recon.web import doors, forms
from recon.web.access import VISITORS, needs
from recon.web.jobs import Outcome, start_job
from recon.web.pages import page
from reports.render.document import Amount, Column, Row, Schedule
from tests.books import ordinary_book
from tests.web.surfing import ADDRESS, Surfer

NEW = {"company": "Acme", "first_period": "2007-01", "opening": "none"}


@pytest.fixture
def surfer(tmp_path):
    return Surfer(tmp_path)


def books_in(folder):
    return sorted(path.parent.name for path in folder.glob("*/book.toml"))


def test_no_route_answers_a_stranger(surfer):
    stranger = surfer.app.test_client()
    rules = [r for r in surfer.app.url_map.iter_rules() if r.endpoint not in ("static", "shared")]
    assert len(rules) > 15
    for rule in (rule for rule in rules if rule.endpoint != "entry.enter"):
        path = rule.build(dict.fromkeys(rule.arguments, 1))[1]
        method = "GET" if "GET" in rule.methods else "POST"
        assert stranger.open(path, method=method, base_url=ADDRESS).status_code == 401, rule


def test_a_link_for_once_works_once_and_wrong_links_are_slowed(surfer):
    def enter(key):
        return surfer.app.test_client().get(f"/enter?key={key}", base_url=ADDRESS)

    once = surfer.door.key_for_once()
    first = enter(once)
    assert (first.status_code, first.location) == (303, "/")
    assert {"HttpOnly", "SameSite=Lax"} <= set(first.headers["Set-Cookie"].split("; "))
    assert [enter(once).status_code for _ in range(6)] == [401] * 5 + [429]


def test_a_visit_ends_when_idle_or_signed_out(surfer, monkeypatch):
    cookie = surfer.client.get_cookie(surfer.door.cookie, domain="127.0.0.1").value
    with monkeypatch.context() as patch:
        patch.setattr(doors, "IDLE_SECONDS", -1)
        assert surfer.get("/books/").status == 401
    assert surfer.get("/books/").submit("leave").status == 401
    surfer.client.set_cookie(surfer.door.cookie, cookie, domain="127.0.0.1")
    assert surfer.get("/books/").status == 401


def test_another_host_origin_or_token_changes_nothing(surfer, tmp_path):
    _, values = surfer.get("/new/mv").fields("new")
    values |= NEW
    assert surfer.client.get("/books/", base_url="http://other.invalid:8750").status_code == 421
    assert surfer.post("/new/mv", values, headers={"Origin": "http://127.0.0.1:1"}).status == 403
    assert surfer.post("/new/mv", values | {"_token": "é"}).status == 403
    assert books_in(tmp_path) == []
    policy = surfer.get("/books/").response.headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy


def test_too_large_an_upload_is_told_so(surfer):
    form = surfer.get("/books/")
    surfer.app.config["MAX_CONTENT_LENGTH"] = 10
    assert "That is too large" in form.submit("restore").text


def test_a_double_click_acts_once(surfer, tmp_path):
    form = surfer.get("/new/mv")
    assert form.submit("new", NEW).url == form.submit("new", NEW).url
    assert books_in(tmp_path) == ["acme-book"]
    surfer.get("/new/mv").submit("new", NEW)
    assert books_in(tmp_path) == ["acme-book", "acme-book-2"]


def test_an_error_stands_on_its_field_and_keeps_what_was_typed(surfer, tmp_path):
    company = '<b>"Müller"</b> & Søn'
    back = surfer.get("/new/mv").submit("new", company=company, first_period="Smarch")
    (field,) = back.tree.xpath("//input[@aria-invalid]")
    assert (field.name, field.value) == ("first_period", "Smarch")
    assert surfer.get(back.url).fields("new")[1]["company"] == [company]
    assert [path.name for path in tmp_path.iterdir()] == [".recon-work"]


@pytest.mark.parametrize("back", ["//other.invalid/", "/\\other.invalid", "http://other.invalid"])
def test_a_form_never_leads_to_another_site(surfer, back):
    with surfer.app.test_request_context(method="POST", data={"_back": back}):
        assert forms.sent().back == "/"


def test_a_job_outlives_its_tab_and_a_restart_says_it_was_cut_off(tmp_path, monkeypatch):
    surfer, go_on = Surfer(tmp_path), threading.Event()

    def work(progress):
        progress(40, 100)
        go_on.wait(60)
        return Outcome("Made.", files={"a.html": b"<script>"})

    monkeypatch.setitem(
        surfer.app.view_functions, "start.sample", needs(VISITORS)(lambda: start_job("Slow", work))
    )
    surfer.app.config["JOB_WAIT_SECONDS"] = 0.1
    waiting = surfer.get("/books/").submit("sample")
    assert "Slow is under way" in surfer.get("/books/").text
    assert "was cut off" in Surfer(tmp_path).get("/books/").follow("Slow").text
    go_on.set()
    while surfer.get(f"{waiting.url}/progress").response.json["running"]:
        time.sleep(0.01)
    file = surfer.get(waiting.url).follow("a.html").response
    assert (file.data, file.mimetype) == (b"<script>", "application/octet-stream")
    assert file.headers["Content-Disposition"].startswith("attachment")


def test_a_table_sorts_filters_pages_and_downloads(surfer, monkeypatch):
    rows = [Row((f"=row {n}", Amount(Decimal(n) - Decimal("10.00")))) for n in range(1, 61)]
    total = Row(("Total", Amount(Decimal("1230.00"))), "total")  # 60 * 61 / 2 - 600
    listing = Schedule("Lines", (Column("Name"), Column("Amount")), (*rows, total))
    shelf = surfer.app.extensions["shelf"]

    @needs(VISITORS)
    def view():
        return page("start/books.html", listing=listing, shelf=shelf, riders={})

    monkeypatch.setitem(surfer.app.view_functions, "start.books", view)
    first = surfer.get("/books/")
    assert (len(first.rows()), first.follow("Next").rows()[-1]) == (50, ["Total", "1,230.00"])
    assert first.follow("Amount").follow("Amount").rows()[0] == ["=row 60", "50.00"]
    found = surfer.get("/books/?t1.find=(9.00)&t1.page=x&t1.sort=99")
    assert found.rows() == [["=row 1", "(9.00)"]]
    sheet = openpyxl.load_workbook(io.BytesIO(found.follow("Excel").content)).active
    assert [(c.value, c.data_type) for c in sheet[2]] == [("=row 1", "s"), (-9, "n")]


def test_a_newer_or_locked_book_gets_a_plain_message(tmp_path):
    book, surfer = ordinary_book(tmp_path), Surfer(tmp_path)
    other = sqlite3.connect(book.folder / "ledger.db", isolation_level=None)
    surfer.app.config["LEDGER_WAIT_SECONDS"] = 1
    other.execute("BEGIN EXCLUSIVE")
    assert "The book is in use" in surfer.get("/books/book/year/").text
    other.execute("UPDATE alembic_version SET version_num = '99'")
    other.execute("COMMIT")
    other.close()
    assert "from a newer release" in surfer.get("/books/book/year/").text
    assert "Cannot be opened" in surfer.get("/books/").text


def test_a_port_in_use_or_another_host_is_refused_in_words(recon, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        ran = recon("serve", tmp_path, "--port", port, "--no-browser")
        assert (ran.status, f"Port {port} is in use" in ran.text) == (2, True)
        ran = recon("serve", tmp_path, "--port", port, "--host", "127.0.0.2")
    assert (ran.status, "only this computer" in ran.text) == (2, True)


def test_a_slow_check_says_so_and_is_run_once(tmp_path, monkeypatch):
    book, go_on, calls = ordinary_book(tmp_path, 1), threading.Event(), []
    check = type(book).check

    def slow(self, through):
        calls.append(go_on.wait(60))
        return check(self, through)

    monkeypatch.setattr(type(book), "check", slow)
    surfer = Surfer(tmp_path)
    surfer.app.config["JOB_WAIT_SECONDS"] = 0.05
    assert "Checking the open months" in surfer.get("/books/book/months/2007-01/").text
    go_on.set()
    surfer.app.config["JOB_WAIT_SECONDS"] = 60
    assert "Ready to close" in surfer.get("/books/book/months/2007-01/").text
    assert calls == [True]
