"""Finding a rider by its name or its path."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from recon.core.errors import InputError, Place, Problem, ReconError
from recon.core.paths import File
from recon.riders.definition import Factor, Rider
from recon.riders.forms import Words
from recon.riders.provisions import Charge
from recon.system.toml_files import read_toml, validated

BUNDLED = Path(__file__).parent
STARTING_POINTS = BUNDLED / "starting_points"
"""Made-up clauses, for a user to change into their own."""

# The book keeps figures of its own under these names.
RESERVED_COMPONENTS = ("category", "statement")
PER_DOLLAR = {r"\$|dollars?|usd": 1, r"¢|c|cents?": 100, r"mills?": 1000}

Mistake = tuple[str, str, str]
"""The key, what is wrong with it, and the remedy."""


def bundled_riders() -> list[str]:
    return sorted(path.stem for path in BUNDLED.glob("*.toml"))


@cache
def bundled_terms(folder: str, name: str) -> tuple[Mapping[str, Any], str]:
    """The values in one of the package's own files of tariff numbers, and that file's path."""
    path = BUNDLED / folder / f"{name}.toml"
    return read_toml(path), str(path)


def rider_path(name: str, folder: Path) -> Path:
    """A bundled rider's file, or else the user's own, relative to `folder`."""
    if name.casefold() in bundled_riders():
        return BUNDLED / f"{name.casefold()}.toml"
    if not (folder / name).is_file():
        raise ReconError(
            f'There is no rider "{name}". Set the key "rider" to one of '
            f"{', '.join(bundled_riders())}, or to the path of a rider file.",
            code="not_found",
        )
    return folder / name


def load_rider(name: str, folder: Path = Path()) -> Rider:
    return read_rider(rider_path(name, folder))


def read_rider(path: File) -> Rider:
    rider = validated(Rider, read_toml(path), str(path))
    is_of_the_first_kind = rider.factor.is_monthly and rider.dollar_places and not rider.sharing
    if "words" not in rider.model_fields_set and not is_of_the_first_kind:
        # Only a file that release 0.1.0 could read keeps the Illinois words that it printed then.
        rider = rider.model_copy(update={"words": Words()})
    if mistakes := [*_components(rider), *_units(rider), *_limits(rider)]:
        raise InputError(
            Problem(Place(str(path)), f'the key "{key}" {wrong}.', remedy)
            for key, wrong, remedy in mistakes
        )
    return rider


def _components(rider: Rider) -> Iterator[Mistake]:
    for number, component in enumerate(rider.components, 1):
        key = f"components[{number}]"
        if component.name.casefold() in RESERVED_COMPONENTS:
            yield f"{key}.name", f'cannot be "{component.name}"', "The book uses it. Rename it."
        if component.carrying_charge and component is rider.supply:
            remedy = "For interest on the balance, set on_balance = true under [interest]."
            yield f"{key}.carrying_charge", "is only for a contingency component", remedy


def _units(rider: Rider) -> Iterator[Mistake]:
    yield from _unit("factor", rider.factor)
    for number, charge in enumerate(rider.charges, 1):
        yield from _unit(f"charges[{number}]", charge)


def _unit(key: str, price: Factor | Charge) -> Iterator[Mistake]:
    """A unit at odds with `per_dollar` would put a factor on bills a hundred times off."""
    money, *per = re.split(r"/| per ", price.unit.casefold(), maxsplit=1)
    for pattern, per_dollar in PER_DOLLAR.items():
        if re.fullmatch(pattern, money.strip()) and price.per_dollar != per_dollar:
            wrong = f'is {price.per_dollar}, but the unit is "{price.unit}"'
            yield f"{key}.per_dollar", wrong, f"Set per_dollar = {per_dollar}, or correct the unit."
    if per and _singular(per[0]) != _singular(price.quantity):
        wrong = f'is "{price.quantity}", but the unit is "{price.unit}"'
        yield f"{key}.quantity", wrong, 'Name one measure in both, such as "therms" and "$/therm".'


def _singular(measure: str) -> str:
    return measure.strip().casefold().removesuffix("s")


def _limits(rider: Rider) -> Iterator[Mistake]:
    limits = rider.amortization
    if limits and limits.usual_months > limits.most_months:
        yield "amortization.usual_months", "is more than most_months", "Correct one of them."
