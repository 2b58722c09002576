"""Procedures on supplier invoices."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from recon.audit.fieldwork import ONLY_AN_ADJUSTMENT, Fieldwork, amount_of, lacking
from recon.audit.procedure import Adjustment, AuditException, Procedure, adjusting_last
from recon.audit.procedures.procurement_rules import rules_for
from recon.core.grouping import grouped
from recon.core.money import ZERO, accounting
from recon.core.names import reference_key
from recon.core.periods import Month
from recon.core.rows import Fact
from recon.ledger.records import PostedEntry
from recon.monthly.importing.entries import standing
from recon.procurement.auction.replacement import defaulted_part, successors
from recon.procurement.auction.rows import Termination
from recon.procurement.invoices.deliveries import Deliveries, finest_match
from recon.procurement.invoices.payments import (
    EvidenceLackingError,
    PaymentTerms,
    Worked,
    owed,
    supply_cost_in_prices,
)
from recon.procurement.invoices.rows import SuppliedHour, SuppliedLoad, SupplierContract

NO_CONTRACTS = "The suppliers' contracts (table supplier_contracts) and load (table supplied_load)."
UNHELD = "The contracts (table supplier_contracts) for all of the tranches of"

Booked = dict[tuple[Month, str], list[PostedEntry]]


@dataclass
class Tally:
    tested: int = 0
    exceptions: list[AuditException] = field(default_factory=list)
    wanted: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    @property
    def to_supply(self) -> str:
        return " ".join(lacking(request, subjects) for request, subjects in self.wanted.items())

    def can_test(self, work: Fieldwork, month: Deliveries) -> bool:
        """An adjustment alone cannot be compared with what the whole month was due."""
        if earlier := work.predates_the_book(month.period, month.category):
            self.wanted[ONLY_AN_ADJUSTMENT].append(str(month))
        return not earlier


def invoices_recomputed(work: Fieldwork) -> Procedure | None:
    terms = rules_for("invoices", work, PaymentTerms)
    if terms is None:
        return None
    costs, tally, apart = _booked(work, "cost"), Tally(), 0
    for month in _months(work, terms, costs):
        if not tally.can_test(work, month):
            continue
        citation = terms.citation(month.category)
        _count_tranches(work, month, citation, tally)
        _tie_costs(work, month, costs[month.period, month.category], citation, tally)
        apart += sum(bool(load.contract) for load in month.loads)
    done = (
        "Computed each contract's month from the load, its share of the tranches and its price, "
        "and compared it to the cent with the costs for that month, whenever they were booked. "
        "Where entries name no contract, compared by supplier or else by category. "
        f"Amounts tested: {tally.tested:,}."
    )
    if apart:
        done += f" Loads given for one contract alone, and taken as given: {apart:,}."
    return Procedure(
        "supplier-invoices",
        "Supply costs follow the contracts",
        "reasonableness",
        "Each supplier is paid its contract's price for its share of the load.",
        _population(work, "Supply cost", costs),
        done if tally.tested else "",
        tuple(tally.exceptions),
        tally.to_supply if work.inputs.rows(SupplierContract) else NO_CONTRACTS,
    )


def _count_tranches(work: Fieldwork, month: Deliveries, citation: str, tally: Tally) -> None:
    known = {"", *(reference_key(contract.contract) for contract in month.contracts)}
    for load in month.loads:
        if load.applies_to not in known:
            tally.wanted["The contract that supplied_load names as"].append(load.contract)
    for total, load in {load.total_tranches: load for load in month.loads}.items():
        if month.tranches_held < total:
            tally.wanted[UNHELD].append(str(month))
        elif month.tranches_held > total:
            message = (
                f"Contracts hold {month.tranches_held:,} tranches, but the load has only "
                f"{total:,} ({citation})."
            )
            where = work.places((), [load, *month.in_force])
            tally.exceptions.append(
                AuditException(
                    message, None, month.period, month.category, where, ("tranches", total)
                )
            )


def _tie_costs(
    work: Fieldwork, month: Deliveries, entries: Sequence[PostedEntry], citation: str, tally: Tally
) -> None:
    key_of = finest_match(entries, month.contracts)
    for key in dict.fromkeys([*map(key_of, month.in_force), *map(key_of, entries)]):
        booked = [entry for entry in entries if key_of(entry) == key]
        theirs = [contract for contract in month.contracts if key_of(contract) == key]
        if not theirs:
            if amount_of(booked):
                name = (booked[0].contract or booked[0].supplier) if key else str(month)
                tally.wanted["The contract (table supplier_contracts) of"].append(name)
            continue
        apart = _paid_as_contingency(work, month)
        due = [c for c in theirs if _delivers(c, month.period) and c not in apart]
        stopped = any(contract.in_default(month.period) for contract in theirs)
        try:
            lines = [owed(contract, month.period, month.value_of(contract)) for contract in due]
            # The cost may belong to a contract, or a renewal, that is not imported yet.
            if not (key and (due or stopped)) and not month.is_fully_held:
                raise EvidenceLackingError(UNHELD, str(month))
        except EvidenceLackingError as gap:
            tally.wanted[gap.request].append(gap.subject)
            continue
        tally.tested += 1
        if gap_in_dollars := amount_of(booked) - _dollars(lines):
            why = _workings(lines) or (
                "the supplier is in default" if stopped else "the month is outside the term"
            )
            if not lines and any(c in apart and c.in_force(month.period) for c in theirs):
                why = "replacement supply belongs in contingency_cost"
            message = (
                f"${accounting(amount_of(booked))} is booked for {_names(due or theirs)}, but "
                f"${accounting(_dollars(lines))} is due: {why} ({citation})."
            )
            where = work.places(booked, _evidence(month, due) or theirs)
            tally.exceptions.append(
                AuditException(
                    message,
                    gap_in_dollars,
                    month.period,
                    month.category,
                    where,
                    ("cost", key),
                    _brought_to_due(month, booked, theirs if key else (), -gap_in_dollars),
                )
            )


def _brought_to_due(
    month: Deliveries,
    booked: Sequence[PostedEntry],
    contracts: Sequence[SupplierContract],
    change: Decimal,
) -> tuple[Adjustment, ...]:
    """With no contracts, the whole category was compared."""
    missing = (Adjustment(month.period, month.category, "cost", change),)
    names = {contract.contract for contract in contracts}
    name = min(names) if len(names) == 1 else ""
    return tuple(
        each._replace(contract=name, total_of="contract" if contracts else "group")
        for each in adjusting_last(booked, change) or missing
    )


def contingency_base_derived(work: Fieldwork) -> Procedure | None:
    terms, component = rules_for("invoices", work, PaymentTerms), work.rider.contingency
    if terms is None or component is None:
        return None
    bases, replaced = _booked(work, "contingency_base"), _booked(work, "contingency_cost")
    tally = Tally()
    for month in _months(work, terms, bases):
        if month.category not in component.excluded_categories and tally.can_test(work, month):
            key = month.period, month.category
            _tie_base(work, month, bases[key], bool(replaced[key]), component.citation, tally)
    return Procedure(
        "contingency-base",
        "SC follows the defaulted contracts",
        "reasonableness",
        f"The {component.name} recovers only what replacement supply cost beyond the price that "
        "retail charges already hold.",
        _population(work, "SC (contingency_base)", bases),
        "Priced the load of each defaulted tranche at its contract's price, and compared it to "
        "the cent with the SC booked for that month, which is none where no supplier is in "
        f"default. Months tested, by category: {tally.tested:,}."
        if tally.tested
        else "",
        tuple(tally.exceptions),
        tally.to_supply if work.inputs.rows(SupplierContract) else NO_CONTRACTS,
        f"A positive amount understated SC, and so raised the {component.name}. One in "
        f"parentheses lowered it. Where SC counts as cost, the {work.rider.supply.name} moved the "
        "other way.",
    )


def _tie_base(
    work: Fieldwork,
    month: Deliveries,
    booked: Sequence[PostedEntry],
    was_replaced: bool,
    citation: str,
    tally: Tally,
) -> None:
    original = (contract for contract in month.contracts if contract not in month.replacements)
    defaulted = [contract for contract in original if contract.in_default(month.period)]
    try:
        if not month.in_force:
            raise EvidenceLackingError(UNHELD, str(month))
        if booked or was_replaced or defaulted:
            # Tranches that nobody holds are contingency supply too, at a price that is not known.
            loads = [month.load_for(contract) for contract in defaulted or month.in_force]
            if any(month.tranches_held < load.total_tranches for load in loads):
                raise EvidenceLackingError(UNHELD, str(month))
        lines = [supply_cost_in_prices(c, month.period, month.value_of(c)) for c in defaulted]
        if was_replaced and not defaulted and not booked:
            request = "The default (defaulted_from) behind the contingency supply of"
            raise EvidenceLackingError(request, str(month))
    except EvidenceLackingError as gap:
        tally.wanted[gap.request].append(gap.subject)
        return
    tally.tested += 1
    if understated := _dollars(lines) - amount_of(booked):
        derived = f"it is ${accounting(_dollars(lines))} for {_names(defaulted)}: "
        why = derived + _workings(lines) if defaulted else "no contract is in default"
        message = f"${accounting(amount_of(booked))} is booked as SC, but {why} ({citation})."
        where = work.places(booked, _evidence(month, defaulted))
        tally.exceptions.append(
            AuditException(message, understated, month.period, month.category, where)
        )


def replacements_recomputed(work: Fieldwork) -> Procedure | None:
    """It appears once a contract replaces a defaulted one. Market purchases have no set price."""
    terms = rules_for("invoices", work, PaymentTerms)
    if terms is None:
        return None
    costs, tally = _booked(work, "contingency_cost"), Tally()
    for month in _months(work, terms, costs):
        replaced = any(c.in_force(month.period) for c in _paid_as_contingency(work, month))
        if replaced and tally.can_test(work, month):
            entries = costs[month.period, month.category]
            _tie_replacements(work, month, entries, terms.citation(month.category), tally)
    if not (tally.tested or tally.wanted):
        return None
    return Procedure(
        "replacement-invoices",
        "Replacement supply follows its contracts",
        "reasonableness",
        "A supplier that replaced a defaulter is paid its price for its share of the load.",
        _population(work, "Contingency cost", costs),
        "Computed each replacement contract's month, and compared it to the cent with the "
        f"contingency cost that names its contract or supplier. Amounts tested: {tally.tested:,}."
        if tally.tested
        else "",
        tuple(tally.exceptions),
        tally.to_supply,
    )


def _tie_replacements(
    work: Fieldwork, month: Deliveries, entries: Sequence[PostedEntry], citation: str, tally: Tally
) -> None:
    key_of = finest_match(entries, month.contracts)
    running = (contract for contract in month.replacements if contract.in_force(month.period))
    for key, theirs in grouped(running, key_of).items():
        try:
            if not key:  # The month's entries may hold market purchases too.
                request = "The contract or supplier on each contingency_cost entry of"
                raise EvidenceLackingError(request, str(month))
            lines = [owed(contract, month.period, month.value_of(contract)) for contract in theirs]
        except EvidenceLackingError as gap:
            tally.wanted[gap.request].append(gap.subject)
            continue
        tally.tested += 1
        booked = [entry for entry in entries if key_of(entry) == key]
        if over := amount_of(booked) - _dollars(lines):
            message = (
                f"${accounting(amount_of(booked))} is booked for {_names(theirs)}, but "
                f"${accounting(_dollars(lines))} is due: {_workings(lines)} ({citation})."
            )
            where = work.places(booked, _evidence(month, theirs))
            missing = (Adjustment(month.period, month.category, "contingency_cost", -over),)
            changes = adjusting_last(booked, -over) or missing
            tally.exceptions.append(
                AuditException(message, over, month.period, month.category, where, (key,), changes)
            )


def _paid_as_contingency(work: Fieldwork, month: Deliveries) -> Sequence[SupplierContract]:
    """A category with no CSF books its replacement supply as ordinary cost."""
    component = work.rider.contingency
    return (
        month.replacements
        if component and month.category not in component.excluded_categories
        else ()
    )


def _months(work: Fieldwork, terms: PaymentTerms, booked: Booked) -> Iterator[Deliveries]:
    """The year's months, and earlier ones for which something was booked in the year."""
    contracts, loads = work.inputs.rows(SupplierContract), work.inputs.rows(SuppliedLoad)
    hours = grouped(
        work.inputs.rows(SuppliedHour), lambda hour: (Month.of(hour.day), hour.category)
    )
    own = {(month.period, category) for month, category in work.categories_by_month()}
    adjusted = {key for key, rows in booked.items() if any(e.booked in work.periods for e in rows)}
    replacing = {
        contract.key
        for ended in work.inputs.rows(Termination)
        if (part := defaulted_part(ended, contracts))
        for contract in successors(part, contracts)
    }
    for period, category in sorted(own | adjusted):
        yield Deliveries(
            period,
            category,
            [contract for contract in contracts if contract.category == category],
            [load for load in loads if (load.period, load.category) == (period, category)],
            hours[period, category],
            category in terms.hourly_categories,
            period.number in work.rider.summer_months,
            [c for c in contracts if c.category == category and c.key in replacing],
        )


