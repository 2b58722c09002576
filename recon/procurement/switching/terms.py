"""The numbers in a rider's switching rules, and the calendar that follows from them."""

from datetime import date
from decimal import Decimal

from recon.riders.parameters import Name, Parameters


class LargeCustomers(Parameters):
    """They have less time to enroll, and must have signed the Pre-Qualification Form."""

    from_kw: Decimal
    enrollment_days: int
    citation: Name


class DemandBand(Parameters):
    from_kw: Decimal = Decimal(0)
    below_kw: Decimal | None = None
    from_history: bool = False
    """Whether the demand is that of twelve months that ended well before the auction."""
    takes_partial_service: bool = False


class SwitchingTerms(Parameters):
    cited_as: Name
    large_from_kw: Decimal
    """From this demand the supplies are BGS-L and RTP-L, and below it BGS and RTP."""
    stay_months: int
    stay_citations: dict[Name, Name]
    first_contract_period: date
    second_contract_period: date
    enrollment_citation: Name
    first_enrollment_days: int
    enrollment_days: int
    large_customers: LargeCustomers | None = None
    partial_service_part: Name
    notice_to_go_hourly: bool
    renews_by_enrollment: bool
    """Whether a customer must enroll again to stay on BGS-L for another contract period."""
    demand_months_before_auction: int
    classes: dict[Name, DemandBand]
    delivery_rates: dict[Name, tuple[Name, ...]]
    """By class, the delivery service rates that lead to it."""

    def cite(self, part: str) -> str:
        return f"{self.cited_as} {part}"

    def period_start(self, day: date) -> date:
        """The first day of the Annual Contract Period that holds `day`, Rider MV 3.A."""
        if day < self.second_contract_period:
            return self.first_contract_period
        start = self.second_contract_period.replace(year=day.year)
        return start if start <= day else start.replace(year=day.year - 1)

    def next_period_start(self, day: date) -> date:
        if day < self.second_contract_period:
            return self.second_contract_period
        return self.second_contract_period.replace(year=self.period_start(day).year + 1)
