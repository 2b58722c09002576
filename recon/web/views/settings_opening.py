"""The figures that a book brings forward, typed or from files, and proved before they count."""

from flask import url_for
from werkzeug import Response

import reports
from recon.book.roles import ANYONE, PREPARERS
from recon.core.errors import ReconError
from recon.core.paths import NamedBytes
from recon.core.periods import Month
from recon.core.progress import Progress
from recon.core.rows import Opening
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


@pages.get("")
@needs(ANYONE)
def form() -> Response:
    terms = book().terms
    held = [row.fact for row in book().table_rows(Opening.table) if isinstance(row.fact, Opening)]
    rows = (Row((r.category, r.item, str(r.effective or ""), Amount(r.amount))) for r in held)
    columns = (*map(Column, ("Category", "Item", "Billed in")), Column("Amount", "$"))
    months = {category: _filed_for(terms, category) for category in terms.categories}
    listing = Schedule("In the book", columns, tuple(rows)) if held else None
    return page("settings/opening.html", terms=terms, months=months, held=listing)


def _filed_for(terms: Terms, category: str) -> list[Month]:
    """The months whose factors were set before the book starts."""
    lag = terms.settings.lag.get(category, terms.rider.lag)
    return [terms.first_period + ahead for ahead in range(lag)]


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
    balances, factors = list[Line](), list[Line]()
    for at, category in enumerate(terms.categories):
        items = ["balance", "unbilled", *["damages"] * bool(terms.rider.contingency)]
        balances.append(({"category": category}, {item: f"{item}-{at}" for item in items}))
        for month in _filed_for(terms, category):
            for part, component in enumerate(terms.rider.components):
                given = {"effective": str(month), "category": category, "component": component.name}
                fields = {"cents_per_kwh": f"factor-{at}-{month}-{part}"}
                if forms.typed(fields["cents_per_kwh"]):
                    factors.append((given, fields | {"forecast_kwh": f"forecast-{at}-{month}"}))
    filled = [line for line in balances if any(map(forms.typed, line[1].values()))]
    return {BALANCES: filled, FACTORS: factors}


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
