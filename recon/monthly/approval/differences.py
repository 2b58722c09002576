"""What a preparation recorded, set against the book as it is now."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from recon.core.rows import EntryTotal, Fact
from recon.ledger.encoding import encode_fact, to_json
from recon.monthly.approval.row_words import row_in_words, table_in_words
from recon.riders.definition import Factor
from recon.riders.setting_words import setting_in_words


def digest_of(parts: Iterable[object]) -> str:
    hashed = hashlib.sha256()
    for part in parts:
        hashed.update(to_json(part).encode() + b"\n")
    return hashed.hexdigest()


def flattened(settings: Mapping[str, Any], prefix: str = "") -> dict[str, str]:
    """By dotted key, as text. A long value is kept as its digest."""
    found: dict[str, str] = {}
    for key, value in settings.items():
        if isinstance(value, Mapping):
            found |= flattened(value, f"{prefix}{key}.")
        else:
            text = value if isinstance(value, str) else to_json(value)
            found[prefix + key] = text if len(text) <= 80 else f"#{digest_of([text])[:12]}"
    return found


def changed_settings(then: Mapping[str, str], now: Mapping[str, str]) -> Iterator[str]:
    """A key that only one release knows is no change of the user's."""
    for key in (key for key in then if key in now and then[key] != now[key]):
        what = f"T{setting_in_words(key)[1:]}"
        if "#" in (then[key][:1], now[key][:1]):
            yield f"{what} has changed."
        else:
            yield f'{what} was "{then[key]}", and is now "{now[key]}".'


def recorded_rows(rows: Sequence[Fact | EntryTotal], factor: Factor) -> dict[str, Any]:
    """Marks decide whether a row has changed, so that no new wording makes an approval lapse."""
    return {
        "rows": [_mark(row) for row in rows],
        "row_words": {_mark(row): row_in_words(row, factor) for row in rows},
    }


def _mark(row: Fact | EntryTotal) -> str:
    if isinstance(row, EntryTotal):
        what = f"{row.period}, {row.category}, {row.kind}, {row.amount}"
        return f"entries: {what}, booked in {row.booked}"
    values = (str(value) for value in encode_fact(row).values() if value not in (None, ""))
    return f"{row.table}: {', '.join(values)}"


def changed_rows(then: Mapping[str, Any], now: Mapping[str, Any]) -> Iterator[str]:
    """Each is what `recorded_rows` gave. A second row just like the first is a change too."""
    before, after = Counter(then["rows"]), Counter(now["rows"])
    words = {**then.get("row_words", {}), **now.get("row_words", {})}
    for what, marks in (("no longer counts", before - after), ("is new", after - before)):
        for mark in marks.elements():
            table = table_in_words(mark.partition(":")[0])
            yield f"This row {what}. {words.get(mark) or f'It is of the table {table}.'}"
