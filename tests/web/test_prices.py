"""Prices and hourly bills from uploaded files: the commands' figures, in the page's words."""

import io
import tomllib
import zipfile
from datetime import date
from decimal import Decimal

import openpyxl
import pytest

import samples
from recon import NamedBytes
from recon.billing.hourly.folder import price_folder
from recon.core.errors import InputError
from recon.system.archives import zipped
from recon.web.price_fields import customer_groups, groups_of
from tests.books import new_book
from tests.web.crawling import HOSTILE
from tests.web.surfing import opened

PLANTED = "1 price is not as filed."
"""Each sample's README tells of it."""


@pytest.fixture(scope="module")
def prices(tmp_path_factory):
    return opened(new_book(tmp_path_factory.mktemp("prices"), first_period="2008-06"), "prices/")


def files_of(sample, ending=".csv"):
    paths = sorted((samples.ROOT / sample).iterdir())
    return [NamedBytes(p.name, p.read_bytes()) for p in paths if p.name.endswith(ending)]


def whole(sample):
    return files_of(sample, (".csv", ".toml"))


def begun(prices, kind, files):
    return prices.surfer.get(f"{prices.url}{kind}/").submit("begin", files=files)


def cells_of(workbook):
    sheets = openpyxl.load_workbook(io.BytesIO(workbook), data_only=True, read_only=True)
    return {sheet.title: list(sheet.values) for sheet in sheets}


def alert(page):
    return page.tree.xpath("normalize-space(//*[@role='alert'])")


@pytest.mark.parametrize("kind", ["auction", "per"])
def test_a_zipped_folder_gives_the_commands_tables(prices, recon, tmp_path, kind):
    assert recon("price", kind, samples.ROOT / f"price-{kind}", "--out", tmp_path).status == 1
    folder = zipped({f"my/{file.name}": file.content for file in whole(f"price-{kind}")})
    page = begun(prices, kind, [NamedBytes("my.zip", folder)]).submit("compute")
    assert PLANTED in page.text
    links = page.tree.xpath("//ul[@class='downloads']//a/text()")
    assert sorted(links) == sorted([*(path.name for path in tmp_path.iterdir()), "inputs.zip"])
    (charges,) = tmp_path.glob("*-charges.csv")
    assert page.follow(charges.name).content == charges.read_bytes()
    kept = zipfile.ZipFile(io.BytesIO(page.follow("inputs.zip").content))
    assert [NamedBytes(n, kept.read(n)) for n in sorted(kept.namelist())] == whole(f"price-{kind}")


def test_the_form_stands_for_the_file_and_the_tables_go_on_to_files(prices):
    page = begun(prices, "auction", files_of("price-auction")).submit("compute")
    assert "Settings: First month priced is missing. Fill it in." in alert(page)
    typed = {
        "first_period": "June 2008", "last_period": "May 2009", "auction_date": "1/22/2008",
        "capacity_annual": "$24.00", "capacity_summer": "45", "ancillary": "1.10",
        "composite_expansion": "1.038", "first_block_cost": "58", "tail_block_cost": "44",
        "first_block_share": "68", "comparable_months": "2009-05 = April 2009",
    }  # fmt: skip
    page = page.submit("compute", typed)
    assert "Share of the first block cannot be 68." in alert(page)
    page = page.submit("compute", first_block_share="0.68")
    assert PLANTED in page.text
    waiting = page.submit("offer")
    assert "/files/waiting/" in waiting.url
    assert "auction-2008-06-charges.csv" in waiting.text
    assert "history.csv" not in waiting.follow("Files").text


def test_pjms_file_is_known_by_its_columns_and_the_planted_difference_comes_first(prices):
    page = prices.follow("market values").submit("sample").submit("compute")
    assert PLANTED in page.text
    (row,) = [row for row in page.rows() if row[-1].startswith("filed.csv")]
    assert (row[0], row[4]) == ("DS-2, primary, summer-peak", "0.090")  # See its README.


def test_hourly_bills_are_the_commands(prices, recon, tmp_path):
    recon("hourly", samples.ROOT / "hourly", "--out", tmp_path)
    page = begun(prices, "hourly", whole("hourly")).submit("compute")
    assert "Priced 3 bills. Compared with amounts billed: 1. Differing: none." in page.text
    theirs = cells_of((tmp_path / "hourly-bills.xlsx").read_bytes())
    assert cells_of(page.follow("hourly-bills.xlsx").content) == theirs


def test_a_bill_from_the_form_alone_and_one_file_replaced(prices):
    *reports, usage = files_of("hourly")
    lines = usage.content.splitlines(keepends=True)
    short = NamedBytes("meters.csv", b"".join(lines[:3] + lines[4:]))
    rates = tomllib.loads(files_of("hourly", ".toml")[0].content.decode(), parse_float=str)["rates"]
    foundry = {
        "account": "FOUNDRY", "loss_factor": "1.025", "coincident_peak_kw": "2,300",
        "billed.total": "$7,890.34",
    }  # fmt: skip
    typed = {
        "rider": "mv-appendix-b", "node": "SAMPLE.ZONE", "clock": "central",
        "first_day": "July 3, 2007", "last_day": "2007-07-05",
        **{f"rates.{name}": str(rate) for name, rate in rates.items()},
        **{f"customers.1.{name}": text for name, text in foundry.items()},
    }  # fmt: skip
    page = begun(prices, "hourly", [*reports, short]).submit("compute", typed)
    assert 'account "FOUNDRY" has missing readings' in alert(page)
    page = page.submit("add", files=[NamedBytes("meters.csv", usage.content)]).submit("compute")
    assert "Usage of the month being settled of customer 1 is missing" in alert(page)
    page = page.submit("compute", {"customers.1.settlement_kwh": "118000"})
    # The sample's bill is $7,888.34.
    assert page.rows()[0][3:] == ["7,888.34", "7,890.34", "2.00", "DIFFERS"]
    assert "Not priced, as not in the settings: MILL, COLD-STORE." in page.text


