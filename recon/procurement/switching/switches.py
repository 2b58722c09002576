"""Whether a customer's switch was allowed, Rider MV part 6, and its class right, part 3.B."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from recon.core.hours import business_days_from
from recon.core.periods import Month, months_after
from recon.core.rows import Fact
from recon.procurement.switching.rows import (
    ASSIGNED,
    BGS,
    BGS_L,
    NEW,
    RES,
    RTP,
    RTP_L,
    CustomerClass,
    DeliveryRate,
    EnrollmentPeriod,
    Switch,
)
from recon.procurement.switching.terms import DemandBand, SwitchingTerms


@dataclass(frozen=True)
class Breach:
    """`what` follows the account's number, as in "Account 12 left BGS…"."""

    what: str
    citation: str
    also: tuple[Fact, ...] = ()
    """The other rows that show it."""


@dataclass(frozen=True)
class Untested:
    request: str
    subject: str = ""
    """Blank where the evidence is the account's own."""


@dataclass(frozen=True)
class Enrollments:
    periods: Sequence[EnrollmentPeriod] = ()
    holidays: Collection[date] = ()
    """The weekdays that are no business day, beyond NERC's holidays."""


Findings = Iterator[Breach | Untested]

SMALL, LARGE = (BGS, RTP), (BGS_L, RTP_L)
DEMAND = Untested("The demand_kw of account")
EARLIER = Untested("The earlier switch or assignment (table switches) of account")


def review_switch(
    switch: Switch, previous: Switch | None, enrollments: Enrollments, terms: SwitchingTerms
) -> Findings:
    """`previous` is the account's last switch before this one."""
    if previous and previous.to_supply != switch.from_supply:
        if switch.from_supply != NEW:
            yield EARLIER
        previous = None
    yield from (unscheduled_return if switch.unscheduled else supply_for_its_size)(switch, terms)
    # A customer that has outgrown BGS cannot stay on it. Any other must, wherever it goes.
    if switch.from_supply == BGS and (
        switch.to_supply not in LARGE or _needs_large_supply(switch, terms) is False
    ):
        yield from minimum_stay(switch, previous, terms)
    if switch.to_supply == RTP:
        yield from interval_metering(switch, terms)
    if switch.to_supply == BGS_L and switch.from_supply not in (NEW, ASSIGNED):
        yield from joining_fixed_price(switch, enrollments, terms)
    if switch.from_supply == BGS_L and switch.to_supply == RTP_L:
        yield from going_hourly(switch, enrollments, terms)
    elif switch.from_supply == BGS_L and switch.to_supply != BGS_L:
        yield from full_term(switch, previous, terms)


def _is_large(switch: Switch, terms: SwitchingTerms) -> bool | None:
    return None if switch.demand_kw is None else switch.demand_kw >= terms.large_from_kw


def _needs_large_supply(switch: Switch, terms: SwitchingTerms) -> bool | None:
    """6.E: backup and partial service are under RTP-L, whatever the demand."""
    return switch.partial_service or _is_large(switch, terms)


def supply_for_its_size(switch: Switch, terms: SwitchingTerms) -> Findings:
    """3.A, with the headings of 6.A and 6.B: each supply is for customers of one size."""
    supply, is_large = switch.to_supply, _is_large(switch, terms)
    if supply == RES or (switch.partial_service and supply == RTP_L):
        return
    if switch.partial_service and supply in SMALL:
        what = f"went to {supply} on {switch.switched_on}, but backup and partial service are RTP-L"
        yield Breach(what, terms.cite(terms.partial_service_part))
    elif is_large is None:
        if switch.from_supply in (LARGE if supply in SMALL else SMALL):
            yield DEMAND
    elif is_large != (supply in LARGE):
        what = (
            f"went to {supply} on {switch.switched_on} at {switch.demand_kw:,f} kW, but {supply} "
            f"is for customers {'under' if is_large else 'from'} {terms.large_from_kw:,f} kW"
        )
        yield Breach(what, terms.cite("3.A and 6.A" if is_large else "3.A and 6.B"))


