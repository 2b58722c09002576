"""Drafting a file's mapping: from the one that the book remembers for it, or else afresh."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import count
from pathlib import PurePath

from recon.core.paths import File
from recon.intake.files import open_file
from recon.intake.mapping.choices import Choices
from recon.intake.mapping.exports import Export
from recon.intake.mapping.label_suggestion import new_labels, suggest_labels
from recon.intake.mapping.loading import Mapped, open_mapping
from recon.intake.mapping.splits import APPENDED
from recon.intake.mapping.suggestion import (
    draft_heading,
    looks_like_an_export,
    rules_for_new_accounts,
    suggest_mapping,
)
from recon.monthly.importing.input_files import SUFFIX
from recon.monthly.importing.input_tables import tables_for
from recon.monthly.importing.remembered import Remembered, is_next_of, recognizing
from recon.riders.terms import Terms
from recon.system.toml_files import known, read_text
from recon.tables.table import Table


def draft_mapping(
    path: File,
    terms: Terms,
    table: str | None = None,
    remembered: Sequence[Remembered] = (),
    offered: Sequence[Table] = (),
) -> str:
    tables = offered or tables_for(terms)
    table = known(table, "table", [each.name for each in tables])
    opened = partial(open_mapping, terms=terms, offered=tables)
    if remembered and (alike := recognizing(path, open_file(path)[1], remembered, opened)):
        return _extended(path, alike[0][1], terms, tables)
    if not offered and not table and looks_like_an_export(path):
        return suggest_mapping(path, terms.categories, terms.rider.kinds, terms.rider.factor.name)
    return suggest_labels(path, tables, terms, table)


def first_choices(
    path: File, terms: Terms, remembered: Sequence[Remembered], as_export: bool | None
) -> Choices:
    """The next file of a series revises its mapping. Any other gets a mapping of its own."""
    tables = tables_for(terms)
    opened = partial(open_mapping, terms=terms, offered=tables)
    alike = recognizing(path, open_file(path)[1], remembered, opened)
    stem, taken = PurePath(path.name).stem, {each.mapping.name for each in remembered}
    names = (f"{stem}{f' ({n})' * (n > 1)}{SUFFIX}" for n in count(1))
    name = next(name for name in names if name not in taken)
    if alike and is_next_of(path, *alike[0]):
        name = alike[0][0].mapping.name
    if alike and as_export in (None, isinstance(alike[0][1], Export)):
        return Choices.of(name, read_text(alike[0][1].path).partition(APPENDED)[0])
    if looks_like_an_export(path) if as_export is None else as_export:
        return Choices.of(
            name,
            suggest_mapping(path, terms.categories, terms.rider.kinds, terms.rider.factor.name),
        )
    return Choices.of(name, suggest_labels(path, tables, terms, None))


def _extended(path: File, mapped: Mapped, terms: Terms, tables: Sequence[Table]) -> str:
    """The user's own text and comments stay as they were."""
    text = read_text(mapped.path).partition(APPENDED)[0].replace("\r\n", "\n")
    if isinstance(mapped, Export):
        new, own_table = (
            list(
                rules_for_new_accounts(
                    path, mapped.mapping, terms.categories, terms.rider.factor.name
                )
            ),
            "",
        )
        is_inline = re.search(r"(?m)^\s*accounts\s*=", text)
    else:
        found = (new_labels(path, tables, terms, guide) for _, guide in mapped.parts)
        new, own_table = list(dict.fromkeys(line for lines in found for line in lines)), "[labels]"
        is_inline = re.search(r"(?m)^\s*labels\s*[=.]", text)
    added = "".join(f"{'# ' * bool(is_inline)}{line}\n" for line in new)
    if own_table and (start := re.search(r"(?m)^\s*\[labels\].*\n", text)):
        text = text[: start.end()] + added + text[start.end() :]
    elif new:
        text += f"\n{'' if is_inline else own_table}\n{added}"
    return "\n".join([*draft_heading(path), re.sub(r"(?m)^\s*draft\s*=.*\n", "", text)])
