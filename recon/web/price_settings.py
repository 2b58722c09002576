"""A pricing's settings: kept as a file among its others, and shown as a form."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from typing import Any

import tomlkit
from flask import request

from recon.core.errors import InputError, Place, Problem
from recon.core.paths import NamedBytes
from recon.system.toml_files import read_toml
from recon.web import forms
from recon.web.price_fields import Field, Group, customer_groups, groups_of
from recon.web.price_kinds import Kind
from recon.web.uploads import Upload

CUSTOMERS = "customers"
PLACE = "Settings"
_KEY = re.compile(r'(?:the key |in |to |^| and )"([a-z_]+(?:[.\[][^"]*)?)"')


class PriceSettings:
    """What the form has no field for stays as it was uploaded, so it is used or refused."""

    def __init__(self, kind: Kind, upload: Upload) -> None:
        self.kind, self.upload = kind, upload
        self.values: dict[str, Any] = {}
        self.fault: InputError | None = None
        if kind.settings_file in upload.files:
            try:
                self.values = read_toml(replace(upload.file(kind.settings_file), name=PLACE))
            except InputError as error:
                self.fault = error
        listed = self.values.get(CUSTOMERS)
        if kind.name == "hourly":
            each = enumerate(listed if isinstance(listed, list) else (), 1)
            self.values[CUSTOMERS] = {str(n): c for n, c in each if isinstance(c, dict)}

    @property
    def groups(self) -> Sequence[Group]:
        return groups_of(self.kind.name)

    @property
    def customers(self) -> dict[int, Sequence[Group]]:
        """With a blank one at the end."""
        if self.kind.name != "hourly":
            return {}
        numbers = [int(number) for number in self.values[CUSTOMERS]]
        return {n: customer_groups(n) for n in (*numbers, max(numbers, default=0) + 1)}

    @property
    def fields(self) -> list[Field]:
        groups = [*self.groups, *(group for own in self.customers.values() for group in own)]
        return [field for group in groups for field in group.fields]

    def take_form(self) -> None:
        """An uploaded file that nobody changed is kept to the byte."""
        sent = [field for field in self.fields if field.name in request.form]
        changed = [f for f in sent if forms.typed(f.name) != f.shown(self.values)]
        for field in changed:
            _put(self.values, field.path, field.read(forms.typed(field.name)))
        if changed or self.kind.settings_file not in self.upload.files:
            self.save()

    def save(self) -> None:
        values = dict(self.values)
        if self.kind.name == "hourly":
            values[CUSTOMERS] = list(values[CUSTOMERS].values())
        text = tomlkit.dumps(_exactly(values))
        self.upload.add([NamedBytes(self.kind.settings_file, text.encode())])

    @contextmanager
    def in_the_forms_words(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            labels = {field.name: field.label for field in self.fields}
            raise InputError(self._worded(each, labels) for each in error.problems) from None

    def _worded(self, problem: Problem, labels: dict[str, str]) -> Problem:
        def label(found: re.Match[str]) -> str:
            name = re.sub(r"\[(\d+)\]", r".\1", found[1])
            own = labels.get(name) or labels.get(name.rpartition(".")[0])
            words = f"«{own}»" if own else f'"{found[1]}"'
            if customer := re.match(r"customers\.(\d+)(\.switch$|$)?", name):
                whose = f"customer {customer[1]}"
                words = whose if customer[2] is not None else f"{words} of {whose}"
            return found[0].partition('"')[0].removeprefix("the key ") + words

        def worded(text: str) -> str:
            text = self.said(_KEY.sub(label, text)).replace("Add it", "Fill it in")
            by_key = {name.rpartition(".")[2]: words for name, words in labels.items()}
            return re.sub(
                r'(?<![\w".])[a-z]+(?:_[a-z]+)+(?![\w"])',
                lambda key: f"«{by_key[key[0]]}»" if key[0] in by_key else key[0],
                text,
            )

        if not problem.place.file.startswith(self.kind.settings_file):
            return replace(problem, remedy=self.said(problem.remedy))
        if problem.message == f'the key "{CUSTOMERS}" cannot be an empty list.':
            return Problem(Place(PLACE), "there is no customer.", "Add one below.")
        return replace(
            problem, place=replace(problem.place, file=PLACE), message=worded(problem.message),
            remedy=worded(problem.remedy),
        )  # fmt: skip

    def said(self, text: str) -> str:
        return text.replace(self.kind.settings_file, "the settings")


def _put(table: dict[str, Any], path: Sequence[str], value: object) -> None:
    key, rest = path[0], path[1:]
    if rest:
        if not isinstance(table.get(key), dict):
            table[key] = {}
        _put(table[key], rest, value)
        # Customers keep their numbers while the form is read.
        if not table[key] and not key.isdecimal() and key != CUSTOMERS:
            del table[key]
    elif value is None:
        table.pop(key, None)
    else:
        table[key] = value


def _exactly(value: Any) -> Any:
    """tomlkit would write a Decimal by way of a float."""
    if isinstance(value, dict):
        return {key: _exactly(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(_exactly, value))
    if isinstance(value, Decimal):
        return tomlkit.value(str(value).lower().replace("infinity", "inf"))
    return value
