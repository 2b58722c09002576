"""A projection's scenarios and assumptions, as people type them, and the reading that it needs."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from os import PathLike
from pathlib import Path

from recon.core.errors import ReconError
from recon.core.paths import AnyFile, File, NamedBytes, file_of
from recon.filing.forecast_files import ForecastFiles
from recon.intake.reader import SUFFIXES
from recon.intake.typed_numbers import typed_number
from recon.ledger.reader import Reader
from recon.monthly.importing.remembered import memory_of
from recon.riders.terms import Terms
from recon.system.toml_files import known, nearest
from recon.trueup.forecasts import ASSUMPTIONS, CHANGES, Assumptions, Change
from recon.trueup.projection import BASE, Projection, Scenario, horizon, projection_of

AnyScenarios = AnyFile | Iterable[AnyFile] | Mapping[str, AnyFile | Iterable[AnyFile]]
"""Each is a file, or text such as "Mild = usage -5%, cost -2%". A mapping gives their names."""


class OnlyChanges(str):
    """A scenario's text from someone who may not name this computer's files."""


CHANGE = re.compile(rf"(?i)(?:(.+?)\s+)?({'|'.join(CHANGES)})s?\s*[=:]?\s*([-+−–].*%)")
HOW = (
    f'Give a file, or a change to {", ".join(CHANGES)} with its sign, as in "cost +10%" or '
    '"Mild = usage -5%, cost -2%".'
)


def project(
    ledger: Reader,
    terms: Terms,
    files: Sequence[File],
    months: int,
    scenarios: AnyScenarios,
    assume: str | Iterable[str],
    typical_kwh: Decimal,
    category: str | None,
    mapping: File | None,
    no_mapping: bool,
) -> Projection:
    if mapping and no_mapping:
        raise ReconError("Give either «Mapping» or «No mapping».")
    only, closed = known(category, "category", terms.categories), ledger.months(on_demand=True)
    periods, assumed = horizon(terms, closed, months), _assumptions(assume)
    memory = memory_of(ledger, mappings=not no_mapping)
    reading = ForecastFiles(terms, periods, memory, mapping, beside=not no_mapping)
    under = (reading.read(files),) if files else ()
    cases = []
    for name, parts in _named(scenarios, terms):
        own = [part for part in parts if not isinstance(part, Change)]
        changes = tuple(part for part in parts if isinstance(part, Change))
        forecasts = (*under, reading.read(own)) if own else under
        description = ", ".join([*(file.name for file in own), *map(str, changes)])
        cases.append(Scenario(name or description, description, forecasts, changes))
    # Scenarios that each bring a whole forecast have no base to stand beside.
    if files or not cases or not all(case.forecasts for case in cases):
        cases.insert(0, Scenario(BASE, ", ".join(file.name for file in files) or "The book", under))
    names = [case.name.casefold() for case in cases]
    if twice := [case.name for case in cases if names.count(case.name.casefold()) > 1]:
        raise ReconError(f'Two scenarios are called "{twice[-1]}". Name one, as in "High = ...".')
    inputs = ledger.inputs()
    try:
        found = projection_of(terms, inputs, closed, periods, cases, assumed, typical_kwh, only)
    except ReconError as error:
        # What is lacking may be in a file, under a label that was not understood.
        unread = [note for note in reading.notes if re.search("not read|left out", note)]
        raise ReconError(" ".join([str(error), *unread]), code=error.code) from None
    notes = tuple(dict.fromkeys([*found.notes, *reading.notes]))
    return replace(found, notes=notes, head=ledger.head().hash)


def _named(given: AnyScenarios, terms: Terms) -> Iterable[tuple[str, list[File | Change]]]:
    if isinstance(given, Mapping):
        for name, each in given.items():
            yield name, [part for one in _each(each) for part in _parts(one, terms)]
        return
    for one in _each(given):
        name, only_changes = "", isinstance(one, OnlyChanges)
        if isinstance(one, str) and (only_changes or not _is_file(one)):
            found = re.fullmatch(r"(?s)([^=]+?)(?:=|: )\s*([^-+−–\s].*)", one)
            name, one = (found[1].strip(), found[2]) if found else ("", one)
        if only_changes:
            yield name, [_change(text.strip(), terms) for text in re.split(r"[;,]", str(one))]
        else:
            yield name, _parts(one, terms)


def _each(given: AnyFile | Iterable[AnyFile]) -> Iterable[AnyFile]:
    return [given] if isinstance(given, str | PathLike | NamedBytes) else given


def _is_file(text: str) -> bool:
    try:
        return Path(text).is_file()
    except (OSError, ValueError):
        return False


def _parts(given: AnyFile, terms: Terms) -> list[File | Change]:
    if not isinstance(given, str) or _is_file(given):
        return [file_of(given)]
    return [_part(text.strip(), terms) for text in re.split(r"[;,]", given)]


def _part(text: str, terms: Terms) -> File | Change:
    if _is_file(text) or text.casefold().endswith(SUFFIXES):
        return Path(text)
    return _change(text, terms)


def _change(text: str, terms: Terms) -> Change:
    if not (found := CHANGE.fullmatch(text)):
        raise ReconError(f'«Scenario»: "{text}" is neither a change nor a file. {HOW}')
    percent, _ = typed_number(found[3], "«Scenario»", HOW)
    if percent < -100:
        raise ReconError(f'«Scenario»: "{text}" would go below zero. Give -100% or more.')
    return Change(found[2].casefold(), percent, known(found[1], "category", terms.categories) or "")


def _assumptions(given: str | Iterable[str]) -> Assumptions:
    chosen, rates = set(), set()
    for text in [given] if isinstance(given, str) else given:
        word = "-".join(re.split(r"[\s_-]+", text.strip().casefold()))
        if found := re.fullmatch(r"(?i)\s*rate[\s=:]+(.+)", text):
            remedy = 'Give percent a year, with its sign, as in "rate=4.5%".'
            rate, unit = typed_number(found[1], "«Assume»", remedy)
            if unit != "%" or not 0 <= rate <= 100:
                raise ReconError(f'«Assume»: "{text}" cannot be an interest rate. {remedy}')
            rates.add(rate)
        elif word in ASSUMPTIONS:
            chosen.add(word)
        else:
            remedy = nearest(word, (*ASSUMPTIONS, "rate=4.5%"))
            raise ReconError(f'«Assume»: "{text}" is not an assumption. {remedy}')
    if len(rates) > 1:
        raise ReconError("«Assume» takes one rate. For a rate each year, give them in a file.")
    return Assumptions(frozenset(chosen), rates.pop() if rates else None)
