"""What is billed in one effective month, and the months that determined it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from recon.core.periods import Month
from recon.core.wording import listed
from recon.riders.terms import Terms
from recon.trueup.determination import CATEGORY, Determination
from reports.render.document import Amount, Cell

NOT_YET = "Not yet determined"
BEFORE_THE_BOOK = "Before this book"
NONE_FALLS = "None for this month"


@dataclass(frozen=True)
class Billed:
    effective: Month
    history: Sequence[Determination]
    """Oldest first."""

    @property
    def months(self) -> list[Determination]:
        """Those that set some category's factor. Lags differ, so there may be several."""
        return [month for month in self.history if self.effective in month.effective.values()]

    @property
    def terms(self) -> Terms:
        return (self.months or self.history)[-1].terms

    @property
    def categories(self) -> list[str]:
        """Those that have a factor."""
        return [category for category in self.terms.categories if self.months_of(category)]

    def months_of(self, category: str) -> list[Determination]:
        return [month for month in self.history if month.effective.get(category) == self.effective]

    def determined_from(self, category: str) -> str:
        """In words. A rate period's factor rests on every month since the last one was set."""
        own, factor = self.months_of(category), self.terms.rider.factor
        if factor.is_monthly or not own:
            return listed(month.period.label for month in own)
        since = own[-1].period - factor.period_months
        first = next(m.period for m in self.history if m.period > since and category in m.effective)
        return " through ".join(month.label for month in sorted({first, own[-1].period}))

    def why_none(self, category: str) -> str:
        reached = [
            month.effective[category] for month in self.history if category in month.effective
        ]
        if not reached or reached[-1] < self.effective:
            return NOT_YET
        return BEFORE_THE_BOOK if reached[0] > self.effective else NONE_FALLS

    def factor(self, category: str, scope: str = CATEGORY) -> Cell:
        """Months that share an effective month each hold a part of its factor."""
        found = (m.figure(category, scope, "cents_per_kwh") for m in self.months_of(category))
        parts = [Amount.of(figure) for figure in found if figure]
        if not parts:
            return self.why_none(category)
        return Amount.summed(parts)

    def on_the_bill(self, category: str, zone: str = "") -> Cell:
        """A zone's customers pay the common factor and the zone's own."""
        if zone not in self.terms.zones_of(category):
            return self.factor(category)
        parts = [self.factor(category), self.factor(zone)]
        missing = [part for part in parts if isinstance(part, str)]
        return missing[0] if missing else Amount.summed([p for p in parts if isinstance(p, Amount)])

    def narrowed(self, *, and_earlier: bool = False) -> tuple[Determination, ...]:
        """The months, without the categories in which they set some other month's factor."""
        months = []
        for month in self.history:
            kept = {
                category: effective
                for category, effective in month.effective.items()
                if effective == self.effective or (and_earlier and effective < self.effective)
            }
            if kept:
                figures = {key: f for key, f in month.figures.items() if key.category in kept}
                months.append(replace(month, effective=kept, figures=figures))
        return tuple(months)
