"""A letter's requests, docket and due date. Each line goes into a request, or is shown apart."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from string import ascii_lowercase
from typing import Any

from recon.core.paths import File
from recon.core.periods import long_date
from recon.core.results import Result
from recon.core.wording import listed
from recon.discovery.letters.lines import Line, text_of
from recon.discovery.letters.numbers import Start, starts_in
from recon.system.word_files import refusal

MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
DOCKET = re.compile(r"(?i:docket|case)(?i: nos?\.?| number)?:? ?#? ?([A-Za-z-]*\d[\w/-]*\w)")
DUE = re.compile(
    r"(?i)\b(?:due|respon\w+|answers?|repl\w+|serve[d]?|furnish|provide[d]?|submit(?:ted)?)\b"
    r"(?:[^.]{0,160}?\b(?:by|before|later than|due(?: on)?)\b)?(?: date| on)?:? "
    r"(?:(?:the )?close of business,? |\d[\d:]* ?[ap]\.?m\.?,? )?(?:on )?(?:\w+day,? )?"
    r"(?P<day>[a-z]{3,9}\.? \d\d?(?:st|nd|rd|th)?,? \d{4}|\d\d?/\d\d?/\d{4}|\d{4}-\d\d-\d\d)"
)
CLOSING = re.compile(
    r"(?i)((sincerely|respectfully|very truly|cordially|regards)[\w ,]{0,20}$|cc:|dated:"
    r"|certificate of service|(please (contact|call|direct)|if you have) .{0,60}questions)"
)
PART = re.compile(r"\(?([A-Za-z]|\d{1,2})[.)](?: +|$)")
ITEM = re.compile(r"(\(?(\w|[ivx]+|\d\d)[.)]|•) ")


@dataclass(frozen=True)
class AskedPart:
    label: str
    text: str


@dataclass(frozen=True)
class Asked:
    number: str
    text: str
    parts: tuple[AskedPart, ...] = ()
    where: str = ""

    @property
    def whole_text(self) -> str:
        return "\n".join(filter(None, [self.text, *(f"({p.label}) {p.text}" for p in self.parts)]))


@dataclass(frozen=True)
class Letter(Result):
    columns = ("number", "text", "where")

    file: str
    docket: str | None
    due: date | None
    requests: tuple[Asked, ...]
    other_text: tuple[str, ...]
    """All that was not read as a request."""
    cautions: tuple[str, ...]
    requested_by: str | None

    def rows(self) -> list[dict[str, Any]]:
        return [{"number": r.number, "text": r.whole_text, "where": r.where} for r in self.requests]


def read_letter(file: File) -> Letter:
    text = text_of(file)
    lines = text.lines
    starts, doubts = starts_in(lines)
    if not starts:
        remedy = "Check that it is the letter, or type each with «Add a request»."
        raise refusal(file, "has no numbered request, such as ENG 1.01.", remedy, "invalid_input")
    requests, other = [], [line for line in lines[: starts[0].index] if not line.is_aside]
    for start, end in zip(starts, [*(s.index for s in starts[1:]), len(lines)], strict=True):
        own = [line for line in lines[start.index + 1 : end] if not line.is_aside]
        closes = (at for at, line in enumerate(own) if CLOSING.match(line.text))
        cut = next(closes, len(own)) if start is starts[-1] else len(own)
        if cut > 0 and start is not starts[-1] and _is_heading(own[cut - 1], start, own[: cut - 1]):
            cut -= 1
            doubts.append(
                f'"{own[cut].text}" was read as a heading, not as part of {start.number}.'
            )
        if any(line.in_table for line in own[:cut]) and not lines[start.index].in_table:
            doubts.append(f"{start.number} has a table, whose cells were read as plain lines.")
        requests.append(_asked(start, lines[start.index].where, own[:cut]))
        other += own[cut:]
    apart = [*_paragraphs(other), *dict.fromkeys(line.text for line in lines if line.is_aside)]
    words = " ".join(apart)
    dockets = list(dict.fromkeys(DOCKET.findall(words)))
    days = list(dict.fromkeys(filter(None, (_day(found["day"]) for found in DUE.finditer(words)))))
    cautions = (
        *text.cautions,
        *doubts,
        *_faults(requests),
        *_not_one("docket", dockets, "«Docket»"),
        *_not_one("due date", [long_date(day) for day in days], "«Due»"),
    )
    asker = "Staff" if re.search(r"(?i)\bstaff\b", words) else None
    cautions += ("The letter does not name Staff. Give the party with «From».",) * (not asker)
    docket, due = dockets[0] if len(dockets) == 1 else None, days[0] if len(days) == 1 else None
    return Letter(file.name, docket, due, tuple(requests), tuple(apart), cautions, asker)


def _is_heading(line: Line, start: Start, above: Sequence[Line]) -> bool:
    """A few capitalized words with no stop, standing alone after a finished sentence."""
    words = [word for word in line.text.split() if len(word) > 3]
    is_title = 0 < len(words) <= 8 and not any(word[0].islower() for word in words)
    is_alone = not line.is_wrapped and (above[-1].text if above else start.rest).endswith(
        (".", "?")
    )
    return is_title and is_alone and line.text[-1].isalnum() and not line.text.startswith("(")


def typed_request(number: str, text: str) -> Asked:
    """A request that a person types or pastes. Its sub-parts are found as a letter's are."""
    lines = [Line(" ".join(line.split()), "") for line in text.splitlines()]
    return _asked(Start(0, number, "", ""), "", lines)


