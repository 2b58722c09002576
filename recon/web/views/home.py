"""What needs this person now, what is due when, and how the balances have moved."""

import re
from collections.abc import Iterator

from flask import url_for
from werkzeug import Response

import reports
from recon.book.roles import ANYONE, PREPARERS
from recon.core.periods import Month, long_date
from recon.core.wording import counted
from recon.filing.deadlines import Due
from recon.filing.status import Status
from recon.riders.definition import Rider
from recon.trueup.factors import factors_of
from recon.web import forms
from recon.web.access import needs
from recon.web.pages import download, page
from recon.web.shelf import area, book, remembered
from recon.web.steps import Step
from recon.web.tables import Link, Tag
from recon.web.views import audit, requests
from recon.web.views.months import checklists, first_open, standings, status
from recon.web.views.months_approval import in_words, may_decide
from reports.render.document import Block, Column, Row, Schedule
from reports.screens.status import nearest_deadlines

pages = area("home", "")
MONTHS_CHARTED, MOST_STEPS = 18, 6


def waiting_for_me() -> list[Step]:
    """What other people wait on comes first."""
    found, steps = status(), [*_decisions(), *audit.waiting_for_me(), *requests.waiting_for_me()]
    if book().may(PREPARERS):
        steps += [
            *_sheets(found, "coming"), *_closing(found), *_report(found, book().terms.rider),
            *_bringing_in(found), *_sheets(found, "missed"),
        ]  # fmt: skip
    return steps


@pages.get("/")
@needs(ANYONE)
def index() -> Response:
    found, terms = status(), book().terms
    steps = waiting_for_me()
    asked = [due for due in found.deadlines if due.key.startswith("request ")]
    dates = nearest_deadlines([due for due in found.deadlines if due not in asked])
    began_earlier = terms.first_period != terms.rider.first_period
    return page(
        "home/index.html", steps=steps[:MOST_STEPS], has_factor=terms.rider.has_factor,
        found=found,
        figures=remembered("home figures", _figures),
        deadlines=_schedule(dates), requests=_schedule(asked),
        may_bring_forward=book().may(PREPARERS) and began_earlier and not found.closed_through
        and not remembered("has opening", _has_opening_figures),
    )  # fmt: skip


def _month_url(period: Month | str) -> str:
    return url_for("months.month", period=str(period))


def _decisions() -> Iterator[Step]:
    """What another person's step has put before this one."""
    for subject, standing in standings().items():
        what, state = in_words(subject), standing.state
        url = url_for("year.report", year=subject) if subject.isdigit() else _month_url(subject)
        review = url_for("months_review.review", subject=subject)
        who = standing.steps[-1].done_by if standing.steps else ""
        if state == "prepared" and may_decide(standing):
            yield Step(f"{what} waits for approval", f"{who} prepared it.", "Review it", review)
        elif state == "asked to reopen" and may_decide(standing):
            yield Step(f"{who} asks to reopen {what}", "It takes two people.", "Review it", url)
        elif state == "rejected" and book().may(PREPARERS):
            yield Step(f"{what} was sent back", f"{who} rejected it.", "See why", url)
        elif state == "lapsed" and book().may(PREPARERS):
            text = "It has changed since it was prepared."
            yield Step(f"{what} must be prepared again", text, "See what changed", url)


def _sheets(found: Status, state: str) -> Iterator[Step]:
    """Those whose months are all closed."""
    waiting = {m for own in checklists().values() if not own.is_closed for m in own.billed_in}
    owed = [
        (billed, due)
        for due in found.deadlines
        if due.state == state and (billed := _billed_in(due)) and billed < min(waiting)
    ]
    if owed:
        billed, due = owed[0]
        text = f"It is due by {long_date(due.due_on)}."
        if state == "missed":
            text = f"It was due by {long_date(due.due_on)}, and no filing is recorded."
        closes = (own.period for own in checklists().values() if billed in own.billed_in)
        text = f"It has the factor from the close of {max(closes, default=billed).label}. {text}"
        if len(owed) > 1:
            text += f" It is the first of {len(owed)}."
        url = url_for("months_filing.sheet_billed_in", billed=str(billed))
        yield Step(f"File the sheet for {billed.label}", text, "Open the sheet", url)


