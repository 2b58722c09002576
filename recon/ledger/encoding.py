"""How facts and figures are written into the ledger's columns, and read back."""

import json
from collections.abc import Callable, Mapping
from dataclasses import asdict, fields
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any, get_args, get_type_hints

from recon.core.derivation import Figure, Formula, Key, Operation, Source
from recon.core.money import from_cents, from_scaled, places_of, to_cents, to_scaled
from recon.core.periods import Month
from recon.core.results import jsonable
from recon.core.rows import Fact, InterestRate, Usage
from recon.ledger.fact_types import FACT_TYPES

READERS: dict[type, Callable[[Any], Any]] = {
    Month: Month.parse,
    date: date.fromisoformat,
    Decimal: Decimal,
}


def to_json(value: Any) -> str:
    return json.dumps(jsonable(value), ensure_ascii=False, separators=(",", ":"))


def encode_fact(fact: Fact) -> dict[str, Any]:
    """Dollars, always in a field named `amount`, are kept as integer cents."""
    values = {f.name: getattr(fact, f.name) for f in fields(fact) if f.name != "record"}
    if "amount" in values:
        values["amount_cents"] = to_cents(values.pop("amount"))
    if isinstance(fact, Usage) and not fact.service_class:
        del values["service_class"]  # Restatements' marks are hashes of the form without it.
    if isinstance(fact, InterestRate) and not fact.period:
        del values["period"]
    if values.get("happened_at") == "":
        del values["happened_at"]
    return dict(jsonable(values))


def decode_fact(table: str, record: int, stored: Mapping[str, Any]) -> Fact:
    values = dict(stored)
    for name, read in _readers(table).items():
        if values.get(name) is not None:
            values[name] = read(values[name])
    if "amount_cents" in values:
        values["amount"] = from_cents(values.pop("amount_cents"))
    return FACT_TYPES[table](record=record, **values)


@cache
def _readers(table: str) -> dict[str, Callable[[Any], Any]]:
    return {
        name: READERS[kind]
        for name, hint in get_type_hints(FACT_TYPES[table]).items()
        for kind in (hint, *get_args(hint))
        if kind in READERS
    }


def encode_figure(figure: Figure) -> dict[str, Any]:
    places = places_of(figure.value)
    source = figure.source and {k: v for k, v in asdict(figure.source).items() if v}
    return figure.key._asdict() | {
        "label": figure.label,
        "units": to_scaled(figure.value, places),
        "places": places,
        "unit": figure.unit,
        "citation": figure.citation,
        "formula": None if figure.formula is None else to_json(encode_formula(figure.formula)),
        "source": to_json(source) if source else None,
    }


def decode_figure(row: Mapping[Any, Any]) -> Figure:
    return Figure(
        key=Key(row["period"], row["category"], row["scope"], row["name"]),
        label=row["label"],
        value=from_scaled(row["units"], row["places"]),
        unit=row["unit"],
        citation=row["citation"],
        formula=decode_formula(json.loads(row["formula"])) if row["formula"] else None,
        source=Source(**json.loads(row["source"])) if row["source"] else None,
    )


def encode_formula(formula: Formula) -> Any:
    """A constant is a string, a figure is its four-part key, an operation is {operator: [...]}."""
    if isinstance(formula, Operation):
        return {formula.operator: [encode_formula(operand) for operand in formula.operands]}
    return formula


def decode_formula(stored: Any) -> Formula:
    if isinstance(stored, dict):
        ((operator, operands),) = stored.items()
        return Operation(operator, tuple(map(decode_formula, operands)))
    return Key(*stored) if isinstance(stored, list) else Decimal(stored)
