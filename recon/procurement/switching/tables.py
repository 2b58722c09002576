"""The tables of evidence for customers' switches."""

from datetime import timedelta

from recon.core.errors import ReconError
from recon.core.periods import Month, months_after
from recon.procurement.switching.rows import (
    ASSIGNED,
    BGS_L,
    NEW,
    RES,
    SUPPLIES,
    CustomerClass,
    DeliveryRate,
    EnrollmentPeriod,
    Switch,
)
from recon.procurement.switching.terms import SwitchingTerms
from recon.riders.procurement_terms import terms_for
from recon.riders.terms import Terms
from recon.tables.columns import Column
from recon.tables.evidence_checks import refuse_negative, require_a_number, yes_or_no
from recon.tables.table import PERIOD, RowError, Table, Values

ACCOUNT = Column("account", "text", aliases=("account number", "account no"))
CLASS = Column(
    "service_class", "code", codes=lambda terms: tuple(terms.rider.classes), aliases=("class",)
)
ANSWERS = ("unscheduled", "interval_meter", "prequalified", "partial_service")
# A billing cycle drifts by days. A read date that is further out is a slip, or another read.
MOST_DRIFT = timedelta(days=15)


def _applies(terms: Terms) -> bool:
    return terms_for("switching", terms.rider, SwitchingTerms) is not None


def _rules(terms: Terms) -> SwitchingTerms:
    rules = terms_for("switching", terms.rider, SwitchingTerms)
    if rules is None:
        raise ReconError(
            f"{terms.rider.title} has no rules for customers' switches.", code="not_in_rider"
        )
    return rules


def _of_an_account(values: Values) -> Values:
    require_a_number(values, "account", "Give the account's number, or a code for it.")
    refuse_negative(values, "demand_kw", "peak_kw", remedy="Give the highest 15-minute demand.")
    return {name: value == "yes" if name in ANSWERS else value for name, value in values.items()}


def _switch(values: Values, terms: Terms) -> list[Switch]:
    row, rules = Switch(**_of_an_account(values)), _rules(terms)
    day, first = row.switched_on, rules.first_contract_period
    if day < first:
        message = f"{day} is before service under the rider began, on {first}."
        raise RowError("switched_on", message, f"For a customer there at the start, give {first}.")
    if row.from_supply == ASSIGNED and day != first:
        message = f"customers were assigned on {first}, not {day}."
        raise RowError("from_supply", message, "Give that date, or the supply that it came from.")
    is_tested_renewal = row.to_supply == BGS_L and rules.renews_by_enrollment
    if row.from_supply == row.to_supply and not is_tested_renewal:
        remedy = "Take the row out: a renewal, or a change of RES, is not tested."
        raise RowError("to_supply", "is the supply that the customer already had.", remedy)
    if row.unscheduled and row.from_supply != RES:
        raise RowError("unscheduled", "is only for a return from a RES.", "Leave it blank.")
    if row.notice_on and row.notice_on > day:
        remedy = "Correct it. If a RES dropped the customer, leave it blank and set unscheduled."
        raise RowError("notice_on", f"{row.notice_on} is after the switch.", remedy)
    _check_reads(row, rules)
    return [row]


def _check_reads(row: Switch, rules: SwitchingTerms) -> None:
    day, second, twelfth = row.switched_on, row.second_read_on, row.twelfth_read_on
    remedy = "Give the date from the account's meter reading schedule."
    if second and not day < second <= months_after(day, 2) + MOST_DRIFT:
        raise RowError("second_read_on", f"{second} cannot be the second read after {day}.", remedy)
    if twelfth and abs(twelfth - months_after(day, rules.stay_months)) > MOST_DRIFT:
        message = f"{twelfth} cannot be the twelfth read after {day}."
        raise RowError("twelfth_read_on", message, remedy)


def _enrollment(values: Values, terms: Terms) -> list[EnrollmentPeriod]:
    row = EnrollmentPeriod(**values)
    start = _rules(terms).period_start(row.contract_period.last_day)
    if Month.of(start) != row.contract_period:
        message = f"no contract period begins in {row.contract_period}."
        raise RowError("contract_period", message, f"Give its first month, like {Month.of(start)}.")
    if row.charges_filed_on >= start:
        message = f"{row.charges_filed_on} is not before the contract period."
        remedy = "Give the day on which that auction's retail supply charges were filed."
        raise RowError("charges_filed_on", message, remedy)
    return [row]


def _customer_class(values: Values, terms: Terms) -> list[CustomerClass]:
    row, classes = CustomerClass(**_of_an_account(values)), _rules(terms).classes
    if row.service_class not in classes:
        message = f"{row.service_class} does not depend on demand."
        raise RowError("service_class", message, f"List only customers in {', '.join(classes)}.")
    return [row]


def _delivery_rates(terms: Terms) -> tuple[str, ...]:
    rules = terms_for("switching", terms.rider, SwitchingTerms)
    listed = rules.delivery_rates.values() if rules else ()
    return tuple(sorted({rate for rates in listed for rate in rates}))


TABLES = (
    Table(
        Switch.table,
        (
            ACCOUNT,
            Column("switched_on", "date", aliases=("switch date",)),
            Column("from_supply", "code", codes=lambda terms: (*SUPPLIES, NEW, ASSIGNED)),
            Column("to_supply", "code", codes=lambda terms: SUPPLIES),
            yes_or_no("unscheduled"),
            Column("notice_on", "date", required=False),
            Column("second_read_on", "date", required=False),
            Column("twelfth_read_on", "date", required=False),
            yes_or_no("interval_meter"),
            Column("demand_kw", "quantity", required=False),
            yes_or_no("prequalified"),
            yes_or_no("partial_service"),
        ),
        _switch,
        applies=_applies,
    ),
    Table(
        EnrollmentPeriod.table,
        (Column("contract_period", "month"), Column("charges_filed_on", "date")),
        _enrollment,
        applies=_applies,
    ),
    Table(
        CustomerClass.table,
        (
            ACCOUNT,
            PERIOD,
            CLASS,
            Column("peak_kw", "quantity"),
            Column("measured_through", "date", required=False),
            Column("earliest_auction_on", "date", required=False),
            yes_or_no("partial_service"),
        ),
        _customer_class,
        applies=_applies,
    ),
    Table(
        DeliveryRate.table,
        (
            ACCOUNT,
            PERIOD,
            CLASS,
            Column("delivery_rate", "code", codes=_delivery_rates),
            yes_or_no("partial_service"),
        ),
        lambda values, terms: [DeliveryRate(**_of_an_account(values))],
        applies=_applies,
    ),
)