def unscheduled_return(switch: Switch, terms: SwitchingTerms) -> Findings:
    """6.A.3 and 6.B.5: a customer whom a RES drops is placed on BGS or, if large, on RTP-L."""
    is_large = _needs_large_supply(switch, terms)
    if is_large is None:
        yield DEMAND
        # RTP and BGS-L are wrong at any size.
        is_large = switch.to_supply in LARGE
    default, part = (RTP_L, "6.B.5") if is_large else (BGS, "6.A.3")
    if switch.to_supply != default:
        size = "" if switch.demand_kw is None else f" at {switch.demand_kw:,f} kW"
        what = (
            f"returned unscheduled on {switch.switched_on}{size} to {switch.to_supply}, "
            f"not {default}"
        )
        yield Breach(what, terms.cite(part))


def minimum_stay(leaving: Switch, arrival: Switch | None, terms: SwitchingTerms) -> Findings:
    """6.A.1 to 6.A.4 and 6.A.7: twelve months on BGS, or out by the second read if unscheduled."""
    if arrival is None:
        yield EARLIER
        return
    # Neither the first assignment nor a move down from a large class is the customer's choice.
    citation = terms.stay_citations.get(arrival.from_supply)
    free_on = months_after(arrival.switched_on, terms.stay_months)
    free_on = min(free_on, arrival.twelfth_read_on or free_on)
    if citation is None or leaving.switched_on >= free_on:
        return
    what = (
        f"left BGS for {leaving.to_supply} on {leaving.switched_on}, but came to it on "
        f"{arrival.switched_on} and had to stay until {free_on}"
    )
    if not arrival.unscheduled:
        yield Breach(what, citation, (arrival,))
    elif arrival.second_read_on is None:
        yield Untested("The second_read_on of the unscheduled return of account")
    elif leaving.switched_on > arrival.second_read_on:
        what += f", having let the second meter read, on {arrival.second_read_on}, go by"
        yield Breach(what, terms.cite("6.A.3"), (arrival,))


def interval_metering(switch: Switch, terms: SwitchingTerms) -> Findings:
    """6.A.6, and the definition of the RTP groups in 3.B."""
    if switch.interval_meter is None:
        yield Untested("Whether an interval_meter was installed for account")
    elif not switch.interval_meter:
        what = f"went to RTP on {switch.switched_on} with no interval meter"
        yield Breach(what, terms.cite("6.A.6" if switch.from_supply == RES else "3.B"))


def joining_fixed_price(
    switch: Switch, enrollments: Enrollments, terms: SwitchingTerms
) -> Findings:
    """6.B.2 and 6.B.3: by open enrollment, and from the start of a contract period."""
    if switch.unscheduled:
        return
    part = "6.B.3" if switch.from_supply == RTP_L else "6.B.2"
    if late := _not_at_the_start(switch, part, terms):
        yield late
        return
    yield from _in_open_enrollment(switch, enrollments, part, terms)
    large = terms.large_customers
    if large and switch.demand_kw is not None and switch.demand_kw >= large.from_kw:
        if switch.prequalified is None:
            yield Untested(
                "Whether the Pre-Qualification Form was signed (prequalified) by account"
            )
        elif not switch.prequalified:
            what = f"joined BGS-L at {switch.demand_kw:,f} kW with no Pre-Qualification Form"
            yield Breach(what, large.citation)


def going_hourly(switch: Switch, enrollments: Enrollments, terms: SwitchingTerms) -> Findings:
    """6.B.4: from BGS-L to RTP-L only as a contract period begins."""
    if late := _not_at_the_start(switch, "6.B.4", terms):
        yield late
    elif terms.notice_to_go_hourly:
        yield from _in_open_enrollment(switch, enrollments, "6.B.4", terms)


def full_term(leaving: Switch, arrival: Switch | None, terms: SwitchingTerms) -> Findings:
    """6.B.1: a term ends with its contract period, and the switch waits for the next meter read.

    So a customer may leave in a period's first month. One that stays longer is in a new term.
    """
    day, start = leaving.switched_on, terms.period_start(leaving.switched_on)
    if day == terms.first_contract_period:
        return
    began_this_term = start == terms.first_contract_period or (
        arrival is not None and arrival.switched_on >= start
    )
    if began_this_term or Month.of(day) != Month.of(start):
        last_day = terms.next_period_start(day) - timedelta(days=1)
        what = f"left BGS-L for {leaving.to_supply} on {day}, in a term that ran through {last_day}"
        yield Breach(what, terms.cite("6.B.1"), (arrival,) if arrival else ())


