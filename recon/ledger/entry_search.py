"""Finding entries. The database filters, sorts, counts, totals and pages them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from math import ceil, floor
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Text, and_, cast, func, null, or_, select

from recon.core.errors import ReconError
from recon.core.money import from_cents
from recon.core.periods import Month
from recon.ledger.formats import readable_columns
from recon.ledger.reader import MOST_BOUND, Reader, decoding, posted_entry
from recon.ledger.records import PostedEntry
from recon.ledger.tables import ENTRY

TEXTS = ("reference", "description", "supplier", "account", "contract", "type", "service_class")
ORDERS = {
    "record": (), "booked": ("booked",), "category": ("category",), "kind": ("kind",),
    "reference": ("reference",), "description": ("description",), "supplier": ("supplier",),
    "amount": ("amount_cents",), "source": ("source_file", "sheet", "line"),
}  # fmt: skip
MOST_WORDS, LONGEST_WORD = 20, 200


@dataclass(frozen=True)
class EntrySearch:
    first: Month | None = None
    """With `last`, the months in which the entries count."""
    last: Month | None = None
    period: Month | None = None
    """The month that they are for."""
    category: str | None = None
    kind: str | None = None
    type: str | None = None
    service_class: str | None = None
    words: str = ""
    """Each must be somewhere in an entry's texts, in any case."""
    least: Decimal | None = None
    greatest: Decimal | None = None
    order: str = "record"
    descending: bool = False


class KindTotal(NamedTuple):
    kind: str
    entries: int
    amount: Decimal


@dataclass(frozen=True)
class FoundEntries:
    totals: tuple[KindTotal, ...]
    """Of all that match. A cost and a revenue are never added together."""
    entries: tuple[PostedEntry, ...]

    @property
    def count(self) -> int:
        return sum(total.entries for total in self.totals)


def search_entries(
    ledger: Reader, search: EntrySearch, skip: int = 0, most: int | None = None
) -> FoundEntries:
    if search.order not in ORDERS:
        raise ReconError(f"Entries can be sorted by one of: {', '.join(ORDERS)}.")
    c, run = readable_columns(ledger.connection, ENTRY), ledger.connection.execute
    where = [ledger.seen(ENTRY), *_conditions(search, c, ledger.connection.dialect.name)]
    # Words take a pass over every entry. The totals note what matched, to spare a second one.
    records = func.aggregate_strings(cast(c["record"], Text), " ") if search.words else null()
    sums = select(c["kind"], func.count(), func.sum(c["amount_cents"]), records).where(*where)
    with decoding("entry"):
        kinds = list(run(sums.group_by(c["kind"]).order_by(c["kind"])))
        totals = tuple(KindTotal(kind, n, from_cents(int(cents))) for kind, n, cents, _ in kinds)
        if search.words and sum(total.entries for total in totals) <= MOST_BOUND:
            where = [c["record"].in_([int(n) for *_, listed in kinds for n in str(listed).split()])]
        order = [c[name] for name in (*ORDERS[search.order], "record")]
        query = select(*c.values()).where(*where).offset(skip).limit(most)
        query = query.order_by(*(each.desc() if search.descending else each for each in order))
        names, rows = ledger.file_names(), run(query) if totals else ()
        return FoundEntries(totals, tuple(posted_entry(r, names[r.source_file]) for r in rows))


def _conditions(
    search: EntrySearch, c: dict[str, ColumnElement[Any]], dialect: str
) -> Iterator[ColumnElement[bool]]:
    if search.first:
        yield c["booked"] >= str(search.first)
    if search.last:
        yield c["booked"] <= str(search.last)
    for name in ("period", "category", "kind"):
        if value := getattr(search, name):
            yield c[name] == str(value)
    for name in ("type", "service_class"):
        if (value := getattr(search, name)) is not None:
            yield func.lower(func.coalesce(c[name], "")) == func.lower(value)
    if search.least is not None:
        yield c["amount_cents"] >= ceil(search.least * 100)
    if search.greatest is not None:
        yield c["amount_cents"] <= floor(search.greatest * 100)
    words = search.words.replace("\0", " ").split()
    if len(words) > MOST_WORDS or any(len(word) > LONGEST_WORD for word in words):
        raise ReconError(f"That is too much to search for. Give up to {MOST_WORDS} short words.")
    for word in words:
        # SQLite's LIKE ignores the case of ASCII letters only, so the others are tried both ways.
        forms = {word} if word.isascii() else {word, word.lower(), word.upper(), word.title()}
        patterns = ["%" + re.sub("[%_/]", r"/\g<0>", form) + "%" for form in forms]
        escape = None if word.isalnum() else "/"
        like = "like" if dialect == "sqlite" else "ilike"
        # Most of these texts are blank, which is much quicker to see than that they do not match.
        yield or_(
            *(
                and_(c[name] > "", getattr(c[name], like)(pattern, escape=escape))
                for name in TEXTS
                for pattern in patterns
            )
        )
