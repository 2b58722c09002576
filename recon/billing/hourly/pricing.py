"""Each customer's bill, put together from the tariff's terms."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime

from recon.billing.hourly import terms
from recon.billing.hourly.agreement import Agreement
from recon.billing.hourly.book_rates import BookRates
from recon.billing.hourly.load import PARTIAL_METHODS, Load
from recon.billing.hourly.metering import gaps
from recon.billing.hourly.results import BillLine, HourlyBill, HourlyBills
from recon.billing.hourly.settings import FILE, Settings
from recon.billing.hourly.supplemental import supplemental_lines
from recon.billing.hourly.terms import Line
from recon.billing.hourly.versions import VERSIONS, Version
from recon.core.derivation import DOLLARS, NOTHING, Expr, Figure, Source, total
from recon.core.errors import InputError, Place, Problem
from recon.core.wording import first_few_phrases
from recon.intake.hourly.intervals import HourlyPrice, Interval

Usage = Mapping[str, Sequence[Interval]]
Prices = Mapping[datetime, HourlyPrice]

MOST_FILES_NAMED = 5
NOT_FINAL = {
    "preliminary": (
        "PRELIMINARY: {hours} are at MISO's preliminary prices, which its final report replaces "
        "({files}). Price this bill again with the final reports."
    ),
    "unmarked": (
        "The prices of {hours} may be preliminary: only a report's name says that it is final "
        "({files}). Keep MISO's own names, like 20230101_rt_lmp_final.csv."
    ),
}


def price_bills(
    settings: Settings, usage: Usage, prices: Iterable[HourlyPrice], book: BookRates | None = None
) -> HourlyBills:
    """Raises `InputError`, with every customer's problems, unless all can be priced whole."""
    version, by_hour = VERSIONS[settings.rider], _by_hour(prices)
    bills, problems = [], list[Problem]()
    for number in range(1, len(settings.customers) + 1):
        try:
            bills.append(_bill(Agreement(settings, number, book), version, usage, by_hour))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(dict.fromkeys(problems))
    notes = _left_out(settings, usage, bills)
    return HourlyBills(settings.company, version.title, settings.node, tuple(bills), notes)


def _by_hour(prices: Iterable[HourlyPrice]) -> Prices:
    """A final price takes the place of a preliminary one."""
    by_hour: dict[datetime, HourlyPrice] = {}
    for price in sorted(prices, key=lambda price: price.standing != "final"):
        first = by_hour.setdefault(price.start, price)
        if (first.standing, price.standing) == ("final", "preliminary"):
            continue
        if first.dollars_per_mwh != price.dollars_per_mwh:
            message = f"this hour has another price at {first.place}."
            raise InputError([Problem(price.place, message, "Keep the final report only.")])
    return by_hour


def _bill(agreement: Agreement, version: Version, usage: Usage, prices: Prices) -> HourlyBill:
    customer = agreement.customer
    if customer.service == "RES" and not version.has_rider_d:
        agreement.refuse(
            f'the key "{agreement.key("service")}" is "RES", and such a customer pays only '
            f"Rider D, which {version.title} does not have.",
            "Remove the customer.",
        )
    load = Load(agreement, usage, version.meters_generator)
    quantities = load.quantities()
    lines = [] if customer.service == "RES" else _supply(agreement, version, load, prices)
    if version.has_rider_d and customer.service != "RTP":
        kwh = load.served_kwh if load.splits_backup else load.metered_kwh
        lines.append(terms.rider_d_charge(agreement.work, kwh, agreement["rider_d_cents_per_kwh"]))
    lines += supplemental_lines(agreement, version, load)
    agreement.require_complete()
    *charges, whole = _compared(agreement, lines)
    if unused := agreement.unused():
        agreement.notes.append(f"Given, but in no line of this bill: {', '.join(unused)}.")
    is_barred = _barred_from_single_bill(agreement)
    return HourlyBill(
        customer.account, customer.service, agreement.first_day, agreement.last_day,
        tuple(quantities), tuple(charges), whole, tuple(agreement.notes), tuple(load.hours),
        agreement.work.figures, version.peak, is_barred,
    )  # fmt: skip


def _barred_from_single_bill(agreement: Agreement) -> bool:
    """Whether it takes the Single Bill Option, and may not."""
    if not any(map(agreement.has, PARTIAL_METHODS)):
        return False
    takes_it = agreement.customer.single_bill_option
    rule = (
        "customer on partial requirements is not eligible for the Single Bill Option "
        f"(Rider {agreement.customer.service})"
    )
    if takes_it is None:
        agreement.notes.append(f"Not tested, as single_bill_option is not given: a {rule}.")
    elif takes_it:
        agreement.notes.append(f"NOT ELIGIBLE: a {rule}, and this one is on it.")
    return bool(takes_it)


