"""Made-up audit evidence: what suppliers, billing and the general ledger would say of a book."""

import csv
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from recon.core.money import ZERO, round_half_away
from recon.core.periods import Month
from recon.core.rows import BILLED, HSS_COST, UNBILLED, Entry, Usage
from recon.tables.rates import season_of
from samples.draft import Draft
from samples.texts import csv_of

INVOICED = ("cost", "contingency_cost", HSS_COST)
APPROVAL = "SAMPLE-PLAN (made up)"


def files(
    draft: Draft, truth: Sequence[Entry], ledger_errors: Mapping[Month, Decimal] | None = None
) -> dict[str, str]:
    """`truth` is the entries as they should be. `ledger_errors` are added to deferral balances."""
    invoiced = [entry for entry in truth if entry.kind in INVOICED]
    damages = _damages(truth)
    notices = csv_of(("notice", "received_in", "category", "damages_received"), damages)
    return ({"damages_notices.csv": notices} if damages else {}) | {
        "billing_summary.csv": csv_of(
            ("period", "category", "supply_billed"),
            ((*key, amount) for key, amount in _billed(truth).items()),
        ),
        "contracts.csv": csv_of(
            ("contract", "supplier", "category", "term_from", "term_through", "approval"),
            _contracts(invoiced),
        ),
        "invoices.csv": csv_of(
            ("invoice", "supplier", "delivered_in", "invoiced"),
            ((e.reference, e.supplier, e.period, e.amount) for e in invoiced),
        ),
        "proper_accounts.csv": csv_of(
            ("kind", "proper_account"), sorted({(e.kind, e.account) for e in truth})
        ),
        "later_billed.csv": csv_of(
            ("period", "category", "later_billed"),
            ((e.period, e.category, _later_billed(draft, e)) for e in truth if e.kind == UNBILLED),
        ),
        "deferral_balances.csv": csv_of(
            ("period", "balance"), _deferral_balances(draft, ledger_errors or {})
        ),
    }


def _damages(truth: Sequence[Entry]) -> list[tuple[str, Month, str, Decimal]]:
    """A year that bought replacement supply, and received no damages, says so."""
    received = [entry for entry in truth if entry.kind == "default_damages"]
    bought = {e.period.year: e for e in truth if e.kind == "contingency_cost"}
    years = bought.keys() - {entry.period.year for entry in received}
    return [(e.reference, e.period, e.category, e.amount) for e in received] + [
        ("None", bought[year].period, bought[year].category, ZERO) for year in sorted(years)
    ]


def _billed(truth: Sequence[Entry]) -> dict[tuple[Month, str], Decimal]:
    totals: dict[tuple[Month, str], Decimal] = defaultdict(Decimal)
    for entry in (entry for entry in truth if entry.kind == "revenue"):
        totals[entry.period, entry.category] += entry.amount
    return totals


def billed_blocks(by_class: Draft, charges_csv: str) -> str:
    """Each class's usage, split between its cheapest and dearest block to give the revenue."""
    charges, rider = list(csv.DictReader(charges_csv.splitlines())), by_class.terms.rider
    billed = [f for f in by_class.facts if isinstance(f, Usage) and f.measure == BILLED]
    rows = []
    for (month, category), revenue in _billed(by_class.entries).items():
        since = max((c["effective"] for c in charges if c["effective"] <= str(month)), default="")
        now = (since, season_of(month, rider))
        ends = {}
        for usage in (u for u in billed if (u.period, u.category) == (month, category)):
            own = [
                c
                for c in charges
                if (c["class"], c["effective"], c["season"]) == (usage.service_class, *now)
            ]
            if own:
                ends[usage] = min(own, key=_price), max(own, key=_price)
        least, most = (
            sum(_price(e[i]) * Fraction(u.quantity) for u, e in ends.items()) for i in (0, -1)
        )
        for usage, (low, high) in ends.items():
            dear = round(Fraction(usage.quantity) * (Fraction(revenue) - least) / (most - least))
            shares = (
                [(low, usage.quantity)]
                if low is high
                else [(low, usage.quantity - dear), (high, Decimal(dear))]
            )
            rows += [(month, c["class"], c["voltage"], c["block"], kwh) for c, kwh in shares]
    return csv_of(("period", "class", "voltage", "block", "kwh_in_block"), rows)


def _price(charge: Mapping[str, str]) -> Fraction:
    return Fraction(charge["cents_per_kwh"]) / 100


def _contracts(invoiced: Sequence[Entry]) -> list[tuple[object, ...]]:
    months = defaultdict(list)
    for entry in invoiced:
        months[entry.contract, entry.supplier, entry.category].append(entry.period)
    return [(*key, min(months[key]), max(months[key]), APPROVAL) for key in sorted(months)]


def _later_billed(draft: Draft, estimate: Entry) -> Decimal:
    """Within 1.5% of the estimate."""
    miss = draft.draws.about(estimate.category, estimate.period).near_one(150, "later billed")
    return round_half_away(Fraction(estimate.amount) * miss)


def _deferral_balances(
    draft: Draft, errors: Mapping[Month, Decimal]
) -> Iterator[tuple[Month, Decimal]]:
    for month in draft.months:
        balances = (
            month.value(category, name, "closing_balance")
            for category in draft.terms.categories
            for name in draft.terms.rider.balances
        )
        yield month.period, sum(balances, errors.get(month.period, ZERO))
