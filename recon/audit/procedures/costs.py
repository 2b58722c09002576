"""The fourth determination: the costs recovered are reasonable."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from recon.audit.fieldwork import ONLY_AN_ADJUSTMENT, Fieldwork, amount_of, lacking
from recon.audit.procedure import Adjustment, AuditException, Procedure, adjusting_last, moving
from recon.audit.procedures.double_recovery import repeats
from recon.audit.sampling_procedure import other_vouching, vouching_procedure
from recon.core.money import accounting
from recon.core.names import name_key, reference_key, same_party
from recon.core.periods import Month
from recon.evidence.rows import Contract, Invoice
from recon.ledger.records import PostedEntry
from recon.monthly.importing.entries import standing


def under_approved_contracts(work: Fieldwork) -> Procedure:
    contracts = work.inputs.rows(Contract)
    groups: dict[tuple[object, ...], list[PostedEntry]] = defaultdict(list)
    for e in work.supply_costs:
        if contracts and (e.contract or e.supplier):
            whose = reference_key(e.contract), name_key(e.supplier)
            groups[e.booked, e.period, e.category, whose].append(e)
    unnamed = (e.reference or e.place for e in work.supply_costs if not (e.contract or e.supplier))
    return Procedure(
        "contracts",
        "Costs belong to an approved contract or plan",
        "reasonableness",
        "Only supply bought under an approved contract or procurement plan is recovered.",
        _population(work),
        "Traced each to the approved list by its contract or, if it names none, its supplier. "
        "Checked the supplier, the category and the term. "
        f"Entries tested: {sum(map(len, groups.values())):,}."
        if groups
        else "",
        tuple(e for entries in groups.values() for e in _unapproved(work, entries, contracts)),
        lacking("The contract or supplier of", unnamed)
        if contracts
        else "The approved contracts and plans (table contracts).",
    )


def _unapproved(
    work: Fieldwork, entries: Sequence[PostedEntry], contracts: Sequence[Contract]
) -> Iterator[AuditException]:
    entry, supplier = entries[0], entries[0].supplier
    if entry.contract:
        named = [c for c in contracts if reference_key(c.contract) == reference_key(entry.contract)]
    else:
        named = [c for c in contracts if same_party(c.supplier, supplier)]
    theirs = [c for c in named if not (supplier and c.supplier) or same_party(c.supplier, supplier)]
    fitting = [c for c in theirs if c.category in ("", entry.category)]
    if not amount_of(entries) or any(
        c.term_from <= entry.period <= c.term_through for c in fitting
    ):
        return
    if fitting:
        terms = " and ".join(f"{c.term_from} through {c.term_through}" for c in fitting)
        fault = f"is approved for {terms}, but this supply is for {entry.period}"
    elif named:
        fault = f"is not approved for {entry.category if theirs else entry.supplier}"
    else:
        fault = "is not on the approved list"
    subject = f"Contract {entry.contract}" if entry.contract else entry.supplier
    where = work.places(entries, fitting or named)
    put_right = tuple(Adjustment.of(each, -each.amount) for each in entries)
    if homes := {c.category for c in theirs if c.term_from <= entry.period <= c.term_through}:
        # It is approved for another category, whose customers owe it.
        is_told = len(homes) == 1 and homes <= set(work.terms.categories)
        put_right = moving(entries, entry.period, min(homes)) if is_told else ()
    yield AuditException(
        f"{subject} {fault}.", amount_of(entries), entry.booked, entry.category, where,
        (entry.period, reference_key(entry.contract), name_key(supplier)),
        put_right,
    )  # fmt: skip


def without_mark_up(work: Fieldwork) -> Procedure:
    """A repeat is left to the double-recovery procedures, so that it is reported once."""
    repeated = {record for repeat in repeats(work) for record in repeat.records}
    ours = _by_invoice(work, work.supply_costs)
    to_date = _by_invoice(work, (e for e in work.costs_to_date if e.record not in repeated))
    exceptions, in_part = [], []
    for invoices, entries in ours.items():
        booked = to_date.get(invoices, [])
        named = {entry.period for entry in booked}
        due = [
            row for row in invoices if row.delivered_in <= work.last or row.delivered_in in named
        ]
        invoiced, last = amount_of(due or invoices), max(entries, key=lambda entry: entry.booked)
        gap = amount_of(booked) - invoiced
        if gap * invoiced < 0 and all(
            work.predates_the_book(row.delivered_in, last.category) for row in invoices
        ):
            # The rest of the invoice may have been booked before the book began.
            in_part.append(f"invoice {invoices[0].invoice} for {invoices[0].delivered_in}")
        elif gap:
            message = (
                f"Invoice {invoices[0].invoice} is for {accounting(invoiced)}, but "
                f"{accounting(amount_of(booked))} is booked."
            )
            where = work.places(booked, invoices)
            key, put_right = _invoice_key(invoices[0]), adjusting_last(booked, -gap)
            exceptions.append(
                AuditException(message, gap, last.booked, last.category, where, key, put_right)
            )
    return Procedure(
        "mark-up",
        "Costs carry no mark-up",
        "reasonableness",
        "Customers pay what the supplier invoiced, and no more.",
        _population(work),
        "Added up the entries for each invoice, and compared them with it to the cent. "
        f"Invoices tested: {len(ours) - len(in_part):,}."
        if ours
        else "",
        tuple(exceptions),
        f"{_invoices_lacking(work)} {lacking(ONLY_AN_ADJUSTMENT, in_part)}".strip(),
    )


def cut_off(work: Fieldwork) -> Procedure:
    ours = _by_invoice(work, work.supply_costs)
    delivered = [row for row in work.inputs.rows(Invoice) if row.delivered_in in work.periods]
    return Procedure(
        "cut-off",
        "Costs are in the month of delivery",
        "reasonableness",
        "Each cost is recorded for the month of its delivery, and none is left out.",
        f"{_population(work)} Invoices for the year's deliveries: {len(delivered):,}.",
        "Compared each entry's period with its invoice's month of delivery, and traced each "
        "invoice back to the book, later months included. A late invoice that is booked as a "
        "prior-period adjustment to the right month is no exception."
        if ours or delivered
        else "",
        (*_misdated(work), *_unrecorded(work, delivered)),
        _invoices_lacking(work),
        "A positive amount was charged to customers too early. One in parentheses was charged too "
        "late, or not at all.",
    )


def _misdated(work: Fieldwork) -> Iterator[AuditException]:
    """An entry that crosses the year's end misstates both years, and is reported in both."""
    later = (entry for entry in standing(work.every_cost) if entry.booked > work.last)
    for invoices, entries in _by_invoice(work, [*work.costs_to_date, *later]).items():
        delivered = sorted(row.delivered_in for row in invoices)
        wrong: dict[tuple[Month, str], list[PostedEntry]] = defaultdict(list)
        for entry in entries:
            touches = entry.booked in work.periods or delivered[0] in work.periods
            if touches and entry.period not in delivered:
                wrong[entry.period, entry.category].append(entry)
        for (period, category), lines in wrong.items():
            if amount := amount_of(lines):
                message = (
                    f"Invoice {invoices[0].invoice} is for supply delivered in "
                    f"{' and '.join(map(str, delivered))}, but is recorded for {period}."
                )
                effect = amount if period < delivered[0] else -amount
                where, key = work.places(lines, invoices), _invoice_key(invoices[0])
                put_right = moving(lines, delivered[0], category) if len(delivered) == 1 else ()
                yield AuditException(message, effect, period, category, where, key, put_right)


