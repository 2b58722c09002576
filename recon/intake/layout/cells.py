"""What one figure is, by the labels of its row and column and by its table's titles."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from recon.intake.layout.bands import Band, Bands
from recon.intake.layout.guide import Guide
from recon.intake.layout.labels import Meaning, Vocabulary
from recon.intake.layout.titles import Titles
from recon.intake.layout.units import Unit, is_figure_column, suits
from recon.tables.columns import Column, folded


class Reading(NamedTuple):
    vocabulary: Vocabulary
    keys: dict[str, str]
    figure: Column | None
    units: tuple[Unit, ...]
    from_titles: dict[str, str]
    """For the keys that a title gave, which title."""
    lacking: list[str]

    @property
    def distance(self) -> tuple[bool, int]:
        return self.figure is None, len(self.lacking)


class CellReader:
    def __init__(self, bands: Bands, guide: Guide, asked_for: str) -> None:
        self.bands, self.asked_for = bands, asked_for
        self.titles = {v: Titles(bands.block, v, guide) for v in bands.vocabularies}
        self._labelled = cache(self._slots_labelled)

    def read(self, row: Band, column: Band) -> Reading | None:
        """For the first table that the labels complete, or else the nearest. None if unknown."""
        nearest = None
        for vocabulary in self.bands.vocabularies:
            across = column.meaning(vocabulary)
            down = row.meaning(vocabulary) if across else None
            if across and down and (meaning := down.plus(across)):
                reading = self._reading(vocabulary, meaning, [*row.labels, *column.labels])
                if not reading.lacking:
                    return reading
                if nearest is None or reading.distance < nearest.distance:
                    nearest = reading
        return nearest

    def _slots_labelled(self, vocabulary: Vocabulary) -> set[str]:
        """What some row or column says is not taken from a title for the others."""
        labels = {label for b in (*self.bands.rows, *self.bands.columns) for label in b.labels}
        meanings = (label.meaning(vocabulary) for label in labels)
        return {slot for m in meanings if m and not m.is_total for slot in m.slots}

    def _reading(
        self, vocabulary: Vocabulary, meaning: Meaning, labels: Sequence[tuple[object, str, str]]
    ) -> Reading:
        titles, keys, sources = self.titles[vocabulary], dict(meaning.keys), {}
        columns, month = vocabulary.shape.columns, vocabulary.month
        by_year = vocabulary.year
        year = meaning.year or (by_year and keys.get(by_year.name)) or titles.year
        if month and meaning.month_name and year and month.name not in keys:
            keys[month.name] = f"{meaning.month_name} {year}"
        has_month = any(column.form == "month" and column.name in keys for column in columns)
        if by_year and has_month:
            keys.pop(by_year.name, None)
        lacking = []
        for column in (c for c in columns if c.name not in keys and not is_figure_column(c)):
            if folded(keys.get(column.stand_in, "")) in vocabulary.codes(column, with_others=True):
                continue
            is_needed = column.must_be_filled or (
                column in (vocabulary.needed_month, by_year) and not has_month
            )
            # Unread words beside a row could be what sets its kind apart from the title's.
            may_be_titled = column.name not in self._labelled(vocabulary) and not (
                column.name == "kind"
                and any(i < self.bands.columns[0].index for i in self.bands.aside)
            )
            is_wanted = is_needed or column.name == "category"
            if is_wanted and may_be_titled and (found := titles.key(column)):
                keys[column.name], sources[column.name] = found
            elif is_needed:
                lacking.append("year" if column == month and meaning.month_name else column.name)
        if "class" not in keys and meaning.own_class:
            keys["class"] = meaning.own_class
        elif "class" not in keys and "category" in sources and titles.own_class:
            keys["class"], sources["class"] = titles.own_class
        figure = self._figure(vocabulary, meaning)
        if figure is None:
            lacking.append(" or ".join(column.name for column in vocabulary.figures[:3]))
        elif figure.form == "quantity" and not any(vocabulary.named(text) for _, text, _ in labels):
            # "Billed" alone could be dollars.
            stated = (*meaning.units, *titles.units)
            lacking += [] if any(u.measures not in ("", "$") for u in stated) else ["unit"]
        lacking += [
            c.name for c in vocabulary.figures if c.must_be_filled and figure and c != figure
        ]
        return Reading(vocabulary, keys, figure, meaning.units, sources, lacking)

    def _figure(self, vocabulary: Vocabulary, meaning: Meaning) -> Column | None:
        titles = self.titles[vocabulary]
        if figure := vocabulary.figure_of(meaning, titles.units):
            return figure
        if titles.figure and "figure" not in self._labelled(vocabulary):
            return titles.figure
        if len(vocabulary.figures) > 1:
            return None
        (only,) = vocabulary.figures
        units = [unit for unit in (*meaning.units, *titles.units) if unit.measures not in ("", "$")]
        is_meant = vocabulary.shape.name in ("entries", self.asked_for) or titles.name_the_table
        return only if is_meant or any(suits(unit, only) for unit in units) else None
