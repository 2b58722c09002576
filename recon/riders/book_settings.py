"""book.toml: what it may say, and what may no longer change once a month is closed."""

import json
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from pydantic import Field

from recon.core.errors import InputError, Place, Problem
from recon.core.paths import File
from recon.riders.definition import Rider
from recon.riders.forms import DocumentSettings, FilingDetails, Letterhead, Text
from recon.riders.loader import load_rider
from recon.riders.parameters import MonthKey, Name, Parameters
from recon.riders.terms import METHOD, Settings, Terms
from recon.system.toml_files import read_toml, validated

CONFIG_NAME = "book.toml"


class Controls(Parameters):
    approval: bool = Field(default=False, strict=True)


class Config(Parameters):
    company: Name
    address: Text = ""
    rider: Name
    first_period: MonthKey
    categories: tuple[Name, ...] | None = None
    settings: Settings = Settings()
    filing: FilingDetails = FilingDetails()
    documents: DocumentSettings = DocumentSettings()
    controls: Controls = Controls()
    database: str = Field("", repr=False)


def read_config(path: File) -> Config:
    return validated(Config, read_toml(path), str(path))


def terms_of(config: Config, path: Path) -> Terms:
    """`path` is the file that `config` came from; a rider file is found beside it."""
    return terms_under(load_rider(config.rider, path.parent), config, path)


def terms_under(rider: Rider, config: Config, path: File) -> Terms:
    values = {name: getattr(config, name) for name in Terms.model_fields if name != "method"}
    values["method"] = METHOD
    if "interest_base" not in config.settings.model_fields_set:
        values["settings"] = config.settings.model_copy(
            update={"interest_base": rider.interest.base}
        )
    categories = rider.categories if config.categories is None else config.categories
    if config.settings.rate_zones and rider.zones:
        categories += tuple(zone for zone in rider.zones.names if zone not in categories)
    return validated(Terms, values | {"rider": rider, "categories": categories}, str(path))


def terms_without_a_book() -> Terms:
    """Rider MV's, for drafting a mapping before there is a book."""
    keys = {"company": "Any", "rider": "mv", "first_period": "2007-01"}
    return terms_of(Config.model_validate(keys), Path())


def letterhead_of(config: Config, rider: Rider) -> Letterhead:
    return Letterhead(
        company=config.company, address=config.address, filing=config.filing,
        sheet=rider.sheet, audit_report=rider.audit_report, documents=config.documents,
    )  # fmt: skip


def toml_line(key: str, value: str | list[str]) -> str:
    # JSON's strings and lists are also TOML's.
    return f"{key} = {json.dumps(value, ensure_ascii=False)}"


def with_rider(settings: str, name: str) -> str:
    line = toml_line("rider", name)
    return re.sub(r"(?m)^[ \t]*rider[ \t]*=[^\r\n]*", lambda _: line, settings, count=1)


def config_text(company: str, rider: str, first_period: str, categories: Sequence[str]) -> str:
    keys = {"company": company, "rider": rider, "first_period": first_period}
    lines = [toml_line(key, value) for key, value in keys.items()]
    if categories:
        lines.append(toml_line("categories", list(categories)))
    lines += ["", "[settings]", '# compounding = "none"', '# day_count = "actual/365"', ""]
    return "\n".join(lines)


def require_continuity(closed_under: Terms, now: Terms, path: Path) -> None:
    """Settings may change for later months, but not what the balances carried forward mean."""
    remedy = (
        "Put it back, or start a new book with opening balances. If the book's first factor is "
        f"not yet in effect, you can put it back, run «Reopen» {closed_under.first_period} "
        "and change it then."
    )
    problems = [
        Problem(
            Place(str(path)),
            f"{what} was {before} at the last close, and is now {after}.",
            remedy,
            code="conflict",
        )
        for what, before, after in _structure(closed_under, now)
        if before != after
    ]
    if problems:
        raise InputError(problems)


def _structure(old: Terms, new: Terms) -> Iterator[tuple[str, object, object]]:
    names = [", ".join(c.name for c in terms.rider.components) for terms in (old, new)]
    yield "the rider's list of components", names[0], names[1]
    if names[0] != names[1]:
        return  # It is another rider, so the other differences would only be noise.
    yield "first_period", old.first_period, new.first_period
    yield "the year's last month", old.rider.last_month_of_year, new.rider.last_month_of_year
    yield "the factor's unit", old.rider.factor.unit, new.rider.factor.unit
    yield "per_dollar", old.rider.factor.per_dollar, new.rider.factor.per_dollar
    yield "the rate period", _rate_period(old.rider), _rate_period(new.rider)
    shares = ["there" if terms.rider.sharing else "not" for terms in (old, new)]
    yield "the rider's [[sharing]]", shares[0], shares[1]
    if old.rider.orders:
        yield "the rider's [orders]", "there", "there" if new.rider.orders else "not"
    yield "rate_zones", old.settings.rate_zones, new.settings.rate_zones
    for charge in old.rider.charges:
        kept = charge.name in new.rider.balances
        yield f"the charge {charge.name}", "listed", "listed" if kept else "not"
    for category in old.categories:
        yield f"category {category}", "listed", "listed" if category in new.categories else "not"
        yield f"the lag of {category}", old.lag(category), new.lag(category)


def _rate_period(rider: Rider) -> str:
    months, first = rider.factor.period_months, rider.factor.first_month
    return f"{months} months from month {(first - 1) % months + 1}" if rider.has_factor else "none"
