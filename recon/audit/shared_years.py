"""When an order can put a shared year right.

An order leaves the book's year to date as it was. Where bands differ, customers' part of an error
depends on all the rest of the year. So the year must be over, and one order must hold all of it.
"""

from collections.abc import Sequence

from recon.core.errors import ReconError
from recon.core.inputs import Inputs
from recon.core.rows import YEAR_TO_DATE, Order
from recon.monthly.importing.settled_by_orders import mark, settled_by
from recon.riders.clauses import is_even
from recon.trueup.determination import Determination
from recon.trueup.restatement import shared_onward


def marks_of_shared_years(
    closed: Sequence[Determination], corrected: Sequence[Determination], inputs: Inputs
) -> list[str]:
    """One for each category and year whose cost less revenue changes."""
    last = closed[-1]
    rider = last.terms.rider
    if not rider.orders or all(is_even(month.terms.rider.sharing) for month in closed):
        return []
    for category in last.terms.categories:
        if shared_onward(last, category) != shared_onward(corrected[-1], category):
            end = rider.months_of(rider.year_of(last.period + 1))[-1]
            raise ReconError(
                f"Customers' part of this correction to {category} depends on the sharing band in "
                f"which the year ends, so no order can be drafted until {end} is closed. Restate "
                "then, or import the corrections now as late entries, which are shared with the "
                "rest of the year.",
                code="blocked",
            )
    settled, marks = settled_by(inputs.rows(Order)), []
    for was, now in zip(closed, corrected, strict=True):
        year, is_last = rider.year_of(was.period), rider.starts_a_year(was.period + 1)
        for category in was.terms.categories if is_last else ():
            if len({m.value(category, rider.supply.name, YEAR_TO_DATE) for m in (was, now)}) > 1:
                marks.append(mark("shared", category, year))
                if order := settled.get(marks[-1]):
                    raise ReconError(
                        f"The order in {order.docket} has already corrected what {category} shared "
                        f"in {year}, and the book's bands do not count that correction. Give any "
                        "further difference as a row in orders.",
                        code="already_exists",
                    )
    return marks
