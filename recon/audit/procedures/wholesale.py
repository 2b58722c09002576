"""Procedures on wholesale contracts: blocks and capacity, swaps, and qualifying facilities."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from recon.audit.fieldwork import Fieldwork, amount_of
from recon.audit.procedure import Adjustment, AuditException, Procedure, adjusting_last
from recon.audit.procedures.invoices import Tally
from recon.audit.procedures.procurement_rules import rules_for
from recon.audit.procedures.swap_limits import beyond_limits
from recon.audit.wholesale_months import Costs, WholesaleMonth, months_of
from recon.core.grouping import grouped
from recon.core.money import ZERO, accounting
from recon.core.names import name_key, reference_key, same_party
from recon.core.wording import listed
from recon.evidence.rows import Contract
from recon.ledger.records import PostedEntry
from recon.procurement.invoices.payments import EvidenceLackingError
from recon.procurement.wholesale.rows import CAPACITY, ENERGY, FACILITY, SWAP, WholesaleContract
from recon.procurement.wholesale.settlements import WholesaleTerms

TERMS = "The terms (table wholesale_contracts) of"
UNNAMED = "The contract or supplier of"


class Sort(NamedTuple):
    id: str
    products: tuple[str, ...]
    cited_as: str
    contracts: str
    title: str
    objective: str
    computed_from: str


SORTS = (
    Sort(
        "block-invoices", (ENERGY, CAPACITY), "blocks", "energy blocks and capacity",
        "Energy blocks and capacity follow the contracts",
        "Each supplier is paid its contract's price for the MW and the hours or days contracted.",
        "its MW, its price and the month's hours or days",
    ),
    Sort(
        "swap-settlements", (SWAP,), "swaps", "swaps",
        "Swap settlements follow the contracts",
        "Customers bear, or receive, the difference between the fixed price and each hour's.",
        "its MW and its fixed price less each hour's price",
    ),
    Sort(
        "qf-purchases", (FACILITY,), "facilities", "qualifying facilities",
        "Purchases from qualifying facilities follow the meters",
        "Each qualifying facility is paid its price for what it delivered.",
        "the metered deliveries and their prices",
    ),
)  # fmt: skip


def recomputed(sort: Sort, work: Fieldwork) -> Procedure | None:
    terms = rules_for("wholesale", work, WholesaleTerms)
    if terms is None:
        return None
    tally, entries = Tally(), []
    held = [(m, a) for m in months_of(work) for a in m.accounts if sort in _sorts(a)]
    for month, account in held:
        entries += account.entries
        try:
            _tie(month, account, sort, getattr(terms, sort.cited_as), tally)
        except EvidenceLackingError as gap:
            tally.wanted[gap.request].append(gap.subject)
    done = []
    if tally.tested:
        done.append(
            f"Computed each contract's month from {sort.computed_from}. Compared it to the cent "
            "with the invoice, and with the costs for that month, whenever they were booked. "
            f"Amounts tested: {tally.tested:,}."
        )
    if held and SWAP in sort.products:
        tally.exceptions += beyond_limits(work, terms)
        done.append(
            f"Held each swap's term to {terms.most_swap_years} years, and all of them together to "
            f"{terms.most_swap_mw:,} MW in each hour."
        )
    absent = f"{TERMS} the year's {sort.contracts}. If there were none, this does not apply."
    return Procedure(
        sort.id,
        sort.title,
        "reasonableness",
        sort.objective,
        f"These contracts' entries: {len(entries):,}, for {_dollars(amount_of(entries))}.",
        " ".join(done),
        tuple(tally.exceptions),
        tally.to_supply if held else absent,
    )


def _sorts(account: Costs) -> list[Sort]:
    return [sort for sort in SORTS if any(row.product in sort.products for row in account.rows)]


def _tie(month: WholesaleMonth, account: Costs, sort: Sort, citation: str, tally: Tally) -> None:
    lines, due, booked = month.lines(account), month.due(account), amount_of(account.entries)
    unnamed = [e for e in month.strays if not (reference_key(e.contract) or e.supplier)]
    if booked != due and not account.entries and amount_of(unnamed):
        # Its cost may be that entry, and a restatement would then charge it twice.
        raise EvidenceLackingError(UNNAMED, str(unnamed[0].reference or unnamed[0].place))
    tally.tested += 1
    if booked != due:
        is_booked = f"{_dollars(booked)} is booked" if account.entries else "Nothing is booked"
        workings = ", plus ".join(line.working for line in lines)
        message = (
            f"{is_booked} for {account.name}, but {_dollars(due)} is due: {workings} ({citation})."
        )
        invoices, first = month.invoices(account), _sorts(account)[0]
        if invoices and month.invoiced_with(account)[0] == [account]:
            message += f" The supplier invoiced {_dollars(amount_of(invoices))}."
        if sort != first:
            message += f" The amount is counted under {first.id}."
        evidence = [*invoices, *(fact for line in lines for fact in line.evidence)]
        tally.exceptions.append(
            AuditException(
                message,
                booked - due if sort == first else None,
                month.period,
                account.rows[0].category,
                month.work.places(account.entries, evidence),
                ("cost", *account.key),
                _brought_to_due(month, account, due - booked) if sort == first else (),
            )
        )
    _tie_invoices(month, account, citation, tally)


def _brought_to_due(
    month: WholesaleMonth, account: Costs, change: Decimal
) -> tuple[Adjustment, ...]:
    categories = {e.category for e in account.entries} or {row.category for row in account.rows}
    if len(categories) > 1:
        return ()
    missing = (Adjustment(month.period, min(categories), "cost", change),)
    name = account.rows[0].contract if len(account.key) == 1 else ""
    return tuple(
        each._replace(contract=name, total_of="contract")
        for each in adjusting_last(account.entries, change) or missing
    )


def _tie_invoices(month: WholesaleMonth, account: Costs, citation: str, tally: Tally) -> None:
    """A wrong invoice that was booked as it stands has been reported with its entries."""
    together, invoices = month.invoiced_with(account)
    due = sum(map(month.due, together), ZERO)
    booked = amount_of(entry for each in together for entry in each.entries)
    if not invoices:
        if due or booked:
            raise EvidenceLackingError("The invoice (table invoices) for", month.about(account))
        return
    if set(month.cited(month.strays)) & set(invoices):
        raise EvidenceLackingError(f"{TERMS} all that is on invoice", invoices[0].invoice)
    key, invoiced = ("invoice", *sorted(k for a in together for k in a.key)), amount_of(invoices)
    is_reported = any((e.period, e.key) == (month.period, key) for e in tally.exceptions)
    if invoiced not in (due, booked) and not is_reported:
        message = (
            f"{_dollars(invoiced)} is invoiced ({listed(row.invoice for row in invoices)}) for "
            f"{listed(each.name for each in together)}, but {_dollars(due)} is due ({citation}). "
            f"Customers bear only what is booked, which is {_dollars(booked)}."
        )
        where = month.work.places((), [*invoices, *account.rows])
        category = account.rows[0].category
        tally.exceptions.append(AuditException(message, None, month.period, category, where, key))


def costs_have_terms(work: Fieldwork) -> Procedure | None:
    terms = rules_for("wholesale", work, WholesaleTerms)
    if terms is None:
        return None
    tally, entries, market = Tally(), [], []
    for month in months_of(work) if work.inputs.rows(WholesaleContract) else ():
        entries += [*month.strays, *(e for a in month.accounts for e in a.entries)]
        market += [e for a in month.accounts if not a.is_computed for e in a.entries]
        for alike in grouped(month.strays, _whose).values():
            if amount_of(alike):
                _without_terms(work, alike, terms.obligations, tally)
    return Procedure(
        "contract-terms",
        "Each supply cost falls under a contract's terms",
        "reasonableness",
        "No supply cost escapes being computed again, except purchases in the market.",
        f"Cost entries: {len(entries):,}, for {_dollars(amount_of(entries))}." if entries else "",
        "Traced each to a contract in force in its month, by its contract or else its supplier. "
        f"Market purchases, which are not computed again: {len(market):,}, for "
        f"{_dollars(amount_of(market))}."
        if entries
        else "",
        tuple(tally.exceptions),
        tally.to_supply if work.inputs.rows(WholesaleContract) else f"{TERMS} the year's supply.",
    )


def _whose(entry: PostedEntry) -> tuple[str, str]:
    return entry.category, reference_key(entry.contract) or name_key(entry.supplier)


def _without_terms(
    work: Fieldwork, entries: Sequence[PostedEntry], citation: str, tally: Tally
) -> None:
    entry = entries[0]
    named, (category, whose) = reference_key(entry.contract), _whose(entry)
    name = entry.contract if named else entry.supplier

    def is_its(row: Contract | WholesaleContract) -> bool:
        return reference_key(row.contract) == named if named else same_party(row.supplier, name)

    approved = filter(is_its, work.inputs.rows(Contract))
    if not whose:
        tally.wanted[UNNAMED] += [str(each.reference or each.place) for each in entries]
    elif any(row.term_from <= entry.period <= row.term_through for row in approved):
        tally.wanted[TERMS].append(f"{name} in {entry.period}")
    else:
        known = list(filter(is_its, work.inputs.rows(WholesaleContract)))
        why = "the month is outside its term" if known else "there is no such contract in evidence"
        tally.exceptions.append(
            AuditException(
                f"{_dollars(amount_of(entries))} is booked for {name}, but {why} ({citation}).",
                amount_of(entries),
                entry.period,
                category,
                work.places(entries, known),
                (whose,),
                tuple(Adjustment.of(each, -each.amount) for each in entries),
            )
        )


def _dollars(amount: Decimal) -> str:
    return f"${accounting(amount)}"


PROCEDURES: list[Callable[[Fieldwork], Procedure | None]] = [
    *(partial(recomputed, sort) for sort in SORTS),
    costs_have_terms,
]
