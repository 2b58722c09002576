"""One month of a clause on made-up figures, by the engine itself, to show what the clause does."""

from dataclasses import replace
from decimal import Decimal

from recon.core.inputs import Inputs
from recon.core.periods import Month
from recon.core.rows import (
    BILLED,
    FORECAST,
    YEAR_TO_DATE,
    EntryTotal,
    Fact,
    InterestRate,
    Opening,
    Usage,
)
from recon.riders.definition import Rider
from recon.riders.terms import METHOD, Settings, Terms
from recon.trueup.determination import Determination
from recon.trueup.monthly import determine

REVENUE, RECOVERED, BALANCE = Decimal("10000000.00"), Decimal("100000.00"), Decimal("120000.00")
EXCESS, USAGE, PERCENT = Decimal("500000.00"), Decimal(100_000_000), Decimal(6)


def worked_month(rider: Rider, not_before: Month) -> Determination:
    """The first month that sets a factor. Its cost reaches past the first sharing band."""
    factor, category = rider.factor, rider.categories[0]
    effective = factor.next_change(not_before + rider.lag)
    period = effective - rider.lag
    first_band = rider.sharing[0].up_to if rider.sharing else None
    amounts = {
        "cost": REVENUE + EXCESS + (first_band or 0),
        "revenue": REVENUE,
        "factor_revenue": RECOVERED,
    }
    billed_in = period if rider.has_factor else None
    facts: list[Fact] = [
        InterestRate(year=period.year, annual_percent=PERCENT),
        Opening(category=category, item=rider.supply.name, amount=BALANCE, effective=billed_in),
        Opening(category=category, item=YEAR_TO_DATE, amount=Decimal("0.00")),
        Usage(period=period, category=category, measure=BILLED, quantity=USAGE),
        *(
            Usage(period=m, category=category, measure=FORECAST, quantity=USAGE)
            for m in factor.period_of(effective)
        ),
    ]
    inputs = Inputs(
        tuple(
            EntryTotal(period, period, category, kind, amount) for kind, amount in amounts.items()
        ),
        tuple(replace(fact, record=record) for record, fact in enumerate(facts, 1)),
    )
    terms = Terms(
        company="Example", rider=rider, first_period=period, categories=(category,),
        settings=Settings(interest_base=rider.interest.base), method=METHOD,
    )  # fmt: skip
    return determine(period, terms, inputs, [])
