"""The attachments that show closed months' figures, source files and audit results."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from recon.core.derivation import DOLLARS, Figure, Key
from recon.core.errors import ReconError
from recon.core.inputs import Inputs
from recon.core.periods import Month
from recon.core.rows import Order
from recon.core.wording import counted
from recon.discovery.attachments import Attachment
from recon.discovery.confidential import REMOVED, Version
from recon.discovery.state import LedgerState, one_of
from recon.discovery.variance import SUBJECTS, variance
from recon.ledger.confidentiality import Audience, may_hold
from recon.trueup.in_force import InForceByMonth, in_force_from
from recon.trueup.statement import LABELS, TOTAL, Statement, statement_of
from reports.render.document import Amount, Block, Column, Prose, Row, Schedule, cell_of
from reports.responses.enclosures import document
from reports.responses.entries import entries
from reports.responses.exhibit import Exhibit
from reports.responses.source_files import source_files
from reports.schedules.as_billed import differences, differing
from reports.schedules.monthly import cell, roll_forward
from reports.schedules.orders import order_schedules
from reports.schedules.statement import SIGNS, disclosures, months_covered

RESTRICTED = "The detail is restricted: it is in the audit's own package."


def _statement(wanted: Attachment, state: LedgerState) -> Statement:
    return statement_of(wanted.year or 0, state.closed.months, state.category(wanted.category))


def _periods(statement: Statement) -> list[Month]:
    return [month.period for month in statement.months]


def _roll_forward(wanted: Attachment, state: LedgerState, _version: Version, _name: str) -> Exhibit:
    statement = _statement(wanted, state)
    schedules = [roll_forward(statement, category) for category in statement.categories]
    whose = state.category(wanted.category) or TOTAL
    filed = differing(statement, _in_force(state, statement.first_period))
    is_shared = statement.months[-1].terms.rider.sharing
    names = [name for name in LABELS if is_shared or name != "absorbed"]
    return Exhibit(
        f"Roll-forward, {months_covered(statement)}",
        [Prose(SIGNS), *disclosures(statement), *schedules, *differences(filed, statement.months)],
        offered={name: statement.figure(whose, name) for name in names},
        months=_periods(statement),
    )


def _in_force(state: LedgerState, first: Month) -> InForceByMonth:
    return in_force_from(first, state.closed.history, state.closed.inputs)


def _filed_instead(state: LedgerState, derived: Key) -> list[Block]:
    """The derivation of a factor must not pass for that of another one, which was billed."""
    if derived.name != "cents_per_kwh":
        return []
    month = state.month(derived.period)
    effective = month.effective[derived.category]
    return differences([_in_force(state, effective)[effective, derived.category]], [month])


def _derivation(wanted: Attachment, state: LedgerState, version: Version, _name: str) -> Exhibit:
    tree = state.derivation(wanted.month or "", wanted.category or "", wanted.figure, wanted.depth)
    top, rows = tree[0][0], []
    for node, figure in tree:
        if node.depth and not node.value and not node.entries and node.formula in ("", "0"):
            continue
        whose = [] if node.period == top.period else [node.period]
        name = f"{node.label} [{' '.join([*whose, node.figure])}]"
        where = {"above": "See above", "below": "See below"}.get(node.continued, "")
        if node.continued == "not shown":
            where = f"Determined for {node.period}"
        elif node.entries:
            where = f"Sum of {counted(len(node.entries), 'entry', 'entries')}"
        elif node.source:
            where = "From the company's records" if version.public else node.source
        basis = ". ".join(
            filter(None, [node.formula and f"= {node.formula}", where, node.citation])
        )
        cells = (str(node.depth), name, Amount.of(figure), node.unit, basis)
        rows.append(Row(cells) if node.depth > 1 else Row(cells, "subtotal", "result"))
    columns = tuple(map(Column, ("Level", "Figure", "Value", "Unit", "Formula or source")))
    note = (
        "A figure is followed by those that it is worked out from, one level down. Those that did "
        "not arise are zero, and are not listed."
    )
    return Exhibit(
        f"Derivation for {top.category}, {top.period}: {top.label}",
        [Schedule("", columns, tuple(rows), (note,), 2), *_filed_instead(state, tree[0][1].key)],
        offered={"value": tree[0][1]},
        watched={f"{n.period} {n.category} {n.figure}": str(Amount.of(f)) for n, f in tree},
        months=[Month.parse(top.period)],
    )


def _interest(wanted: Attachment, state: LedgerState, _version: Version, _name: str) -> Exhibit:
    statement = _statement(wanted, state)
    orders = (o for o in state.closed.inputs.rows(Order) if o.category in statement.categories)
    blocks: list[Block] = list(_interest_on_balances(statement))
    if not blocks:
        blocks.append(Prose("The balance itself bore no interest in these months."))
    blocks += order_schedules(statement, Inputs(facts=tuple(orders)))
    on_balance = statement.figure(state.category(wanted.category) or TOTAL, "interest")
    title = f"Interest, {months_covered(statement)}"
    return Exhibit(title, blocks, offered={"interest": on_balance}, months=_periods(statement))


def _interest_on_balances(statement: Statement) -> Iterator[Schedule]:
    rider = statement.months[-1].terms.rider
    titles = (("Month", ""), ("Bearing interest", DOLLARS), ("Annual rate", "%"))
    columns = (*(Column(*title) for title in titles), Column("Interest", DOLLARS))
    for category in statement.categories:
        for scope in rider.balances:
            months = [m for m in statement.months if m.value(category, scope, "interest")]
            amounts = [cell(month, category, scope, "interest") for month in months]
            rows = [
                Row(
                    (
                        str(month.period),
                        cell(month, category, scope, "interest_base"),
                        cell_of(month.rate(category)),
                        amount,
                    )
                )
                for month, amount in zip(months, amounts, strict=True)
            ]
            if rows:
                total = Amount.net(amount for amount in amounts if isinstance(amount, Amount))
                rows.append(Row(("Total", "", "", total), "total"))
                step = "cent" if rider.dollar_places else "dollar"
                note = f"Each month bears a twelfth of the annual rate, rounded to the {step}."
                title = f"{category}: interest on the {scope} balance"
                yield Schedule(title, columns, tuple(rows), (note,))


def _variance(wanted: Attachment, state: LedgerState, _version: Version, scope: str) -> Exhibit:
    after = state.month(wanted.month or "")
    if not after.terms.rider.has_factor:
        raise ReconError(
            f"{after.terms.rider.title} records no quantities, so a change cannot be split into "
            "price and volume. Attach the roll_forward instead.",
            code="not_in_rider",
        )
    before = state.month(wanted.against or after.period - 1)
    category, subject = state.category(wanted.category) or "", wanted.figure or SUBJECTS[0]
    if subject not in SUBJECTS:
        raise ReconError(f'A variance is of cost or of revenue, not of "{subject}".')
    found = variance(before, after, category, subject, state.closed.inputs, scope)
    lines = {"amount": LABELS[subject], "usage": "Billed usage", "price": "Average price"}
    compared = tuple(
        Row(
            (
                f"{label} ({found[f'{name}_after'].unit})",
                *(Amount.of(found[f"{name}_{side}"]) for side in ("before", "after")),
            )
        )
        for name, label in lines.items()
    )
    split = tuple(
        Row((found[name].label, Amount.of(found[name])), "total" if name == "change" else "plain")
        for name in ("volume", "price", "change")
    )
    method = (
        f"Volume is the change in billed usage at {before.period.label}'s unrounded average price, "
        "rounded to the cent. Price is the rest of the change. It includes adjustments to earlier "
        "months, and any difference between usage billed and usage delivered in a month."
    )
    months = tuple(map(Column, ("", before.period.label, after.period.label)))
    return Exhibit(
        f"{category}: change in {subject} from {before.period.label} to {after.period.label}",
        [
            Schedule("The two months", months, compared),
            Schedule("Price and volume", (Column(""), Column("Amount", DOLLARS)), split, (method,)),
        ],
        offered=found,
        own_figures={figure.key: figure for figure in found.values()},
        months=[before.period, after.period],
    )


def _audit(wanted: Attachment, state: LedgerState, version: Version, _name: str) -> Exhibit:
    """A message can quote any part of any field, so the public version has none of them."""
    from reports.schedules.audit_summary import audit_summary

    audit = state.audit(_statement(wanted, state).year)
    procedures, summary = audit.procedures, audit_summary(audit)
    named = {
        one_of(name, "audit procedure", (p.id for p in procedures)) for name in wanted.procedures
    }
    audience = Audience.PUBLIC if version.public else Audience.CONFIDENTIAL
    rows = tuple(
        Row(
            (
                procedure.title,
                " ".join(str(part) for part in (found.period, found.category) if part),
                "" if found.amount is None else Amount(found.amount),
                " ".join([found.message, *map(str, found.where[:5])])
                if may_hold(audience, procedure.secrecy, attached_by_name=procedure.id in named)
                else REMOVED
                if version.public
                else RESTRICTED,
            )
        )
        for procedure in procedures
        for found in procedure.exceptions
    )
    columns = (*map(Column, ("Procedure", "Month")), Column("Effect", DOLLARS), Column("Exception"))
    watched = {p.title: p.result.replace("_", " ") for p in procedures}
    listing = Schedule("Exceptions", columns, rows, key_columns=2)
    count = Figure(Key("audit", "", "", "exceptions"), "Exceptions", Decimal(len(rows)), "")
    return Exhibit(
        f"Results of audit procedures, {wanted.year}",
        [
            Prose("These are the results of procedures. They are not an auditor's opinion."),
            _as_shown(summary, version),
            *([listing] if rows else []),
        ],
        offered={"exceptions": count},
        watched={**watched, "Exceptions": str(len(rows)), **Exhibit("", [listing]).stated()},
    )


def _as_shown(schedule: Schedule, version: Version) -> Schedule:
    rows = tuple(
        replace(row, cells=tuple(version.shown(c) if isinstance(c, str) else c for c in row.cells))
        for row in schedule.rows
    )
    notes = tuple(map(version.shown, schedule.notes))
    return Schedule(schedule.title, schedule.columns, rows, notes, schedule.key_columns)


BUILDERS: Mapping[str, Callable[[Attachment, LedgerState, Version, str], Exhibit]] = {
    "roll_forward": _roll_forward,
    "derivation": _derivation,
    "entries": entries,
    "interest": _interest,
    "variance": _variance,
    "document": document,
    "source_files": source_files,
    "audit": _audit,
}
"""The last argument is a scope for the attachment's own figures, which no other has."""
