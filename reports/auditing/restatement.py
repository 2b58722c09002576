"""A restatement on the screen and on paper, and its draft for the orders table."""

from collections.abc import Iterator
from pathlib import Path

from recon.audit.restating import CORRECTED, DraftedOrder, Restatement
from recon.core.derivation import DOLLARS
from recon.core.money import ZERO, accounting
from recon.core.paths import Out
from recon.core.periods import long_date
from recon.core.results import field_names, field_values
from recon.core.wording import counted, listed
from recon.system.folders import folder_of
from recon.trueup.restatement import RestatedMonth
from reports.render.csv_text import csv_bytes
from reports.render.document import Amount, Block, Column, Document, Heading, Prose, Row, Schedule

MOST_ENTRIES = 200
SHARED_WHEN_BOOKED = " A late entry is shared in the year that books it, so its effect may differ."


def write_restatement(restatement: Restatement, out: Out, address: str = "") -> list[Path]:
    from reports.render import pdf, xlsx

    terms, last = restatement.terms, restatement.months[-1].period
    document = Document(
        title=f"Restatement through {last.label}" + " (partial)" * restatement.partial,
        subtitle=terms.rider.title,
        company=terms.company,
        address=address,
        blocks=(*restatement_notices(restatement), *restatement_blocks(restatement)),
        footer=f"Ledger head {restatement.head}",
        draft=restatement.proposal,
    )
    name = f"restatement-{last}"
    files = {f"{name}.pdf": pdf.render(document), f"{name}.xlsx": xlsx.render(document)}
    # Written even if it has no rows, so that an earlier draft is not left to be imported.
    columns = [column for column in field_names(DraftedOrder) if column != "interest"]
    orders = csv_bytes(columns, map(field_values, restatement.orders))
    if terms.rider.orders:
        files[f"{name}-orders.csv"] = orders
    return folder_of(out).write(files)


def restatement_blocks(restatement: Restatement) -> list[Block]:
    comparisons: list[Block] = [*_comparisons(restatement)]
    has_factor = restatement.terms.rider.has_factor
    return [
        Heading("What was corrected"),
        *_corrections(restatement),
        Heading("As filed and as corrected" + " in part" * restatement.partial),
        *(comparisons or [Prose(f"No {'factor or ' * has_factor}balance differs.")]),
        Heading("What would put customers right"),
        Prose(_conclusion(restatement)),
        *([_orders(restatement)] if restatement.orders else []),
        *_not_restated(restatement),
    ]


def restatement_notices(restatement: Restatement) -> list[Block]:
    notices = []
    rule, staff = restatement.terms.rider.orders, restatement.terms.rider.words.staff
    if restatement.orders and restatement.proposal:
        other = (
            f", or a record of the discussion with {staff}"
            if rule and rule.after_discussion
            else ""
        )
        text = (
            f"The draft cannot be imported until it has a docket{other}. Its interest assumes a "
            f"decision on {long_date(restatement.orders[0].decided_on)}."
        )
        notices.append(Prose(text, "Proposal.", "notice"))
    if restatement.orders:
        text = "Import the order, or the corrected entries as late ones."
        text += " Once the book has one, it refuses the other."
        text += " They are not equal: only the order bears interest for the time since the error."
        text += SHARED_WHEN_BOOKED * bool(restatement.terms.rider.sharing)
        notices.append(Prose(text, "One or the other.", "notice"))
    if restatement.orders and restatement.unlinked:
        text = (
            f"The book cannot tell which entries are behind {listed(restatement.unlinked)}, so it "
            "will not refuse a correction of them. Import none if you import the order."
        )
        notices.append(Prose(text, "Not linked.", "notice"))
    if restatement.partial:
        text = (
            "No order is drafted while a confirmed exception is still open. For each, give a file "
            "with its corrected row or, if its amount is no refund, name it with «Leave out»."
        )
        notices.append(Prose(text, "Partial.", "notice"))
    if restatement.rates_missing:
        text = f"The book has no interest rate for {listed(restatement.rates_missing)}. Import it."
        notices.append(Prose(text, "Interest not computed.", "notice"))
    if restatement.left_out:
        places = "; ".join(map(str, restatement.left_out[:5]))
        whose = "the factor's" if restatement.terms.rider.has_factor else "the"
        text = (
            f"Rows for open months or outside {whose} balance: {len(restatement.left_out):,}, "
            f"starting with {places}. Import these in the ordinary way. Where a close has used a "
            "row, the import says how to enter the difference."
        )
        notices.append(Prose(text, "Not restated.", "notice"))
    return [*notices]


def _not_restated(restatement: Restatement) -> Iterator[Schedule]:
    columns = (Column("Exception"), Column("Amount", DOLLARS), Column("What it is"), Column("Why"))
    note = "Each amount is as its procedure measures it. Do not add them up."
    for title, is_open in (("Still open", True), ("Exceptions that add nothing", False)):
        left = (each for each in restatement.not_restated if each.open == is_open)
        if rows := tuple(Row((e.exception, Amount(e.amount), e.words, e.why)) for e in left):
            yield Schedule(title, columns, rows, (note,))


