"""Sorting, filtering, paging and downloading any schedule. The page's address holds the choices."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from flask import request

from recon.core.periods import MONTH_NAMES
from recon.web.addresses import changed, query_without
from reports.render.document import Amount, Cell, Row, Schedule

ROWS_ON_A_PAGE = 50
FEWEST_TO_FILTER = 9
DOWNLOAD = "download"
MONTH = re.compile(rf"({'|'.join(MONTH_NAMES)}) ([0-9]{{4}})\b")


class Link(str):
    """A cell's text that leads to a page. Anywhere but on a page, it is plain text."""

    href: str

    def __new__(cls, text: object, href: str) -> "Link":
        made = super().__new__(cls, text)
        made.href = href
        return made


class Tag(str):
    """A cell's text that is a state. `tone` is good, warn, bad or plain."""

    tone: str

    def __new__(cls, text: object, tone: str = "plain") -> "Tag":
        made = super().__new__(cls, text)
        made.tone = tone
        return made


@dataclass
class Table:
    """One schedule on a page. `name`, such as t2, starts its keys in the address."""

    schedule: Schedule
    name: str

    @cached_property
    def _lines(self) -> list[Row]:
        """Without a closing total."""
        rows = list(self.schedule.rows)
        return rows[:-1] if rows and rows[-1].style == "total" else rows

    @cached_property
    def is_list(self) -> bool:
        """The lines of a statement have their order, and mean nothing in another."""
        return len(self._lines) > 1 and all(
            row.style == "plain" and row.role == "add" and row.cells for row in self._lines
        )

    @property
    def can_filter(self) -> bool:
        return len(self._lines) >= FEWEST_TO_FILTER or bool(self.words)

    @property
    def words(self) -> str:
        return self._asked("find").strip()

    @cached_property
    def order(self) -> tuple[int, bool] | None:
        """The column, and whether it descends."""
        found = re.fullmatch(r"(-?)([0-9]{1,3})", self._asked("sort"))
        return (int(found[2]), bool(found[1])) if found and self.is_list else None

    @cached_property
    def chosen(self) -> list[Row]:
        """On all of its pages. A total is left out once some of its lines are."""
        rows, total = self._lines, list(self.schedule.rows[len(self._lines) :])
        if wanted := self.words.casefold().split():
            texts = ((row, " ".join(map(_searched, row.cells)).casefold()) for row in rows)
            rows = [r for r, text in texts if r.style == "plain" and all(w in text for w in wanted)]
            total = []
        if order := self.order:
            rows = sorted(rows, key=lambda row: _rank(row.cell(order[0])), reverse=order[1])
        return [*rows, *total]

    @property
    def count(self) -> int:
        return len(self.chosen)

    @property
    def pages(self) -> int:
        return max(-(-self.count // ROWS_ON_A_PAGE), 1) if self.is_list else 1

    @property
    def page(self) -> int:
        asked = re.fullmatch("[0-9]{1,9}", self._asked("page"))
        return min(max(int(asked[0]), 1), self.pages) if asked else 1

    @property
    def rows(self) -> list[Row]:
        start = (self.page - 1) * ROWS_ON_A_PAGE
        return self.chosen[start : start + ROWS_ON_A_PAGE] if self.pages > 1 else self.chosen

    def sorted_as(self, column: int) -> str:
        if not self.order or self.order[0] != column:
            return ""
        return "descending" if self.order[1] else "ascending"

    def sort_url(self, column: int) -> str:
        return self._url(sort=f"{'-' * (self.order == (column, False))}{column}", page=None)

    def page_url(self, page: int) -> str:
        return self._url(page=page)

    @property
    def download_url(self) -> str:
        return changed({DOWNLOAD: self.name})

    @property
    def other_choices(self) -> list[tuple[str, str]]:
        """What the form that filters it must carry along."""
        return query_without(f"{self.name}.find", f"{self.name}.page")

    def _asked(self, what: str) -> str:
        return request.args.get(f"{self.name}.{what}", "")

    def _url(self, **own: object) -> str:
        return changed({f"{self.name}.{key}": v for key, v in own.items()}) + f"#{self.name}"


def _searched(cell: Cell) -> str:
    return f"{cell} {cell.value}" if isinstance(cell, Amount) else cell


def _rank(cell: Cell) -> tuple[int, Decimal, list[str]]:
    """Amounts by value, and text so that 9 comes before 10, and March before April."""
    if isinstance(cell, Amount):
        return 0, cell.value, []
    if month := MONTH.match(cell):
        cell = f"{month[2]}-{MONTH_NAMES.index(month[1]) + 1}{cell[month.end() :]}"
    parts = re.split("([0-9]+)", re.sub(r"(?<=[0-9]),(?=[0-9]{3})", "", cell.casefold()))
    return 1, Decimal(), [part.zfill(30) if part.isdecimal() else part for part in parts]
