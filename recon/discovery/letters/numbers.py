"""Which lines of a letter start a request, and what suggests that one was missed."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from recon.core.grouping import grouped
from recon.core.wording import first_few
from recon.discovery.letters.lines import Line

LEAD = r"(?i:(?:staff )?(?:data )?request|question|interrogatory|item)(?i: no\.?| number)?:? ?#?"
INITIALS = r"(?!(?:NO|PART|PAGE|RIDER|SECTION)\b)(?:Staff|[A-Z]{2,8})(?:[- /][A-Z]{2,8}){0,2}[- ]?"
SET = r"\d{1,2}[.\-–]"
END = r"(?P<count>\d{1,3})(?:\.? ?\((?P<part>[a-z])\))?(?:[.:)]? +[-–—]? *|[.:)]?$)"
FORMS = [
    re.compile(pattern + END)
    for pattern in (
        rf"(?:{LEAD})?(?P<series>{INITIALS}{SET})",
        rf"(?:{LEAD})?(?P<series>{INITIALS})",
        rf"{LEAD}(?P<series>(?:{SET})?)",
        r"(?P<series>\d{1,2}\.)",
        r"(?P<series>)(?=\d+[.)])",
    )
]
"""The most particular first. A letter's requests are in the first form that starts a line."""
MENTION = re.compile(rf"\b(?P<series>{INITIALS}{SET})(?P<count>\d{{1,3}})\b")
RANGE = re.compile(r"(?i)(through|thru|to|and|[-–—] ?(\w+[- ])?\d|,)")


@dataclass(frozen=True)
class Start:
    index: int
    """Of its line."""
    series: str
    count: str
    rest: str

    @property
    def number(self) -> str:
        return self.series + self.count

    @property
    def key(self) -> tuple[str, int]:
        return _key(self.series, self.count)


def _key(series: str, count: str) -> tuple[str, int]:
    return re.sub(r"\W", "", series).casefold(), int(count)


def starts_in(lines: Sequence[Line]) -> tuple[list[Start], list[str]]:
    """With cautions, for a person to compare with the letter."""
    by_form = [list(_starts(lines, form)) for form in FORMS]
    # One stray line, such as an address, must not outrank a whole list in a plainer form.
    starts = next((s for s in by_form if len(s) > 1 or (s and s[0].key[1] == 1)), None)
    starts = starts or next(filter(None, by_form), [])
    cautions = []
    restarts = [at for at, (a, b) in enumerate(pairwise(starts), 1) if b.key == (a.key[0], 1)]
    if restarts and not starts[0].series:
        starts = starts[restarts[-1] :]
        cautions.append(
            "The letter has more than one list that starts at 1. The last was read as the "
            "requests, and the others are in the text that was not."
        )
    return starts, [*cautions, *_gaps(starts), *_only_mentioned(lines, starts)]


def _starts(lines: Sequence[Line], form: re.Pattern[str]) -> Iterator[Start]:
    last: tuple[str, int] | None = None
    for index, line in enumerate(lines):
        if line.is_aside or not (found := form.match(line.text)):
            continue
        rest = line.text[found.end() :]
        start = Start(index, found["series"], found["count"], rest)
        if found["part"] and start.key == last:
            continue  # A sub-part that repeats its request's number.
        is_next = start.key == (last[0], last[1] + 1) if last else start.key[1] == 1
        has_ended = not line.is_wrapped or lines[index - 1].text.endswith((".", "?"))
        is_reference = rest[:1].islower() or (RANGE.match(rest) and not rest[0].isupper())
        is_range = re.fullmatch(rf"({INITIALS})?({SET})?\d+\.?", rest)
        if (
            (is_next or has_ended)
            and not is_range
            and not (is_reference and not (is_next and last))
        ):
            part = f"({found['part']}) " if found["part"] else ""
            yield Start(index, start.series, start.count, part + rest)
            last = start.key


def _gaps(starts: Sequence[Start]) -> Iterator[str]:
    for series in grouped(starts, lambda start: start.key[0]).values():
        counts, first = {start.key[1] for start in series}, series[0]
        missing = [n for n in range(1, max(counts)) if n not in counts]
        if names := [f"{first.series}{n:0{len(first.count)}}" for n in missing]:
            yield f"The numbers skip {first_few(names)}. See whether the letter does too."


def _only_mentioned(lines: Sequence[Line], starts: Sequence[Start]) -> Iterator[str]:
    """Another set's number is a reference. One of this set should have been read."""
    read = {start.key for start in starts}
    series = {name for name, _ in read}
    mentions = (found for line in lines for found in MENTION.finditer(line.text))
    keyed = {_key(found["series"], found["count"]): found[0] for found in mentions}
    if unread := [name for key, name in keyed.items() if key not in read and key[0] in series]:
        yield f"The letter names {first_few(unread)}, and no request was read under that number."
