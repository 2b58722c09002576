"""Something that waits for a person."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Step:
    title: str
    text: str
    button: str
    url: str
