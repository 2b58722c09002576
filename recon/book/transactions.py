"""The one way in which a book is written to."""

from collections.abc import Iterator
from contextlib import contextmanager

from recon.book.environment import current_user
from recon.book.expected_state import require_head
from recon.book.reading import BookReading
from recon.book.roles import APPROVERS, PREPARERS, NotAllowedError
from recon.ledger.writer import Writer
from recon.monthly.approval.controls import record_if_turned_on


class BookTransactions(BookReading):
    @property
    def user(self) -> str:
        return self.person.name if self.person else self._user or current_user()

    def _require_an_approver_alone(self) -> None:
        """Or one person could turn approval off, and then close their own work."""
        self.require(APPROVERS, "turn approval off")
        if self.person and self.may(PREPARERS):
            raise NotAllowedError(
                "Only an approver who is not also a preparer can turn approval off."
            )

    @contextmanager
    def _writing(self, expect: str | None) -> Iterator[Writer]:
        """Every change goes through here. The head is compared under the write lock."""
        with self.ledger.writing(self.user, self.person is not None) as ledger:
            require_head(ledger, expect)
            record_if_turned_on(ledger, self._states_approval)
            yield ledger
