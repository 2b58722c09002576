"""A first draft of the annual report's narrative: what moved and by how much, but never why."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from recon.core.money import round_half_away
from recon.core.wording import listed
from recon.trueup.determination import CATEGORY, Determination
from recon.trueup.statement import TOTAL, Statement, statement_of, years_of

Months = Sequence[Determination]


def draft_narrative(year: int, months: Months, earlier: Months) -> str:
    """Every amount is a placeholder, so that it follows the book."""
    this = statement_of(year, months)
    last = statement_of(year - 1, earlier) if year - 1 in years_of(earlier) else None
    paragraphs = [_the_year(this), *_against(this, last)]
    for category in this.categories:
        paragraphs += [f"# {category}", " ".join(_category(this, category))]
    return "\n\n".join(paragraphs) + "\n"


def _the_year(this: Statement) -> str:
    def total(name: str) -> str:
        return f"{{{this.year} {TOTAL} {name}}}"

    rider, lines = this.months[-1].terms.rider, this.total
    recovered = f"{rider.factor.name} revenue" if rider.has_factor else "The amount recovered"
    others = [f"orders of {total('ordered')}"] * bool(lines.ordered)
    others += [f"interest of {total('interest')}"] * bool(lines.interest)
    return (
        f"From {this.first_period.label} through {this.last_period.label}, recoverable cost was "
        f"{total('cost')} and supply revenue was {total('revenue')}. {recovered} was "
        f"{total('factor_revenue')}. "
        + f"The company absorbed {total('absorbed')} under the sharing bands. "
        * bool(rider.sharing)
        + f"The balance also took in {listed(others)}. " * bool(others)
        + f"The balance went from {total('opening_balance')} to {total('closing_balance')}. A "
        "positive balance is owed by customers, and one in parentheses is owed to them."
    )


def _against(this: Statement, last: Statement | None) -> Iterator[str]:
    """Only whole years can be compared."""
    if last and not (last.partial or this.partial):
        moves = [
            f"{label} {_moved(getattr(last.total, name), getattr(this.total, name))} "
            f"{{{last.year} {TOTAL} {name}}}"
            for label, name in (("cost", "cost"), ("supply revenue", "revenue"))
        ]
        yield f"Against {last.year}, {listed(moves)}."


def _moved(before: Decimal, after: Decimal) -> str:
    if before == after:
        return "was unchanged at"
    verb = "rose" if after > before else "fell"
    if before <= 0:
        return f"{verb} from"
    percent = round_half_away(abs(Fraction(after - before)) * 100 / Fraction(before), 1)
    return f"{verb} {percent}% from"


def _category(this: Statement, category: str) -> Iterator[str]:
    def line(name: str) -> str:
        return f"{{{this.year} {category} {name}}}"

    def factor(month: Determination) -> Decimal:
        return month.value(category, CATEGORY, "cents_per_kwh")

    def quoted(month: Determination) -> str:
        return f"{{{month.period} {category} factor}} for {month.effective[category].label}"

    yield (
        f"Cost was {line('cost')} against supply revenue of {line('revenue')}, and the balance "
        f"went from {line('opening_balance')} to {line('closing_balance')}."
    )
    changes_in = this.months[-1].terms.rider.factor.changes_in
    months = [
        m for m in this.months if category in m.effective and changes_in(m.effective[category])
    ]
    if len({factor(month) for month in months}) < 2:
        return
    low, high = min(months, key=factor), max(months, key=factor)
    name = months[-1].terms.rider.factor.name
    yield f"As computed, the {name} ranged from {quoted(low)} to {quoted(high)}."
    before, after = max(pairwise(months), key=lambda pair: abs(factor(pair[1]) - factor(pair[0])))
    yield f"Its largest move was from {quoted(before)} to {quoted(after)}."
