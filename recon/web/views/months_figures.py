"""A month's workings, why its factor moved, and what it would be under other choices."""

import re

from werkzeug import Response

import reports
from recon.book.roles import ANYONE
from recon.core.errors import ReconError
from recon.core.periods import Month
from recon.core.progress import Progress
from recon.system.toml_files import known
from recon.trueup.variance import VARIANCE
from recon.web import forms
from recon.web.access import needs
from recon.web.drilling import beside_the_book
from recon.web.jobs import Outcome, start_job
from recon.web.shelf import area, book, remembered
from recon.web.views.months import checklist, figures_of, first_open, month_page
from reports.render.document import Block
from reports.render.html.steps import Sources

pages = area("months_figures", "/months/<period>")
MOST_CHOICES = 6


def _categories(period: Month) -> tuple[str, tuple[str, ...]]:
    """The one asked for, and all that the month has."""
    names = figures_of(period).terms.categories
    return known(forms.typed("category") or None, "category", names) or names[0], names


@pages.get("/workings")
@needs(ANYONE)
def workings(period: str) -> Response:
    from reports.filings.informational.workpapers import Workpaper

    if not (own := checklist(period)).has_figures:
        return month_page("figures", own)
    (category, names), snapshot = _categories(own.period), figures_of(own.period)
    blocks = list(Workpaper(snapshot.months[-1], category, snapshot.figures).blocks())
    return month_page("figures", own, category=category, categories=names, blocks=blocks)


@pages.get("/variance")
@needs(ANYONE)
def variance(period: str) -> Response:
    if not (own := checklist(period)).has_figures:
        return month_page("figures", own)
    category, names = _categories(own.period)
    try:
        blocks, sources = variance_of(own.period, category)
    except ReconError as error:  # A first month has none before it.
        return month_page("figures", own, category=category, categories=names, why_not=error)
    return month_page(
        "variance", own, category=category, categories=names, blocks=blocks, sources=sources
    )


def variance_of(period: Month, category: str) -> tuple[list[Block], Sources]:
    from reports.filings.variance import variance_blocks, variance_notices

    found = remembered(("variance", period, category), lambda: book().variance(period, category))
    # The causes are worked out for the page alone. What they rest on opens in the book.
    figures = {**found.snapshot.figures, **found.split.figures}
    still_open = [*map(str, found.snapshot.open_periods), *[VARIANCE] * found.provisional]
    blocks = [*variance_notices(found), *variance_blocks(found)]
    return blocks, Sources(figures, provisional=still_open)


@pages.post("/variance")
@needs(ANYONE)
def variance_files(period: str) -> Response:
    own, month, category = book(), checklist(period).period, forms.required("category")

    def work(_: Progress) -> Outcome:
        files: dict[str, bytes] = {}
        reports.variance(own, own.variance(month, category), files)
        return Outcome(files=files)

    return start_job(f"Why the factor moved: {category}, {month.label}", work)


@pages.get("/preview")
@needs(ANYONE)
def preview(period: str) -> Response:
    from reports.screens.preview import preview_blocks, preview_notices

    own, terms, blocks = checklist(period), book().terms, list[Block]()
    sources = Sources()
    if own == first_open():
        with forms.attempt("preview"):
            months = _choices("months", r"[\s,;]+")
            if not all(re.fullmatch("[0-9]{1,4}", each) for each in months):
                raise forms.FieldError("months", "Give whole numbers of months, such as 3 6.")
            found = book().preview(
                months=map(int, months),
                forecasts=_choices("forecasts", r",?[\s;]+|(?<=%),"),
                kwh=forms.typed("usage") or None,
            )
            # The page has its own heading, and its own way to adopt a choice.
            blocks = [*preview_blocks(found, terms)[1:], *preview_notices(found, terms.rider)[:-1]]
            sources = beside_the_book("a preview", found.workings)
    return month_page("preview", own, blocks=blocks, sources=sources)


def _choices(name: str, between: str) -> list[str]:
    found = [each for each in re.split(between, forms.typed(name)) if each]
    if len(found) > MOST_CHOICES:
        raise forms.FieldError(name, f"Try up to {MOST_CHOICES} at a time.")
    return found
