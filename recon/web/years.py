"""Which years a book has, and what every page of the Year area shows of one."""

from dataclasses import dataclass

from flask import abort

from recon.core.periods import Month
from recon.web.shelf import book, remembered


@dataclass(frozen=True)
class Year:
    number: int
    months: list[Month]
    """Those from the book's first month on."""
    closed: list[Month]
    others: list[int]
    """Every year of the book, through that of its first open month."""

    @property
    def first_open(self) -> Month | None:
        return next((month for month in self.months if month not in self.closed), None)


def year_of(number: int | None = None) -> Year:
    """By default, that of the last close."""
    terms = remembered("closed terms", lambda: book().closed_terms)
    closed = remembered("closed months", book().closed_periods)
    first, year_of_month = terms.first_period, terms.rider.year_of
    every = list(range(year_of_month(first), year_of_month(first + len(closed)) + 1))
    number = year_of_month(closed[-1] if closed else first) if number is None else number
    if number not in every:
        abort(404)
    months = [month for month in terms.rider.months_of(number) if month >= first]
    return Year(number, months, [month for month in months if month in closed], every)