def test_a_change_keeps_the_rest_of_an_uploaded_file_exactly(prices):
    (file,) = files_of("hourly", ".toml")
    text = b"misspelt = 1\n" + file.content.replace(b"0.00042", b"0.00000042")
    page = begun(prices, "hourly", [*files_of("hourly"), NamedBytes("mine (2).toml", text)])
    stale, page = page, page.submit("clear", customer="2")
    assert "changed in another tab" in stale.submit("clear", customer="3").text
    page = page.submit("compute", {"customers.2.company_percent": "50"})
    assert '"misspelt" is not known' in alert(page)
    (kept,) = [
        path.read_text()
        for path in page.surfer.app.extensions["jobs"].folder.glob("uploads/*/*")
        if b"company_percent = 50" in path.read_bytes()
    ]
    values = tomllib.loads(kept, parse_float=Decimal)
    assert values["rates"]["ancillary_per_kwh"] == Decimal("0.00000042")
    assert [each["account"] for each in values["customers"]] == ["FOUNDRY", "COLD-STORE"]
    assert values["customers"][1]["switch"] == {"switched_on": date(2007, 7, 5)}


@pytest.mark.parametrize("pattern", ["{folder}/usage.csv", "../hourly/usage.csv", "{folder}/u*"])
def test_uploaded_settings_never_lead_to_the_servers_disk(pattern, monkeypatch):
    monkeypatch.chdir(folder := samples.ROOT / "hourly")
    files = {file.name: file.content for file in whole("hourly") if file.name != "usage.csv"}
    named = pattern.format(folder=folder.as_posix()).encode()
    files["hourly.toml"] = files["hourly.toml"].replace(b"usage.csv", named)
    with pytest.raises(InputError, match="the set of files has no such file"):
        price_folder(files)


def test_files_in_folders_are_matched_and_one_that_is_not_read_is_named():
    files = {f"miso/{file.name}": file.content for file in files_of("hourly", "final.csv")}
    (settings,), (usage,) = files_of("hourly", ".toml"), files_of("hourly", "usage.csv")
    files |= {"usage.csv": usage.content, "usage (1).csv": usage.content}
    priced = price_folder(files | {"hourly.toml": settings.content.replace(b'"*_', b'"./miso/*_')})
    assert priced.bills[0].total.amount.value == Decimal("7888.34")
    assert priced.notes[-1] == "Not read, as the settings do not name them: usage (1).csv."


def test_the_form_has_a_field_for_every_key():
    from recon.billing.hourly import settings as hourly
    from recon.repricing import auction_tables, index, per

    models = {"auction": auction_tables, "per": per, "index": index, "hourly": hourly}
    for kind, module in models.items():
        own = {field.path[0] for group in groups_of(kind) for field in group.fields}
        assert own == module.Settings.model_fields.keys() - {"customers"}
    own = {field.path[2] for group in customer_groups(1) for field in group.fields}
    assert own == hourly.Customer.model_fields.keys()


def test_a_filled_template_is_read(prices):
    start = prices.follow("Rider PER")
    book = openpyxl.load_workbook(io.BytesIO(start.follow("Template").content))
    others = [file for file in whole("price-per") if file.name != "groups.csv"]
    for line in files_of("price-per", "groups.csv")[0].content.decode().splitlines()[1:]:
        book.active.append(line.split(","))
    page = start.submit("begin", files=others).submit("compute")
    assert "has no rows of the table groups" in alert(page)
    book.save(filled := io.BytesIO())
    page = page.submit("add", files=[NamedBytes("mine.xlsx", filled.getvalue())])
    assert PLANTED in page.submit("compute").text


@pytest.mark.parametrize("kind", ["auction", "per", "index", "hourly"])
def test_bad_files_and_fields_are_refused_without_a_path_or_a_fault(prices, kind):
    odd = b"company = {a = 1}\nyears = [[1]]\ncustomers = [1, {rates = 2}]\nrates = nan\nnode = []"
    pages = []
    for settings in (b"not settings", odd):
        page = begun(
            prices, kind, [NamedBytes("x.csv", b"a,b\n1,2"), NamedBytes("s.toml", settings)]
        )
        names = [name for name in page.fields("compute")[1] if not name.startswith("_")]
        pages += [page, page := page.submit("compute")]
    for bad in (HOSTILE, "9" * 30, "-1", "2007-13", "\0\u202e"):
        pages += [page := page.submit("compute", dict.fromkeys(names, bad))]
        assert alert(page)
    pages += [page.submit("add", files=[NamedBytes("x.zip", b"PK")])]
    assert "is not a zip file" in alert(pages[-1])
    folder = str(prices.surfer.app.extensions["shelf"].root)
    for text in (each.text for each in pages):
        assert not any(word in text for word in (folder, ".toml", "TOML", "fault in rider"))
    assert "were discarded" in page.submit("clear", all="yes").text
    assert "no longer kept" in page.submit("compute").text
