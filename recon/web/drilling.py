"""What a figure on a page opens to."""

from reports.render.document import Amount


class Numbering:
    def number(self, amount: Amount, label: str, context: str) -> str | None:
        """None if it has no derivation."""
        return None
