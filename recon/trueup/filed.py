"""Which filed row is in force in a month."""

from recon.core.inputs import Inputs
from recon.core.periods import Month
from recon.core.rows import Filed
from recon.riders.definition import Rider


def filed_for(
    inputs: Inputs, rider: Rider, effective: Month, category: str, component: str
) -> Filed | None:
    """A filed factor holds to the end of its rate period, or until another is filed."""
    months = (month for month in rider.factor.period_of(effective)[::-1] if month <= effective)
    return next(filter(None, (inputs.find(Filed, m, category, component) for m in months)), None)
