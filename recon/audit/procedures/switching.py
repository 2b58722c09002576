"""Procedures on customers' switches."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from recon.audit.fieldwork import Fieldwork, lacking
from recon.audit.procedure import AuditException, Procedure
from recon.audit.procedures.procurement_rules import rules_for
from recon.core.periods import Month
from recon.procurement.auction.rows import BusinessHoliday
from recon.procurement.switching.rows import CustomerClass, DeliveryRate, EnrollmentPeriod, Switch
from recon.procurement.switching.switches import (
    Breach,
    Enrollments,
    Findings,
    class_by_delivery_rate,
    class_by_demand,
    review_switch,
)
from recon.procurement.switching.terms import SwitchingTerms


def switches_allowed(work: Fieldwork) -> Procedure | None:
    terms = rules_for("switching", work, SwitchingTerms)
    if terms is None:
        return None
    holidays = {row.closed_on for row in work.inputs.rows(BusinessHoliday)}
    enrollments = Enrollments(work.inputs.rows(EnrollmentPeriod), holidays)
    latest: dict[str, Switch] = {}
    reviewed = []
    for switch in sorted(work.inputs.rows(Switch), key=lambda row: row.switched_on):
        if (month := Month.of(switch.switched_on)) in work.periods:
            previous = latest.get(switch.applies_to)
            reviewed.append((switch, month, review_switch(switch, previous, enrollments, terms)))
        latest[switch.applies_to] = switch
    exceptions, to_supply = _collected(work, reviewed)
    sized = sum(switch.demand_kw is not None for switch, _, _ in reviewed)
    return Procedure(
        "switching",
        "Customers' switches follow the rules",
        "other",
        f"Customers change supply only as {terms.cite('6')} allows.",
        f"Switches and assignments listed for the year: {len(reviewed):,}.",
        "Tested each against the account's earlier switch: the minimum stay on BGS, the second "
        "meter read after an unscheduled return, interval metering for RTP, and the open "
        "enrollment and term of BGS-L. Tested the new supply against the customer's size where "
        f"its demand is given: {sized:,} of {len(reviewed):,}."
        if reviewed
        else "",
        exceptions,
        to_supply if reviewed else "The year's switches (table switches).",
    )


def classes_follow_demand(work: Fieldwork) -> Procedure | None:
    terms = rules_for("switching", work, SwitchingTerms)
    if terms is None:
        return None
    rows = [row for row in work.inputs.rows(CustomerClass) if row.period in work.periods]
    exceptions, to_supply = _collected(
        work, ((row, row.period, class_by_demand(row, terms)) for row in rows)
    )
    return Procedure(
        "customer-classes",
        "Customers are in the class for their demand",
        "billing",
        f"Each customer pays the charges of the group that {terms.cite('3.B')} puts it in.",
        f"Accounts listed for the year: {len({row.applies_to for row in rows}):,}.",
        "Compared each account's highest demand with the limits of its class, and the date "
        "through which it was measured with the auction's."
        if rows
        else "",
        exceptions,
        to_supply if rows else "Customers' classes and demands (table customer_classes).",
    )


def classes_follow_delivery(work: Fieldwork) -> Procedure | None:
    terms = rules_for("switching", work, SwitchingTerms)
    if terms is None:
        return None
    rows = [row for row in work.inputs.rows(DeliveryRate) if row.period in work.periods]
    exceptions, to_supply = _collected(
        work, ((row, row.period, class_by_delivery_rate(row, terms)) for row in rows)
    )
    return Procedure(
        "delivery-rates",
        "Customers are in the class for their delivery rate",
        "billing",
        f"Each customer's supply class follows its delivery rate, as {terms.cite('3.B')} says.",
        f"Accounts listed for the year: {len({row.applies_to for row in rows}):,}.",
        "Compared each account's supply class with its rate for delivery service." if rows else "",
        exceptions,
        to_supply if rows else "Customers' classes and delivery rates (table delivery_rates).",
    )


def _collected(
    work: Fieldwork,
    reviewed: Iterable[tuple[Switch | CustomerClass | DeliveryRate, Month, Findings]],
) -> tuple[tuple[AuditException, ...], str]:
    """One exception for each row that breaks any rule, and the evidence to supply."""
    exceptions, wanted = [], defaultdict(list)
    for row, month, findings in reviewed:
        breaches = []
        for found in findings:
            if isinstance(found, Breach):
                breaches.append(found)
            else:
                wanted[found.request].append(found.subject or row.account)
        if breaches:
            what = ". It also ".join(f"{each.what} ({each.citation})" for each in breaches)
            where = work.places((), (row, *(other for each in breaches for other in each.also)))
            exceptions.append(
                AuditException(f"Account {row.account} {what}.", None, month, None, where, row.key)
            )
    return tuple(exceptions), " ".join(lacking(*request) for request in wanted.items())


PROCEDURES: list[Callable[[Fieldwork], Procedure | None]] = [
    switches_allowed,
    classes_follow_demand,
    classes_follow_delivery,
]
