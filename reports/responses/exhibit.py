"""An attachment once it has been drawn from the ledger, for one version."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from recon.core.derivation import Figure, Key
from recon.core.paths import NamedBytes
from recon.core.periods import Month
from recon.ledger.records import PostedEntry
from reports.render.document import Amount, Block, Heading, Schedule


@dataclass(frozen=True)
class Enclosure:
    """A file of the user's that goes with a response."""

    file: NamedBytes | None
    """None where this version withholds it."""
    count: int
    """How many Bates numbers it takes, in every version."""
    legend: str = ""


@dataclass(frozen=True)
class Exhibit:
    title: str
    blocks: Sequence[Block]
    detail: Sequence[Block] = ()
    """Printed after `blocks`. The workbook has the same on its Entries sheet."""
    offered: Mapping[str, Figure] = field(default_factory=dict)
    """What a placeholder may quote, by name."""
    own_figures: Mapping[Key, Figure] = field(default_factory=dict)
    """Those worked out for it, beside the ledger's."""
    entries: Sequence[PostedEntry] | None = None
    """Those behind its own figures."""
    months: Collection[Month] | None = None
    """Those that it is about. Its workbook starts from what they bring forward."""
    sources: Sequence[tuple[str, bytes]] = ()
    enclosure: Enclosure | None = None
    has_workbook: bool = True
    watched: Mapping[str, str] | None = None
    """What makes it stale by changing. By default, every amount in `blocks`."""

    def stated(self) -> Mapping[str, str]:
        if self.watched is not None:
            return self.watched
        seen: Counter[str] = Counter()
        found = {}
        for label, amount in _labelled(self.blocks):
            seen[label] += 1
            found[label + (f" ({seen[label]})" if seen[label] > 1 else "")] = str(amount)
        return found


def _labelled(blocks: Sequence[Block]) -> Iterator[tuple[str, Amount]]:
    heading = ""
    for block in blocks:
        if isinstance(block, Heading):
            heading = block.text
        for row in block.rows if isinstance(block, Schedule) else ():
            assert isinstance(block, Schedule)
            where = [heading, block.title, *map(str, row.cells[: block.key_columns])]
            for column, cell in zip(block.columns, row.cells, strict=False):
                if isinstance(cell, Amount):
                    yield ", ".join(filter(None, [*where, column.title])), cell
