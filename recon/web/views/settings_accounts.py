"""The accounts that the journal posts to, and the columns that the general ledger takes."""

from werkzeug import Response

from recon.book.roles import ANYONE, PREPARERS
from recon.filing.journal_accounts import DEFAULTS
from recon.filing.journal_layout import AMOUNTS, DATES, TEXTS
from recon.web import forms
from recon.web.access import needs
from recon.web.pages import page
from recon.web.settings_fields import Setting, beside_their_fields, changes_in, version
from recon.web.shelf import area, book

pages = area("settings_accounts", "/settings/accounts")
ROLES = {
    "deferral": "The deferred balance", "damages_held": "Default damages held",
    "cost": "Cost deferred", "recovery": "Deferred cost recovered",
    "interest_income": "Interest income", "interest_expense": "Interest expense",
    "orders": "Ordered adjustments", "procurement": "Procurement cost deferred",
    "damages_received": "Default damages received", "opening": "Opening balances",
}  # fmt: skip
YES_OR_NO = {"true": "Yes", "false": "No"}
SEPARATORS = {",": "Comma", ";": "Semicolon", "|": "Bar", "tab": "Tab"}
COLUMNS = (
    "A line for each, in order, such as Account = {account} or Source = RIDER. Blank for the usual "
    f"columns. In braces can stand: {', '.join((*TEXTS, *DATES, *AMOUNTS))}."
)


def _groups() -> dict[str, list[Setting]]:
    shared = [
        Setting(("accounts", r), ROLES[r], f"Blank for {name}.") for r, name in DEFAULTS.items()
    ]
    own = {
        f"Other accounts for {name}": [Setting(("categories", name, r), ROLES[r]) for r in DEFAULTS]
        for name in book().terms.categories
    }
    layout = [
        Setting(("columns",), "Columns", COLUMNS, "pairs"),
        Setting(("layout", "date_format"), "Dates", "Such as MM/DD/YYYY."),
        Setting(("layout", "sides"), "Words for debit and credit", "One on each line.", "lines"),
        Setting(("layout", "delimiter"), "Between columns", "", "choice", SEPARATORS),
        Setting(("layout", "header"), "A first row of headings", "", "choice", YES_OR_NO),
        Setting(("layout", "zeros"), "0.00 on the side with no amount", "", "choice", YES_OR_NO),
    ]
    return {"": shared, **own, "The columns that your general ledger takes": layout}


@pages.get("")
@needs(ANYONE)
def form() -> Response:
    seen = book().settings_version()
    return page(
        "settings/form.html", part="accounts", groups=_groups(), version=seen,
        values=book().journal_accounts(),
    )  # fmt: skip


@pages.post("")
@needs(PREPARERS)
def save() -> Response:
    settings = [each for group in _groups().values() for each in group]
    if not (changes := changes_in(settings)):
        return forms.done("Nothing was changed.")
    with beside_their_fields(settings):
        book().change_journal_accounts(changes, version=version())
    return forms.done("The accounts are saved.")
