"""A figure on a page of the application opens, step by step, to its source line."""

from decimal import Decimal

import lxml.html
import pytest
from flask import g

from recon.core.derivation import Figure, Key
from recon.core.paths import NamedBytes
from recon.monthly.snapshot import Reach
from recon.web.pages import show
from reports.render.document import Amount, Column, Row, Schedule
from reports.render.html import Sources
from tests.books import ENTRIES, add, ordinary_book
from tests.web.surfing import Surfer


@pytest.fixture
def book(tmp_path):
    """January is closed and February is open. Each costs $1,000 and earns $900."""
    book = ordinary_book(tmp_path, months=2)
    book.close("2007-01")
    return book


def names_of(surfer, amounts, sources=True):
    """What a page that shows these amounts calls each."""
    schedule = Schedule("Trial", (Column("Amount"),), tuple(Row((a,)) for a in amounts))
    with surfer.client:
        surfer.get("/books/")
        visit = g.visit  # Figures that are not the book's open only for whoever was shown them.
    with surfer.app.test_request_context("/books/book/ledger/"):
        g.book_name, g.tables, g.visit = "book", {}, visit
        page = lxml.html.fromstring(show(schedule, sources))
    return [cell.get("data-step") for cell in page.find_class("number")]


def opened(surfer, name):
    """The step, and its operands' headings by their names."""
    steps = surfer.get(f"/books/book/figures/{name}").response.json
    return steps.pop(name), steps


def cost(period, value="1000.00"):
    return Amount(Decimal(value), key=Key(period, "BGS-FP", "entries", "cost"))


def test_a_line_of_the_statement_leads_to_the_line_of_the_file(book):
    surfer = Surfer(book.folder.parent)
    page = surfer.get("/books/book/year/2007/")
    assert 'id="steps"' not in page.response.text
    name = page.tree.xpath("//button[.='1,000.00']/@data-step")[0]
    step, operands = opened(surfer, name)
    while operands:
        (name,) = (name for name, each in operands.items() if each["value"] == "$1,000.00")
        step, operands = opened(surfer, name)
    assert step["context"] == "January 2007 · BGS-FP"
    ((place, amount, _, _, link),) = step["entries"]
    assert (place, amount) == ("entries.csv, line 2", "1,000.00")
    assert "INV-1" in surfer.get(link).text
    assert "line=2" in link
    assert [row[4] for row in surfer.get(step["all"]).rows() if len(row) > 4] == ["INV-1"]


def test_every_figure_of_a_draft_year_opens_to_its_own_value(book):
    surfer, snapshot = Surfer(book.folder.parent), book.snapshot(Reach.of_year(book.terms, 2007))
    figures = [*snapshot.statement(2007).figures.values(), *snapshot.figures.values()]
    amounts = [Amount.of(figure) for figure in figures if figure.value][::3]
    for amount, name in zip(amounts, names_of(surfer, amounts[:50]), strict=False):
        step, _ = opened(surfer, name)
        assert "trouble" not in step, amount
        assert step["value"].replace("$", "").split()[0] == str(amount)
        assert "link" in step or "source" not in step


def test_a_subtotal_across_an_open_month_is_a_draft_and_names_each_month(book):
    surfer = Surfer(book.folder.parent)
    (name,) = names_of(surfer, [Amount.net([cost("2007-01"), cost("2007-02")])])
    step, operands = opened(surfer, name)
    assert (step["value"], step["provisional"]) == ("$2,000.00", True)
    assert [operands[name]["context"] for name in step["operands"]] == [
        "January 2007 · BGS-FP",
        "February 2007 · BGS-FP",
    ]


def test_a_figure_that_has_moved_says_so_and_shows_no_other(book):
    surfer = Surfer(book.folder.parent)
    both = Amount.net([cost("2007-01"), cost("2007-02")])
    still, *moved = names_of(surfer, [cost("2007-01"), cost("2007-02"), both])
    add(book, ENTRIES, "2007-02,BGS-FP,cost,5.00,LATE")
    assert opened(surfer, still)[0]["count"] == "1 entry"
    for name, shown in zip(moved, ("$1,000.00", "$2,000.00"), strict=True):
        step, operands = opened(surfer, name)
        assert "The book has changed" in step["trouble"]
        assert (step["value"], operands, step.get("entries")) == (shown, {}, None)


def test_a_name_outlives_the_server_once_its_page_is_made_again(book):
    (name,) = names_of(Surfer(book.folder.parent), [cost("2007-01")])
    later = Surfer(book.folder.parent)
    assert "reload the page" in opened(later, name)[0]["trouble"]
    names_of(later, [cost("2007-01")])
    assert opened(later, name)[0]["value"] == "$1,000.00"


def test_given_figures_open_to_themselves_and_go_on_into_the_book(book):
    surfer, january = Surfer(book.folder.parent), book.months()[0].figures[cost("2007-01").key]
    key = Key("2007-02", "BGS-FP", "entries", "cost")
    assumed = Figure(key, "As in January", Decimal("1000.00"), "$", formula=january.key)
    sources = Sources({january.key: january, key: assumed})
    name, other = names_of(surfer, [Amount.of(assumed), cost("2007-02", "7.00")], sources)
    step, _ = opened(surfer, name)
    assert (step["label"], other) == ("As in January", None)
    assert opened(surfer, step["operands"][0])[0]["entries"][0][0] == "entries.csv, line 2"
    assert names_of(surfer, [Amount.of(assumed)], False) == [None]


