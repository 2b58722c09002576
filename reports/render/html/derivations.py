"""The derivations that a page carries with it."""

from recon.core.derivation import Key
from reports.render.document import Amount
from reports.render.html.steps import Sources, Step, Steps


class Derivations(Steps):
    """Numbers the amounts that a page shows, and collects only what they lead to."""

    def __init__(self, sources: Sources) -> None:
        super().__init__(sources)
        self._subjects: list[tuple[Amount, str, str]] = []
        self._numbers: dict[tuple[Amount, str, str], int] = {}

    def number(self, amount: Amount, label: str, context: str) -> int | None:
        """None if it has no derivation. A report's own subtotal is known by `label`."""
        if not self.sources.explain(amount):
            return None
        return self.name_of(amount.key) if amount.key else self._numbered((amount, label, context))

    def name_of(self, key: Key) -> int:
        return self._numbered((Amount.of(self.sources.figures[key]), "", ""))

    def steps(self) -> list[Step]:
        """By number. Describing a step numbers its operands, so the list grows as it is read."""
        steps: list[Step] = []
        while len(steps) < len(self._subjects):
            steps.append(self.step(*self._subjects[len(steps)]))
        return steps

    def _numbered(self, subject: tuple[Amount, str, str]) -> int:
        if subject not in self._numbers:
            self._numbers[subject] = len(self._subjects)
            self._subjects.append(subject)
        return self._numbers[subject]
