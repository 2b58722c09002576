"""The numbers that Word puts before paragraphs. The file has their pattern, not their text."""

import re
from typing import Any

from recon.system.word_files import W, WordFile

ROMAN = ((50, "l"), (40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i"))
LEVELS = 9


class Numbering:
    """Give it each paragraph once, in order."""

    def __init__(self, word: WordFile) -> None:
        parts = {k: word.xml(n) for k, n in word.related(word.main) if k in ("numbering", "styles")}
        self._styles = _by(parts.get("styles"), "style", "styleId")
        self._patterns = _by(parts.get("numbering"), "abstractNum", "abstractNumId")
        self._lists = _by(parts.get("numbering"), "num", "numId")
        self._counts: dict[str, dict[int, int]] = {}
        self._begun: set[tuple[str, int]] = set()

    def label(self, paragraph: Any) -> str:
        name = self._inherited(paragraph, "numId")
        if name not in self._lists:
            return ""
        depth = _whole(self._inherited(paragraph, "ilvl")) % LEVELS
        # Lists of one pattern count on from each other, unless one says where it starts.
        counts = self._counts.setdefault(_value(self._lists[name], "abstractNumId"), {})
        restart = _value(self._override(name, depth), "startOverride")
        if restart and (name, depth) not in self._begun:
            counts[depth] = _whole(restart)
        else:
            counts[depth] = counts.get(depth, self._start(name, depth) - 1) + 1
        self._begun.add((name, depth))
        for deeper in range(depth + 1, LEVELS):
            counts.pop(deeper, None)
        if _value(self._level(name, depth), "numFmt") == "bullet":
            return "•"

        def number(found: re.Match[str]) -> str:
            level = int(found[1]) - 1
            count = counts.get(level, self._start(name, level))
            return _written(count, _value(self._level(name, level), "numFmt"))

        return re.sub("%([1-9])", number, _value(self._level(name, depth), "lvlText"))

    def _inherited(self, paragraph: Any, tag: str) -> str:
        holder, style = paragraph, _value(paragraph, "pPr", "pStyle")
        for _ in range(len(self._styles) + 1):  # Styles that are based on each other must end.
            if found := _value(holder, "pPr", "numPr", tag):
                return found
            if (holder := self._styles.get(style)) is None:
                break
            style = _value(holder, "basedOn")
        return ""

    def _override(self, name: str, depth: int) -> Any:
        return _by(self._lists[name], "lvlOverride", "ilvl").get(str(depth))

    def _level(self, name: str, depth: int) -> Any:
        pattern = self._patterns.get(_value(self._lists[name], "abstractNumId"))
        levels = _by(pattern, "lvl", "ilvl") | _by(self._override(name, depth), "lvl", "ilvl")
        return levels.get(str(depth))

    def _start(self, name: str, depth: int) -> int:
        return _whole(_value(self._level(name, depth), "start"))


def _by(parent: Any, tag: str, key: str) -> dict[str, Any]:
    return {} if parent is None else {e.get(W + key): e for e in parent.findall(W + tag)}


def _value(parent: Any, *path: str) -> str:
    found = None if parent is None else parent.find("/".join(W + tag for tag in path))
    return "" if found is None else str(found.get(f"{W}val", ""))


def _whole(text: str) -> int:
    return int(text) if re.fullmatch("[0-9]{1,4}", text) else 0


def _written(count: int, form: str) -> str:
    if form == "none":
        return ""
    if form.endswith("Letter"):
        text = chr(ord("a") + (count - 1) % 26) * ((count - 1) // 26 + 1)
    elif form.endswith("Roman"):
        text = ""
        for value, letters in ROMAN:
            times, count = divmod(count, value)
            text += letters * times
    else:
        text = f"{count:02}" if form == "decimalZero" else str(count)
    return text.upper() if form.startswith("upper") else text
