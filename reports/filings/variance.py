"""Why a factor moved: a bridge from last month's, the two months' terms, and the entries."""

from pathlib import Path

from recon.core.derivation import DOLLARS
from recon.core.names import WORD
from recon.core.paths import Out
from recon.core.periods import Month
from recon.core.rows import BILLED, FORECAST
from recon.filing.variance import ChangedEntry, Variance
from recon.riders.forms import Letterhead
from recon.system.folders import folder_of
from recon.trueup.variance import TERMS, worded
from reports.render.document import (
    Amount,
    Block,
    Chart,
    Column,
    Document,
    Heading,
    Prose,
    Row,
    Schedule,
    Series,
    cell_of,
)
from reports.schedules.wording import long_span

MOST_NAMED = 3


def write_variance(found: Variance, letterhead: Letterhead, out: Out) -> list[Path]:
    from reports.render import pdf, xlsx

    snapshot = found.snapshot
    document = Document(
        title=f"Why the {snapshot.terms.rider.factor.name} moved",
        subtitle=f"{found.category}, costs of {found.period.label}",
        company=letterhead.company,
        address=letterhead.address,
        blocks=(*variance_blocks(found), *variance_notices(found)),
        footer=f"Confidential. Ledger head {snapshot.head.hash}",
        draft=found.provisional,
    )
    figures = {**snapshot.figures, **found.split.figures}
    workbook = xlsx.render(document, figures, snapshot.entries, snapshot.places)
    name = "-".join(["variance", str(found.period), *WORD.findall(found.category)])
    return folder_of(out).write({f"{name}.pdf": pdf.render(document), f"{name}.xlsx": workbook})


def variance_blocks(found: Variance) -> list[Block]:
    entries: list[Block] = [Heading("The entries that changed most"), _entries(found)]
    return [
        Heading(f"{found.category}: the causes"),
        Prose(in_a_sentence(found)),
        _bridge(found),
        causes_schedule(found),
        Heading(
            "The two months" if _is_monthly(found) else "The months behind each", kept_whole=True
        ),
        _two_months(found),
        *(entries if found.entries else ()),
    ]


def variance_notices(found: Variance) -> list[Block]:
    text = f"{found.period} is not closed. These figures change if its entries do."
    provisional = [Prose(text, "Provisional.", "notice")] * found.provisional
    return [*(Prose(note, style="note") for note in found.notes), *provisional]


def in_a_sentence(found: Variance) -> str:
    name = found.snapshot.terms.rider.factor.name
    earlier = "month" if _is_monthly(found) else "rate period"
    way = "higher than" if found.change > 0 else "lower than"
    moved = f"{abs(found.change):,f} {way}" if found.change else "the same as"
    ranked = sorted(found.causes, key=lambda cause: -abs(cause.cents_per_kwh))[:MOST_NAMED]
    largest = [f"{c.label.lower()} {c.cents_per_kwh:+,f}" for c in ranked if c.cents_per_kwh]
    return (
        f"The {name} of {found.category} for {found.effective.label}, from the costs of "
        f"{_months(found, found.period)}, is {found.cents_per_kwh:,f} {found.unit}. That is "
        f"{moved} the {earlier} before's {found.previous_cents_per_kwh:,f}."
    ) + (f" The largest causes: {'; '.join(largest)}." if largest else "")


def _is_monthly(found: Variance) -> bool:
    return found.snapshot.terms.rider.factor.is_monthly


def _months(found: Variance, last: Month) -> str:
    """Those whose costs are behind the factor that `last` set."""
    terms = found.snapshot.terms
    first = max(last - (terms.rider.factor.period_months - 1), terms.first_period)
    return last.label if first == last else long_span(first, last)


def _factors(found: Variance) -> list[Amount]:
    months = (found.previous_period, found.period)
    return [Amount.of(found.split.figure(str(month), "factor")) for month in months]


