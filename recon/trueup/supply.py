"""A category's supply cost and revenue: C and B in Rider MV 8.B, AE and AR in Rider PER."""

from recon.core.derivation import Expr, total
from recon.core.periods import Month
from recon.core.rows import HSS_COST, HSS_USAGE, RTP_USAGE, UNBILLED, UNBILLED_CHANGE
from recon.trueup.determination import CATEGORY, HSS
from recon.trueup.step import Among, Step, any_period


def supply_cost(step: Step, among: Among = any_period) -> Expr:
    """Adders never enter. Appendix B's costs enter only by a transfer that the company records."""
    parts = [step.entries("cost", among)]
    if step.rider.contingency and step.terms.settings.contingency_base_in_cost:
        parts.append(step.entries("contingency_base", among))
    for charge in step.rider.charges:
        kind = charge.transfer_kind
        if kind and charge.category == step.category and step.has_entries(kind):
            parts.append(step.entries(kind, among))
    periods = filter(among, step.periods_of(HSS_COST))
    return total([*parts, *(_hourly_supply_share(step, period) for period in periods)])


def supply_revenue(step: Step, among: Among = any_period) -> Expr:
    """Billed, plus this month's unbilled estimate, less last month's."""
    reversal = step.carried(CATEGORY, UNBILLED, UNBILLED)
    estimate = _unbilled_estimate(step, reversal)
    unbilled = step.dollars(CATEGORY, UNBILLED, "Unbilled at month end", estimate)
    reversal = step.dollars(CATEGORY, "unbilled_reversed", "Unbilled a month before", reversal)
    return step.entries("revenue", among) + unbilled - reversal


def _unbilled_estimate(step: Step, last_estimate: Expr) -> Expr:
    """As stated or, where a ledger posts an accrual and a reversal, the last plus their net."""
    if step.inputs.own(step.period, step.category, UNBILLED_CHANGE):
        return last_estimate + step.entries(UNBILLED_CHANGE)
    return step.entries(UNBILLED)


def _hourly_supply_share(step: Step, period: Month) -> Expr:
    """In Rider PER's AE: the Rider HSS cost that served RTP customers, by that month's kWh."""
    hourly, cost = step.rider.hourly_supply, step.entries_for(HSS_COST, period)
    if hourly is None or not cost:
        return cost
    ours = step.further_usage(period, RTP_USAGE, "Usage of real-time pricing customers")
    supplied = ours + step.further_usage(period, HSS_USAGE, f"Usage under {hourly.title}")
    if not supplied:
        return step.cannot("input", f"{RTP_USAGE} or {HSS_USAGE} above zero for {period}")
    label = f"Share of {hourly.title} cost for {period}"
    share = step.rounded(cost * ours / supplied)
    return step.dollars(HSS, f"share for {period}", label, share, hourly.citation)
