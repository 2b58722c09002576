"""A self-generator's energy beyond backup, which Rider BGS-L serves at fixed charges."""

from recon.billing.hourly import terms
from recon.billing.hourly.agreement import Agreement
from recon.billing.hourly.load import Load
from recon.billing.hourly.terms import Line
from recon.billing.hourly.versions import Version

# Each line's label, and the key of its rate.
LINES = {
    "supplemental_on_peak": ("Supplemental, on-peak", "bgs_l_on_peak_cents_per_kwh"),
    "supplemental_off_peak": ("Supplemental, off-peak", "bgs_l_off_peak_cents_per_kwh"),
    "supplemental_adjustment": (
        "Supplemental, Supply Cost Adjustment",
        "bgs_l_supply_cost_cents_per_kwh",
    ),
    "supplemental_mva": ("Supplemental, Market Value Adjustment", "bgs_l_mva_cents_per_kwh"),
}
NOT_PRICED = (
    "Supplemental energy is not in this total. To price it, give Rider BGS-L's four rates: "
    f"{', '.join(rate for _, rate in LINES.values())}."
)
AFTER_SWITCH = "Supplemental energy is priced only for the hours before the switch."


def supplemental_lines(agreement: Agreement, version: Version, load: Load) -> list[Line]:
    """Settings with no BGS-L rate price backup alone, as that may be all that is being checked."""
    if not load.splits_backup:
        return []
    billed = {str(name) for name in agreement.customer.billed}
    if not any(name in billed or agreement.has(rate) for name, (_, rate) in LINES.items()):
        agreement.notes.append(NOT_PRICED)
        return []
    if agreement.last_served < agreement.last_day:
        agreement.notes.append(AFTER_SWITCH)
    on_peak, off_peak = load.supplemental_by_period(version.peak)
    measured = (
        (on_peak, terms.SUPPLEMENTAL),
        (off_peak, terms.SUPPLEMENTAL),
        (load.other_kwh, version.adjustment_citation),
        (load.other_kwh, version.mva_citation),
    )
    return [
        terms.supplemental_charge(agreement.work, name, label, kwh, agreement[rate], citation)
        for (name, (label, rate)), (kwh, citation) in zip(LINES.items(), measured, strict=True)
    ]
