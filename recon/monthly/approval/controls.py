"""Whether a book needs approval. book.toml turns it on, and only a recorded event turns it off."""

from recon.core.errors import ReconError
from recon.ledger.reader import Reader
from recon.ledger.writer import Writer

CONTROLS = "controls"


class SecondPersonNeededError(ReconError):
    """One person cannot do this alone. The command line exits with 1."""

    code = "approval_needed"


def is_recorded_on(ledger: Reader) -> bool:
    events = ledger.events(CONTROLS)
    return bool(events and events[-1].detail["approval"])


def is_required(ledger: Reader, stated: bool) -> bool:
    return stated or is_recorded_on(ledger)


def record_if_turned_on(ledger: Writer, stated: bool) -> None:
    """It goes in with whatever is recorded next, so that an edit of book.toml cannot undo it."""
    if stated and not is_recorded_on(ledger):
        ledger.add_preamble(CONTROLS, {"approval": True})


def turn_off(ledger: Writer, stated: bool, reason: str) -> None:
    if stated:
        raise ReconError(
            "book.toml has approval = true under [controls]. Change that to false first.",
            code="conflict",
        )
    if not is_recorded_on(ledger):
        raise ReconError("Approval is not on in this book.", code="conflict")
    ledger.finish(CONTROLS, {"approval": False, "reason": reason})


def refuse_unless_required(
    ledger: Reader, stated: bool, instead: str = "close its months with «Close»"
) -> None:
    if not is_required(ledger, stated):
        raise ReconError(
            "This book does not use approval. Put approval = true under [controls] in book.toml, "
            f"or {instead}.",
            code="conflict",
        )
