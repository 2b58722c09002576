"""The statement of what is left when a rider ends, and the draft for its successor's book."""

from dataclasses import replace
from decimal import Decimal

from recon.core.derivation import DOLLARS
from recon.core.money import accounting
from recon.core.periods import long_date
from recon.core.results import field_names, field_values
from recon.core.rows import DAMAGES
from recon.core.wording import counted, listed
from recon.riders.forms import Letterhead
from recon.trueup.determination import CATEGORY
from recon.trueup.final import LABELS, DraftOrder, FinalStatement
from recon.trueup.statement import TOTAL
from reports.render.csv_text import csv_bytes
from reports.render.document import (
    Amount,
    Block,
    Column,
    Document,
    Heading,
    Prose,
    Row,
    RowStyle,
    Schedule,
)
from reports.schedules.as_billed import charge_billed, filed_otherwise
from reports.schedules.orders import waiting_orders, waits_for
from reports.schedules.statement import SIGNS, category_columns
from reports.schedules.verification_page import verification_page
from reports.schedules.wording import full_title, month_span

TITLE = "Final Statement"


def final_document(final: FinalStatement, head: str, letterhead: Letterhead) -> Document:
    """It is a draft while entries wait in open months."""
    terms = final.months[-1].terms
    return Document(
        title=f"{TITLE} at {_cut_off_day(final)}",
        subtitle=full_title(terms.rider),
        company=letterhead.company,
        address=letterhead.address,
        blocks=(
            *final_notices(final),
            *_body(final),
            *_verification(final, head, letterhead.company),
        ),
        footer=f"Ledger head {head}",
        draft=any(later.changes_balance for later in final.after_cut_off),
    )


def final_blocks(final: FinalStatement, company: str) -> list[Block]:
    terms = final.months[-1].terms
    title = f"{company}: {terms.rider.title} final statement at {_cut_off_day(final)}"
    return [Heading(title), *_body(final)]


def draft_csv(final: FinalStatement) -> bytes:
    """The successor's orders table. The byte order mark tells Excel that it is UTF-8."""
    columns = [name for name in field_names(DraftOrder) if name != "from_category"]
    return csv_bytes(columns, map(field_values, final.drafts))


def final_notices(final: FinalStatement) -> list[Block]:
    """What a reader must know before relying on the figures."""
    found: list[Block] = []
    if final.after_cut_off:
        or_billed = ", or in which a factor was billed," * final.months[-1].terms.rider.has_factor
        text = (
            f"The book holds {_recorded_later(final)}. This statement counts none of it. Close "
            f"each month that has entries{or_billed} and make it again."
        )
        found.append(Prose(text, "Recorded after the cut-off.", "notice"))
    imputed = [
        str(month.period)
        for month in final.months
        if any(month.value(category, CATEGORY, "imputed") for category in final.categories)
    ]
    if imputed:
        text = f"It was taken as the factor in force times billed usage in {listed(imputed)}."
        found.append(Prose(text, "Imputed factor revenue.", "notice"))
    if any(draft.flowed_on <= final.cut_off.last_day for draft in final.drafts):
        text = (
            "The draft bears interest for days on which this book was still running, and may "
            "have charged its own. Check the date against the order."
        )
        found.append(Prose(text, "Interest from before the cut-off.", "notice"))
    return found


def _recorded_later(final: FinalStatement) -> str:
    parts = []
    for what in dict.fromkeys(later.what for later in final.after_cut_off):
        items = [later for later in final.after_cut_off if later.what == what]
        categories = listed(dict.fromkeys(later.category for later in items))
        parts.append(f"{what} for {categories} in {month_span(sorted({x.month for x in items}))}")
    return "; ".join(parts)


def _cut_off_day(final: FinalStatement) -> str:
    return long_date(final.cut_off.last_day)


def _owed(amount: Decimal) -> str:
    if not amount:
        return "nothing"
    return f"${accounting(amount.copy_abs())} owed {'by' if amount > 0 else 'to'} customers"


def _body(final: FinalStatement) -> list[Block]:
    return [
        _what_is_left(final),
        Heading("The cut-off", 2),
        *_cut_off(final),
        *_waiting_orders(final),
        Heading("Where each part goes", 2),
        *(_destination(final, category) for category in final.categories),
        *_drafts(final),
    ]


