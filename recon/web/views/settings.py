"""The company, the words on its documents, how the tariff is read, and when a warning is given."""

from collections.abc import Iterator

from flask import abort
from werkzeug import Response

from recon.book.roles import ANYONE, PREPARERS
from recon.riders.book_settings import Config
from recon.riders.forms import FILE_KINDS, PAGE_LABEL
from recon.riders.terms import Terms
from recon.riders.thresholds import Thresholds
from recon.web import forms
from recon.web.access import needs
from recon.web.pages import page
from recon.web.settings_fields import Setting, beside_their_fields, changes_in, version
from recon.web.shelf import area, book
from reports.schedules.clause_words import formula_in_words
from reports.schedules.readings import COMPOUNDING, DAY_COUNTS, INTEREST_BASES

pages = area("settings", "/settings")
Groups = dict[str, list[Setting]]


def _company(_: Terms) -> Groups:
    def text(key: str, label: str, hint: str) -> Setting:
        return Setting(("filing", key), label, hint)

    return {
        "Company": [
            Setting(("company",), "Name"),
            Setting(("address",), "Address", "On one line. It heads each document."),
        ],
        "Filing particulars": [
            text("tariff_sheets", "Tariff sheets", "The rider's sheets, such as 27 - 27.099."),
            text("tariff_number", "Tariff number", "The number of your schedule of rates."),
            text("prices_posted_at", "Prices posted at", "The web address of hourly prices."),
        ],
    }


def _documents(_: Terms) -> Groups:
    def text(key: str, label: str, hint: str = "") -> Setting:
        return Setting(("documents", key), label, hint)

    def lines(key: str, label: str, hint: str) -> Setting:
        return Setting(("documents", key), label, hint, "lines")

    by_year = "Such as 09-0123. Or a line for each year, such as 2008 = 09-0123."
    return {
        "The proceeding": [
            Setting(("documents", "docket"), "Docket", by_year, "pairs"),
            lines("before", "Before", "The tribunal, as it heads the cover."),
            lines(
                "caption", "Caption", "The lines of the case's name. {year} stands for the year."
            ),
            text("exhibit", "The report's exhibit number"),
            text("testimony_exhibit", "The testimony's exhibit number"),
            text("page_label", "Page label", f"Such as {PAGE_LABEL}."),
        ],
        "People": [
            lines(
                "addressees",
                "Addressees",
                "One on each line. Blank for those that the rider names.",
            ),
            lines("service_list", "Service list", "One on each line."),
            text("officer", "Officer", "Who verifies the annual report."),
            text("officer_title", "Officer's title"),
            text("witness", "Witness"),
            text("witness_title", "Witness's title"),
        ],
    }


def _readings(terms: Terms) -> Groups:
    return {"": list(_readings_of(terms))}


def _readings_of(terms: Terms) -> Iterator[Setting]:
    """Those that bear on this rider."""
    rider = terms.rider

    def choice(key: str, label: str, hint: str, choices: dict[str, str]) -> Setting:
        return Setting(("settings", key), label, hint, "choice", choices)

    if rider.orders:
        hint = "Whether interest on an ordered amount itself bears interest, up to the decision."
        yield choice("compounding", "Interest on orders", hint, COMPOUNDING)
        hint = "What part of a year's rate each day of that interest bears."
        yield choice("day_count", "Day count", hint, DAY_COUNTS)
    if rider.interest.on_balance:
        bases = {key: words.format(less="") for key, words in INTEREST_BASES.items()}
        hint = "Each month bears a twelfth of the year's rate on this amount."
        yield choice("interest_base", "Balance that bears interest", hint, bases)
    if rider.contingency:
        hint = (
            f"The {rider.contingency.name} recovers only what replacement supply costs above its "
            "base. If the base is left out here, as the literal text has it, no factor recovers it."
        )
        cost = f"the {rider.supply.name}'s cost"
        choices = {"true": f"Added to {cost}", "false": f"Left out of {cost}"}
        yield choice("contingency_base_in_cost", "Base cost of contingency supply", hint, choices)
    if rider.zones:
        hint = "Whether each rate zone has a balance of its own. The first close fixes this."
        yield choice("rate_zones", "Rate zones", hint, {"false": "One balance", "true": "By zone"})
        hint = "Over how many months a zone's last balance is billed, once the zones merge."
        yield Setting(
            ("settings", "zone_amortization_months"), "Zones' amortization", hint, "whole"
        )
    for category in (name for name in rider.adjustable_lag if name in terms.categories):
        hint = f"Months from a cost to its bill. Blank for {rider.lag}. The first close fixes this."
        yield Setting(("settings", "lag", category), f"Lag of {category}", hint, "whole")
    hint = "The number of this book's first sheet, if earlier ones were filed without it."
    if rider.has_factor:
        yield Setting(("settings", "first_sheet_number"), "First sheet number", hint, "whole")


def _thresholds(terms: Terms) -> Groups:
    return {
        "": [
            Setting(
                ("settings", "thresholds", key),
                (field.description or key).replace("kWh", terms.rider.factor.quantity),
                f"Blank for the usual {field.default}.",
                "whole" if field.annotation is int else "number",
            )
            for key, field in Thresholds.model_fields.items()
            if terms.rider.has_factor or key.startswith(("deferral", "order"))
        ]
    }


PARTS = {
    "company": _company, "documents": _documents, "readings": _readings, "thresholds": _thresholds,
}  # fmt: skip


def _as_in_force() -> Config:
    """The rider file gives some defaults."""
    return book().settings().model_copy(update={"settings": book().terms.settings})


def _groups(part: str) -> Groups:
    return (PARTS.get(part) or abort(404))(book().terms)


@pages.get("/")
@needs(ANYONE)
def index() -> Response:
    return form("company")


@pages.get("/<part>")
@needs(ANYONE)
def form(part: str) -> Response:
    seen = book().settings_version()  # First, or a change just after it could pass unseen.
    return page(
        "settings/form.html", part=part, groups=_groups(part), values=_as_in_force(),
        version=seen, kinds=FILE_KINDS,
    )  # fmt: skip


@pages.post("/<part>")
@needs(PREPARERS)
def save(part: str) -> Response:
    settings = [each for group in _groups(part).values() for each in group]
    changes = changes_in(settings)
    changes |= {("documents", key): None for key in FILE_KINDS if forms.typed(f"remove-{key}")}
    logo, template = forms.upload("logo"), forms.upload("template")
    if not (changes or logo or template):
        return forms.done("Nothing was changed.")
    with beside_their_fields(settings):
        book().change_settings(changes, logo=logo, template=template, version=version())
    return forms.done("The settings are saved.")


@pages.get("/rider")
@needs(ANYONE)
def rider() -> Response:
    seen, terms = book().settings_version(), book().terms
    others = [name for name in terms.rider.categories if name not in terms.categories]
    # These words cover the step itself, and none of the Illinois tariffs' further provisions.
    is_simple = not (terms.rider.contingency or terms.rider.amortization or terms.rider.charges)
    formula = list(formula_in_words(terms.rider, terms.settings.interest_base)) if is_simple else []
    return page("settings/rider.html", terms=terms, formula=formula, others=others, version=seen)


@pages.post("/rider")
@needs(PREPARERS)
def add_category() -> Response:
    name, own = forms.required("category"), book()
    with beside_their_fields([]):
        categories = [*(own.settings().categories or own.terms.rider.categories), name]
        own.change_settings({("categories",): categories}, version=version())
    return forms.done(f"{name} is added. Each open month now needs its figures too.")