def _closing(found: Status) -> Iterator[Step]:
    own = first_open()
    label, standing = own.period.label, standings().get(str(own.period))
    if own.missing or (standing and standing.state != "to prepare"):
        return
    text = "Nothing is missing. Look over its figures, and what the rules find."
    ready = sum(each.has_figures and not each.is_closed for each in checklists().values())
    if ready > 1 and not found.approval:
        text = f"{ready} months are complete. Close them one at a time, or all at once."
        yield Step(
            f"Close {label} and the months after it",
            text,
            "Open the months",
            url_for("months.index"),
        )
    else:
        verb = "Prepare" if found.approval else "Close"
        yield Step(f"{verb} {label}", text, f"Review {label}", _month_url(own.period))


def _report(found: Status, rider: Rider) -> Iterator[Step]:
    """For the latest year that is wholly closed, until something of it is recorded as submitted."""
    year = rider.year_of(found.next_period) - 1
    if year < rider.year_of(found.first_period):
        return
    titles = [d.title for d in rider.deadlines if d.owed and not d.looks_ahead]
    titles = [title for title in titles if title == rider.annual_report.title] or titles
    owed = [due for due in found.deadlines if due.key in (f"{title}, {year}" for title in titles)]
    standing = standings().get(str(year))
    if standing and standing.state not in ("to prepare", "approved"):
        return
    if owed or (not titles and found.closed_through == rider.months_of(year)[-1]):
        text, url = "Every month of the year is closed.", url_for("year.report", year=year)
        verb = "Submit" if standing and standing.state == "approved" else "Prepare"
        yield Step(f"{verb} the annual report for {year}", text, "Open the report", url)


def _bringing_in(found: Status) -> Iterator[Step]:
    own = first_open()
    if own.missing:
        text = f"Its close lacks {counted(len(own.missing), 'item')}."
        title, url = f"Bring in the figures for {own.period.label}", _month_url(own.period)
        if not found.closed_through and not remembered("has entries", _has_entries):
            text = "Start with your ledger's export or your own workbook, as it is."
            yield Step(title, text, "Add files", url_for("files.index"))
        else:
            yield Step(title, text, "See what is missing", url)


def _has_opening_figures() -> bool:
    return bool(book().table_rows("opening"))


def _has_entries() -> bool:
    return book().inputs().last_month is not None


def _billed_in(due: Due) -> Month | None:
    kind, _, month = due.key.partition(" ")
    return Month.parse(month) if kind in ("sheet", "correct") else None


def _schedule(dates: list[Due]) -> Schedule | None:
    known = {month for own in checklists().values() for month in own.billed_in}
    tags = {"missed": Tag("Overdue", "bad"), "coming": Tag("Coming"), "done": Tag("Done", "good")}

    def row(due: Due) -> Row:
        title = due.title
        if (billed := _billed_in(due)) in known:
            title = Link(title, url_for("months_filing.sheet_billed_in", billed=str(billed)))
        return Row((str(due.due_on), tags[due.state], title, due.citation))

    columns = tuple(map(Column, ("Due", "State", "What", "Under")))
    return Schedule("", columns, tuple(map(row, dates))) if dates else None


def _figures() -> list[Block]:
    from reports.schedules.summary import charts_of, latest_figures

    if not (months := book().latest_months(MONTHS_CHARTED)):
        return []
    last = months[-1]
    charts = charts_of(months, last.terms.categories) if len(months) > 1 else []
    return [latest_figures(last, book().in_force(factors_of([last]))), *charts]


@pages.get("/deadlines")
@needs(ANYONE)
def deadlines() -> Response:
    found = status()
    titles = {deadline.title for deadline in book().terms.rider.deadlines if deadline.owed}
    after_events = tuple(f"{d.title} (" for d in book().terms.rider.event_deadlines)
    yearly = [due.key for due in found.deadlines if due.key.startswith(after_events)]
    yearly += [due.key for due in found.deadlines if due.key.rpartition(", ")[0] in titles]
    return page(
        "home/deadlines.html", found=found, yearly=yearly, has_events=bool(after_events),
        owed=_schedule(list(found.deadlines)), done=_schedule(list(found.done[::-1])),
    )  # fmt: skip


@pages.get("/deadlines.ics")
@needs(ANYONE)
def calendar() -> Response:
    files: dict[str, bytes] = {}
    reports.calendar(status(), files)
    return download(*files.popitem())


@pages.post("/deadlines")
@needs(PREPARERS)
def submitted() -> Response:
    title, _, year = forms.required("report").rpartition(", ")
    if not re.fullmatch("[0-9]{4}", year):
        raise forms.FieldError("report", "Choose one from the list.")
    due = book().record_submission(title, int(year), on=forms.required("on"))
    late = " That was after its deadline." * bool(due.done_on and due.done_on > due.due_on)
    return forms.done(f"Recorded as submitted: {due.title}.{late}")
