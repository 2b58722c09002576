"""Checking what only an annual report holds: its breakdowns, last year, and ledger balances.

A schedule is left out when it has nothing to show. So what a package lacks is checked too.
"""

from collections.abc import Iterator

from recon.discovery.book_secrets import secrets_of
from recon.ledger.confidentiality import Audience, class_of_table, may_hold
from recon.ledger.reader import Reader
from recon.monthly import year_detail
from recon.monthly.snapshot import Snapshot
from recon.trueup.determination import all_figures
from reports.packages import inputs
from reports.packages.opened import Opened
from reports.packages.results import PackageCheck
from reports.packages.subjects import SUBJECT, Subject
from reports.public.redaction import Redactor


def breakdown_faults(snapshot: Snapshot) -> Iterator[str]:
    if snapshot.detail is None:
        return
    parts = snapshot.detail.parts
    totals = tuple(t for t in snapshot.totals if t.kind in {part.kind for part in parts})
    if inputs.totals_of(parts) != totals:
        yield f"The lines of {inputs.PARTS} do not add up to {inputs.TOTALS}."
    elif not snapshot.public and parts != year_detail.parts_of(snapshot.entries):
        yield f"{inputs.PARTS} does not have the types and classes of {inputs.ENTRIES}."


def note_what_needs_the_book(snapshot: Snapshot, check: PackageCheck) -> None:
    if snapshot.detail and snapshot.public and snapshot.detail.parts:
        check.not_checked.append(
            "How its totals divide among types and classes was taken as stated."
        )
    if snapshot.detail and snapshot.detail.booked_later:
        check.not_checked.append("The totals booked after its last month were taken as stated.")


def detail_differences(opened: Opened, then: Reader) -> Iterator[str]:
    """`then` is the book as it stood at the package's head."""
    snapshot = opened.snapshot
    if snapshot.detail is None:
        is_current = SUBJECT in opened.files and opened.manifest.is_of_this_release
        if is_current and Subject.from_bytes(opened.files[SUBJECT]).kind == "annual":
            yield f"It lacks {inputs.PARTS}."
        return
    periods = [month.period for month in snapshot.months]
    audience = Audience.PUBLIC if snapshot.public else Audience.CONFIDENTIAL
    tables = [table for table in year_detail.TABLES if may_hold(audience, class_of_table(table))]
    ours, theirs = (
        {
            row.fact.record: row.fact
            for row in rows
            if row.fact.table in tables and row.stood_at(snapshot.head.record)
            if year_detail.is_listed(row.fact, snapshot.months)
        }
        for rows in (then.posted_facts(tables), snapshot.facts)
    )
    for record, fact in sorted((ours | theirs).items()):
        if record not in theirs:
            yield f"{inputs.FACTS} lacks the ledger's record {record}, a row of {fact.table}."
        elif record not in ours:
            yield f"Its row of {fact.table}, record {record}, did not stand in the ledger."

    entries = snapshot.entries if not snapshot.public else then.entries(booked=periods)
    later = year_detail.booked_later(then, periods[-1], ours.values())
    files = inputs.detail_files(year_detail.YearDetail(year_detail.parts_of(entries), later))
    if snapshot.public:
        files = Redactor(secrets_of(then, snapshot.terms, removed=False)).inputs(files)
    for name, content in files.items():
        if content != opened.files[name]:
            yield f"{name} does not have the ledger's totals."

    earlier = (month for month in then.months(on_demand=True) if month.period < periods[0])
    given = all_figures(snapshot.earlier)
    for key in year_detail.compared_figures(year_detail.a_year_before(snapshot.months, earlier)):
        if key not in given:
            yield f"{inputs.BROUGHT_FORWARD} lacks last year's figure {key}."