def _supply(agreement: Agreement, version: Version, load: Load, prices: Prices) -> list[Line]:
    work, kwh = agreement.work, load.served_kwh
    lines = [_energy(agreement, version, load, prices), *version.supplier_lines(agreement, load)]
    if version.has_percentage_adders and agreement.customer.service == "RTP-L":
        lines.append(terms.procurement_charge(work, kwh, agreement["procurement_cents_per_kwh"]))
        lines.append(terms.working_capital(work, lines, agreement["working_capital_percent"]))
        lines.append(terms.uncollectibles(work, lines, agreement["uncollectibles_percent"]))
    else:
        cents = agreement["supply_cost_cents_per_kwh"]
        lines.append(terms.supply_cost_adjustment(work, kwh, cents, version.adjustment_citation))
    mva = agreement["mva_cents_per_kwh"]
    return [*lines, terms.market_value_adjustment(work, kwh, mva, version.mva_citation)]


def _energy(agreement: Agreement, version: Version, load: Load, prices: Prices) -> Line:
    work, costs = agreement.work, []
    if missing := [hour.start for hour in load.hours if hour.start not in prices]:
        message = f"{agreement.settings.node} has no price from {gaps(missing)}."
        remedy = (
            'Add MISO\'s reports to "prices". Its days are in Eastern Standard Time, so in winter '
            "a period's last hour is in the next day's report."
        )
        raise InputError([Problem(Place(FILE), message, remedy)])
    for hour, kwh in zip(load.hours, load.served, strict=True):
        name, price = kwh.key.period, prices[hour.start]
        source = Source(str(price.place))
        lmp = work.given("price", "Price", price.dollars_per_mwh, "$/MWh", source, name)
        costs.append(terms.hour_at_market(work, name, kwh, lmp))
    agreement.notes += _not_final([prices[hour.start] for hour in load.hours])
    return terms.energy_charge(work, costs, agreement["loss_factor"], version.energy_citation)


def _not_final(used: Sequence[HourlyPrice]) -> Iterator[str]:
    for standing, caution in NOT_FINAL.items():
        if files := [price.place.file for price in used if price.standing == standing]:
            names = first_few_phrases(list(dict.fromkeys(files)), MOST_FILES_NAMED)
            yield caution.format(hours=f"{len(files):,} of the {len(used):,} hours", files=names)


def _compared(agreement: Agreement, lines: Sequence[Line]) -> list[BillLine]:
    """A line that was billed but is not due is compared with zero. The total comes last."""
    work = agreement.work
    billed = {str(name): value for name, value in agreement.customer.billed.items()}

    def beside(amount: Figure, quantity: Figure | None, rate: Figure | None) -> BillLine:
        name, label = amount.key.name, amount.label
        if name not in billed:
            return BillLine(amount, quantity, rate)
        given = agreement.billed(name, label, billed[name])
        over, title = Expr.of(given) - Expr.of(amount), f"Billed less computed: {label}"
        difference = work.exact(f"difference_{name}", title, over, DOLLARS, places=2)
        return BillLine(amount, quantity, rate, given, difference)

    due = {"total", *(line.amount.key.name for line in lines)}
    others = [work.charge(n, f"Not due: {n}", NOTHING, "") for n in billed if n not in due]
    summed = total(Expr.of(line.amount) for line in lines)
    whole = work.exact("total", "Total", summed, DOLLARS, places=2)
    return [
        *(beside(line.amount, line.quantity, line.rate) for line in lines),
        *(beside(amount, None, None) for amount in (*others, whole)),
    ]


def _left_out(settings: Settings, usage: Usage, bills: Sequence[HourlyBill]) -> tuple[str, ...]:
    read = {f.source.column for bill in bills for f in bill.figures.values() if f.source}
    rates = [n for n, value in settings.rates if value is not None and f"rates.{n}" not in read]
    named = {name for each in settings.customers for name in (each.account, each.generator_account)}
    unlisted = [account for account in usage if account not in named]
    left_out = {"Rates that no bill uses": rates, f"Not priced, as not in {FILE}": unlisted}
    return tuple(f"{why}: {', '.join(names)}." for why, names in left_out.items() if names)
