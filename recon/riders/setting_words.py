"""A setting's dotted key, and its value, as a person would say them."""

from collections.abc import Mapping

from recon.riders.thresholds import Thresholds

SECTIONS = ("settings", "documents", "filing", "controls")
LONGEST_VALUE = 120


def setting_in_words(key: str) -> str:
    *within, last = key.split(".")
    if within[-1:] == ["thresholds"] and (field := Thresholds.model_fields.get(last)):
        return f'the threshold "{(field.description or last).rstrip(".")}"'
    named = [part for part in within if part not in SECTIONS]
    return f"the {' '.join([*named, last]).replace('_', ' ')}"


def value_in_words(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Mapping):
        value = [f"{key} = {each}" for key, each in value.items()]
    text = "; ".join(map(str, value)) if isinstance(value, list) else str(value)
    if value is None or not text:
        return "blank"
    return f'"{text[:LONGEST_VALUE]}{"…" * (len(text) > LONGEST_VALUE)}"'
