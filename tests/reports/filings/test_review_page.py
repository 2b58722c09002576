"""The review page, as a reader meets it: a file opened in Chromium."""

import json
import re
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from recon.core.derivation import Key
from reports.filings.review_page import write_review
from reports.render.document import Amount, Chart, Column, Document, Row, Schedule, Series
from reports.render.html import Sources, render
from reports.render.html.charts import Plot
from tests.books import ENTRIES, add, ordinary_book

HOSTILE = "=1+1 <img src=x onerror=alert(1)> </script><script>alert(2)</script> <!-- Müller & Søn"


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    """January is closed, and February is open. Cost is 1,000 + 250 + 7 + 1,000 = $2,257."""
    book = ordinary_book(tmp_path_factory.mktemp("review"), months=2)
    # The small invoice is entered twice, which is a warning. So is February's copied revenue.
    lines = (
        f"2007-01,BGS-FP,cost,250.00,X-1,{HOSTILE}",
        *["2007-01,BGS-FP,cost,3.50,X-2,Small"] * 2,
    )
    add(book, ENTRIES, *lines, name="odd.csv")
    warning = book.close("2007-01").findings.warnings[0]
    book.acknowledge([warning.id], name="Controller", reason=HOSTILE)
    return book


@pytest.fixture(scope="module")
def review(book, recon):
    out = book.folder.parent / "out"
    ran = recon("report", "review", 2007, "--out", out, "--book", book.folder)
    assert ran.status == 0, ran.text
    return out / "review-2007.html"


@pytest.fixture
def page(browser, review):
    """Every test also shows that the page asked for nothing, and raised nothing."""
    page, trouble = browser.new_page(), []
    page.on("request", lambda r: r.url.split("#")[0] == review.as_uri() or trouble.append(r.url))
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.goto(review.as_uri())
    yield page
    page.close()
    assert trouble == []


def tab_to(page, target):
    wanted = target.element_handle()
    for _ in range(60):
        page.keyboard.press("Tab")
        if wanted.evaluate("it => it === document.activeElement"):
            assert wanted.evaluate("it => getComputedStyle(it).outlineStyle") == "solid"
            return
    pytest.fail("Tab never reached it")


def steps_in(html):
    return json.loads(re.search('id="steps">(.*?)</script>', html, re.DOTALL)[1])


def test_the_keyboard_alone_leads_from_the_statement_to_a_hostile_line(page):
    tab_to(page, page.get_by_role("link", name="Skip to the report"))
    page.keyboard.press("Enter")
    statement = page.get_by_role("group", name="Recoverable costs against revenues")
    cost = statement.get_by_role("button", name="2,257.00")
    tab_to(page, cost)
    page.keyboard.press("Enter")
    dialog = page.get_by_role("dialog")
    # Each month's supply cost, then its contingency cost, of which there is none.
    expect(dialog).to_contain_text("1,257.00 + 0.00 + 1,000.00 + 0.00")
    expect(dialog).to_contain_text("8.A")
    expect(dialog).to_contain_text("DRAFT")
    january = dialog.locator("[data-operand]", has_text="$1,257.00").first
    while january.count():
        tab_to(page, january)
        page.keyboard.press("Enter")
    line = dialog.locator("li", has_text="odd.csv, line 2")
    assert line.locator(".description").inner_text() == HOSTILE
    expect(line).to_contain_text("250.00")
    expect(dialog).not_to_contain_text("DRAFT")
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)

    page.keyboard.press("Backspace")
    expect(january).to_be_focused()
    page.keyboard.press("Escape")
    expect(dialog).to_be_hidden()
    expect(cost).to_be_focused()


def test_a_point_on_a_chart_opens_and_back_closes_it(page):
    page.locator(".plot circle").first.click()
    # (1,257 - 900) dollars over 100,000 kWh.
    expect(page.locator("dialog .value")).to_contain_text("0.357")
    page.get_by_role("button", name="Back").click()
    expect(page.locator("summary").first).to_be_focused()


def test_findings_are_shown_with_their_acknowledgement_or_as_a_draft(page):
    stored = page.get_by_role("group", name="Warnings at the close")
    expect(stored).to_contain_text("Acknowledged by Controller")
    expect(stored).to_contain_text(HOSTILE)
    expect(page.get_by_role("group", name="DRAFT: findings")).to_contain_text("2007-02")
    expect(page.locator(".marking")).to_have_text("Confidential · DRAFT")


def test_a_phone_does_not_scroll_sideways(page):
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def open_cost(page, how="click"):
    statement = page.get_by_role("group", name="Recoverable costs against revenues")
    getattr(statement.get_by_role("button", name="2,257.00").first, how)()
    return page.get_by_role("dialog")


def test_on_a_phone_charts_fit_and_a_wide_table_keeps_its_labels(page):
    page.set_viewport_size({"width": 390, "height": 740})
    expect(page.locator(".scroll.cut").first).to_be_visible()
    charts = [each.bounding_box() for each in page.locator(".plot:visible").all()]
    assert charts
    assert all(box["x"] + box["width"] <= 390 for box in charts)
    for wide in page.locator(".scroll.cut:visible").all():
        assert "for more" in wide.evaluate("it => getComputedStyle(it, '::before').content")
        label, last = (
            wide.locator(f"tbody tr:not(.section) > {c}").first for c in ("*", ":last-child")
        )
        before = label.bounding_box()["x"], last.bounding_box()["x"]
        wide.evaluate("it => it.scrollLeft = 5000")
        assert label.bounding_box()["x"] == pytest.approx(before[0], abs=1)
        assert last.bounding_box()["x"] < before[1]