def test_why_a_factor_moved_opens_to_each_months_own_factor(book):
    add(book, ENTRIES, "2007-02,BGS-FP,cost,50.00,MORE")
    surfer = Surfer(book.folder.parent)
    page = surfer.get("/books/book/months/2007-02/variance")
    # $50 more, over 100,000 kWh.
    (change,) = page.tree.xpath("//tr[th='Change']//button[.='0.050']/@data-step")
    step, operands = opened(surfer, change)
    assert step["provisional"]
    assert [operands[name]["context"] for name in step["operands"]] == [
        "February 2007 · BGS-FP",
        "January 2007 · BGS-FP",
    ]


def figures_on(page):
    """Each figure that opens, as its text and its name. Each must open to its own value."""
    found = [(b.text, b.get("data-step")) for b in page.tree.xpath("//td/button[@data-step]")]
    for text, name in found:
        step, _ = opened(page.surfer, name)
        assert "trouble" not in step, text
        assert step["value"].replace("$", "").split()[0] == text
    return found


def ends_of(surfer, name, value):
    """The inputs of that value to which a figure leads."""
    waiting, seen, ends = [name], {name}, []
    while waiting:
        step, operands = opened(surfer, waiting.pop())
        assert "trouble" not in step
        ends += [step] * (not operands and step["value"] == value)
        waiting += operands.keys() - seen
        seen |= operands.keys()
    return ends


def test_a_journal_line_opens_to_its_entries_whichever_way_it_moves(book):
    add(book, ENTRIES, "2007-02,BGS-FP,revenue,350.00,MORE")
    book.close("2007-02")
    surfer = Surfer(book.folder.parent)
    found = figures_on(surfer.get("/books/book/months/2007-02/journal?first=2007-01"))
    # January defers 1,000 - 900, and February gives back 1,250 - 1,000.
    assert [text for text, _ in found] == [*["100.00"] * 2, *["250.00"] * 2, *["350.00"] * 2]
    (revenue,) = ends_of(surfer, found[2][1], "$1,250.00")
    assert revenue["count"] == "2 entries"


def test_a_reversal_does_not_open_to_the_close_that_replaced_its_own(book):
    (old,) = book.closes()
    book.reopen("2007-01", reason="A trial", on="2007-02-10")
    book.close("2007-01")
    page = Surfer(book.folder.parent).get(
        f"/books/book/months/2007-01/journal?reverse={old.record}"
    )
    assert [text for text, _ in figures_on(page)] == ["100.00"] * 2
    assert page.tree.xpath("//td/span[@class='number']/text()") == ["100.00"] * 2 + ["200.00"] * 2


def test_each_choice_of_a_preview_opens_to_its_own_forecast(book):
    surfer = Surfer(book.folder.parent)
    page = surfer.get("/books/book/months/2007-02/preview").submit("preview", forecasts="-50%")
    factor = dict(figures_on(page))["0.200"]  # $100 over 50,000 kWh.
    assert "a preview (Forecast -50%). It is not the book's" in opened(surfer, factor)[0]["aside"]
    (forecast,) = ends_of(surfer, factor, "50,000 kWh")
    assert "link" not in forecast
    assert "No line of the book" in forecast["note"]
    (spent,) = ends_of(surfer, factor, "$1,000.00")
    assert spent["entries"][0][0] == "entries.csv, line 3"
    assert "The book has the same figure" in spent["aside"]


def test_each_scenario_opens_to_its_own_cost_and_goes_back_into_the_closed_months(book):
    surfer = Surfer(book.folder.parent)
    form = surfer.get("/books/book/year/2007/projection")
    march = b"period,category,kind,amount\n2007-03,BGS-FP,cost,2000\n2007-03,BGS-FP,revenue,900\n"
    given = {"files": NamedBytes("ahead.csv", march), "months": "2", "scenarios": "cost +10%"}
    found = dict(figures_on(form.submit("projection", given)))
    # March starts at 200, collects 100, and defers 1,100 or 1,300 on 100,000 kWh.
    assert {"1,200.00", "1,400.00", "1.100", "1.300", "11.00", "13.00"} <= found.keys()
    assert "a projection (cost +10%)" in opened(surfer, found["1,400.00"])[0]["aside"]
    assert not ends_of(surfer, found["1,200.00"], "$2,200.00")
    assert "entries" not in ends_of(surfer, found["1,400.00"], "$2,200.00")[0]
    costs = ends_of(surfer, found["200.00"], "$1,000.00")
    assert {(step["entries"][0][0], "aside" in step) for step in costs} == {
        ("entries.csv, line 2", False),
        ("entries.csv, line 3", True),
    }


def test_the_two_sides_of_a_restatement_open_apart(book):
    less = NamedBytes("less.csv", f"{ENTRIES}\n2007-01,BGS-FP,cost,700.00,INV-1\n".encode())
    surfer = Surfer(book.folder.parent)
    page = surfer.get("/books/book/year/2007/restatement").submit("restatement", files=less)
    found = figures_on(page)
    assert [text for text, _ in found] == ["0.100", "(0.200)", "100.00", "(200.00)", "(300.00)"]
    assert ["aside" in opened(surfer, name)[0] for _, name in found] == [0, 1, 0, 1, 1]
    assert ends_of(surfer, found[2][1], "$1,000.00")[0]["count"] == "1 entry"
    assert "entries" not in ends_of(surfer, found[3][1], "$700.00")[0]


def test_only_the_books_side_of_a_comparison_opens(book):
    old = NamedBytes("old.csv", b"period,category,cost\n2007-01,BGS-FP,1100.00\n")
    surfer = Surfer(book.folder.parent)
    page = surfer.get("/books/book/year/2007/comparison").submit("comparison", file=old)
    ((text, name),) = figures_on(page)
    assert text == "1,000.00"
    assert ends_of(surfer, name, "$1,000.00")[0]["entries"][0][0] == "entries.csv, line 2"
