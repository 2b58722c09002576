"""A setting as a field of a form, and a form of them as the changes that it asks for."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

from recon.core.errors import InputError, ReconError
from recon.intake.typed_numbers import typed_number
from recon.riders.forms import EVERY_YEAR
from recon.web import forms

CHOSEN = {"true": True, "false": False, "tab": "\t"}
"""Choices whose value is not their own text."""


@dataclass(frozen=True)
class Setting:
    path: tuple[str, ...]
    label: str
    hint: str = ""
    kind: Literal["text", "lines", "pairs", "whole", "number", "choice"] = "text"
    choices: Mapping[str, str] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return ".".join(self.path)

    def shown(self, settings: Any) -> str:
        value = settings
        for key in self.path:
            value = value.get(key, "") if isinstance(value, dict) else getattr(value, key, "")
        if isinstance(value, dict):
            if list(value) == [EVERY_YEAR] and self.path[-1] == "docket":
                return str(value[EVERY_YEAR])
            return "\n".join(f"{key} = {text}" for key, text in value.items())
        if isinstance(value, tuple):
            return "\n".join(value)
        if isinstance(value, bool) or value == "\t":
            return next(text for text, meant in CHOSEN.items() if meant == value)
        return f"{value:f}" if isinstance(value, Decimal) else str(value)

    def read(self, text: str) -> object:
        """None, for a blank, is the default."""
        lines = [line.strip() for line in text.split("\n") if line.strip()]
        if not lines:
            return None
        if self.kind == "lines":
            return lines
        if self.path[-1] == "docket" and len(lines) == 1 and "=" not in text:
            return text
        if self.kind == "pairs":
            pairs = {
                a.strip(): b.strip()
                for a, is_pair, b in (x.partition("=") for x in lines)
                if is_pair
            }
            if len(pairs) < len(lines):
                raise forms.FieldError(
                    self.name, "Give each line an = sign, and a name of its own."
                )
            return pairs
        if self.kind == "whole":
            return forms.whole_number(self.name)
        if self.kind == "number":
            with forms.about(self.name):
                number, unit = typed_number(text, "", "Give a number, such as 1.5.")
            if unit and not (unit == "%" and "percent" in self.name):
                raise forms.FieldError(self.name, f"Give the number without {unit}.")
            return number
        if self.kind == "choice":
            return CHOSEN.get(text, text)
        return text


def changes_in(settings: Iterable[Setting]) -> dict[tuple[str, ...], object]:
    """Only what this person changed, so that a colleague's other changes stay."""
    return {
        each.path: each.read(forms.typed(each.name))
        for each in settings
        if forms.typed(each.name) != forms.typed(f"_was.{each.name}")
    }


def version() -> str:
    return forms.typed("_version") or "none"


@contextmanager
def beside_their_fields(settings: Sequence[Setting]) -> Iterator[None]:
    """A fault in what would have been saved is told in the page's words, not by file and key."""
    try:
        yield
    except InputError as error:
        if not all(problem.place.file.endswith(".toml") for problem in error.problems):
            raise
        first = error.problems[0]
        if first.code == "conflict":
            what = first.message.replace(", and is now", ", and cannot become")
            raise ReconError(f"Closed months rest on this: {what}") from None
        text = f"{first.message} {first.remedy}".strip()
        for each in settings:
            key = rf'the key "{re.escape(each.name)}([.\[][^"]*)?"'
            if re.match(key, text):
                text = re.sub(f"{key}: ", "", text)
                text = re.sub(key, "this", text).replace("this is missing. Add it", "fill this in")
                raise forms.FieldError(each.name, text[0].upper() + text[1:]) from None
        text = re.sub('^the key "[^"]*": ', "", text).replace("_", " ")
        raise ReconError(text[0].upper() + text[1:]) from None
