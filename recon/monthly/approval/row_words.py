"""A row of any table for the person who approves: each value with its label, in its own unit."""

from dataclasses import fields
from datetime import date
from decimal import Decimal

from recon.core.money import accounting
from recon.core.periods import Month, long_date
from recon.core.rows import EntryTotal, Fact, Usage
from recon.riders.definition import Factor

LABELS = {
    "period": "month", "effective": "billed in", "first_effective": "first billed in",
    "booked": "booked in", "service_class": "class", "cents_per_kwh": "rate",
    "annual_percent": "annual rate", "months": "number of months",
}  # fmt: skip
TITLES = {"filed": "Filed factors", "opening": "Opening balances"}
INTERNAL = ("record", "corrects")


def table_in_words(table: str) -> str:
    return TITLES.get(table) or table.replace("_", " ").capitalize()


def row_in_words(row: Fact | EntryTotal, factor: Factor) -> str:
    values = {f.name: getattr(row, f.name) for f in fields(row) if f.name not in INTERNAL}
    if isinstance(row, Usage):
        del values["measure"], values["quantity"]
        values[row.measure] = row.quantity
    parts = (_labelled(name, v, factor) for name, v in values.items() if v not in (None, ""))
    table = row.table if isinstance(row, Fact) else "entries"
    return f"{table_in_words(table)}: {'; '.join(parts)}."


def _labelled(name: str, value: object, factor: Factor) -> str:
    label = LABELS.get(name) or _plain(name, factor)
    if isinstance(value, Decimal):
        if name == "amount":
            return f"{label} {accounting(value)} dollars"
        unit = f" {factor.unit}" if name == "cents_per_kwh" else "%" * name.endswith("percent")
        return f"{label} {accounting(value)}{unit}"
    if isinstance(value, Month):
        return f"{label} {value.label}"
    if isinstance(value, date):
        return f"{label} {long_date(value)}"
    is_code = name in ("measure", "kind", "item")
    return f"{label} {_plain(str(value), factor) if is_code else value}"


def _plain(name: str, factor: Factor) -> str:
    return name.replace("_", " ").replace("kwh", factor.quantity)