def _asked(start: Start, where: str, lines: Sequence[Line]) -> Asked:
    """A label starts a sub-part only in its turn, so a nested (i) stays in the part above it."""
    labels, groups = [""], list[list[Line]]([[]])
    for line in (Line(start.rest, where), *lines):
        text = line.text.removeprefix(start.number).strip()
        if (found := PART.match(text)) and found[1] in _next_labels(labels[-1]):
            labels.append(found[1])
            groups.append([Line(text[found.end() :], line.where)])
        else:
            groups[-1].append(line)
    texts = ["\n".join(_paragraphs(group)) for group in groups]
    return Asked(start.number, texts[0], tuple(map(AskedPart, labels[1:], texts[1:])), where)


def _next_labels(label: str) -> tuple[str, ...]:
    if not label:
        return "a", "A", "1"
    if label.isdigit():
        return (str(int(label) + 1),)
    return (chr(ord(label) + 1),) if label.lower() in ascii_lowercase[:-1] else ()


def _paragraphs(lines: Sequence[Line]) -> list[str]:
    texts: list[str] = []
    for line in (line for line in lines if line.text):
        if texts and line.is_wrapped and not ITEM.match(line.text):
            texts[-1] += ("" if re.search(r"\w-$", texts[-1]) else " ") + line.text
        else:
            texts.append(line.text)
    return texts


def _day(text: str) -> date | None:
    numbers = [int(digits) for digits in re.findall(r"\d+", text)]
    with suppress(ValueError):
        if text[0].isalpha():
            return date(numbers[1], MONTHS.index(text[:3].lower()) + 1, numbers[0])
        return date(numbers[2], numbers[0], numbers[1]) if "/" in text else date(*numbers)
    return None


def _faults(requests: Sequence[Asked]) -> Iterator[str]:
    if twice := [n for n, times in Counter(r.number for r in requests).items() if times > 1]:
        yield f"More than one request is numbered {listed(twice)}. Each is kept."
    if empty := [request.number for request in requests if not request.whole_text]:
        yield f"No words were read for {listed(empty)}."


def _not_one(what: str, found: Sequence[str], option: str) -> Iterator[str]:
    if not found:
        yield f"No {what} was found. Give it with {option}."
    elif len(found) > 1:
        yield f"The {what} could be any of {'; '.join(found)}. Give it with {option}."
