"""The warnings that need a ledger or a history, each planted in a book that is otherwise clean."""

import pytest

from recon import Book
from recon.core.errors import InputError
from recon.core.periods import Month
from rules.catalogue import CATALOGUE
from tests.books import ENTRIES, USAGE, add, new_book
from tests.monthly.checks.closed_months import findings_on_closed
from tests.monthly.checks.test_openings import OPENINGS
from tests.monthly.checks.test_review import ERRORS, WARNINGS

FP, LFP = "BGS-FP", "BGS-LFP"
FILED = "effective,category,component,cents_per_kwh,postmarked_on"
ORDERS = "docket,category,component,amount,flowed_on,decided_on,first_effective"
RATES = "year,annual_percent"
DEFERRAL = "period,category,balance"


def clean():
    """January to April, on 1,000,000 kWh a month. Revenue, with unbilled, is $1,000 short of cost
    in each month, so every factor is 0.100 cents. It is billed from March.
    """
    book = {}
    for category, base in ((FP, 70000), (LFP, 80000)):
        for m in range(1, 5):
            amounts = {"cost": base + m, "unbilled": 20000 + m}
            amounts["revenue"] = base + m - 1000 - (20001 if m == 1 else 1)
            if m > 2:
                amounts["factor_revenue"] = 1000 + (m == 4) + (category == LFP) * 2 * (m == 4)
            for kind, amount in amounts.items():
                book[m, category, kind] = amount
        for m in range(1, 7):
            book[m, category, "kwh"] = (1000000, 700000 if m == 1 else 1000000)
    return book | {
        FILED: [f"2007-03,{FP},MVAF,0.100,2007-02-20"],
        DEFERRAL: [f"2007-02,{FP},2000.00", "2007-02,,4000.00"],
        RATES: [f"{year},5" for year in range(2001, 2009)],
        # Sixty months after the error, and six before its first factor.
        ORDERS: [f"D-1,{FP},MVAF,1.00,2002-03-01,2007-03-01,2007-09"],
        ENTRIES: [],
    }


def build(folder, changes=None):
    values = clean() | (changes or {})
    book = new_book(folder, categories=(FP, LFP))
    tables = {key: list(lines) for key, lines in values.items() if isinstance(key, str)}
    tables[USAGE] = []
    for key, value in values.items():
        if isinstance(key, tuple):
            m, category, kind = key
            if kind == "kwh":
                tables[USAGE].append(f"2007-{m:02},{category},{value[0]},{value[1]}")
            else:
                reference = f"{kind}-{category}-{m}"
                tables[ENTRIES].append(f"2007-{m:02},{category},{kind},{value},{reference}")
    for number, (header, lines) in enumerate(tables.items()):
        add(book, header, *lines, name=f"{number}.csv")
    return book


def lines(*entries):
    return {ENTRIES: [f"2007-{entry}" for entry in entries]}


def raised(book):
    return [(f.rule, f.period.number) for f in book.check().findings]


def only(book, rule):
    (found,) = [finding for finding in book.check().findings if finding.rule == rule]
    return found


