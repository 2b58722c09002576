"""A figure on a page of the application opens, step by step, to its source line."""

from decimal import Decimal

import lxml.html
import pytest
from flask import g

from recon.core.derivation import Figure, Key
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
    with surfer.app.test_request_context("/books/book/ledger/"):
        g.book_name, g.tables = "book", {}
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