def enrollment_window(
    period: EnrollmentPeriod,
    demand_kw: Decimal | None,
    holidays: Collection[date],
    terms: SwitchingTerms,
) -> tuple[date, date]:
    """4.F: its first and last day. It opens on the first business day after the filing."""
    is_first = period.contract_period == Month.of(terms.first_contract_period)
    days = terms.first_enrollment_days if is_first else terms.enrollment_days
    large = terms.large_customers
    if large and demand_kw is not None and demand_kw >= large.from_kw:
        days = large.enrollment_days
    opens = business_days_from(period.charges_filed_on, 1, holidays)
    return opens, opens + timedelta(days=days)


def _not_at_the_start(switch: Switch, part: str, terms: SwitchingTerms) -> Breach | None:
    day = switch.switched_on
    if day == terms.period_start(day):
        return None
    what = (
        f"went from {switch.from_supply} to {switch.to_supply} on {day}, but the next contract "
        f"period began on {terms.next_period_start(day)}"
    )
    return Breach(what, terms.cite(part))


def _in_open_enrollment(
    switch: Switch, enrollments: Enrollments, part: str, terms: SwitchingTerms
) -> Findings:
    first_month = Month.of(switch.switched_on)
    period = next((p for p in enrollments.periods if p.contract_period == first_month), None)
    if period is None:
        request = "The filing date (table enrollment_periods) for the contract period from"
        yield Untested(request, str(first_month))
    if terms.large_customers and switch.demand_kw is None:
        yield DEMAND
    if switch.notice_on is None:
        yield Untested("The notice_on of account")
    elif period:
        opens, closes = enrollment_window(period, switch.demand_kw, enrollments.holidays, terms)
        if not opens <= switch.notice_on <= closes:
            what = (
                f"chose {switch.to_supply} on {switch.notice_on}, but its open enrollment ran "
                f"from {opens} through {closes}"
            )
            yield Breach(what, f"{terms.cite(part)}; {terms.enrollment_citation}", (period,))


def class_by_demand(row: CustomerClass, terms: SwitchingTerms) -> Findings:
    """3.B: each general service class has a band of demand, measured before the auction."""
    band, citation = terms.classes[row.service_class], terms.cite("3.B")
    if row.partial_service and band.takes_partial_service:
        return
    if not _holds(band, row.peak_kw):
        family = row.service_class.partition("-")[0]
        fitting = [n for n, b in terms.classes.items() if _holds(b, row.peak_kw) and family in n]
        what = (
            f"is in {row.service_class}, but a demand of {row.peak_kw:,f} kW belongs in "
            f"{' or '.join(fitting)}"
        )
        yield Breach(what, citation)
    if not band.from_history:
        return
    if row.measured_through is None or row.earliest_auction_on is None:
        yield Untested("The measured_through and earliest_auction_on of account")
        return
    latest = months_after(row.earliest_auction_on, -terms.demand_months_before_auction)
    if row.measured_through > latest:
        what = (
            f"was classed on demand through {row.measured_through}, but the twelve billing "
            f"periods had to end by {latest}"
        )
        yield Breach(what, citation)


def class_by_delivery_rate(row: DeliveryRate, terms: SwitchingTerms) -> Findings:
    """3.B: the delivery service rate decides the class, except for backup and partial service."""
    band, rates = terms.classes.get(row.service_class), terms.delivery_rates.get(row.service_class)
    if rates is None:
        yield Untested("A class that the rider ties to a delivery rate, for account")
    elif row.delivery_rate not in rates and not (
        row.partial_service and band and band.takes_partial_service
    ):
        what = (
            f"is in {row.service_class}, which is for {' or '.join(rates)}, but takes delivery "
            f"under {row.delivery_rate}"
        )
        yield Breach(what, terms.cite("3.B"))


def _holds(band: DemandBand, kw: Decimal) -> bool:
    return band.from_kw <= kw and (band.below_kw is None or kw < band.below_kw)
