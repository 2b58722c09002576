"""The third determination: revenues are recorded in the proper accounts."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from recon.audit.fieldwork import Fieldwork, amount_of, lacking
from recon.audit.procedure import AuditException, Procedure
from recon.audit.procedures import tie_outs
from recon.core.money import ZERO, accounting, plain
from recon.core.names import reference_key
from recon.core.periods import Month
from recon.core.rows import UNBILLED, raised_by_credit
from recon.evidence.rows import LaterBilled, ProperAccount
from recon.ledger.records import PostedEntry
from recon.monthly.importing.entries import standing
from recon.trueup.determination import CATEGORY

UNBILLED_TOLERANCE_PERCENT = Decimal(5)


def in_proper_accounts(work: Fieldwork) -> Procedure:
    """Revenue must be tested. A cost is too, where the table lists its kind."""
    proper = work.inputs.rows(ProperAccount)
    listed = {row.kind for row in proper}
    groups: dict[tuple[Month, str, str, str], list[PostedEntry]] = defaultdict(list)
    for e in standing(list(work.ledger.entries(booked=work.periods))):
        if raised_by_credit(e.kind) or e.kind in listed:
            groups[e.booked, e.category, e.kind, reference_key(e.account)].append(e)
    exceptions, unlisted, blank, tested = [], [], [], 0
    for (booked, category, kind, key), entries in groups.items():
        rows = [row for row in proper if row.kind == kind and row.category in ("", category)]
        amount, account = amount_of(entries), key and entries[0].account
        if not rows:
            unlisted.append(f"{kind} in {category}" if kind in listed else kind)
        if not account:
            blank.append(f"{booked} {kind}")
        if not (rows and account):
            continue
        tested += len(entries)
        if amount and key not in {reference_key(row.proper_account) for row in rows}:
            accounts = " or ".join(row.proper_account for row in rows)
            message = (
                f"An amount of kind {kind} is in account {account}, and belongs in {accounts}."
            )
            where = work.places(entries, rows)
            exceptions.append(AuditException(message, amount, booked, category, where, (kind, key)))
    requests = (
        lacking("The proper account (table proper_accounts) for", unlisted),
        lacking("The account of each entry for", blank),
    )
    return Procedure(
        "accounts",
        "Entries are in their proper accounts",
        "accounts",
        "Each kind of revenue is recorded in an account that is meant for it.",
        "Revenue entries booked in the year, and costs of a kind whose account is listed: "
        f"{sum(map(len, groups.values())):,}.",
        f"Compared the account with those listed for the kind. Entries tested: {tested:,}."
        if tested
        else "",
        tuple(exceptions),
        " ".join(filter(None, requests)),
        "Each amount is what was misposted. By itself it changes no bill.",
    )


def deferral_agrees(work: Fieldwork) -> Procedure:
    rows = tie_outs.compared(work, "deferral-balance-differs")
    exceptions = []
    reported: dict[tuple[Month, str], Decimal] = {}
    for (period, category), row in rows.items():
        if tie_outs.fails(row):
            gap = reported[period, category] = -tie_outs.theirs_less_ours(row)
            arisen = gap - reported.get((period - 1, category), ZERO)
            exceptions.append(tie_outs.exception(work, period, row, arisen))
    return Procedure(
        "deferral",
        "The deferral account agrees with the book",
        "accounts",
        "The general ledger carries the over- or under-recovery that the rider carries forward.",
        f"Month-end balances: {len(work.months):,} in each category.",
        f"Compared the general ledger's balance with the book's. Balances compared: {len(rows):,}."
        if rows
        else "",
        tuple(exceptions),
        lacking(
            "The general ledger's balance (table deferral_balances) for",
            (
                month.period
                for month, category in work.categories_by_month()
                if (month.period, "") not in rows and (month.period, category) not in rows
            ),
        ),
        "Each amount is the book's balance less the general ledger's. A difference that carries "
        "over from the month before is counted once.",
    )


def unbilled_was_billed(work: Fieldwork) -> Procedure:
    estimates = {
        (month.period, category): figure.value
        for month, category in work.categories_by_month()
        if (figure := month.figure(category, CATEGORY, UNBILLED))
    }
    rows = {key: work.inputs.find(LaterBilled, *key) for key in estimates}
    given = [row for row in rows.values() if row]
    tolerances = " or ".join(f"{plain(t)}%" for t in sorted(set(map(_tolerance, given))))
    return Procedure(
        "unbilled",
        "Unbilled estimates agree with later bills",
        "accounts",
        "The revenue accrued at each month's end was billed afterwards.",
        f"Month-end estimates, by category: {len(estimates):,}.",
        f"Compared each with what was later billed for the same supply, allowing {tolerances} of "
        f"that. Estimates tested: {len(given):,}."
        if given
        else "",
        tuple(e for row in given for e in _missed(work, row, estimates[row.period, row.category])),
        lacking(
            "What was later billed (table later_billed) for",
            (f"{period} {category}" for (period, category), row in rows.items() if row is None),
        ),
        "A positive amount was collected from customers early, and one in parentheses late. An "
        "estimate reverses by itself in the next month.",
    )


def _tolerance(row: LaterBilled) -> Decimal:
    return UNBILLED_TOLERANCE_PERCENT if row.tolerance_percent is None else row.tolerance_percent


def _missed(work: Fieldwork, row: LaterBilled, estimate: Decimal) -> Iterator[AuditException]:
    gap = row.amount - estimate
    if abs(Fraction(gap)) * 100 > abs(Fraction(row.amount)) * Fraction(_tolerance(row)):
        message = (
            f"Unbilled revenue was estimated at {accounting(estimate)}, and "
            f"{accounting(row.amount)} was later billed."
        )
        entries = list(
            work.ledger.entries(booked=[row.period], category=row.category, kind=UNBILLED)
        )
        yield AuditException(message, gap, row.period, row.category, work.places(entries, [row]))
