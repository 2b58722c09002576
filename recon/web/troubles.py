"""Whatever goes wrong, as words for the person at the browser."""

import logging

from recon.core.errors import ReconError
from recon.web.guarding import MOST_UPLOADED
from recon.web.slowing import FIRST_WAIT_SECONDS, LONGEST_WAIT_SECONDS

REOPEN = "Open the link that is shown in rider-recon's own window."
WAIT = (
    f"Wait {FIRST_WAIT_SECONDS} seconds. Each further wrong try doubles the wait, up to "
    f"{LONGEST_WAIT_SECONDS // 60} minutes."
)
BY_STATUS = {
    401: ("Open your link", f"This browser is not signed in, or its time has run out. {REOPEN}"),
    403: ("Nothing was done", "That form is out of date, or came from another site. Reload it."),
    404: ("There is no such page", "Check the address, or start again from the first page."),
    405: ("Nothing was done", "That address is for a form. Use the page that the form is on."),
    413: (
        "That is too large",
        f"Nothing was read. Send up to {MOST_UPLOADED // 2**20} MB of files at a time.",
    ),
    421: ("Wrong address", REOPEN),
    429: ("Too many wrong links", f"{WAIT} {REOPEN}"),
}
WHEN_SHARED = {
    421: ("Wrong address", "Use the address that your administrator gave you."),
    429: ("Too many wrong tries", WAIT),
}
UNREADABLE = ("That could not be read", "Go back, reload the page, and try again.")
BY_CODE = {
    "busy": (503, "The book is in use"),
    "ledger_unavailable": (503, "The book cannot be reached"),
    "newer_release": (409, "The book is from a newer release"),
    "not_allowed": (403, "This is not open to you"),
    "not_found": (404, "That is not in the book"),
}
OTHERWISE = (400, "This cannot be shown")


class OwnFaultError(ReconError):
    code = "inconsistent"


def words_for(status: int, is_shared: bool) -> tuple[str, str]:
    return (BY_STATUS | (WHEN_SHARED if is_shared else {})).get(status, UNREADABLE)


def as_recon_error(error: Exception) -> ReconError:
    if isinstance(error, ReconError):
        return error
    if isinstance(error, OSError):
        where = f"{error.filename}: " if error.filename else ""
        text = f"{where}{error.strerror or error}. Check that the folder is there and has room."
        return ReconError(text, code="file_access")
    logging.getLogger(__name__).error("A fault in rider-recon:", exc_info=error)
    return OwnFaultError(
        "This met a fault in rider-recon itself. A change to the book is kept whole or not at "
        "all, and its history shows which. The details are in rider-recon's own window."
    )