def _booked(work: Fieldwork, kind: str) -> Booked:
    """By the month of delivery. The load is as last settled, so later bookings count too."""
    return grouped(standing(work.entries_of(kind)), lambda entry: (entry.period, entry.category))


def _population(work: Fieldwork, what: str, booked: Booked) -> str:
    entries = [e for (period, _), rows in booked.items() if period in work.periods for e in rows]
    return (
        f"{what} entries for the year's deliveries: {len(entries):,}, "
        f"for ${accounting(amount_of(entries))}."
    )


def _delivers(contract: SupplierContract, month: Month) -> bool:
    in_part = month == contract.defaulted_from and contract.delivered_percent
    return contract.in_force(month) and (bool(in_part) or not contract.in_default(month))


def _evidence(month: Deliveries, contracts: Sequence[SupplierContract]) -> list[Fact]:
    return [*contracts, *map(month.load_for, contracts), *(month.hours[:1] if contracts else ())]


def _names(contracts: Iterable[SupplierContract]) -> str:
    return " and ".join(dict.fromkeys(f"{c.contract} ({c.supplier})" for c in contracts))


def _workings(lines: Iterable[Worked]) -> str:
    return ", plus ".join(line.working for line in lines)


def _dollars(lines: Iterable[Worked]) -> Decimal:
    return sum((line.dollars for line in lines), ZERO)


PROCEDURES: list[Callable[[Fieldwork], Procedure | None]] = [
    invoices_recomputed,
    contingency_base_derived,
    replacements_recomputed,
]