def _corrections(restatement: Restatement) -> Iterator[Block]:
    entries = restatement.entries
    if entries:
        rows = tuple(
            Row((str(e.period), e.category, e.kind, e.reference, Amount(e.change), str(e.place)))
            for e in entries[:MOST_ENTRIES]
        )
        titles = (
            *map(Column, ("Month", "Category", "Kind", "Reference")),
            Column("Change", DOLLARS),
        )
        more = f"These are the first {MOST_ENTRIES} of {len(entries):,}; --format json has all."
        yield Schedule(
            "Entries", (*titles, Column("From")), rows, (more,) * (len(rows) < len(entries))
        )
    if restatement.other_rows:
        yield Prose("; ".join(map(str, restatement.other_rows)) + ".", "Other rows:")
    for name, value in restatement.settings.items():
        yield Prose(f"{name} is {value} in every closed month.", "Setting:")
    if not (entries or restatement.other_rows or restatement.settings):
        yield Prose("Nothing given differs from what the closed months hold.")


def _comparisons(restatement: Restatement) -> Iterator[Schedule]:
    factor = restatement.terms.rider.factor
    columns = (
        *map(Column, ("Month", "Billed in")),
        *(Column(f"{factor.name} {when}", factor.unit) for when in ("as filed", "as corrected")),
        Column("Balance as filed", DOLLARS, "less"),
        Column("As corrected", DOLLARS, "add"),
        Column("Difference", DOLLARS, "total"),
    )
    note = (
        "Months that do not differ are left out. Customers were billed the factors as filed, so an "
        "amount never billed returns in later corrected factors. Do not add the months up."
    )
    for category in dict.fromkeys(month.category for month in restatement.months):
        rows = tuple(
            Row(
                (
                    str(m.period),
                    str(m.effective),
                    _amount(m, "factor_as_filed", factor.unit),
                    _amount(m, "factor_as_corrected", factor.unit, CORRECTED),
                    _amount(m, "balance_as_filed", DOLLARS),
                    _amount(m, "balance_as_corrected", DOLLARS, CORRECTED),
                    _amount(m, "difference", DOLLARS, CORRECTED),
                )
            )
            for m in restatement.months
            if m.category == category
            and (m.difference or m.factor_as_filed != m.factor_as_corrected)
        )
        if rows and factor.is_billed:
            yield Schedule(category, columns, rows, (note,))
        elif rows:
            balances = tuple(Row((row.cells[0], *row.cells[4:])) for row in rows)
            plain = "Months that do not differ are left out. Do not add the months up."
            yield Schedule(category, (columns[0], *columns[4:]), balances, (plain,))
    charges = tuple(
        Row((str(m.period), str(m.effective), m.charges_as_filed, m.charges_as_corrected))
        for m in restatement.months
        if m.charges_as_filed != m.charges_as_corrected
    )
    if charges:
        titles = ("Month", "Billed in", "As filed", "As corrected")
        yield Schedule("Charges billed beside the factor", tuple(map(Column, titles)), charges)


def _amount(month: RestatedMonth, name: str, unit: str, case: str = "") -> Amount:
    return Amount.derived(getattr(month, name), month.formulas.get(name), unit, case)


def _conclusion(restatement: Restatement) -> str:
    rider, amount = restatement.terms.rider, restatement.amount
    made_good = (
        f"What {rider.supply.symbol('remaining_balance')} or the reversal of an unbilled estimate "
        "makes good by itself is not counted."
    )
    if not rider.has_factor:
        made_good = "An unbilled estimate, which reverses by itself, is not counted."
    made_good += " Only customers' part under the sharing bands is counted." * bool(rider.sharing)
    if restatement.partial:
        left = counted(sum(each.open for each in restatement.not_restated), "confirmed exception")
        return (
            f"This cannot be told yet, with {left} still open. The part that is restated comes to "
            f"${accounting(abs(amount))} {'from' if amount > 0 else 'to'} customers. That is a "
            "partial figure, and not the amount owed."
        )
    if not amount and not restatement.orders and restatement.not_restated:
        return "Nothing is owed on what was restated. The other exceptions are listed below."
    if not amount and not restatement.orders:
        return f"Nothing is owed either way, and no order is needed. {made_good}"
    owed = "owe" if amount > 0 else "are owed"
    later = "interest"
    if rider.interest.on_balance:
        later = "the order's own interest. That includes the interest that the wrong balance earned"
    how = "" if rider.orders else f" {rider.title} has no orders: import them as late entries."
    how += SHARED_WHEN_BOOKED * bool(how and rider.sharing)
    return f"In all, customers {owed} ${accounting(abs(amount))} before {later}. {made_good}{how}"


def _orders(restatement: Restatement) -> Schedule:
    def amounts(principal: list[DraftedOrder]) -> list[Amount | str]:
        amount = sum((order.amount for order in principal), ZERO)
        if any(order.interest is None for order in principal):
            return [Amount(amount), "no rate", ""]
        interest = sum((order.interest or ZERO for order in principal), ZERO)
        return [*map(Amount, (amount, interest, amount + interest))]

    orders = list(restatement.orders)
    rows = [
        Row(
            (f"{o.category} {o.component}", str(o.flowed_on), str(o.first_effective), *amounts([o]))
        )
        for o in orders
    ]
    rows += [Row(("Total", "", "", *amounts(orders)), "total")] * (len(orders) > 1)
    first = "First billed" if restatement.terms.rider.has_factor else "Booked in"
    columns = (
        *map(Column, ("Applies to", "Interest from", first)),
        *(Column(title, DOLLARS) for title in ("Amount", "Interest", "With interest")),
    )
    note = "The file holds each amount without the order's own interest, which the close adds."
    title = "Proposed order" if restatement.proposal else f"Order in {orders[0].docket}"
    return Schedule(title, columns, tuple(rows), (note,))
