"""The audit's workpapers: each procedure with its exceptions, the evidence, and their index."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from recon.audit.engagement import Engagement, Item, dollars
from recon.audit.procedure import Procedure
from recon.audit.workpapers import NotApplicable, OwnProcedure, Paper
from recon.audit.worksheet import spaced
from recon.core.controls import controls_in, spelled
from recon.core.grouping import grouped
from recon.core.money import ZERO
from recon.core.wording import counted, listed
from reports.render.document import Amount, Block, Column, Heading, Prose, Row, Schedule
from reports.schedules.audit_summary import dollars_or_blank, result_in_words, sections_of


def as_filed(text: str) -> str:
    """The report reads the same whichever front end made it, so a control is only quoted."""
    return spelled(text, {label: f'"{label}"' for label in controls_in(text)})


def paragraphs(text: str, lead: str = "") -> list[Block]:
    lines = [line for line in text.splitlines() if line.strip()]
    return [Prose(line, "" if number else lead) for number, line in enumerate(lines)]


def by(paper: Paper) -> str:
    return f"{paper.done_by} on {paper.done_at[:10]}"


def references(audit: Engagement) -> dict[str, str]:
    """By procedure, its place in the binder: its section, and its number there."""
    return {
        p.id: f"{section}.{number}"
        for section, purpose in enumerate(sections_of(audit), 1)
        for number, p in enumerate((p for p in audit.procedures if p.determination == purpose), 1)
    }


def index_blocks(audit: Engagement) -> list[Block]:
    places, items, rows = references(audit), _by_procedure(audit), []
    for purpose, title in sections_of(audit).items():
        rows.append(Row((title,), "section"))
        for p in (p for p in audit.procedures if p.determination == purpose):
            count = Amount(Decimal(len(p.exceptions)), "") if p.exceptions else ""
            papers = ", ".join(_workpapers(audit, p, items.get(p.id, [])))
            cells = (places[p.id], p.title, result_in_words(p), count, dollars_or_blank(p.amount))
            rows.append(Row((*cells, papers)))
    columns = (
        *map(Column, ("Index", "Procedure", "Result", "Exceptions")),
        Column("Amount", "$"),
        Column("Evidence"),
    )
    note = (
        "A procedure passes only if all of its evidence is in the book and it finds no exception. "
        "Amounts are net, and are not added up: two procedures may touch the same dollars."
    )
    return [Schedule("Procedures and their evidence", columns, tuple(rows), (note,), key_columns=2)]


def _by_procedure(audit: Engagement) -> dict[str, list[Item]]:
    return grouped(audit.items, lambda item: item.procedure.id)


def _workpapers(audit: Engagement, procedure: Procedure, items: Sequence[Item]) -> list[str]:
    subjects = {procedure.id, *(item.exception.id for item in items)}
    return [each.key for each in audit.evidence if subjects.intersection(each.supports)]


def procedure_blocks(audit: Engagement, purpose: str) -> Iterator[Block]:
    places, items = references(audit), _by_procedure(audit)
    for p in (p for p in audit.procedures if p.determination == purpose):
        own = audit.papers.get(OwnProcedure, p.id) or audit.papers.get(NotApplicable, p.id)
        parts = {"Result.": f"{result_in_words(p)}.", "Objective.": p.objective}
        if p.result == "not_applicable":
            parts["Why it does not apply."] = p.not_applicable
        else:
            parts["Population."] = p.population
            parts["Work done."] = as_filed(p.work_done) or "None."
            parts["Why the rest was not tested."] = p.not_applicable
            parts["To supply."] = as_filed(p.to_supply)
        if own and (p.manual or p.not_applicable):
            parts["Recorded by"] = f"{by(own)}{f', as manual procedure {p.id}' * p.manual}."
        if papers := audit.workpapers_for(p.id):
            parts["Evidence."] = f"{listed(papers)}."
        yield Heading(f"{places[p.id]} {p.title}", 2)
        yield from (block for lead, text in parts.items() for block in paragraphs(text, lead))
        if found := items.get(p.id):
            yield exceptions_of(found, f"Exceptions: {places[p.id]} {p.title}")
            yield from (block for item in found for block in _disposition(audit, item))


def exceptions_of(items: Sequence[Item], title: str) -> Schedule:
    """Of one procedure."""
    rows = [
        Row(
            (
                item.exception.id,
                " ".join(str(x) for x in (item.exception.period, item.exception.category) if x),
                item.exception.described,
                dollars_or_blank(item.exception.amount),
                outcome_in_words(item),
            )
        )
        for item in items
    ]
    amounts = [cell for row in rows if isinstance(cell := row.cell(3), Amount)]
    if len(amounts) > 1:
        rows.append(Row(("Net", "", "", Amount.net(amounts)), "total"))
    columns = (
        *map(Column, ("Id", "Month", "Exception")),
        Column("Amount", "$"),
        Column("Disposition"),
    )
    shown = [i for i in range(len(columns)) if any(row.cell(i) != "" for row in rows)]
    return Schedule(
        title,
        tuple(columns[i] for i in shown),
        tuple(Row(tuple(row.cell(i) for i in shown), row.style) for row in rows),
        (items[0].procedure.measure,) if amounts else (),
    )


def outcome_in_words(item: Item) -> str:
    return spaced(item.outcome).capitalize() or ("Lapsed" if item.lapsed else "None yet")


def _disposition(audit: Engagement, item: Item) -> Iterator[Block]:
    key, given = item.exception.id, item.disposition
    if item.lapsed:
        yield Prose(item.lapsed, f"{key}.")
    if given:
        see = [given.finding] * bool(given.finding) + audit.workpapers_for(key)
        yield from paragraphs(given.reason, f"{key}, {spaced(given.disposition)}.")
        yield Prose(f"Recorded by {by(given)}.{f' See {listed(see)}.' * bool(see)}", style="note")


def passed_over(audit: Engagement) -> list[Block]:
    """Small exceptions may be material together."""
    small = [
        abs(i.exception.amount or ZERO) for i in audit.items if i.outcome == "below_materiality"
    ]
    if not small:
        return []
    total, limit = sum(small, ZERO), audit.scope and audit.scope.materiality
    text = f"{counted(len(small), 'exception')}, of {dollars(total)} in all, ignoring signs."
    if limit and total >= limit:
        return [Prose(f"{text} Together they reach materiality.", "Below materiality:", "notice")]
    return [Prose(text, "Below materiality:")]


def gone_blocks(audit: Engagement) -> Iterator[Block]:
    if audit.gone:
        yield Heading("Exceptions that are no longer found", 2)
    for each in audit.gone:
        amount = "" if each.amount is None else f" at {dollars(each.amount)}"
        where = f", in {each.finding}" * bool(each.finding)
        yield from paragraphs(
            each.reason, f"{each.key}, {spaced(each.disposition)}{amount}{where}."
        )


def evidence_blocks(audit: Engagement) -> Iterator[Block]:
    if not audit.evidence:
        yield Prose("The auditor has attached no file.")
    for each in audit.evidence:
        yield Heading(f"{each.key} {each.name}", 2)
        yield from paragraphs(each.description)
        if each.supports:
            yield Prose(f"{listed(each.supports)}.", "Supports")
        held = f"Attached by {by(each)}. It is in audit-{audit.year}-inputs as {each.path}"
        yield Prose(held, style="note")
        yield Prose(each.sha256, "SHA-256:", "note")