def test_each_derivation_has_an_address_and_back_retraces_them(page, review):
    dialog = open_cost(page)
    dialog.locator("[data-operand]", has_text="$1,257.00").click()
    value, address = dialog.locator(".value"), page.url
    for arrive in (page.reload, lambda: (page.goto("about:blank"), page.goto(address))):
        arrive()
        expect(value).to_have_text("$1,257.00")
        page.go_back()
        expect(value).to_have_text("$2,257.00")
        page.go_back()
        expect(dialog).to_be_hidden()
        assert page.url == review.as_uri()
        page.go_forward()
        page.go_forward()
    dialog.get_by_role("button", name="Close").click()
    expect(page).to_have_url(review.as_uri())


@pytest.mark.parametrize("width", [390, 2400])
def test_a_double_click_opens_one_derivation_and_leaves_it_open(page, width):
    page.set_viewport_size({"width": width, "height": 740})
    dialog = open_cost(page, "dblclick")
    expect(dialog.locator(".value")).to_have_text("$2,257.00")
    expect(dialog).to_be_visible()
    dialog.locator("[data-operand]", has_text="$1,257.00").dblclick()
    expect(dialog.locator("#trail li")).to_have_count(1)


def test_no_two_operands_bear_the_same_name(book, review):
    variance = book.variance("2007-02", "BGS-FP")
    change = Amount.of(variance.split.figure("factor", "change"))
    document = Document("Title", "", "", (Schedule("", (Column("Change"),), (Row((change,)),)),))
    sources = Sources(variance.snapshot.figures | dict(variance.split.figures))
    compared = steps_in(render(document, sources).decode())
    assert [compared[number]["context"] for number in compared[0]["operands"]] == [
        "February 2007 · BGS-FP",
        "January 2007 · BGS-FP",
    ]
    steps = steps_in(review.read_text(encoding="utf-8"))
    for step in steps:
        names = [(steps[n]["label"], steps[n]["context"]) for n in step.get("operands", ())]
        assert len(set(names)) == len(names)


def page_of(page, folder, cells, sources=None):
    schedule = Schedule("Table", tuple(Column("Title") for _ in cells), (Row(cells),))
    (folder / "page.html").write_bytes(render(Document("Title", "", "", (schedule,)), sources))
    other = page.context.browser.new_page(viewport={"width": 800, "height": 600})
    other.goto((folder / "page.html").as_uri())
    return other


def test_a_long_formula_is_printed_whole(page, book, tmp_path):
    figures = book.snapshot("2007-01").figures
    cost = Amount.of(figures[Key("2007-01", "BGS-FP", "entries", "cost")])
    with page_of(page, tmp_path, ("Sum", Amount.net([cost] * 50)), Sources(figures)) as long:
        long.locator("button.number").click()
        assert "1,257.00 + " not in long.locator("dialog").inner_text()
        long.emulate_media(media="print")
        assert " + ".join(["1,257.00"] * 50) in long.locator("dialog").inner_text()


def test_a_long_web_address_wraps_in_its_cell(page, tmp_path):
    address = "https://example.invalid/" + "x" * 400
    with page_of(page, tmp_path, (address, address, Amount(Decimal(1)))) as wrapped:
        assert wrapped.locator("table").bounding_box()["width"] <= 800


def test_every_figure_opens_a_derivation_of_the_same_value(review):
    html = review.read_text(encoding="utf-8")
    steps, shown = steps_in(html), re.findall(r'data-step="(\d+)" aria[^>]*>([^<]*)<', html)
    assert len(shown) > 50
    # An audit's amounts are no figures of a close. Each exception names its own source lines.
    figures = re.sub(r"(?s)<h2[^>]*>Internal audit</h2>.*?<h2", "", html)
    assert '<span class="number' not in figures
    for number, text in shown:
        assert steps[int(number)]["value"].replace("$", "").split()[0] == text.replace("$", "")
    assert all({"operands", "entries", "source", "note"} & set(step) for step in steps)


def test_a_long_list_keeps_its_largest_entries_and_says_so(book):
    snapshot = book.snapshot("2007-01")
    figure = snapshot.figures[Key("2007-01", "BGS-FP", "entries", "cost")]
    schedule = Schedule("Cost", (Column("Cost"),), (Row((Amount.of(figure),)),))
    sources = Sources(snapshot.figures, snapshot.entries, most_entries=2)
    (step,) = steps_in(render(Document("Title", "", "", (schedule,)), sources).decode())
    assert [line[1] for line in step["entries"]] == ["1,000.00", "250.00"]
    assert step["value"] == "$1,257.00"
    assert "2 largest of 4 entries" in step["note"]


def test_a_gap_in_a_series_is_not_drawn_across():
    one = Amount(Decimal(1))
    plot = Plot(Chart("Title", "line", "$", tuple("abcd"), (Series("S", (one, None, one, one)),)))
    assert re.findall("[ML]", plot.path(0)) == ["M", "M", "L"]


def test_the_same_book_gives_the_same_bytes(book, review, tmp_path):
    assert write_review(book, 2007, tmp_path)[0].read_bytes() == review.read_bytes()


@pytest.mark.parametrize("year", [1999, 2031, 99999])
def test_a_year_with_no_months_is_refused(book, recon, tmp_path, year):
    ran = recon("report", "review", year, "--out", tmp_path, "--book", book.folder)
    assert (ran.status, list(tmp_path.iterdir())) == (2, [])
    assert f"No month of {year}" in ran.text
