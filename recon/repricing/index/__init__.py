"""A folder for Rider MVI, and PJM's hourly files, read into the inputs of its market values."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Annotated, Self

from pydantic import Field, model_validator

from recon.core.errors import InputError
from recon.core.hours import PeakPeriod
from recon.core.paths import AnyFolder, File
from recon.core.periods import FIRST_YEAR, LAST_YEAR
from recon.intake.headers import Shape
from recon.intake.limits import refusal
from recon.pricing.index.inputs import CustomerClass, IndexInputs, Market
from recon.pricing.index.rider import ApplicablePeriod, IndexRider
from recon.repricing.folder import PricingFolder, setting
from recon.repricing.index import market
from recon.repricing.index.matching import match_hours
from recon.repricing.index.series import (
    markets_used,
    pjm_files,
    profile_files,
    read_pjm,
    read_profiles,
)
from recon.riders.loader import bundled_terms
from recon.riders.parameters import Name, Parameters
from recon.system.folders import folder_of
from recon.system.toml_files import nearest, validated
from recon.tables.columns import Column, folded

CLASSES = Shape(
    "classes",
    (
        Column("class", "text"),
        Column("voltage", "text", required=False),
        Column("loss_factor", "price"),
        Column("marketing", "price", aliases=("adjm",)),
        Column("uncollectibles", "price", aliases=("adju",)),
    ),
)

Year = Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR, strict=True)]


class EnergyPeak(Parameters):
    """The rider leaves its Energy Peak Period to other tariffs."""

    start_hour: int = Field(default=6, ge=0, le=23, strict=True)
    end_hour: int = Field(default=22, ge=1, le=24, strict=True)
    holidays_count: bool = True

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.end_hour <= self.start_hour:
            raise ValueError("end_hour must be after start_hour. Write 10 p.m. as 22")
        return self


class Settings(Parameters):
    company: Name | None = None
    applicable_period: Name
    effective_year: Year | None = None
    years: Annotated[tuple[Year, ...], Field(min_length=1)] | None = None
    capacity_charge: Decimal = Field(ge=0, lt=10**9, decimal_places=6)
    allow_gaps: bool = False
    energy_peak: EnergyPeak = EnergyPeak()
    holidays: tuple[Annotated[date, Field(strict=True)], ...] = ()
    both_polls_required: bool = False
    filed_on: Annotated[date, Field(strict=True)] | None = None

    @model_validator(mode="after")
    def _years_differ(self) -> Self:
        if self.years and len(set(self.years)) < len(self.years):
            raise ValueError('the key "years" lists a year twice. Remove one')
        return self


def load_rider() -> IndexRider:
    return validated(IndexRider, *bundled_terms("pricing", "mvi"))


def read(path: AnyFolder, prices: Sequence[File] | None) -> IndexInputs:
    files = folder_of(path)
    profiles, prices = profile_files(files), pjm_files(files) if prices is None else prices
    folder = PricingFolder(path, (CLASSES, *market.SHAPES), [*profiles, *prices])
    settings, rider = folder.settings(Settings), load_rider()
    period = _period(folder, settings, rider)
    if settings.filed_on and settings.filed_on.year < period.filing_due.year:
        message = f'the key "filed_on" is before {period.year}, whose prices the sheet rests on.'
        raise _settings_error(folder, message, "Give the day on which this sheet was filed.")
    forwards = market.read_forwards(folder, period)
    if isinstance(forwards, Market):
        polls, holidays = settings.both_polls_required, frozenset(settings.holidays)
        forwards = replace(forwards, holidays=holidays, both_polls_required=polls)
    classes, filed = _classes(folder), folder.filed()
    called_for = range(rider.first_price_year, period.year)
    years = sorted(settings.years or called_for)
    if not years:
        raise _settings_error(folder, 'the key "years" is missing.', "Add it.")
    names = list(dict.fromkeys(each.name for each in classes))
    pjm = read_pjm(prices, rider.hub, folder.notes)
    usage = read_profiles(files, profiles, names, folder.notes)
    matched = match_hours(pjm, usage, period, years, settings.allow_gaps)
    peak = settings.energy_peak
    return IndexInputs(
        company=settings.company or "",
        period=period,
        forwards=forwards,
        classes=classes,
        hours=matched.hours,
        energy_peak=PeakPeriod(peak.start_hour, peak.end_hour, peak.holidays_count),
        capacity_charge=setting("capacity_charge", settings.capacity_charge),
        hours_left_out=matched.left_out,
        markets=markets_used(pjm, {h.start for hours in matched.hours.values() for h in hours}),
        notes=(*_other_years(years, called_for), *matched.notes, *folder.notes),
        filed=filed,
        filed_on=settings.filed_on,
    )


def _period(folder: PricingFolder, settings: Settings, rider: IndexRider) -> ApplicablePeriod:
    name = settings.applicable_period.upper()
    if name not in rider.periods:
        message = f'the key "applicable_period" cannot be "{settings.applicable_period}".'
        raise _settings_error(folder, message, nearest(name, rider.periods))
    year = settings.effective_year or market.year_of_forwards(folder, rider)
    if year is None:
        message = 'the key "effective_year" is missing, and no table of forward prices shows it.'
        raise _settings_error(folder, message, "Add the year in which the period begins.")
    return ApplicablePeriod(name, year, rider)


def _classes(folder: PricingFolder) -> list[CustomerClass]:
    classes: list[CustomerClass] = []
    spelling: dict[str, str] = {}
    for line in folder.table(CLASSES, ("class", "voltage")):
        if not 0 <= line["loss_factor"] < 1:
            message = f"{line['loss_factor']} is not a share from 0 to under 1."
            raise line.error("loss_factor", message, "Write losses of 8.15% as 0.0815.")
        customer = CustomerClass(
            spelling.setdefault(folded(line["class"]), line["class"]),
            line.values.get("voltage", ""),
            *map(line.given, ("loss_factor", "marketing", "uncollectibles")),
        )
        if any(customer.title == other.title for other in classes):
            raise line.error("class", f'"{customer.title}" names two rows.', "Rename one.")
        classes.append(customer)
    return classes


def _other_years(years: Sequence[int], called_for: range) -> Iterator[str]:
    if list(years) != list(called_for):
        yield (
            f"The rider calls for PJM's prices of every year from {called_for.start} to the last "
            f"full one, {called_for.stop - 1}. These values rest on {', '.join(map(str, years))}."
        )


def _settings_error(folder: PricingFolder, message: str, remedy: str) -> InputError:
    return refusal(folder.settings_place, message, remedy)
