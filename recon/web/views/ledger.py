"""Searching the entries."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from flask import request
from werkzeug import Response

from recon.book.roles import ANYONE
from recon.core.derivation import DOLLARS
from recon.core.periods import Month, month_or_none
from recon.core.progress import Progress
from recon.core.wording import counted
from recon.intake.typed_numbers import typed_number
from recon.ledger.entry_search import EntrySearch, FoundEntries
from recon.ledger.records import PostedEntry
from recon.web import forms
from recon.web.access import needs
from recon.web.drilling import link_to_line
from recon.web.jobs import Outcome, start_job
from recon.web.pages import page
from recon.web.shelf import area, book, remembered
from recon.web.tables import ROWS_ON_A_PAGE, Link, Table
from reports.render.document import Amount, Column, Row, Schedule

pages = area("ledger", "/ledger")
COLUMNS = {
    "booked": Column("Month"), "category": Column("Category"), "kind": Column("Kind"),
    "amount": Column("Amount", DOLLARS), "reference": Column("Reference"),
    "description": Column("Description"), "supplier": Column("Supplier"),
    "source": Column("Source"),
}  # fmt: skip
DOWNLOADED = {
    "booked": "Counts in", "period": "For", "category": "Category", "kind": "Kind",
    "amount": "Amount", "reference": "Reference", "description": "Description",
    "supplier": "Supplier", "account": "Account", "contract": "Contract", "type": "Type",
    "service_class": "Class", "record": "Record", "reverses": "Reverses record", "place": "Source",
}  # fmt: skip
NARROWED_BY = {"type": "type", "service_class": "class"}
"""Only the link from a derivation sets these. A blank asks for the entries that have none."""


class EntryTable(Table):
    """One page of a search. The ledger sorts and pages it, and a job gives the whole."""

    is_list, can_filter, words, download_url = True, False, "", ""
    found = FoundEntries((), ())

    @property
    def count(self) -> int:
        return self.found.count

    @property
    def rows(self) -> list[Row]:
        return list(self.schedule.rows)


@pages.get("/")
@needs(ANYONE)
def index() -> Response:
    table, terms = EntryTable(_listing(()), "entries"), remembered("terms", lambda: book().terms)
    search = None
    with forms.attempt("search"):
        asked = _search(table)
        table.found = _page_of(asked, 1)
        if table.page > 1:
            table.found = _page_of(asked, table.page)
        table.schedule, search = _listing(table.found.entries), asked
    return page(
        "ledger/entries.html", table=table, search=search, totals=_totals(table.found),
        categories={"": "Any"} | {name: name for name in terms.categories},
        kinds={"": "Any"} | {kind: _kind(kind) for kind in terms.rider.kinds},
        narrowed=list(_narrowings(search)) if search else [],
        is_whole=search and replace(search, order="record", descending=False) == EntrySearch(),
        asked=[(name, value) for name, value in request.args.items() if name[:1] != "_"],
    )  # fmt: skip


@pages.post("/download")
@needs(ANYONE)
def download() -> Response:
    opened, search = book(), _search(EntryTable(_listing(()), "entries"))

    def work(progress: Progress) -> Outcome:
        from reports.render.xlsx.plain_table import plain_table

        entries = opened.search_entries(search).entries
        columns = (Column(title, DOLLARS * (title == "Amount")) for title in DOWNLOADED.values())

        def rows() -> Iterator[Row]:
            for done, entry in enumerate(entries):
                progress(done, len(entries))
                values = (getattr(entry, name) for name in DOWNLOADED)
                yield Row(tuple(_downloaded(value) for value in values))

        workbook = plain_table(Schedule("Entries", tuple(columns), ()), rows())
        note = f"The workbook has {counted(len(entries), 'entry', 'entries')}."
        return Outcome(note, files={"entries.xlsx": workbook})

    return start_job("Entries for Excel", work)


def _downloaded(value: object) -> Amount | str:
    return Amount(value) if isinstance(value, Decimal) else str(value or "")


def _page_of(search: EntrySearch, number: int) -> FoundEntries:
    skip = (number - 1) * ROWS_ON_A_PAGE
    return remembered(
        (search, number), lambda: book().search_entries(search, skip=skip, most=ROWS_ON_A_PAGE)
    )


def _search(table: Table) -> EntrySearch:
    """From the address, which the form that downloads keeps too."""
    given = {name: value.replace("\0", "").strip() for name, value in request.args.items()}

    def month(name: str) -> Month | None:
        with forms.about(name):
            return month_or_none(given.get(name) or None)

    def amount(name: str) -> Decimal | None:
        if not given.get(name):
            return None
        with forms.about(name):
            number, unit = typed_number(given[name], "Amount", "Give dollars, such as 1,250.00.")
        if unit not in ("", DOLLARS):
            raise forms.FieldError(name, "Give dollars, such as 1,250.00.")
        return number

    first, last, least, greatest = month("first"), month("last"), amount("least"), amount("most")
    if first and last and last < first:
        raise forms.FieldError("last", f"Give {first.label} or a later month.")
    if least is not None and greatest is not None and greatest < least:
        raise forms.FieldError("most", "This is less than the smallest amount. Swap the two.")
    column, descending = table.order or (len(COLUMNS), True)
    return EntrySearch(
        first, last, month("period"), given.get("category") or None, given.get("kind") or None,
        given.get("type"), given.get("service_class"), given.get("words", ""), least, greatest,
        [*COLUMNS, "record"][min(column, len(COLUMNS))], descending,
    )  # fmt: skip


def _narrowings(search: EntrySearch) -> Iterator[str]:
    if search.period and (search.first, search.last) != (search.period, search.period):
        yield f"for {search.period.label}"
    elif search.period:
        yield "that are not late entries for an earlier month"
    for name, word in NARROWED_BY.items():
        if (value := getattr(search, name)) is not None:
            yield f"of {word} {value}" if value else f"with no {word}"


def _kind(kind: str) -> str:
    return kind.replace("_", " ").capitalize().replace("Hss", "HSS")


def _listing(entries: tuple[PostedEntry, ...]) -> Schedule:
    rows = (
        (
            e.booked.label + f", for {e.period.label}" * (e.period != e.booked), e.category,
            _kind(e.kind), Amount(e.amount), e.reference,
            e.description + " (a reversal)" * bool(e.reverses), e.supplier,
            Link(e.place, link_to_line(e.source_file, e.place)),
        )
        for e in entries
    )  # fmt: skip
    return Schedule("Entries", tuple(COLUMNS.values()), tuple(map(Row, rows)))


def _totals(found: FoundEntries) -> Schedule:
    rows = tuple(
        Row((_kind(kind), Amount(Decimal(count), "entries"), Amount(amount)), role="memo")
        for kind, count, amount in found.totals
    )
    columns = (Column("Kind"), Column("Entries"), Column("Amount", DOLLARS))
    return Schedule(f"Totals of {counted(found.count, 'entry', 'entries')}", columns, rows)
