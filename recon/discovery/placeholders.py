"""Filling the figures of a written answer from the ledger, so that it agrees with its schedules."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Protocol

from recon.core.derivation import DOLLARS, Figure
from recon.core.errors import ReconError
from recon.core.money import accounting
from recon.discovery.confidential import REMOVED, Version, passages
from recon.riders.terms import Terms
from recon.system.toml_files import nearest
from recon.trueup.statement import TOTAL

PLACEHOLDER = re.compile(r"\{([^{}]*)\}")
REFERENCE = re.compile(r"response (?:to )?(.+?)(?: in (?:docket )?(.+))?", re.IGNORECASE)
TYPED_DOLLARS = re.compile(r"\$\s?\(?[0-9](?:[0-9,.]*[0-9])?")
FORMS = (
    "Write it like {2007 Total closing_balance}, {2007-03 CATEGORY factor}, {A total} or "
    "{response 1.01}."
)

Offered = Mapping[str, Mapping[str, Figure]]
"""By an attachment's letter, the figures that it offers by name."""


class Quotable(Protocol):
    @property
    def closed_terms(self) -> Terms: ...

    def figure(self, period: str, category: str, name: str) -> Figure: ...


@dataclass(frozen=True)
class Quoted:
    name: str
    label: str
    figure: Figure
    public: bool
    """Whether the answer quotes it outside a confidential passage."""


def quoted_in(
    texts: Iterable[str], state: Quotable, offered: Offered, others: Collection[str] = ()
) -> dict[str, Quoted]:
    """By placeholder, but for `others`, which are no figures. The error names every bad one."""
    found: dict[str, Quoted] = {}
    faults = []
    for piece, marked in (passage for text in texts for passage in passages(text)):
        if stray := re.search(r"\{.{0,30}|.{0,30}\}", PLACEHOLDER.sub("", piece)):
            faults.append(f'The brace in "{stray[0]}" has no partner. {FORMS}')
        for name in (name for name in PLACEHOLDER.findall(piece) if name not in others):
            try:
                label, figure = _find(" ".join(name.split()), state, offered)
            except ReconError as error:
                faults.append(f"The placeholder {{{name}}} cannot be filled. {error}")
                continue
            public = not marked or (name in found and found[name].public)
            found[name] = Quoted(name, label, figure, public)
    if faults:
        raise ReconError("\n".join(faults))
    return found


def filled(
    answer: str, quoted: Mapping[str, Quoted], version: Version, cited: Mapping[str, str] = {}
) -> str:
    """Names are removed first, so that no figure is mistaken for an account's number."""
    written = []
    for piece, marked in passages(answer):
        text = "".join(
            (cited.get(part) or in_words(quoted[part].figure)) if index % 2 else version.shown(part)
            for index, part in enumerate(PLACEHOLDER.split(piece))
        )
        written.append((REMOVED if version.public else f"[[{text}]]") if marked else text)
    return "".join(written)


def in_words(figure: Figure) -> str:
    amount = accounting(figure.value)
    return f"${amount}" if figure.unit == DOLLARS else f"{amount} {figure.unit}".strip()


def _find(name: str, state: Quotable, offered: Offered) -> tuple[str, Figure]:
    first, _, rest = name.partition(" ")
    if re.fullmatch("[A-Za-z]", first) and rest:
        letter = first.upper()
        if letter not in offered:
            raise ReconError(f"The request has no attachment {letter}.", code="not_found")
        if (figure := offered[letter].get(rest.casefold())) is None:
            remedy = nearest(rest, offered[letter])
            raise ReconError(
                f'Attachment {letter} has no figure "{rest}". {remedy}', code="not_found"
            )
        return f"Attachment {letter}: {figure.label}", figure
    if not re.fullmatch(r"[12][0-9]{3}(-[0-9]{2})?", first) or " " not in rest:
        raise ReconError(FORMS)
    # A category's name may have spaces, and so may a figure's.
    names = (*state.closed_terms.categories, TOTAL)
    fitting = [c for c in names if rest.casefold().startswith(f"{c.casefold()} ")]
    category = max(fitting, key=len, default=rest.split()[0])
    figure = state.figure(first, category, rest[len(category) :].strip())
    return f"{first} {figure.key.category}: {figure.label}", figure