def _bridge(found: Variance) -> Chart:
    (before, after), moved = _factors(found), [c for c in found.causes if c.cents_per_kwh]
    name = found.snapshot.terms.rider.factor.name
    labels = (found.previous_effective.label, *(c.label for c in moved), found.effective.label)
    steps = (Amount.of(found.split.figure("factor", cause.cause)) for cause in moved)
    series = (Series(name, (before, *steps, after)),)
    return Chart(f"From one {name} to the next", "bridge", found.unit, labels, series)


def causes_schedule(found: Variance) -> Schedule:
    split, factor = found.split, found.snapshot.terms.rider.factor
    before, after = _factors(found)
    causes = [
        Row((c.label, *(cell_of(split.find(scope, c.cause)) for scope in ("dollars", "factor"))))
        for c in found.causes
    ]
    old, new = (
        Amount.of(split.figure(str(month), "to_recover"))
        for month in (found.previous_period, found.period)
    )
    change = Amount.of(split.figure("factor", "change"))
    rows = (
        Row((f"For {found.previous_effective.label}", old, before)),
        Row(("Causes of the change",), "section"),
        *causes,
        Row((f"For {found.effective.label}", new, after), "total"),
        Row(("Change", Amount.net([new], [old]), change), role="memo"),
    )
    side = "month" if _is_monthly(found) else "period"
    notes = (
        "Amounts in parentheses lower the factor. Each cause's dollars are divided by the forecast "
        f"for {'' if _is_monthly(found) else 'the rate period from '}{found.effective.label}. "
        f"Forecast is what that forecast alone does to the earlier {side}'s dollars.",
        f"Volume is the change in billed {factor.quantity} at the earlier {side}'s average cost "
        "less its average revenue. Cost price and revenue rate are the rest of the change in each. "
        "Cost follows the calendar month and bills do not, so unbilled often offsets price.",
    )
    columns = (Column(""), Column("To recover", DOLLARS), Column(factor.name, found.unit))
    return Schedule("", columns, rows, notes)


def _two_months(found: Variance) -> Schedule:
    factor, months = found.snapshot.terms.rider.factor, (found.previous_period, found.period)

    def cells(name: str, label: str) -> tuple[Amount | str, ...]:
        return (label, *(cell_of(found.split.find(str(month), name)) for month in months))

    beside = {
        BILLED: f"Billed usage, {factor.quantity}",
        "average_cost": f"Average cost, {factor.unit}",
        "average_revenue": f"Average revenue billed, {factor.unit}",
    }
    rows = (
        *(Row(cells(name, worded(TERMS, factor)[name])) for name in found.split.terms),
        Row(cells("to_recover", "To recover, $"), "total"),
        Row(cells(FORECAST, f"Forecast usage, {factor.quantity}"), role="memo"),
        Row(cells("factor", f"{factor.name}, {factor.unit}"), "total", "result"),
        *(Row(cells(name, label), role="memo") for name, label in beside.items()),
    )
    return Schedule("", (Column(""), *(Column(_months(found, month)) for month in months)), rows)


def _entries(found: Variance) -> Schedule:
    def row(entry: ChangedEntry) -> Row:
        kind = entry.kind.replace("_", " ").capitalize()
        kind += f", {entry.category}" * (entry.category != found.category)
        name = ", ".join(filter(None, [entry.reference, entry.description]))
        amounts = (entry.previous_amount, entry.amount, entry.change)
        shown = ("" if amount is None else Amount(amount) for amount in amounts)
        where = str(entry.place or entry.previous_place)
        return Row((f"{kind}: {name}" if name else kind, *shown, where))

    columns = (
        Column("Entry"),
        Column(str(found.previous_period), DOLLARS, "less"),
        Column(str(found.period), DOLLARS, "add"),
        Column("Change", DOLLARS, "total"),
        Column("Source"),
    )
    note = (
        "Each entry stands beside the one most like it in the month before: the same kind, "
        "supplier, type and class, and the same description but for numbers and months. More cost "
        "raises the factor, and more revenue lowers it."
    )
    return Schedule("", columns, tuple(map(row, found.entries)), (note,))
