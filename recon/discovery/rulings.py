"""What a person has decided about a word: that public versions leave it out, or may print it."""

from collections.abc import Iterable
from dataclasses import dataclass

from recon.core.errors import ReconError
from recon.core.names import letters
from recon.core.results import ResultList, field_names
from recon.discovery.secret_words import Secrets
from recon.ledger.reader import Reader, decoding
from recon.ledger.writer import Writer

RULE_ON_WORDS = "words"
REDACTED, ALLOWED = "redacted", "allowed"


@dataclass(frozen=True)
class Ruling:
    word: str
    ruling: str
    """redacted or allowed."""
    reason: str
    done_by: str
    done_at: str


class Rulings(ResultList[Ruling]):
    columns = field_names(Ruling)


def rulings_in(ledger: Reader) -> Rulings:
    """Those that stand: for each word, the last."""
    with decoding("event"):
        made = [
            Ruling(word, e.detail["ruling"], e.detail["reason"], e.done_by, e.done_at)
            for e in ledger.events(RULE_ON_WORDS)
            for word in e.detail["words"]
        ]
    return Rulings({letters(ruling.word): ruling for ruling in made}.values())


def redacted_by_others(ledger: Writer, words: Iterable[str]) -> bool:
    """Allowing a phrase allows each word within it, too."""
    theirs = (r for r in rulings_in(ledger) if r.ruling == REDACTED and r.done_by != ledger.user)
    secrets = Secrets(ruling.word for ruling in theirs)
    return any(found.secret.removed for word in words for found in secrets.found_in(word))


def record_ruling(ledger: Writer, words: str | Iterable[str], ruling: str, reason: str) -> Rulings:
    given = [" ".join(word.split()) for word in ([words] if isinstance(words, str) else words)]
    if not given:
        raise ReconError("Give a word, or a name in quotation marks.")
    for word in given:
        if len(key := letters(word)) < (3 if key.isdigit() else 2):
            raise ReconError(f'"{word}" is too short to point to anyone. Give the whole name.')
    if ruling == ALLOWED and not reason.strip():
        raise ReconError("Give the reason why the public may read it, with «Reason».")
    ledger.finish(RULE_ON_WORDS, {"words": given, "ruling": ruling, "reason": reason.strip()})
    keys = set(map(letters, given))
    return Rulings(each for each in rulings_in(ledger) if letters(each.word) in keys)
