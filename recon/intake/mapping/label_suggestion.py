"""Drafting the mapping of a table that is in the user's own words."""

import re
from collections.abc import Iterator, Sequence

from recon.core.paths import File
from recon.intake.layout.guide import NO_GUIDE, Guide
from recon.intake.layout.labels import Vocabulary
from recon.intake.layout.unknown import unknown_labels
from recon.intake.mapping.suggestion import draft_heading, toml_text
from recon.riders.terms import Terms
from recon.tables.table import Table

MOST_LABELS = 200
# The first that fits is proposed, so the narrower come first.
USUAL_WORDS = (
    (r"/|\bper\b|%", "?"),
    (r"\b(incl|excl)|\b(less|plus|before|after|to be)\b", "?"),
    (r"(?=.*(revenue|billings))(?=.*(\bcosts?\b|expense))", "?"),
    (r"(?=.*(forecast|projected|budget))(?=.*(cost|expense|revenue|billings|\$))", "?"),
    (r"forecast|projected|budget", "forecast_kwh"),
    (r"\b[kmg]wh\b|\btherms?\b|sales volume", "billed_kwh"),
    (r"revers|prior|previous|change|\bnet\b|variance|balance|interest", "?"),
    (r"unbilled", "unbilled"),
    (r"damages", "default_damages"),
    (r"adder|procurement|contingen|replace", "?"),
    (r"\b(mva|pea|factor|adjustment)\b", "factor_revenue"),
    (r"revenue|billings", "revenue"),
    (r"purchased? power|power purchase|\bcosts?\b|expense|invoices", "cost"),
    (r"\b(month|period)\b", "period"),
    (r"\b(amount|dollars)\b", "amount"),
    (r"invoice|voucher|\bref", "reference"),
)


def suggest_labels(path: File, offered: Sequence[Table], terms: Terms, table: str | None) -> str:
    """What a label cannot be guessed to mean is left as "?"."""
    # Without a table named, a file is nearly always one of the first two: entries and usage.
    shown = [each for each in offered if each.name == table] or offered[:2]
    lines = [
        *draft_heading(path),
        *([f"table = {toml_text(table)}"] if table else []),
        "# Take the # off any of these that the file needs.",
        '# sheet = "Sheet1"',
        '# range = "B4:N20"',
        '# units = "$000"',
        f"# every_row = {toml_text(terms.categories[0])}",
        "",
        "[labels]",
        '# Each of your labels, with ours or with "ignore". One may mean two of ours: '
        + toml_text(f"{terms.categories[0]} cost"),
        *(line for each in shown for line in _our_labels(each, terms)),
        *_our_classes(shown, terms),
        *new_labels(path, offered, terms, NO_GUIDE),
    ]
    return "\n".join(lines) + "\n"


def new_labels(path: File, offered: Sequence[Table], terms: Terms, guide: Guide) -> list[str]:
    guessed = likely_meanings(path, offered, terms, guide)
    return [f"{toml_text(label)} = {toml_text(ours)}" for label, ours in guessed.items()]


def likely_meanings(
    path: File, offered: Sequence[Table], terms: Terms, guide: Guide
) -> dict[str, str]:
    labels = list(dict.fromkeys(unknown_labels(path, offered, terms, guide)))[:MOST_LABELS]
    known = [Vocabulary(table, terms, NO_GUIDE) for table in offered]
    return {label: _likely(label, terms, known) for label in labels}


def _our_classes(shown: Sequence[Table], terms: Terms) -> Iterator[str]:
    if any(column.name == "class" for table in shown for column in table.columns):
        for category in terms.categories:
            if names := [name for name, home in terms.rider.classes.items() if home == category]:
                yield f"# Classes that add up to {category}: {', '.join(names)}."


def _our_labels(table: Table, terms: Terms) -> Iterator[str]:
    yield f"# Columns of {table.name}: {', '.join(column.name for column in table.columns)}."
    for column in table.columns:
        if column.codes:
            yield f"#   {column.name}: {', '.join(column.codes(terms))}."


def _likely(label: str, terms: Terms, known: Sequence[Vocabulary]) -> str:
    words = set(re.findall(r"\w+", label.casefold()))
    named = [name for name in terms.categories if name.casefold().split("-")[-1] in words]
    meant = next((ours for usual, ours in USUAL_WORDS if re.search(usual, label, re.I)), "")
    is_ours = any(v.named(meant) or ((m := v.meaning(meant)) and m.tells) for v in known)
    if (meant and not is_ours) or meant == "?" or len(named) > 1:
        return "?"
    return " ".join([*named, meant]).strip() or "?"