# By rule: the fault, the month in which it is found, and words of the message.
PLANTED = {
    "rate-gap": ({RATES: ["2006,5", "2008,5"]}, 1, "2006 and 2008, but none for 2007"),
    "wrong-sign": ({(4, FP, "revenue"): -69003}, 4, "revenue entries of BGS-FP for 2007-04"),
    "negative-usage": ({(4, FP, "kwh"): (1000000, -5)}, 4, "(5) billed kWh"),
    "revenue-without-usage": ({(4, FP, "kwh"): (1000000, 0)}, 4, "69,003.00"),
    "contingency-without-base": ({(4, FP, "contingency_cost"): 50}, 4, "of 50.00"),
    "base-without-contingency": ({(4, FP, "contingency_base"): 50}, 4, "of 50.00"),
    "order-long-after-decision": (
        {ORDERS: [f"D-1,{FP},MVAF,1.00,2007-01-01,2007-03-01,2007-10"]}, 3, "7 months later",
    ),
    "order-long-after-error": (
        {ORDERS: [f"D-1,{FP},MVAF,1.00,2002-02-01,2007-03-01,2007-09"]}, 3, "61 months before",
    ),
    "duplicate-entry": (
        lines(f"01,{FP},cost,10,INV-7", f"03,{FP},cost,10,inv 7"), 3, "in 2007-01 and 2007-03",
    ),
    "possible-repeat": (
        lines(f"01,{FP},cost,10,INV-7", f"03,{FP},cost,10,INV-7B"), 3, '"INV-7B" for 2007-03 may',
    ),
    "reference-in-two-categories": (
        lines(f"04,{LFP},cost,10,X", f"04,{FP},cost,11,X"), 4, "BGS-FP and BGS-LFP, for 21.00",
    ),
    "double-recovery": (
        lines(f"03,{FP},cost,10,X", f"04,{FP},adder_cost,11,X"), 4, "adder_cost and cost",
    ),
    "more-duplicates": (lines(*(f"04,{FP},cost,1,X{n // 2}" for n in range(26))), 4, "3 more"),
    "factor-revenue-differs": ({(4, FP, "factor_revenue"): "1025.01"}, 4, "comes to 1,000.00"),
    "filed-factor-differs": ({FILED: [f"2007-03,{FP},MVAF,0.101,"]}, 1, "give 0.100"),
    "deferral-balance-differs": ({DEFERRAL: [f"2007-02,{FP},2000.01"]}, 2, "difference of 0.01"),
    "late-postmark": ({FILED: [f"2007-03,{FP},MVAF,0.100,2007-02-21"]}, 1, "February 21, 2007"),
    "cost-per-kwh": ({(4, FP, "cost"): 140000}, 4, "14.00 cents per billed kWh; about 7.00"),
    "revenue-per-kwh": ({(4, FP, "revenue"): 50000}, 4, "5.00 cents per billed kWh; about 6.90"),
    "unbilled-share": ({(4, FP, "unbilled"): 0}, 4, "0.00 percent"),
    "forecast-out-of-line": ({(3, FP, "kwh"): (1000, 1000000)}, 1, "1,000 kWh for 2007-03"),
    "forecast-missed": ({(4, FP, "kwh"): (1000000, 1500001)}, 4, "billed 1,500,001"),
    # $20,000 more over 1,000,000 kWh is 2 cents more.
    "factor-jump": ({(4, FP, "cost"): 90004}, 4, "2.100 ¢/kWh, after 0.100"),
    "same-amount-as-last-month": ({(4, FP, "cost"): 70003}, 4, "both 2007-03 and 2007-04"),
}  # fmt: skip


@pytest.fixture(scope="module")
def clean_findings(tmp_path_factory):
    return build(tmp_path_factory.mktemp("clean")).check()


def test_every_rule_has_a_planted_fault():
    elsewhere = {
        *OPENINGS,
        "imputed-at-another-factor",
        "charge-revenue-differs",
        "missing-input",
        "split-by-other-usage",
        "thousand-times-off",
        "order-after-billing-began",
        "correction-without-interest",
    }
    assert {*PLANTED, *ERRORS, *WARNINGS, *elsewhere} == {rule.id for rule in CATALOGUE}


@pytest.mark.parametrize("rule", PLANTED)
def test_each_rule_finds_its_planted_fault(rule, tmp_path):
    changes, month, words = PLANTED[rule]
    found = only(build(tmp_path, changes), rule)
    assert (found.period, found.severity) == (Month(2007, month), "warning")
    assert found.category == (None if rule == "rate-gap" else FP)
    assert words in found.message
    assert found.where
    assert "nan" not in f"{found.message} {found.expected} {found.found}".split()


@pytest.mark.parametrize("rule", PLANTED)
def test_each_rule_is_silent_on_clean_data(rule, clean_findings):
    assert len(clean_findings.months) == 4
    assert not clean_findings.blocked
    assert rule not in [finding.rule for finding in clean_findings.findings]


