"""Finding confidential names in text, however they are typed, and taking them out."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from recon.core.names import WORD, letters, without_legal_form
from recon.discovery.ordinary_words import DATE, is_listed

REMOVED = "[confidential]"
# Text is cut into pieces so that a name is found even inside "AcmeRefund2007". An amount or a hash
# is one piece.
PIECE = re.compile(
    r"[0-9a-f]{32,}|[0-9]+(?:[.,][0-9]+)*|[A-Z]+(?![^\W\d_A-Z])|[^\W\d_][^\W\d_A-Z]*"
)
BEFORE_A_NUMBER = re.compile(r"\b(invoice|account|contract|reference)s?\W*(no|number)?\W*$", re.I)
SHORTEST_WITH_SPACES = 5
"""Without this minimum, the reference "C-1" would be found in every "C 1" of a table."""
SHORTEST_LONE_NUMBER = 7
"""In a finished document, a shorter one is far more likely a record's number or a page's."""


class Secret(NamedTuple):
    name: str
    """As the book has it."""
    what: str
    """Such as "a supplier's name"."""
    removed: bool
    """Whether it is taken out without asking. If not, it stops the public version."""
    is_part: bool = False


class Found(NamedTuple):
    start: int
    end: int
    secret: Secret


class Secrets:
    """A dictionary, not a pattern, because a ledger can hold a million references."""

    def __init__(self, terms: Iterable[str] = (), public_text: str = "") -> None:
        """`public_text` is what anyone can read already, such as the company's name and rider."""
        self._public_words = set(map(letters, WORD.findall(public_text)))
        self._known: dict[str, Secret] = {}
        self._values: list[tuple[dict[str, str], str, bool]] = []
        self._allowed: set[str] = set()
        self._longest = 0
        self.taken_out: dict[str, Secret] = {}
        """Each text that has been removed so far, for counsel's list of redactions."""
        for term in terms:
            self.add_term(term, "a confidential term", removed=True)

    def add_values(self, values: Iterable[str], what: str, *, removed: bool) -> None:
        """References and the like. Each is a secret only as a whole, and only if it is unusual."""
        by_key = {letters(value): value for value in sorted(values)}
        self._values.append((by_key, what, removed))
        self._longest = max(self._longest, max(map(len, by_key), default=0))

    def add_name(self, name: str, what: str, *, removed: bool) -> None:
        """A party. One that is booked as "Various" is nobody, but "Direct Energy" is somebody."""
        for form in (name, without_legal_form(name)):
            if len(WORD.findall(form)) > 1 or self._is_unusual(form):
                self._add(form, Secret(name, what, removed))
        self._add_parts(name, what)

    def add_term(self, term: str, what: str, *, removed: bool) -> None:
        """What a person has called confidential is so, even if it is an ordinary word."""
        self.add_name(term, what, removed=removed)
        self.add_passage(term, what, removed=removed)

    def add_passage(self, text: str, what: str, *, removed: bool) -> None:
        # A term such as "7" would take every 7 out of a sentence, and tells nobody anything.
        if not re.fullmatch("[0-9]{0,2}", letters(text)):
            self._add(text, Secret(text, what, removed))
            if removed:
                self._allowed.discard(letters(text))

    def allow(self, text: str) -> None:
        """It may stand, with any secret that lies within it. A longer name is still secret."""
        self._allowed.add(letters(text))
        self._longest = max(self._longest, len(letters(text)))

    def _add_parts(self, name: str, what: str) -> None:
        for word in WORD.findall(unicodedata.normalize("NFC", name)):
            is_short = len(word) < (2 if word.isupper() and not name.isupper() else 3)
            if not (is_short or word.isdigit() or self.is_ordinary(word)):
                self._add(word, Secret(name, what, removed=False, is_part=True))

    def _add(self, text: str, secret: Secret) -> None:
        key = letters(text)
        known = self._known.get(key)
        if not known or (secret.removed, known.is_part) > (known.removed, secret.is_part):
            self._known[key] = secret
        self._longest = max(self._longest, len(key))

    def is_ordinary(self, word: str) -> bool:
        key = letters(word)
        return len(key) < 2 or is_listed(key) or key in self._public_words

    def _is_unusual(self, value: str) -> bool:
        """Not so "Replacement supply" or "May 2007 accrual", which anyone might write."""
        undated = DATE.sub(" ", value)
        if re.search(r"[0-9]{3}|[0-9]\.[0-9]{2}|\b[A-Za-z]-?[0-9]", undated):
            return True
        return not all(w.isdigit() or self.is_ordinary(w) for w in PIECE.findall(undated))

    def _secret(self, key: str) -> Secret | None:
        known = self._known.get(key)
        if known is None or not known.removed:
            for values, what, removed in self._values:
                if key in values and (removed or not known) and self._is_unusual(values[key]):
                    return Secret(values[key], what, removed)
        return known

    def found_in(self, text: str, *, finished: bool = False) -> list[Found]:
        """In order, the longest first. `finished` text has figures among its words."""
        found, allowed = [], self.allowed_in(text)
        for start, end, key in self._runs(text):
            if (secret := self._secret(key)) and _is_meant(text, start, end, secret, finished):
                found.append(Found(start, end, secret))
        found = [f for f in found if not any(a <= f.start and f.end <= b for a, b in allowed)]
        return sorted(found, key=lambda f: (f.start, -f.end))

    def allowed_in(self, text: str) -> list[tuple[int, int]]:
        runs = self._runs(text) if self._allowed else ()
        return [(start, end) for start, end, key in runs if key in self._allowed]

    def _runs(self, text: str) -> Iterator[tuple[int, int, str]]:
        words = [(word.start(), word.end(), letters(word[0])) for word in PIECE.finditer(text)]
        for first, (start, _, _) in enumerate(words):
            run = ""
            for index in range(first, len(words)):
                run += words[index][2]
                if len(run) > self._longest:
                    break
                yield start, words[index][1], run

    def removed_from(self, text: str, *, finished: bool = False) -> str:
        """A word that is to be removed takes with it the whole name that it stands in."""
        kept, done = [], 0
        for group in overlapping(self.found_in(text, finished=finished)):
            if any(found.secret.removed for found in group):
                kept += [text[done : group[0].start], REMOVED]
                done = max(found.end for found in group)
                why = next(found.secret for found in group if found.secret.removed)
                self.taken_out.setdefault(" ".join(text[group[0].start : done].split()), why)
        return "".join([*kept, text[done:]])


def overlapping(found: Iterable[Found]) -> list[list[Found]]:
    groups: list[list[Found]] = []
    for each in found:
        if groups and each.start < max(other.end for other in groups[-1]):
            groups[-1].append(each)
        else:
            groups.append([each])
    return groups


def _is_meant(text: str, start: int, end: int, secret: Secret, finished: bool) -> bool:
    """Whether the letters that match are the secret, and not neighbours or a figure."""
    typed = text[start:end]
    if typed.split() == secret.name.split() and not letters(typed).isdigit():
        return True
    key, is_spaced = letters(typed), len(typed.split()) > 1
    if finished and key.isdigit():
        if typed != secret.name and re.search(r"[\s.,]", typed):
            return False
        is_named = BEFORE_A_NUMBER.search(text[max(0, start - 24) : start])
        return len(key) >= SHORTEST_LONE_NUMBER or bool(is_named)
    return not is_spaced or len(key) >= SHORTEST_WITH_SPACES
