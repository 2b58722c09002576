"""Who signed in, whose roles changed, what was downloaded and what was refused."""

from dataclasses import dataclass
from typing import NamedTuple

from sqlalchemy import Connection, func, insert, or_, select

from recon.accounts.database import LOG
from recon.system import clock

LONGEST = 500


class Actor(NamedTuple):
    name: str
    address: str = ""
    """Of their computer."""


@dataclass(frozen=True)
class Line:
    at: str
    who: str
    address: str
    book: str
    what: str


def add_line(connection: Connection, by: Actor, what: str, book: str = "") -> None:
    texts = {"who": by.name, "address": by.address, "book": book, "what": what}
    plain = {
        name: "".join(letter if letter.isprintable() else "?" for letter in text[:LONGEST])
        for name, text in texts.items()
    }
    connection.execute(insert(LOG).values(at=clock.now(), **plain))


def latest_lines(connection: Connection, words: str, most: int) -> list[Line]:
    """Newest first."""
    columns = [column for column in LOG.c if column.name != "number"]
    query = select(*columns).order_by(LOG.c.number.desc()).limit(most)
    for word in words.replace("\0", " ").lower().split()[:10]:
        query = query.where(or_(*(func.lower(c).contains(word, autoescape=True) for c in columns)))
    return [Line(*row) for row in connection.execute(query)]
