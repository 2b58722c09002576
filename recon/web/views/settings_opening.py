"""The figures that a book brings forward, typed or from files, and proved before they count."""

from flask import url_for
from werkzeug import Response

import reports
from recon.book.roles import ANYONE, PREPARERS
from recon.core.errors import ReconError
from recon.core.paths import NamedBytes
from recon.core.periods import Month
from recon.core.progress import Progress
from recon.core.rows import YEAR_TO_DATE, Opening
from recon.riders.terms import Terms
from recon.web import forms
from recon.web.access import needs
from recon.web.jobs import Outcome, start_job
from recon.web.pages import page
from recon.web.shelf import area, book
from reports.render.document import Amount, Column, Row, Schedule

pages = area("settings_opening", "/settings/opening")

Line = tuple[dict[str, str], dict[str, str]]
"""A row's given cells, and by column the names of the fields that fill the rest."""
BALANCES, FACTORS = "Opening balances (typed).csv", "Factors already filed (typed).csv"
FORECASTS, OTHERS = "Forecasts behind them (typed).csv", "Opening amounts (typed).csv"


@pages.get("")
@needs(ANYONE)
def form() -> Response:
    terms = book().terms
    held = [row.fact for row in book().table_rows(Opening.table) if isinstance(row.fact, Opening)]
    rows = (Row((r.category, r.item, str(r.effective or ""), Amount(r.amount))) for r in held)
    columns = (*map(Column, ("Category", "Item", "Billed in")), Column("Amount", "$"))
    months = {category: _filed_for(terms, category) for category in terms.categories}
    listing = Schedule("In the book", columns, tuple(rows)) if held else None
    return page(
        "settings/opening.html",
        terms=terms,
        months=months,
        held=listing,
        others=_other_items(terms),
    )


def _filed_for(terms: Terms, category: str) -> list[Month]:
    """The months whose factors were set before the book starts."""
    first_set = terms.rider.factor.next_change(terms.first_period + terms.lag(category))
    return list(terms.first_period.through(first_set - 1))


def _other_items(terms: Terms) -> dict[str, str]:
    """The amounts that only some clauses bring forward, each with its field's label."""
    rider, items = terms.rider, {}
    if not rider.factor.is_monthly:
        waiting = f"Waiting for the next {rider.factor.name}, $"
        items[rider.supply.name] = waiting if rider.has_factor else "General ledger balance, $"
    if rider.sharing and not rider.starts_a_year(terms.first_period):
        items[YEAR_TO_DATE] = "Cost less revenue so far in the year, $"
    return items


@pages.post("")
@needs(PREPARERS)
def prove() -> Response:
    from reports.filings.opening_proof import FILED, OPENING, opening_blocks, opening_notices

    own, lines, home = book(), _lines(book().terms), url_for("home.index")
    typed = [_as_file(name, rows) for name, rows in lines.items() if rows]
    files = [*typed, *forms.uploads("files", needed=False)]
    if not files:
        raise ReconError("Fill in the figures, or choose the files that hold them.")

    def work(_: Progress) -> Outcome:
        try:
            if not own.terms.rider.has_factor:  # Its balance is all that there is.
                own.import_files(files)
                return Outcome("The opening balance is in the book.", home)
            table = own.opening(files)
        except ReconError as error:
            raise _on_its_field(error, lines) from None
        if not table.proved:
            raise ReconError("\n".join(f"{n.lead} {n.text}" for n in opening_notices(table)))
        written: dict[str, bytes] = {}
        reports.opening(own, table, written)
        own.import_files([NamedBytes(name, written.pop(name)) for name in (OPENING, FILED)])
        note = "The proof holds, and the opening figures are in the book."
        return Outcome(note, home, written, opening_blocks(table))

    return start_job("Opening figures", work)


def _lines(terms: Terms) -> dict[str, list[Line]]:
    """Those with anything typed in them."""
    lines: dict[str, list[Line]] = {BALANCES: [], FACTORS: [], FORECASTS: [], OTHERS: []}
    for at, category in enumerate(terms.categories):
        items = ["balance", "unbilled", *["damages"] * bool(terms.rider.contingency)]
        lines[BALANCES].append(({"category": category}, {item: f"{item}-{at}" for item in items}))
        for month in _filed_for(terms, category):
            start = terms.rider.factor.period_of(month)[0]
            for part, component in enumerate(terms.rider.components):
                given = {"effective": str(start), "category": category, "component": component.name}
                lines[FACTORS].append((given, {"cents_per_kwh": f"factor-{at}-{month}-{part}"}))
            given = {"period": str(month), "category": category}
            lines[FORECASTS].append((given, {"forecast_kwh": f"forecast-{at}-{month}"}))
        for number, item in enumerate(_other_items(terms)):
            lines[OTHERS].append(
                ({"category": category, "item": item}, {"amount": f"other-{at}-{number}"})
            )
    return {
        name: [line for line in own if any(map(forms.typed, line[1].values()))]
        for name, own in lines.items()
    }


def _as_file(name: str, lines: list[Line]) -> NamedBytes:
    rows = [given | {column: forms.typed(f) for column, f in own.items()} for given, own in lines]
    return forms.as_csv(name, [list(rows[0]), *(list(row.values()) for row in rows)])


def _on_its_field(error: ReconError, lines: dict[str, list[Line]]) -> ReconError:
    for problem in error.problems:
        place, own = problem.place, lines.get(problem.place.file)
        if own and place.line and (name := own[place.line - 2][1].get(place.column)):
            message = f"{problem.message[:1].upper()}{problem.message[1:]} {problem.remedy}"
            return forms.FieldError(name, message.replace("Is ", "This is ", 1))
    return error
