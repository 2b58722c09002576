"""The factors asked for, with the charges that are billed beside them."""

from collections.abc import Sequence

from recon.riders.definition import Rider
from recon.trueup.determination import Determination
from recon.trueup.factors import Factors
from recon.trueup.in_force import InForceByMonth
from reports.render.document import Block
from reports.schedules import factor_schedules
from reports.schedules.provisions import charge_schedules


def factor_blocks(
    factors: Factors, months: Sequence[Determination], in_force: InForceByMonth, rider: Rider
) -> list[Block]:
    with_charges = {line.period for line in factors if line.charges}
    charged = [month for month in months if month.period in with_charges]
    return [*factor_schedules(factors, rider, in_force), *charge_schedules(charged, in_force)]
