"""The tables of audit evidence."""

from dataclasses import replace

from recon.core.rows import BLOCK_SETS
from recon.evidence.rows import (
    BilledBlock,
    BillingSummary,
    Contract,
    DamagesNotice,
    Invoice,
    LaterBilled,
    ProperAccount,
)
from recon.riders.terms import Terms
from recon.tables.classes import category_and_class
from recon.tables.columns import Column
from recon.tables.evidence_checks import refuse_negative, require_a_number, require_a_term
from recon.tables.table import CATEGORY, PERIOD, RowError, Table, Values
from recon.tables.true_up import CATEGORY_OR_CLASS, CLASS, CLASS_LABEL, ZONE

ANY_CATEGORY = replace(CATEGORY, required=False)
SUPPLIER = Column("supplier", "text", required=False, aliases=("vendor",))


def _contract(values: Values, terms: Terms) -> list[Contract]:
    require_a_number(values, "contract")
    require_a_term(values)
    return [Contract(**values)]


def _invoice(values: Values, terms: Terms) -> list[Invoice]:
    require_a_number(values, "invoice")
    return [Invoice(**_as_amount(values, "invoiced"))]


def _proper_account(values: Values, terms: Terms) -> list[ProperAccount]:
    return [ProperAccount(**values)]


def _later_billed(values: Values, terms: Terms) -> list[LaterBilled]:
    if values["period"] < terms.first_period:
        message = f"{values['period']} is before the book's first month, {terms.first_period}."
        raise RowError("period", message, "Give the month of the estimate, or take the row out.")
    refuse_negative(values, "tolerance_percent", remedy="Give zero or more, or leave it blank.")
    return [LaterBilled(**_as_amount(values, "later_billed"))]


def _billing_summary(values: Values, terms: Terms) -> list[BillingSummary]:
    own = dict(_as_amount(values, "supply_billed"))
    category, name = category_and_class(own.pop("category"), own.pop("class", ""), terms)
    return [BillingSummary(category=category, service_class=name, **own)]


def _billed_block(values: Values, terms: Terms) -> list[BilledBlock]:
    own = dict(values)
    return [BilledBlock(service_class=own.pop("class"), **own)]


def _damages_notice(values: Values, terms: Terms) -> list[DamagesNotice]:
    require_a_number(values, "notice")
    return [DamagesNotice(**_as_amount(values, "damages_received"))]


def _as_amount(values: Values, column: str) -> Values:
    return {"amount" if name == column else name: value for name, value in values.items()}


TABLES = (
    Table(
        Contract.table,
        (
            Column("contract", "text", aliases=("plan", "contract or plan")),
            Column("term_from", "month"),
            Column("term_through", "month"),
            Column("approval", "text", aliases=("approved in",)),
            SUPPLIER,
            ANY_CATEGORY,
        ),
        _contract,
    ),
    Table(
        Invoice.table,
        (
            Column("invoice", "text", aliases=("invoice no", "invoice number")),
            Column("delivered_in", "month", aliases=("delivery month",)),
            Column("invoiced", "dollars", aliases=("invoice amount", "amount invoiced")),
            SUPPLIER,
        ),
        _invoice,
    ),
    Table(
        ProperAccount.table,
        (
            Column("kind", "code", codes=lambda terms: terms.rider.kinds),
            Column("proper_account", "text"),
            ANY_CATEGORY,
        ),
        _proper_account,
    ),
    Table(
        LaterBilled.table,
        (
            PERIOD,
            CATEGORY,
            Column("later_billed", "dollars"),
            Column("tolerance_percent", "percent", required=False),
        ),
        _later_billed,
    ),
    Table(
        BillingSummary.table,
        (
            PERIOD,
            CATEGORY_OR_CLASS,
            CLASS_LABEL,
            Column("supply_billed", "dollars", aliases=("supply charges billed",)),
            Column("factor_billed", "dollars", required=False),
            Column("kwh_on_bills", "quantity", required=False),
        ),
        _billing_summary,
        applies=lambda terms: terms.rider.has_factor,
    ),
    Table(
        BilledBlock.table,
        (
            PERIOD,
            CLASS,
            Column("voltage", "text", aliases=("delivery voltage",)),
            Column("block", "code", codes=lambda terms: [b for bs in BLOCK_SETS for b in bs]),
            Column("kwh_in_block", "quantity"),
            ZONE,
            Column("pricing_category", "text", required=False),
        ),
        _billed_block,
        applies=lambda terms: bool(terms.rider.classes),
    ),
    Table(
        DamagesNotice.table,
        (
            Column("notice", "text", aliases=("notice no", "notice number")),
            Column("received_in", "month"),
            CATEGORY,
            Column("damages_received", "dollars"),
            SUPPLIER,
        ),
        _damages_notice,
        applies=lambda terms: bool(terms.rider.contingency),
    ),
)
