"""Whatever goes wrong, as words for the person at the browser."""

import logging

from recon.core.errors import ReconError
from recon.web.doors import MOST_UPLOADED, WAIT_SECONDS

REOPEN = "Open the link that is shown in rider-recon's own window."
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
    429: ("Too many wrong links", f"Wait {WAIT_SECONDS} seconds. {REOPEN}"),
}
UNREADABLE = ("That could not be read", "Go back, reload the page, and try again.")
BY_CODE = {
    "busy": (503, "The book is in use"),
    "ledger_unavailable": (503, "The book cannot be reached"),
    "newer_release": (409, "The book is from a newer release"),
    "not_found": (404, "That is not in the book"),
}
OTHERWISE = (400, "This cannot be shown")


class OwnFaultError(ReconError):
    code = "inconsistent"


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
