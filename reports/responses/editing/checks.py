"""What an edit may not do unseen: alter a figure, or take a passage out of its brackets."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher

from recon.discovery.confidential import passages
from recon.discovery.ordinary_words import is_listed
from recon.discovery.placeholders import PLACEHOLDER
from reports.responses.editing.sections import Field, Section

TAGGED = re.compile(r"\{\s*([0-9]+)\s*:([^{}]*)\}")
NUMBER = re.compile(r"\$\s?\(?[0-9](?:[0-9,.]*[0-9])?\)?|[0-9]+(?:[.,][0-9]+)*")
CHANGES_IT = re.compile(
    r"(?:[0-9$−]|(?<![\w}])[-–])\{[^{}]*\}|\(\{[^{}]*\}\)"
    r"|\{[^{}]*\}(?:[.,]?[0-9]|\s?%|[kKM]\b|\s?(?:thousand|million|billion)\b)"
)
"""A sign, a digit or a scale just outside the braces."""
WORD = re.compile(r"\{[^{}]*\}|[0-9]+(?:[.,][0-9]+)*|[^\W\d_]+")
RUN = 4
"""So many words in a row give a passage away, however ordinary each is."""


@dataclass
class Findings:
    faults: list[tuple[str, str]] = field(default_factory=list)
    """Each with its remedy."""
    notes: list[str] = field(default_factory=list)


def with_placeholders(text: str, section: Section, old: Field, found: Findings) -> str:
    """The edited text, with each figure that is as it was a placeholder again."""
    where = f'under "{old.heading}"'
    remedy = "Put it back as it was. A figure changes only when the ledger is corrected."
    before = len(found.faults)

    def restored(tag: re.Match[str]) -> str:
        name = section.figures.get(tag[1])
        if name is None or not old.has_placeholders:
            why = f"{where}, {tag[0]} is not one of the figures of this answer."
            found.faults.append((why, "Remove it, or write a placeholder such as {A total}."))
        elif tag[2].strip() != section.value(name):
            label, value = section.quoted[name].label, section.value(name)
            why = f"{where}, the figure {value} ({label}) was altered to {tag[2].strip()}."
            found.faults.append((why, remedy))
        return f"{{{name}}}"

    text = TAGGED.sub(restored, text)
    if not old.has_placeholders or len(found.faults) > before:
        return text
    for touched in Counter(CHANGES_IT.findall(text)) - Counter(CHANGES_IT.findall(old.source)):
        names = [name for name in PLACEHOLDER.findall(touched) if name in section.quoted]
        for name in names:
            shown = touched.replace(f"{{{name}}}", section.value(name))
            why = f'{where}, the figure {section.value(name)} now reads as "{shown}".'
            found.faults.append((why, remedy))
    gone = Counter(PLACEHOLDER.findall(old.source)) - Counter(PLACEHOLDER.findall(text))
    for name in (name for name in gone if name in section.quoted):
        label, value = section.quoted[name].label, section.value(name)
        if typed := _numbers(text) - _numbers(old.source):
            why = (
                f"{where}, the figure {value} ({label}) is gone from its braces, and "
                f"{', '.join(typed)} is typed there."
            )
            other = "If you mean to drop the figure, make that change in the requests file."
            found.faults.append((why, f"Put it back with its braces. {other}"))
        else:
            found.notes.append(f"The figure {value} ({label}) no longer stands {where}.")
    return text


def _numbers(text: str) -> Counter[str]:
    return Counter(NUMBER.findall(PLACEHOLDER.sub(" ", text)))


class Passages:
    """The words that a set had only within its confidential passages."""

    def __init__(self, texts: Iterable[str]) -> None:
        pieces = [(_words(piece), marked) for text in texts for piece, marked in passages(text)]
        public = [words for words, marked in pieces if not marked]
        secret = {run for words, marked in pieces if marked for run in _telling(words)}
        self._sizes = {len(run) for run in secret}
        self._secret = secret - {run for words in public for run in self._runs(words)}

    def check(self, old: Field, text: str, found: Findings) -> None:
        was, now = _flagged(old.source), _flagged(text)
        public = (_words(piece) for piece, marked in passages(text) if not marked)
        bared = [run for words in public for run in self._runs(words) if run in self._secret]
        bared += _unmarked(was, now)
        if bared:
            longest = max(bared, key=len)
            words = " ".join(longest)
            found.faults.append((
                f'under "{old.heading}", "{words}" was in a confidential passage, and now stands '
                "outside one.",
                "Put [[ and ]] around it again. To make it public, remove them in the requests "
                "file.",
            ))  # fmt: skip
        elif text.count("[[") < old.source.count("[["):
            found.notes.append(
                f'A confidential passage is gone from "{old.heading}". Check that no new words '
                "there say the same in public."
            )

    def _runs(self, words: Sequence[str]) -> Iterator[tuple[str, ...]]:
        for size in sorted(self._sizes):
            yield from (tuple(words[n : n + size]) for n in range(len(words) - size + 1))


def _telling(words: Sequence[str]) -> Iterator[tuple[str, ...]]:
    """Each of a passage's unusual words, and each run of its words."""
    yield from ((word,) for word in words if len(word) > 2 and not is_listed(word))
    if (size := min(RUN, len(words))) > 1:
        yield from (tuple(words[n : n + size]) for n in range(len(words) - size + 1))


def _unmarked(
    was: Sequence[tuple[str, bool]], now: Sequence[tuple[str, bool]]
) -> Iterator[tuple[str, ...]]:
    """Words that stand where they did, without their brackets."""
    matcher = SequenceMatcher(None, [w for w, _ in was], [w for w, _ in now], autojunk=False)
    for old, new, size in matcher.get_matching_blocks():
        pairs = zip(was[old : old + size], now[new : new + size], strict=True)
        bared = tuple(word for (word, before), (_, after) in pairs if before and not after)
        if bared and (size > 2 or not all(map(is_listed, bared))):
            yield bared


def _words(text: str) -> list[str]:
    return WORD.findall(text.casefold())


def _flagged(text: str) -> list[tuple[str, bool]]:
    return [(word, marked) for piece, marked in passages(text) for word in _words(piece)]