def _what_is_left(final: FinalStatement) -> Schedule:
    categories = [*final.categories, *([TOTAL] if len(final.categories) > 1 else [])]

    def row(name: str, style: RowStyle = "plain", label: str = "") -> Row:
        amounts = (Amount.of(final.figure(category, name)) for category in categories)
        return Row((label or LABELS[name], *amounts), style)

    rows = [row("in_flight"), row("deferred"), row("closing_balance", "subtotal")]
    if not final.months[-1].terms.rider.has_factor:
        rows = [row("closing_balance")]
    if final.months[-1].terms.rider.contingency:
        rows.append(replace(row("damages_held", label="Less default damages held"), role="less"))
    columns = (Column(""), *category_columns(list(final.categories)))
    return Schedule("What is left", columns, (*rows, row("awaiting_order", "total")), (SIGNS,))


def _cut_off(final: FinalStatement) -> list[Block]:
    rider = final.months[-1].terms.rider
    text = (
        f"This statement counts what was booked through {final.cut_off.label}, the last closed "
        f"month, and takes it that no {rider.factor.name} is billed after that. What is set in "
        "factors not yet billed, and what is deferred, are parts of the amount left. If such a "
        "factor is billed after all, close that month and make this statement again; otherwise "
        "the same amount would be recovered, or refunded, twice."
    )
    if not rider.has_factor:
        text = (
            f"This statement counts what was booked through {final.cut_off.label}, the last closed "
            "month."
        )
    if final.total.unbilled:
        text += (
            f" Revenue already includes an unbilled estimate of ${accounting(final.total.unbilled)}"
            "; a different amount on the last bills would change what is left."
        )
    rows = tuple(
        Row(
            (
                f.category,
                str(f.period),
                str(f.effective),
                Amount(f.cents_per_kwh, rider.factor.unit),
            )
        )
        for f in final.unbilled_factors
    )
    columns = (
        *map(Column, ("Category", "Set at the close of", "For bills of")),
        Column(rider.factor.name, rider.factor.unit),
    )
    title = "Factors set, and taken as never billed"
    notes = tuple(filed_otherwise(final.never_billed, rider))
    factors = [Schedule(title, columns, rows, notes)] if rows else []
    return [Prose(text), *factors, *_charges(final)]


def _charges(final: FinalStatement) -> list[Block]:
    charges = [each for factor in final.never_billed for each in factor.charges]
    rows = tuple(
        Row(
            (
                c.charge.category,
                str(c.period),
                str(c.effective),
                c.charge.name,
                c.charge.unit,
                charge_billed(c),
            )
        )
        for c in charges
    )
    notes = tuple(each.difference_in_words for each in charges if each.differs)
    titles = ("Category", "Set at the close of", "For bills of", "Charge", "Unit", "Amount")
    title = "Charges set, and taken as never billed"
    return [Schedule(title, tuple(map(Column, titles)), rows, notes)] if rows else []


def _waiting_orders(final: FinalStatement) -> list[Block]:
    rider = final.months[-1].terms.rider
    if not final.waiting_orders:
        return [Prose(f"No recorded order is waiting {waits_for(rider)}.")]
    note = (
        "These are in addition to what is left, and are in no draft: each has its own docket and "
        "its own interest."
    )
    if any(order.component == DAMAGES for order in final.waiting_orders):
        note += (
            " The exception is a refund of damages: it is in the damages held, so counted above."
        )
    return [waiting_orders(final.waiting_orders, note, rider)]


def _destination(final: FinalStatement, category: str) -> Prose:
    left = final.categories[category].awaiting_order
    if not left:
        return Prose("Nothing is left.", f"{category}:")
    text = f"{_owed(left)}, awaiting an order."
    if into := final.carries_into.get(category):
        verb = "is drafted below" if final.drafts else "can be drafted, given a docket,"
        text += f" It {verb} for {into} under {final.successor}."
    elif final.successor:
        text += (
            f" It does not carry over: it is never charged or credited to {final.successor}'s "
            "customers, and is in no draft."
        )
    return Prose(text, f"{category}:")


def _drafts(final: FinalStatement) -> list[Block]:
    if not final.drafts:
        return []
    first = final.drafts[0]
    rows = tuple(
        Row((draft.from_category, f"{draft.category}, {draft.component}", Amount(draft.amount)))
        for draft in final.drafts
    )
    note = (
        f"Decided {long_date(first.decided_on)}; first billed in {first.first_effective.label}, "
        f"over {counted(first.months, 'month')}. The {final.successor} book adds interest from "
        f"{long_date(first.flowed_on)}. Check the draft against the order, and import it once."
    )
    columns = (Column("From"), Column("To"), Column("Before interest", DOLLARS))
    return [Schedule(f"Draft for {final.successor}, docket {first.docket}", columns, rows, (note,))]


def _verification(final: FinalStatement, head: str, company: str) -> list[Block]:
    terms = final.months[-1].terms
    subject = f"{TITLE} under {terms.rider.title} at {_cut_off_day(final)}"
    return verification_page(company, subject, head, "statement")
