"""Finding what one answer marks as a [[passage]] where another says it in the open."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from recon.core.names import letters
from recon.discovery.book_secrets import texts_within
from recon.discovery.ordinary_words import DATE
from recon.discovery.placeholders import PLACEHOLDER
from recon.discovery.recorded import Recorded
from recon.discovery.secret_words import REMOVED, Found, Secret, Secrets, overlapping

MARKED = re.compile(r"\[\[(.*?)\]\]", re.DOTALL)
TOKEN = re.compile(r"[0-9]+(?:[.,][0-9]+)*|[^\W\d_]+")
UNIT = re.compile(r"\s?(%|percent|cents?|dollars?|million)", re.IGNORECASE)
STARTS_A_SENTENCE = re.compile(r"(^|[.?!:|\n\t])[\s\[\"“(]*$")
IN_A_PASSAGE = "in a confidential passage"
RUN = 4
"""So many words in a row give a passage away, if one of them is unusual."""
Run = tuple[str, ...]


class Word(NamedTuple):
    start: int
    end: int
    key: str
    is_amount: bool


class MarkedWords:
    """What is telling in the passages of some responses: names, amounts and runs of words."""

    def __init__(self, responses: Sequence[Recorded], secrets: Secrets) -> None:
        """`secrets` knows which words are ordinary, and which have been allowed."""
        self._secrets = secrets
        self._runs: dict[Run, Secret] = {}
        self.names: dict[str, Secret] = {}
        """These are telling even among the ledger's words and figures."""
        texts = [
            (text, response.request.number)
            for response in responses
            for text in texts_within(response.request.model_dump(mode="json"))
        ]
        self._lower = {w for text, _ in texts for w in TOKEN.findall(text) if w.islower()}
        self._public = {word.key for text in _public(responses) for word in _words(text)}
        for text, number in texts:
            text = PLACEHOLDER.sub(lambda found: "\0" * len(found[0]), text)
            for passage in MARKED.finditer(text):
                for piece in re.finditer("[^\0]+", passage[1]):
                    before = text[: passage.start(1) + piece.start()]
                    self._add(piece[0], before[-20:], _secret(piece[0], number))
        for response in responses:
            for label, value, is_public in response.figures:
                if label.startswith("Answer, ") and not is_public:
                    self._add(value, "", _secret(value, response.request.number))
        self._sizes = sorted({len(run) for run in self._runs})

    def _add(self, text: str, before: str, secret: Secret) -> None:
        words = _words(text)
        for word in filter(self._is_unusual, words):
            typed = text[word.start : word.end]
            opens = STARTS_A_SENTENCE.search(before + text[: word.start])
            if word.is_amount:
                self._runs.setdefault((word.key,), secret)
            elif not typed.islower() and not (opens and typed.lower() in self._lower):
                self._runs.setdefault((word.key,), secret)
                self.names |= {} if opens else {typed: secret}
        pairs = (p for p in _windows(words, 2) if all(len(word.key) > 3 for word in p))
        runs = [r for r in (words, *pairs, *_windows(words, RUN)) if any(map(self._is_unusual, r))]
        # A whole sentence is a secret, however ordinary each of its words.
        for run in runs + [words] * (len(words) >= RUN):
            self._runs.setdefault(tuple(word.key for word in run), secret)

    def _is_unusual(self, word: Word) -> bool:
        if word.key in self._public:
            return False
        is_word = word.key.isalpha() and len(word.key) > 2
        return word.is_amount or (is_word and not self._secrets.is_ordinary(word.key))

    def found_in(self, text: str) -> Iterator[tuple[str, Secret]]:
        """Each stretch of a public text that gives a passage away."""
        if not self._runs:
            return
        gaps = [m.span() for m in re.finditer(re.escape(REMOVED), text)]
        gaps += self._secrets.allowed_in(text)
        words = [
            w._replace(key="") if any(a <= w.start < b for a, b in gaps) else w
            for w in _words(text)
        ]
        found = [
            Found(run[0].start, run[-1].end, secret)
            for size in self._sizes
            for run in _windows(words, size)
            if (secret := self._runs.get(tuple(word.key for word in run)))
        ]
        for group in overlapping(sorted(found)):
            stretch = text[group[0].start : max(each.end for each in group)]
            yield " ".join(stretch.split()), group[0].secret


def _secret(text: str, number: str) -> Secret:
    return Secret(text, f"{IN_A_PASSAGE} of response {number}", removed=False)


def _public(responses: Iterable[Recorded]) -> Iterator[str]:
    """The captions, and the ledger's figures that a public version states."""
    for response in responses:
        request = response.request
        yield from (request.docket, request.number)
        for name in (request.requested_by, request.prepared_by, request.witness):
            yield MARKED.sub(" ", name)
        yield from (value for _, value, is_public in response.figures if is_public)


def _words(text: str) -> list[Word]:
    """1,250.50 and 1250.5 are one amount. A date is none, nor is a small number without a unit."""
    words = []
    for token in TOKEN.finditer(text):
        (start, end), typed = token.span(), token[0]
        if not typed[0].isdigit():
            words.append(Word(start, end, letters(typed), False))
            continue
        key = re.sub(r"\.0*$|(\.[0-9]*[1-9])0+$", r"\1", typed.replace(",", ""))
        has_unit = "$" in text[max(0, start - 2) : start] or bool(UNIT.match(text, end))
        is_amount = has_unit or (len(typed) > 2 and not DATE.fullmatch(typed))
        is_plain = len(key) < 3 or DATE.fullmatch(key)
        words.append(Word(start, end, "$" * bool(is_amount and is_plain) + key, is_amount))
    return words


def _windows(words: Sequence[Word], size: int) -> Iterator[Sequence[Word]]:
    return (words[first : first + size] for first in range(len(words) - size + 1))