def _unrecorded(work: Fieldwork, delivered: Sequence[Invoice]) -> Iterator[AuditException]:
    booked = {row for rows in _by_invoice(work, standing(work.every_cost)) for row in rows}
    for row in delivered:
        if row.amount and row not in booked:
            message = f"Invoice {row.invoice} has no entry in the book."
            yield AuditException(
                message,
                -row.amount,
                row.delivered_in,
                None,
                work.places((), [row]),
                _invoice_key(row),
            )


def _invoice_key(row: Invoice) -> tuple[str, str]:
    return reference_key(row.invoice), name_key(row.supplier)


def vouched(work: Fieldwork) -> Procedure:
    return vouching_procedure(work.ledger, work.year)


def others_vouched(work: Fieldwork) -> Procedure | None:
    return other_vouching(work.ledger, work.year)


def _by_invoice(
    work: Fieldwork, entries: Iterable[PostedEntry]
) -> dict[tuple[Invoice, ...], list[PostedEntry]]:
    groups = defaultdict(list)
    for entry in entries:
        if invoices := work.invoices_for(entry.reference, entry.supplier):
            groups[invoices].append(entry)
    return groups


def _invoices_lacking(work: Fieldwork) -> str:
    bare = (e for e in work.supply_costs if not work.invoices_for(e.reference, e.supplier))
    return lacking(
        "The supplier's invoice (table invoices) for", (e.reference or e.place for e in bare)
    )


def _population(work: Fieldwork) -> str:
    count, amount = len(work.supply_costs), amount_of(work.supply_costs)
    return f"Supply cost entries booked in the year: {count:,}, for ${accounting(amount)}."
