"""What a trial found misleading. Each month costs $1,000 and earns $900, on 100,000 kWh."""

from datetime import date
from decimal import Decimal

import pytest

from recon import NamedBytes
from recon.core.periods import Month
from recon.core.rows import Filed, Order, Usage
from recon.intake.mapping.account_guesses import likely_kind
from recon.monthly.approval.differences import changed_rows, recorded_rows
from recon.riders.definition import Factor
from tests.books import ENTRIES, USAGE, add, new_book, ordinary_book, with_approval
from tests.web.surfing import opened


@pytest.fixture
def book(tmp_path):
    return ordinary_book(tmp_path)


@pytest.fixture
def per(tmp_path):
    return new_book(tmp_path, "per", "2021-06", ("BGS",))


def test_an_order_after_a_preparation_is_told_in_dollars(tmp_path):
    book = ordinary_book(tmp_path, months=12)
    add(book, "period,category,forecast_kwh", "2008-01,BGS-FP,100000", "2008-02,BGS-FP,100000")
    book.close("2007-12")
    with_approval(book).prepare(2007)
    add(
        book, "docket,category,component,amount,flowed_on,decided_on,first_effective",
        "08-0001,BGS-FP,MVAF,-4500.00,2007-06-01,2008-01-15,2008-03", name="order.csv",
    )  # fmt: skip
    assert (
        "This row is new. Orders: docket 08-0001; category BGS-FP; component MVAF; amount "
        "(4,500.00) dollars; flowed on June 1, 2007; decided on January 15, 2008; first billed in "
        "March 2008; number of months 1."
    ) in opened(book, "year/2007/report").text


def test_rows_are_in_the_riders_units_without_digests_and_a_twin_is_a_change():
    gas, march = Factor(name="G", title="G", unit="¢/therm", quantity="therms"), Month(2007, 3)
    order = Order(
        docket="1", category="A", component="G", amount=Decimal("12.00"), first_effective=march,
        flowed_on=date(2007, 1, 1), decided_on=date(2007, 2, 1), corrects="r1 abcdef",
    )  # fmt: skip
    filed = Filed(effective=march, category="A", component="G", cents_per_kwh=Decimal("-0.25"))
    used = Usage(period=march, category="A", measure="billed_kwh", quantity=Decimal(5000))
    then, now = recorded_rows([order, filed], gas), recorded_rows([order, order, used], gas)
    gone, twin, new = changed_rows(then, now)
    assert gone.endswith("billed in March 2007; category A; component G; rate (0.25) ¢/therm.")
    assert "amount 12.00 dollars" in twin
    assert "abcdef" not in twin
    assert new.endswith("billed therms 5,000.")


def test_a_request_to_reopen_keeps_its_date(book, monkeypatch):
    book.close("2007-01")
    opened(with_approval(book), "months/2007-01/").submit("reopen", reason="No", on="2007-02-12")
    monkeypatch.setattr("recon.book.transactions.current_user", lambda: "second")
    page = opened(book, "months/2007-01/")
    assert "dated the decision 2007-02-12" in page.text
    assert "is open again" in page.submit("reopen").text
    assert "on 2007-02-12" in book.history()[-1].what


def test_accounts_are_shown_and_guessed_by_their_names(per):
    kinds = {
        "440.1,Supply revenue": "revenue", "440.2,PEA revenue": "factor_revenue",
        "440.3,Change in unbilled revenue": "unbilled_change", "440.4,Unbilled revenue": "?",
        "440.5,Revenue excluding PEA": "?", "442.1,Meter rentals": "?",
        "555.1,Purchased power": "cost", "555.2,Deferred power cost": "?",
    }  # fmt: skip
    lines = ["Date,Account,Account Name,Debit,Credit", *(f"6/30/2021,{k},,5.00" for k in kinds)]
    export = NamedBytes("gl.csv", "\n".join(lines).encode())
    page = opened(per, "files/").submit("bring", files=[export]).follow("Map this file")
    lists = page.tree.xpath("//select[starts-with(@name, 'kind-')]")
    assert [each.value for each in lists] == list(kinds.values())
    assert all((each.get("class") == "undecided") == (each.value == "?") for each in lists)
    assert "440.2 PEA revenue" in [row[0] for row in page.rows()]


@pytest.mark.parametrize("description", ["", "PEA billed in June"])
def test_a_nameless_subaccount_of_revenue_is_left_undecided(description):
    assert likely_kind("440.2", "", description, "PEA", ["440.1", "440.2"]) == ""


def test_what_the_sheet_lacks_is_linked_before_the_close_and_after(book):
    assert "will be incomplete" in opened(book, "months/2007-01/").text
    for path in ("months/2007-01/", "months/2007-01/sheet"):
        page = opened(book, path).follow("Type the adders")
        assert "/files/type/adders" in page.url
        assert "2007-03" in page.tree.xpath("//input/@value")
    assert {opened(book, "files/").follow(t).status for t in ("Charges", "Adders")} == {200}


def test_home_asks_for_opening_figures_only_until_they_are_recorded(tmp_path):
    book = new_book(tmp_path, first_period="2008-01")
    assert "needs its opening figures" in opened(book).text
    add(book, "category,item,amount,effective", "BGS-FP,MVAF,10.00,2008-03", table="opening")
    assert "needs its opening figures" not in opened(book).text


def test_the_factor_of_a_rider_with_one_component_comes_first(per):
    add(per, ENTRIES, "2021-06,BGS,cost,1000", "2021-06,BGS,revenue,900")
    add(per, USAGE, *(f"2021-{m:02},BGS,100000,100000" for m in range(6, 12)), name="usage.csv")
    add(per, "year,annual_percent", "2021,0", name="rates.csv")
    assert opened(per, "months/2021-06/").rows()[0][:2] == ["BGS", "0.100"]


def test_a_threshold_is_refused_and_recorded_in_words(book):
    page, name = opened(book, "settings/thresholds"), "settings.thresholds.deferral_dollars"
    (form,) = page.tree.xpath("//form[.//input[@name=$name]]/@id", name=name)
    refused = page.submit(form, {name: "abc"})
    assert refused.tree.xpath("normalize-space(//*[@class='error'])").startswith('"abc" ')
    page.submit(form, {name: "75"})
    assert opened(book, "ledger/history").rows()[0][2] == (
        'Changed the settings: the threshold "Dollars by which the balance may differ from the '
        'general ledger\'s" from "0" to "75".'
    )
