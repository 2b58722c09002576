"""The input tables, and what is said about files, in the words of someone who sees only pages."""

import re
from collections.abc import Iterable
from dataclasses import fields
from decimal import Decimal

from recon.core.errors import Problem
from recon.core.money import accounting
from recon.core.rows import BILLED, FORECAST, Entry, Fact, Usage
from recon.intake.amounts import USE_A_MAPPING
from recon.intake.layout.guide import NAME_IT
from recon.riders.terms import Terms
from reports.render.labels import kind_in_words

TITLES = {
    "filed": "Filed factors", "opening": "Opening balances", "annual_percent": "Annual rate, %",
    "period": "Month", "effective": "Billed in", "first_effective": "First billed in",
    "booked": "Booked in", "service_class": "Class", "replaces": "Replaces record",
    "hss_kwh": "HSS kWh", "rtp_kwh": "RTP kWh", "qf_cost": "QF cost", "qf_revenue": "QF revenue",
}  # fmt: skip
MAP_IT = "Say what it means under «Map this file»."
# A mapping is a text file at the command line, and a form here.
REWORDED = {
    re.escape(NAME_IT): MAP_IT,
    re.escape(USE_A_MAPPING): "Choose «Map this file», and say how its signs are read.",
    r"«Draft a mapping» gives that mapping back(, with whatever is new in this file)?":
        "«Map this file» shows those choices",
    r"Name its mapping with «Mapping»": "Confirm how it is read under «Map this file»",
    r"Give it a kind and a category there, or ignore = true\.": MAP_IT,
    r'give the label as "ignore" under \[labels\] in a mapping': "leave it out by «Map this file»",
    r"A ledger export's mapping file can say to round": "«Map this file» can round it",
    r"give fiscal_year_starts in the mapping file: 1 for January":
        "choose the fiscal year's first month under «Map this file»",
    r"List it under either debit_marks or credit_marks in the mapping file":
        "Add it to the marks for a debit or a credit, under «Map this file»",
    r'In the mapping file, set positive = "debit" if .* reverses the line':
        "Say which under «Map this file», at «Beside the mark»",
    r'name it as side under \[columns\], and set positive = "as_marked"':
        'choose "Debit or credit mark" for it, and "A minus reverses the mark"',
    r"with its marks as debit_marks and credit_marks": "and give its marks",
    r'set positive = "as_marked"': 'choose "A minus reverses the mark"',
    r"Say it in the row, the heading or the title\.":
        "Say it on the sheet or, under «Map this file», for a label or for every row.",
    r"list it under ignore_columns": 'choose "Not a sign" for it',
    r'name it under "sheet" or "\w+" in a mapping': "choose its sheet under «Map this file»",
    r'name the sheet in a mapping: under "sheet", or with table = "entries"':
        "choose its sheet under «Map this file», or the table Entries",
    r'the key "(?:labels\.)?([^"]*)"': r'the choice for "\1"',
    r"«Draft a mapping»|«Mapping»": "«Map this file»",
    r"«No mapping»": "«Use no mapping»",
    r"\bmapping file\b": "mapping",
    r"(?i)\S*\.map\.toml": "your mapping",
    r"\bbook\.toml\b": "Settings",
}  # fmt: skip


def reworded(message: str, mappings: Iterable[str] = ()) -> str:
    for name in mappings:
        message = message.replace(name, "your mapping")
    for pattern, words in REWORDED.items():
        message = re.sub(pattern, words, message)
    return message[:1].upper() + message[1:]


def told(problem: Problem, mappings: Iterable[str] = ()) -> str:
    """A message follows its place, so it may lack a subject."""
    has_no_subject = re.match(r"(is|has|was|holds|cannot|does|gives|lacks) ", problem.message)
    return reworded(f"{'This ' * bool(has_no_subject)}{problem.message} {problem.remedy}", mappings)


def ways_out(words: str) -> list[str]:
    """A problem with its first remedy, and then each other remedy."""
    return re.split(r"(?<=\.) (?=Or[ ,]|If these are two )", words)


def title_of(name: str, terms: Terms) -> str:
    """Of a table, a column or a kind."""
    factor = terms.rider.factor
    own = {
        FORECAST: f"Forecast {factor.quantity}", BILLED: f"Billed {factor.quantity}",
        "cents_per_kwh": factor.unit,
    }  # fmt: skip
    if name in terms.rider.kinds:
        return kind_in_words(name)
    plain = name.replace("_", " ").capitalize().replace("kwh", "kWh")
    return own.get(name) or TITLES.get(name) or plain


def understood(row: Entry | Fact, terms: Terms) -> str:
    """One row of a table, in a few words."""
    if isinstance(row, Entry):
        kind = kind_in_words(row.kind).lower()
        return f"{row.category} {kind}, {row.period.label}: {accounting(row.amount)}"
    if isinstance(row, Usage):
        what = title_of(row.measure, terms)
        what = f"{row.category} {row.service_class}".strip() + f" {what[0].lower()}{what[1:]}"
        return f"{what}, {row.period.label}: {row.quantity:,f}"
    values = (getattr(row, each.name) for each in fields(row) if each.name != "record")
    shown = (f"{v:,f}" if isinstance(v, Decimal) else str(v) for v in values if v not in ("", None))
    return ", ".join(shown)
