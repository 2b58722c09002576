"""Changing values in a user's TOML file, so that its comments and order stay."""

import tomllib
from collections.abc import Callable, Mapping, MutableMapping
from contextlib import suppress
from decimal import Decimal
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from recon.core.errors import ReconError

Table = MutableMapping[str, Any]
Changes = Mapping[tuple[str, ...], object]
"""By the path of its key, each new value. None takes the key out."""


def edited(text: str, changes: Changes, file: str) -> str:
    """`text` is valid TOML. The result is read back, and must say just what was meant."""
    meant = tomllib.loads(text, parse_float=Decimal)
    for path, value in changes.items():
        _put(meant, path, value, dict)
    # Under dotted keys, or within braces, a new table can only be an inline one.
    for new_table in (dict, tomlkit.inline_table):
        with suppress(TOMLKitError, ValueError, TypeError):
            document = tomlkit.parse(text.replace("\r\n", "\n"))
            for path, value in changes.items():
                _put(document, path, _item(value), new_table)
            result = tomlkit.dumps(document)
            if tomllib.loads(result, parse_float=Decimal) == meant:
                return result.replace("\n", "\r\n") if "\r\n" in text else result
    raise ReconError(f"{file} is laid out so that this cannot be saved. Change it by hand.")


def _put(table: Table, path: tuple[str, ...], value: object, new: Callable[[], Table]) -> None:
    key, rest = path[0], path[1:]
    if value is None and key not in table:
        return
    if rest:
        if key not in table:
            table[key] = new()
        _put(table[key], rest, value, new)
    elif value is None:
        del table[key]
    else:
        table[key] = value


def _item(value: object) -> object:
    """A decimal keeps its digits."""
    return tomlkit.value(f"{value:f}") if isinstance(value, Decimal) else value
