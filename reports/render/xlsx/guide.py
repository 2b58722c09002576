"""The first sheet: what the workbook is, how to read it, and what a change does not reach."""

from collections.abc import Mapping, Sequence

from recon.core.derivation import Figure, Key
from recon.trueup.statement import LABELS_WITH_NO_FACTOR
from reports.render.document import Document
from reports.render.xlsx.sheets import BOLD, INPUT, NOTICE, PLAIN, STATED, TITLE, Sheet

LEGEND = (
    ("Input", INPUT, "Read from the books. Change one, and the formulas that rest on it follow."),
    ("Formula", PLAIN, "Computed here. The schedules read the Calc sheets, which read Inputs."),
    (
        "Stated",
        STATED,
        "Shown as it was recorded. No formula gives it. Only a total reads it.",
    ),
)
ROUNDING = (
    "Halves round away from zero. Spreadsheets compute in binary, so sums are rounded to the "
    "places that they already have, and an inner ROUND keeps an exact half from slipping below it."
)
FIXED = {
    "Filed factors": "A factor that was filed is an input, and so is the revenue that was booked "
    "for it. A new cost changes the factor computed, not what customers were billed.",
    "Zeros": "Where forecast usage was zero, the factor stays zero. A share, an order or interest "
    "that did not arise because its amount was zero has no formula, and does not appear.",
    "Imputed revenue": "A month's factor revenue stays booked or imputed, as it was computed.",
    "Dates and periods": "Days of interest, effective months and the number of instalments were "
    "settled by the calendar. Changing a count of months does not add or remove an instalment.",
    "Settings and text": "The rider, the settings and all sentences stay as they are, with any "
    "amount that a sentence quotes. The rules are not run again.",
    "Entries": "Each total adds a run of adjacent rows. Change amounts, but do not sort the "
    "entries: a row's month, category and kind do not move it to another total.",
}
FIXED_IN_A_PLAIN_ACCOUNT = {
    "Zeros": "An order or interest that did not arise because its amount was zero has no formula, "
    "and does not appear.",
    **{name: FIXED[name] for name in ("Dates and periods", "Settings and text", "Entries")},
}
FIXED_IN_A_PRICING = {
    "Choices": "Which months, quotes, classes and steps enter a formula was settled when the "
    "prices were computed. If a change would alter that, run recon price again.",
    "Settings and text": "The settings, the prices as filed, the list of differences and all "
    "sentences stay as they are, with each check's result in words.",
}


def limits_of(figures: Mapping[Key, Figure]) -> Mapping[str, str]:
    """What a changed input does not reach. Nothing, if there is no calculation."""
    if any(figure.source and figure.source.table == "pricing" for figure in figures.values()):
        return FIXED_IN_A_PRICING
    if any(figure.label == LABELS_WITH_NO_FACTOR["factor_revenue"] for figure in figures.values()):
        return FIXED_IN_A_PLAIN_ACCOUNT
    return FIXED if figures else {}


def write_guide(
    sheet: Sheet, document: Document, others: Sequence[Sheet], limits: Mapping[str, str]
) -> None:
    """With no `limits`, the workbook has no calculation to explain."""
    sheet.start([30, 96])
    sheet.across(document.title, TITLE)
    for text in filter(
        None, [document.company, document.address, document.subtitle, document.footer]
    ):
        sheet.across(text)
    if document.draft:
        sheet.across("DRAFT", NOTICE)
    starts = [1]

    def heading(text: str) -> None:
        starts.append(sheet.row)
        sheet.next_row()
        sheet.across(text, BOLD | {"font_size": 11, "bottom": 1})

    if limits:
        heading("Legend")
        for name, style, meaning in (*LEGEND, ("Rounding", PLAIN, ROUNDING)):
            sheet.text(0, name, style)
            sheet.text(1, meaning)
            sheet.next_row()
        heading("What does not flow through")
        for name, meaning in limits.items():
            sheet.text(0, name)
            sheet.text(1, meaning)
            sheet.next_row()
    heading("Sheets")
    link = {"underline": 1, "font_color": "#0563C1"}
    for other in others:
        target, form = f"internal:'{other.name}'!A1", sheet.workbook.format(link)
        sheet.page.write_url(sheet.row, 0, target, form, other.name)
        sheet.text(1, other.title if other.title != other.name else "")
        sheet.next_row()
    sheet.keep_together(starts, sheet.finish(1))
