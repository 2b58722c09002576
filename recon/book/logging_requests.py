"""The calls that keep the log of data requests."""

import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from recon.book.transactions import BookTransactions
from recon.core.errors import ReconError
from recon.core.paths import AnyFile, NamedBytes, file_of
from recon.core.periods import AnyDay
from recon.filing.recording import day_of, required_text
from recon.intake.files import file_content

if TYPE_CHECKING:
    from recon.discovery.letters.reading import Letter
    from recon.discovery.request_log import RequestLog


class BookRequestLog(BookTransactions):
    def read_letter(self, letter: AnyFile) -> "Letter":
        """What a letter asks, for a person to confirm. Writes nothing."""
        from recon.discovery.letters.reading import read_letter

        return read_letter(file_of(letter))

    def requests(self, docket: str | None = None) -> "RequestLog":
        """Each logged request, with its owner, witness, due date and state."""
        from recon.discovery.request_log import request_log

        with self.ledger.reading() as ledger:
            return request_log(ledger, docket)

    def log_requests(
        self,
        letter: AnyFile,
        *,
        docket: str | None = None,
        due: AnyDay | None = None,
        requested_by: str | None = None,
        corrected: Sequence[tuple[str, str]] | None = None,
        expect: str | None = None,
    ) -> "RequestLog":
        """Keep a letter, and log its requests. `docket` and `due` take the place of its own.

        `corrected` is each request's number and words, where a person has put the reading right.
        """
        from recon.discovery.letters.reading import typed_request
        from recon.discovery.request_log import log_requests

        file = file_of(letter)
        content = file_content(file)
        read = self.read_letter(NamedBytes(file.name, content))
        docket, day = docket or read.docket, day_of(due, "«Due»") if due else read.due
        if not (docket and day):
            what = "due date. Give it with «Due»" if docket else "docket. Give it with «Docket»"
            raise ReconError(f"Nothing was logged, since {file.name} does not state one {what}.")
        docket, asker = required_text(docket, "«Docket»"), _party(requested_by or read.requested_by)
        as_read = {(each.number, each.whole_text): each for each in read.requests}
        asked = (
            read.requests
            if corrected is None
            else [
                as_read.get((number, text))
                or typed_request(
                    required_text(number, "A number"), required_text(text, f"The text of {number}")
                )
                for number, text in corrected
            ]
        )
        with self._writing(expect) as ledger:
            return log_requests(ledger, asked, docket, day, asker, (file.name, content))

    def add_request(
        self,
        number: str,
        text: str,
        *,
        docket: str,
        due: AnyDay,
        requested_by: str | None = None,
        expect: str | None = None,
    ) -> "RequestLog":
        """Log one request that came without a letter that can be read."""
        from recon.discovery.letters.reading import typed_request
        from recon.discovery.request_log import initials, log_requests

        asked = typed_request(required_text(number, "The number"), required_text(text, "«Text»"))
        docket = required_text(docket, "«Docket»")
        alike = (r for r in self.requests(docket) if initials(r.number) == initials(number))
        asker = _party(requested_by or next((r.requested_by for r in alike), None))
        day = day_of(required_text(due, "«Due»") if isinstance(due, str) else due, "«Due»")
        with self._writing(expect) as ledger:
            return log_requests(ledger, [asked], docket, day, asker)

    def update_requests(
        self,
        numbers: str | Iterable[str] = (),
        *,
        docket: str | None = None,
        owner: str | None = None,
        witness: str | None = None,
        due: AnyDay | None = None,
        state: str | None = None,
        text: str | None = None,
        whole: bool = False,
        reason: str = "",
        expect: str | None = None,
    ) -> "RequestLog":
        """Change what is given, for these requests or, with none named, for all still owed.

        With `whole`, a `text` that has no sub-parts leaves the request with none.
        """
        from recon.discovery import request_log as log
        from recon.discovery.letters.reading import typed_request

        names = {"owner": owner, "witness": witness, "state": state and state.casefold()}
        changes: dict[str, object] = {
            key: name.strip() and required_text(name, f"The {key}")
            for key, name in names.items()
            if name is not None
        }
        wanted = [numbers] if isinstance(numbers, str) else list(numbers)
        part = re.fullmatch(r"(.*\d) ?\((\w+)\)", wanted[0]) if text and len(wanted) == 1 else None
        if due:
            changes["due"] = day_of(due, "«Due»")
        if text is not None:
            asked = typed_request("", required_text(text, "«Text»"))
            changes |= {"text": asked.text} | (
                {"parts": asked.parts} if asked.parts or whole else {}
            )
        why = reason.strip() and required_text(reason, "«Reason»")
        with self._writing(expect) as ledger:
            chosen = log.chosen_requests(
                log.request_log(ledger), [part[1]] if part else wanted, docket
            )
            if part and text:
                changes |= {"text": chosen[0].text, "parts": chosen[0].with_part(part[2], text)}
            return log.update_requests(ledger, chosen, changes, why)


def _party(name: str | None) -> str:
    if not name:
        raise ReconError("Nothing was logged. Say which party asks, such as Staff, with «From».")
    return required_text(name, "«From»")
