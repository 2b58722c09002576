"""The search that every public version passes before it is written."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache

from recon.core.errors import InputError, Place, Problem
from recon.core.names import letters
from recon.core.wording import counted
from recon.discovery.bare_passages import IN_A_PASSAGE
from recon.discovery.secret_words import REMOVED, Secret, Secrets, overlapping
from reports.public.file_text import texts_of

PASSAGE = "a passage that the response marks as confidential"
FIGURE = re.compile(r"-?[0-9]+(\.[0-9]+)?")


@dataclass(frozen=True)
class Leak:
    word: str
    """As the file has it."""
    secret: Secret
    file: str
    where: str
    is_given: bool = False
    """Whether the file is the user's own, which the product never alters."""


class LeakError(InputError):
    """A public version would name a secret. Each word is one problem, at its first place."""


def leaks_in(files: Mapping[str, bytes], secrets: Secrets) -> Iterator[Leak]:
    """Each secret in the files' names, text and properties."""

    @cache
    def found_in(text: str) -> list[tuple[str, Secret]]:
        found = [] if FIGURE.fullmatch(text) else secrets.found_in(text, finished=True)
        return [(" ".join(text[f.start : f.end].split()), f.secret) for f, *_ in overlapping(found)]

    for name in sorted(files, key=lambda name: (not name.endswith(".pdf"), name)):
        for where, text in texts_of(name, files[name]):
            yield from (Leak(word, secret, name, where) for word, secret in found_in(text))


def veiled(leaks: Iterable[Leak], is_cleared: bool) -> Iterator[Leak]:
    """The whole name that a word is part of may be a bidder's, which is restricted."""
    for leak in leaks:
        if leak.secret.is_part and not is_cleared:
            what = f"part of {leak.secret.what}"
            yield replace(
                leak, secret=leak.secret._replace(name=leak.word, what=what, is_part=False)
            )
        else:
            yield leak


def refuse_leaks(leaks: Iterable[Leak]) -> None:
    by_word: dict[str, list[Leak]] = {}
    for leak in dict.fromkeys(leaks):
        by_word.setdefault(letters(leak.word), []).append(leak)
    if by_word:
        raise LeakError(map(_problem, by_word.values()))


def _problem(leaks: list[Leak]) -> Problem:
    first, secret = leaks[0], leaks[0].secret
    what = f'part of {secret.what}, "{secret.name}"' if secret.is_part else secret.what
    others = counted(len(leaks) - 1, "other place")
    message = f'"{first.word}" is {what}, so nothing was written.'
    message += f" It is in {others} too." if leaks[1:] else ""
    redact = f'To print {REMOVED} instead, run «Redact» "{first.word}".'
    if secret.what.startswith(IN_A_PASSAGE):
        redact = f"Put [[ and ]] around it here too. {redact}"
    if secret.removed:
        redact = "It cannot be redacted there, so change the text that it comes from."
    if first.is_given:
        redact = "Take it out of that file: a box drawn over a word does not remove it."
    allow = f'If the public may read it, run «Allow» "{first.word}" with a «Reason».'
    if first.secret.what == PASSAGE:
        allow = "If the public may read it, do not mark it in the response."
    place = Place(", ".join(filter(None, [first.file, first.where])))
    return Problem(place, message, f"{redact} {allow}", code="confidential")
