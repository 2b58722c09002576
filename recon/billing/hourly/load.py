"""A customer's hours as figures: what was metered, the company's part, and its 15-minute peaks."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from recon.billing.hourly import partial_load, terms
from recon.billing.hourly.agreement import Agreement
from recon.billing.hourly.metering import MeteredHour, metered_hours
from recon.billing.hourly.workings import KW, KWH, highest
from recon.core.derivation import Expr, Figure, Source, total
from recon.core.grouping import grouped
from recon.core.hours import CENTRAL, RETAIL_PEAK, PeakPeriod, central_label, hours_from
from recon.intake.hourly.intervals import Interval
from recon.system.toml_files import nearest

PARTIAL_METHODS: Mapping[str, Callable[[Expr, Expr], Expr]] = {
    "company_first_kw": partial_load.company_first,
    "supplier_first_kw": partial_load.supplier_first,
    "company_percent": partial_load.fixed_percentage,
}
of = Expr.of


class Load:
    def __init__(
        self, agreement: Agreement, usage: Mapping[str, Sequence[Interval]], meters_generator: bool
    ) -> None:
        """`meters_generator` is whether backup depends on what the generator produced."""
        self._agreement, self._work, self._usage = agreement, agreement.work, usage
        self.hours = self._read("account")
        self.splits_backup = bool(agreement.customer.supplemental_on_bgs_l)
        self._method = next(filter(agreement.has, PARTIAL_METHODS), None)
        self._citation = partial_load.PARTIAL if self._method else ""
        self.metered = [self._metered(hour) for hour in self.hours]
        self.served = self.metered
        self._others: list[Figure] = []
        if self.splits_backup and meters_generator:
            self._citation = partial_load.BACKUP_2005
            self._split(self._shortfalls())
        elif self.splits_backup or self._method:
            self._citation = self._citation or partial_load.BACKUP_2006
            self._split([self._company_part(of(kwh)) for kwh in self.metered])

    @cached_property
    def metered_kwh(self) -> Figure:
        return self._work.exact("metered", "Metered usage", total(map(of, self.metered)), KWH)

    @cached_property
    def served_kwh(self) -> Figure:
        if self.served is self.metered:
            return self.metered_kwh
        label = "Backup usage" if self.splits_backup else "Usage supplied by the company"
        return self._work.exact("served", label, total(map(of, self.served)), KWH, self._citation)

    def quantities(self) -> list[Figure]:
        """The period's usage and where it is billed."""
        if self.served is self.metered:
            return [self.metered_kwh]
        return [self.metered_kwh, self.served_kwh, self.other_kwh]

    @cached_property
    def other_kwh(self) -> Figure:
        label = "Supplemental usage, on Rider BGS-L" if self.splits_backup else "Usage from the RES"
        rest = of(self.metered_kwh) - of(self.served_kwh)
        return self._work.exact("other", label, rest, KWH, self._citation)

    def supplemental_by_period(self, peak: PeakPeriod) -> tuple[Figure, Figure]:
        """On-peak and off-peak kWh."""
        hours = zip(self.hours, self._others, strict=True)
        summed = total(of(kwh) for hour, kwh in hours if peak.includes(hour.start))
        work, cited = self._work, terms.SUPPLEMENTAL
        on_peak = work.exact("other_on_peak", "Supplemental usage, on-peak", summed, KWH, cited)
        rest = of(self.other_kwh) - of(on_peak)
        return on_peak, work.exact(
            "other_off_peak", "Supplemental usage, off-peak", rest, KWH, cited
        )

    @cached_property
    def on_peak_kw(self) -> Figure:
        if self._agreement.has("on_peak_kw") or not self.hours:
            return self._agreement["on_peak_kw"]
        on_peak = [hour for hour in self.hours if RETAIL_PEAK.includes(hour.start)]
        remedy = f'Give 15-minute readings, or the key "{self._agreement.key("on_peak_kw")}".'
        peak = self._peak(on_peak, remedy)
        return self._work.exact("on_peak", "On-peak kW", peak, KW, terms.ON_PEAK)

    def daily_peaks(self, citation: str) -> list[Figure]:
        days = grouped(self.hours, lambda hour: hour.start.astimezone(CENTRAL).date())
        remedy = "A self-generator is billed on its daily peaks: give 15-minute readings."
        return [
            self._work.exact(f"peak {day}", f"Peak, {day}", self._peak(hours, remedy), KW, citation)
            for day, hours in days.items()
        ]

    def _peak(self, hours: Sequence[MeteredHour], remedy: str) -> Expr:
        if coarse := next((hour for hour in hours if not hour.quarters), None):
            message = (
                "its charge rests on a 15-minute demand, which longer readings do not give "
                f"({coarse.source})."
            )
            self._agreement.refuse(message, remedy)
        # The company's part never falls as the load rises, so its peak is its part of the highest
        # load.
        return self._company_part(highest([self._demands[central_label(h.start)] for h in hours]))

    @cached_property
    def _demands(self) -> dict[str, Figure]:
        quartered = {central_label(hour.start): hour for hour in self.hours if hour.quarters}
        label = "Highest 15 minutes"
        return {
            name: self._work.exact("demand", label, highest(self._quarters(hour)) * 4, KW, "", name)
            for name, hour in quartered.items()
        }

    def _company_part(self, load: Expr) -> Expr:
        if self._method:
            return PARTIAL_METHODS[self._method](load, of(self._agreement[self._method]))
        if self.splits_backup:
            return partial_load.backup_2006(load, of(self._agreement["generator_kw"]))
        return load

    def _shortfalls(self) -> list[Expr]:
        rating, backup = of(self._agreement["generator_kw"]), []
        for taken, hour in zip(self.metered, self._read("generator_account"), strict=True):
            source, name = Source(hour.source), taken.key.period
            generated = self._work.given("generated", "Generated", hour.kwh, KWH, source, name)
            backup.append(partial_load.backup_2005(of(taken), rating, of(generated)))
        return backup

    def _split(self, parts: Sequence[Expr]) -> None:
        own, rest = ("Backup", "Supplemental") if self.splits_backup else ("Company", "RES")
        self.served = []
        for taken, part in zip(self.metered, parts, strict=True):
            hour = taken.key.period
            served = self._work.exact("served", own, part, KWH, self._citation, hour)
            other = of(taken) - of(served)
            self._others.append(self._work.exact("other", rest, other, KWH, self._citation, hour))
            self.served.append(served)

    def _metered(self, hour: MeteredHour) -> Figure:
        name = central_label(hour.start)
        if not hour.quarters:
            return self._work.given("metered", "Metered", hour.kwh, KWH, Source(hour.source), name)
        summed = total(map(of, self._quarters(hour)))
        return self._work.exact("metered", "Metered", summed, KWH, hour=name)

    def _quarters(self, hour: MeteredHour) -> list[Figure]:
        name, source = central_label(hour.start), Source(hour.source)
        return [
            self._work.given(f"from_{minute:02}", f"From :{minute:02}", kwh, KWH, source, name)
            for minute, kwh in zip((0, 15, 30, 45), hour.quarters, strict=True)
        ]

    def _read(self, name: str) -> list[MeteredHour]:
        agreement = self._agreement
        hours = hours_from(agreement.first_day, agreement.last_served)
        account, key = getattr(agreement.customer, name), agreement.key(name)
        if not hours:
            return []
        if account is None:
            agreement.refuse(f'the key "{key}" is missing.', "Name the generator's meter.")
        if account not in self._usage:
            remedy = nearest(account, self._usage) if self._usage else 'List them in "intervals".'
            agreement.refuse(f'no interval file has readings for the key "{key}".', remedy)
        return metered_hours(account, self._usage[account], hours)