def test_slips_of_units_are_found_in_the_first_month_and_set_no_standard(tmp_path):
    thousands = {(1, FP, "cost"): 70, (1, FP, "revenue"): 49, (1, FP, "unbilled"): 20}
    found = raised(build(tmp_path, thousands | {(2, LFP, "kwh"): (1000000, 1000)}))
    per_kwh = [item for item in found if item[0].endswith("per-kwh")]
    assert per_kwh == [(f"{k}-per-kwh", m) for m in (1, 2) for k in ("cost", "revenue")]


def test_a_repeat_of_a_closed_months_invoice_is_found_until_it_is_credited(tmp_path):
    book = build(tmp_path)
    book.close("2007-03")
    add(book, ENTRIES, f"2007-04,{FP},cost,70001,cost-{FP}-1", name="again.csv")
    assert [place.file for place in only(book, "duplicate-entry").where] == ["4.csv", "again.csv"]
    add(book, ENTRIES, *(f"2007-04,{FP},cost,{a},cost-{FP}-1" for a in (70001, -70001)))
    assert raised(book) == []


def test_equal_costs_with_no_reference_are_repeats_only_within_a_month(tmp_path):
    entries = (f"{month},{FP},cost,5,,Fee" for month in ("03", "04", "04"))
    assert raised(build(tmp_path, lines(*entries))) == [("duplicate-entry", 4)]


def test_a_replaced_entry_and_a_shared_billing_report_are_no_repeats(tmp_path):
    book = build(tmp_path, lines(f"04,{FP},revenue,1,CIS", f"04,{LFP},revenue,2,CIS"))
    for amount in (70010, 70004):
        add(book, ENTRIES, f"2007-04,{FP},cost,{amount},cost-{FP}-4", replace=True)
    assert raised(book) == []


def test_rows_that_come_after_their_month_closed_are_raised_until_a_close_stores_them(tmp_path):
    book = build(tmp_path)
    book.close("2007-02")
    add(book, FILED, f"2007-04,{FP},MVAF,0.101,2007-03-21")
    add(book, DEFERRAL, "2007-01,,1.00")
    late = ["filed-factor-differs", "deferral-balance-differs", "late-postmark"]
    seen = book.check("2007-02").findings
    assert [(f.rule, f.period.number) for f in seen] == [(rule, 3) for rule in late]
    assert [f.rule for f in book.close("2007-03").findings.findings] == late
    assert raised(book) == []
    with book.ledger.reading() as ledger:
        assert [f["rule"] for f in ledger.closes()[-1].findings] == late
        again = findings_on_closed(ledger, Month(2007, 1), Month(2007, 2))
        assert [(f.period, f.evidence) for f in again] == [(f.period, f.evidence) for f in seen]


def set_thresholds(book, text):
    config = book.folder / "book.toml"
    settings = config.read_text().split("[settings.thresholds]")[0]
    config.write_text(f"{settings}[settings.thresholds]\n{text}\n")
    return Book.open(book.folder)


def test_evidence_changes_with_the_data_behind_a_finding_and_not_otherwise(tmp_path):
    book = build(tmp_path, {(4, FP, "cost"): 140000})
    first = only(book, "cost-per-kwh").evidence
    add(book, ENTRIES, f"2007-04,{LFP},cost,3,other", f"2007-05,{FP},cost,70005,later")
    book.close("2007-02")
    book = set_thresholds(book, "cost_times = 1.6")
    assert only(book, "cost-per-kwh").evidence == first
    add(book, ENTRIES, *(f"2007-04,{FP},cost,0,zero-{n}" for n in range(7)))
    found = only(book, "cost-per-kwh")
    assert found.evidence != first
    assert len(found.where) == 6  # Five of the eight entries, and the usage row.
    assert found.message.endswith("3 more source lines are not listed.")


def test_thresholds_are_settings(tmp_path):
    book = build(tmp_path, {(4, FP, "cost"): 140000})
    assert raised(set_thresholds(book, "cost_times = 2.1")) == [("factor-jump", 4)]
    for bad in (
        "cost_times = 0.5",
        "cost_times = nan",
        "cost_time = 2",
        "lowest_cents_per_kwh=300",
    ):
        with pytest.raises(InputError, match=r"settings\.thresholds"):
            set_thresholds(book, bad).check()
