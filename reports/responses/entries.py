"""The attachment of entries chosen by a filter, with totals that the workbook adds up itself."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from recon.core.derivation import DOLLARS, Expr, Figure, Key, Source, Worksheet, total
from recon.core.money import accounting, from_cents, to_cents
from recon.core.names import reference_key, same_party
from recon.core.wording import counted
from recon.discovery.attachments import MARKABLE, Attachment
from recon.discovery.confidential import REMOVED, Version
from recon.discovery.state import LedgerState, one_of
from recon.ledger.records import PostedEntry
from recon.trueup.determination import ENTRIES
from reports.render.document import Amount, Block, Column, Prose, Row, Schedule
from reports.render.labels import kind_in_words
from reports.responses.exhibit import Exhibit
from reports.schedules.wording import month_span

MOST_PRINTED = 2_000
CHOSEN = "selection"


def entries(wanted: Attachment, state: LedgerState, version: Version, scope: str) -> Exhibit:
    chosen = [version.entry(entry) for entry in _chosen(wanted, state)]
    sheet = Worksheet()
    totals = _totals(chosen, sheet, scope)
    count = Figure(Key(CHOSEN, "", scope, "count"), "Entries", Decimal(len(chosen)), "")
    rows = [Row((t.key.category, t.key.name, Amount.of(t))) for t in totals]
    offered = {"count": count}
    # Costs and revenues do not add up to anything.
    if len({figure.key.name for figure in totals}) <= 1:
        key = Key(CHOSEN, "Total", scope, "total")
        sheet.derive(key, "Total of the entries", total(map(Expr.of, totals)))
        offered["total"] = sheet.figures[key]
        rows.append(Row(("Total", "", Amount.of(offered["total"])), "total"))
    columns = (Column("Category"), Column("Kind"), Column("Amount", DOLLARS))
    criteria = "; ".join(_criteria(wanted, state, version)) or "every entry"
    text = f"{criteria}. The ledger has {counted(len(chosen), 'such entry', 'such entries')}."
    blocks: list[Block] = [Prose(text, "Selection:")]
    last_closed = state.closed.months[-1].period
    if any(entry.booked > last_closed for entry in chosen):
        text = f"Entries that count after {last_closed.label} are in months not yet closed."
        blocks.append(Prose(text, "Provisional.", "notice"))
    # Recorded responses know these amounts by the kinds' short names.
    short = Schedule("Totals", columns, tuple(rows), key_columns=2)
    worded = (
        replace(r, cells=(r.cells[0], kind_in_words(str(r.cells[1])), r.cells[2])) for r in rows
    )
    blocks.append(replace(short, rows=tuple(worded)))
    return Exhibit(
        "Ledger entries",
        blocks,
        _listing(chosen, version),
        offered,
        sheet.figures,
        chosen,
        watched={"Number of entries": f"{len(chosen):,}", **Exhibit("", [short]).stated()},
    )


def _chosen(wanted: Attachment, state: LedgerState) -> Sequence[PostedEntry]:
    """A name that no entry has is refused: a misspelling would answer that there are none."""
    found: Sequence[PostedEntry] = state.entries
    terms = state.closed_terms
    known = {"category": terms.categories, "kind": terms.rider.kinds}
    for field in ("category", "kind", "supplier", "reference", "account", "contract"):
        if name := getattr(wanted, field):
            used = sorted({getattr(entry, field) for entry in state.entries})
            spellings = {each for each in used if each and _is_same(field, each, name)}
            spellings = spellings or {one_of(name, field, [*used, *known.get(field, ())])}
            found = [entry for entry in found if getattr(entry, field) in spellings]
    if wanted.description:
        found = [e for e in found if wanted.description.casefold() in e.description.casefold()]
    if months := set(state.months_named(wanted) or ()):
        found = [entry for entry in found if getattr(entry, wanted.by or "period") in months]
    if wanted.at_least is not None:
        found = [entry for entry in found if abs(entry.amount) >= wanted.at_least]
    return sorted(found, key=lambda entry: (entry.period, entry.record))


def _is_same(field: str, one: str, other: str) -> bool:
    if field == "supplier":
        return same_party(one, other)
    return reference_key(one) == reference_key(other)


def _criteria(wanted: Attachment, state: LedgerState, version: Version) -> Iterator[str]:
    if months := state.months_named(wanted):
        yield f"{'counted in' if wanted.by == 'booked' else 'for'} {month_span(months)}"
    for field in ("category", "kind"):
        if value := getattr(wanted, field):
            yield f"{field} {kind_in_words(value).lower() if field == 'kind' else value}"
    for field in MARKABLE:
        if value := getattr(wanted, field):
            value = REMOVED if field in version.marked else version.shown(value)
            yield f"{field} {'containing ' * (field == 'description')}{value}"
    if wanted.at_least is not None:
        yield f"debits and credits of ${accounting(wanted.at_least)} or more"


def _totals(chosen: Sequence[PostedEntry], sheet: Worksheet, scope: str) -> list[Figure]:
    """For each category and kind, the sum of its months, which are sums of entries."""
    cents: dict[tuple[str, str, str, str], int] = defaultdict(int)
    for entry in chosen:
        group = entry.category, entry.kind, str(entry.booked), str(entry.period)
        cents[group] += to_cents(entry.amount)
    parts: dict[Key, list[Expr]] = defaultdict(list)
    for (category, kind, booked, period), amount in sorted(cents.items()):
        key = Key(booked, category, ENTRIES, f"{CHOSEN} {kind} for {period}")
        source = Source(ENTRIES, kind=kind, period=period)
        label = f"Selected {kind_in_words(kind).lower()} for {period}"
        month = sheet.read(key, label, from_cents(amount), DOLLARS, source)
        parts[Key(CHOSEN, category, scope, kind)].append(month)
    for key, months in parts.items():
        sheet.derive(key, f"Selected {kind_in_words(key.name).lower()}", total(months))
    return [sheet.figures[key] for key in parts]


def _listing(chosen: Sequence[PostedEntry], version: Version) -> list[Block]:
    if len(chosen) > MOST_PRINTED:
        return [Prose("They are too many to print. The workbook's Entries sheet lists every one.")]
    fields = [field for field in MARKABLE if any(getattr(entry, field) for entry in chosen)]
    varied = [f for f in ("category", "kind") if len({getattr(e, f) for e in chosen}) > 1]
    rows = tuple(
        Row(
            (
                str(entry.record),
                f"{entry.period}"
                + (f", counted in {entry.booked}" * (entry.booked != entry.period)),
                *(kind_in_words(entry.kind) if f == "kind" else entry.category for f in varied),
                Amount(entry.amount),
                *(getattr(entry, field) for field in fields),
                *([] if version.public else [str(entry.place)]),
            )
        )
        for entry in chosen
    )
    columns = (
        *map(Column, ("Record", "Month", *map(str.capitalize, varied))),
        Column("Amount", DOLLARS),
        *map(Column, (*map(str.capitalize, fields), *([] if version.public else ["Source"]))),
    )
    notes = [f"Record {e.record} reverses record {e.reverses}." for e in chosen if e.reverses]
    if version.public:
        notes.append(f"Removed as confidential: {', '.join([*version.marked, 'source file'])}.")
    return [Schedule("Entries", columns, rows, tuple(notes))] if rows else []
