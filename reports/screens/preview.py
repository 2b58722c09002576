"""The next factor under each choice, side by side."""

from collections.abc import Sequence
from decimal import Decimal

from recon.riders.definition import Rider
from recon.riders.terms import Terms
from recon.trueup.preview import Preview, PreviewLine
from reports.render.document import Amount, Block, Column, Heading, Prose, Row, RowStyle, Schedule


def preview_blocks(preview: Preview, terms: Terms) -> list[Block]:
    categories = dict.fromkeys(line.category for line in preview.lines)
    return [
        Heading(f"{terms.company}: preview of the close of {preview.period.label}"),
        *(
            _choices([x for x in preview.lines if x.category == name], preview, terms)
            for name in categories
        ),
        Prose(
            "Amounts in parentheses are credits to customers, or decreases. The factor in force "
            "is the one that this factor replaces: as filed, else as computed, else zero."
        ),
    ]


def _choices(lines: Sequence[PreviewLine], preview: Preview, terms: Terms) -> Schedule:
    rider = terms.rider
    factor, effective = rider.factor, lines[0].effective
    bill = f"a bill of {preview.typical_kwh:,f} {factor.quantity}"

    def row(label: str, name: str, unit: str = "$", style: RowStyle = "plain") -> Row:
        amounts = (
            Amount.derived(Decimal(getattr(x, name)), x.formulas.get(name), unit, x.choice)
            for x in lines
        )
        return Row((f"{label}, {unit}", *amounts), style, "result" if style == "total" else "memo")

    common = row("With the common factor", "billed_cents_per_kwh", factor.unit, "total")
    rows = (
        *([row("Amortized over", "months", "months")] if rider.amortization else []),
        row("To recover in this factor", "to_recover"),
        row("Deferred to later factors", "deferred"),
        row("Forecast", "forecast_kwh", factor.quantity),
        row(factor.name, "cents_per_kwh", factor.unit, "total"),
        *([common] if lines[0].category in terms.zones else []),
        row(f"In force in {effective - 1}", "in_force", factor.unit),
        row("Change", "change", factor.unit),
        row(f"On {bill}", "on_bill"),
        row("Change in that bill", "bill_change", style="total"),
    )
    columns = (Column(""), *(Column(line.choice) for line in lines))
    notes = [f"Billed beside it, under every choice: {lines[0].charges}."] * bool(lines[0].charges)
    notes += [each.difference_in_words for each in lines[0].charges_in_force if each.differs]
    title = f"{lines[0].category}: {factor.name} for {effective.label}"
    return Schedule(title, columns, rows, tuple(notes))


def preview_notices(preview: Preview, rider: Rider) -> list[Block]:
    found: list[Block] = []
    limits = rider.amortization
    if limits and any(line.months > limits.usual_months for line in preview.lines):
        text = (
            f"Amortizing over more than {limits.usual_months} months gets a warning at the close."
        )
        found.append(Prose(text, "Long amortization."))
    if rider.interest.on_balance and any(line.deferred for line in preview.lines):
        text = "What is deferred stays in the balance. Later months' interest is not shown here."
        found.append(Prose(text, "Interest."))
    if any(not line.forecast_kwh for line in preview.lines):
        text = "It gives a zero factor, and the whole amount returns in a later one."
        found.append(Prose(text, "Forecast of zero."))
    if preview.factor_revenue_imputed:
        text = f"None is recorded for {preview.period}, so it is the factor times billed usage."
        found.append(Prose(text, "Imputed factor revenue."))
    text = "The rules have not run; «Check» runs them. To adopt a choice, import its row."
    return [*found, Prose(text, "Nothing was written.")]
