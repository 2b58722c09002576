"""The real server and Chromium: a new user's whole year, each area's failures, and axe-core."""

import re
import shutil
import subprocess
import sys
from decimal import Decimal

import openpyxl
import pytest
from playwright.sync_api import expect

import samples
from recon import Book
from tests.books import write
from tests.web.crawling import crawl, endpoint_of, shelf_of_books
from tests.web.department_browser import faults_of, go, press
from tests.web.surfing import Surfer

expect.set_options(timeout=90_000)
MONTHS = [f"{name}-07" for name in "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()]  # noqa: SIM905


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """The folder, which starts empty, and the secret link."""
    folder = tmp_path_factory.mktemp("served")
    command = [sys.executable, "-m", "recon", "serve", folder, "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield folder, next(line.strip() for line in server.stdout if line.startswith("http"))
        finally:
            server.terminate()


@pytest.fixture
def page(browser, served):
    """Every test also shows that no other host was asked, and that nothing broke."""
    address, trouble = served[1].partition("/enter")[0], []
    page = browser.new_context(base_url=address).new_page()
    page.set_default_timeout(90_000)
    page.on("request", lambda r: r.url.startswith(address) or trouble.append(r.url))
    page.on("response", lambda r: r.status < 500 or trouble.append(r.url))
    page.on("console", lambda m: "Content Security" not in m.text or trouble.append(m.text))
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.goto(served[1])
    yield page
    page.context.close()
    assert trouble == []


@pytest.fixture(scope="module")
def shelf(served, tmp_path_factory):
    made = shelf_of_books(tmp_path_factory.mktemp("shelf"))
    shutil.copytree(made, served[0], dirs_exist_ok=True)
    return made


def new_book(page, company):
    page.goto("/books/")
    go(page, "Rider MV")
    page.get_by_label("Company").fill(company)
    page.get_by_label("First month").fill("January 2007")
    for category in ("BGS-LFP", "BGS-LRTP"):
        page.get_by_label(category).uncheck()
    page.get_by_label("There is nothing to bring forward").check()
    page.get_by_role("button", name="Start the book").dblclick()
    expect(page.get_by_role("status")).to_have_text("The book is started.")


def bring(page, *files):
    go(page, "Files")
    page.get_by_label("Drop files here").set_input_files(files)
    press(page, "Look them over")


def own_workbook(path):
    """Each month costs 1,000 more than it earns, on 1,000,000 kWh: 0.100 ¢/kWh."""
    workbook = openpyxl.Workbook()
    for row in (
        ["Made-up true-up, BGS-FP"],
        ["", *MONTHS, "Jan-08", "Feb-08"],
        ["Wholesale bill", *[60_000.25 + n for n in range(12)]],
        ["Supply revenue", *[59_000.25 + n for n in range(12)]],
        ["Billed kWh", *[1_000_000] * 12],
        ["Forecast kWh", None, None, *[1_000_000] * 12],
    ):
        workbook.active.append(row)
    workbook.save(path)
    return path


def test_a_new_user_goes_from_an_empty_folder_to_a_package(page, served, tmp_path, recon):
    expect(page.get_by_role("heading", level=1)).to_have_text("Start a book")
    new_book(page, "Own Electric")
    bring(page, workbook := own_workbook(tmp_path / "true-up.xlsx"))
    go(page, "Map this file")
    page.get_by_label(re.compile("Wholesale bill")).first.select_option(label="Supply cost")
    expect(page.locator("#result")).to_contain_text("No problem")
    faults = faults_of(page)
    press(page, "Use these choices")
    # 12 x 60,000.25 + (0 + 1 + ... + 11)
    expect(page.get_by_role("main")).to_contain_text("720,069.00")
    faults += faults_of(page)
    press(page, "Import")
    expect(page.get_by_role("status")).to_contain_text("true-up.xlsx")

    go(page, "Months")
    press(page, "Close these months")
    expect(page.get_by_role("status")).to_contain_text("December 2007")
    go(page, "Year")
    press(page, "720,069.00")
    expect(page.get_by_role("dialog")).to_contain_text("$720,069.00")
    faults += faults_of(page)
    page.go_back()
    expect(page.get_by_role("dialog")).to_be_hidden()
    go(page, "Go to the annual report")
    press(page, "Make the report")
    expect(page.get_by_role("status")).to_contain_text("The report is made")
    faults += faults_of(page)
    with page.expect_download() as download:
        go(page, "annual-2007-package.zip")
    download.value.save_as(package := tmp_path / "package.zip")
    go(page, "Ledger")
    page.get_by_role("link", name=re.compile("package")).first.click()
    page.get_by_label("Package", exact=True).set_input_files(package)
    press(page, "Verify")
    expect(page.get_by_role("main")).to_contain_text("package.zip verifies against this book")
    assert faults + faults_of(page) == []

    # The same work by command.
    by_browser, by_command = served[0] / "own-electric-book", tmp_path / "book"
    mapping = write(tmp_path / "own.toml", "[labels]", '"Wholesale bill" = "cost"')
    start = ("--company", "Own", "--first-period", "2007-01", "--category", "BGS-FP")
    assert recon("init", by_command, *start).status == 0
    assert recon("import", workbook, "--map", mapping, "--book", by_command).status == 0
    assert recon("close", "--through", "2007-12", "--book", by_command).status == 0
    ours, theirs = Book(by_browser), Book(by_command)
    assert ours.factors().to_json() == theirs.factors().to_json()
    assert ours.statement(2007).to_json() == theirs.statement(2007).to_json()
    assert [line.cents_per_kwh for line in ours.factors()] == [Decimal("0.100")] * 12
    shutil.unpack_archive(package, tmp_path / "unzipped")
    assert recon("verify", tmp_path / "unzipped").status == 0


def test_an_export_is_mapped_once_and_rows_are_pasted(page):
    tutorial = samples.ROOT / "tutorial"
    new_book(page, "Export Electric")
    bring(page, tutorial / "gl-january.csv")
    go(page, "Map this file")
    press(page, "Leave out the accounts with no kind")
    expect(page.locator("#result")).to_contain_text("Rows read: 4")
    faults = faults_of(page)
    press(page, "Use these choices")
    press(page, "Import")
    expect(page.get_by_role("status")).to_contain_text("gl-january.csv")
    bring(page, tutorial / "gl-year.csv")
    # The mapping is remembered, so only the account that January lacked is asked about.
    expect(page.get_by_role("main")).to_contain_text("440.20")
    faults += faults_of(page)

    go(page, "Files")
    go(page, "Interest rates")
    page.get_by_label("Year, row 2").evaluate(
        """input => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text/plain", "2007\\t5%\\r\\n2008\\tfour\\r\\n");
          input.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
        }"""
    )
    press(page, "Record")
    expect(page.locator("[aria-invalid]")).to_have_value("four")
    expect(page.get_by_label("Year, row 2")).to_have_value("2007")
    assert faults + faults_of(page) == []


def test_no_choice_is_lost_to_a_slow_answer_a_reload_or_another_tab(page, tmp_path):
    meant = {"Alpha": "cost", "Beta": "revenue", "Gamma": "ignore", "Delta": "cost"}
    new_book(page, "Hasty Electric")
    rows = (f"{label},{n}00,{n}50" for n, label in enumerate(meant, 1))
    bring(page, write(tmp_path / "own.csv", "BGS-FP,Jan-07,Feb-07", *rows))
    go(page, "Map this file")

    def choose(tab, *labels):
        for label in labels:
            tab.get_by_label(f"{label} means").select_option(meant[label])

    page.route("**/map?*", lambda r: r.request.method == "POST" or r.continue_())  # No answer.
    choose(page, "Alpha", "Beta")
    page.reload()
    expect(page.get_by_label("Beta means")).to_have_value("revenue")
    (other := page.context.new_page()).goto(page.url)
    choose(other, "Gamma")
    expect(other.locator("#result")).not_to_be_empty()
    page.unroute("**/map?*")
    choose(page, "Delta")
    press(page, "Use these choices")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Not yet imported")
    go(page, "Map this file")
    for label, meaning in meant.items():
        expect(page.get_by_label(f"{label} means")).to_have_value(meaning)


def test_axe_finds_nothing_on_any_kind_of_page(page, shelf):
    surfer, urls = Surfer(shelf), {}
    for start in ("/books/busy/", "/books/two/"):
        for found in (found for found in crawl(surfer, start, start) if hasattr(found, "tree")):
            endpoint, values = endpoint_of(surfer, found.url)
            is_month = endpoint == "months.month"
            urls.setdefault((endpoint, values.get("part"), is_month and found.url), found.url)
    faults = []
    for url in (*urls.values(), "/books/", "/books/empty/", "/new/mv", "/verify", "/nowhere"):
        page.goto(url)
        expect(page.locator("[data-awaited]")).to_have_count(0)
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        faults += faults_of(page)
    assert len(urls) > 35
    assert faults == []


def test_each_area_keeps_bad_input_on_its_page(page, shelf, served, tmp_path):
    def refused(words):
        expect(page.get_by_role("alert").first).to_contain_text(words)
        assert faults_of(page) == []

    page.goto("/books/busy/months/2007-03/")
    Book(served[0] / "busy", user="colleague").redact("Meanwhile")
    press(page, "Close March 2007")
    refused("colleague")

    bring(
        page, write(tmp_path / "bad.csv", "period,category,kind,amount", "2007-05,BGS-FP,cost,lots")
    )
    expect(page.get_by_role("main")).to_contain_text("This cannot be imported yet")
    assert faults_of(page) == []

    page.goto("/books/busy/year/2007/narrative")
    page.get_by_label("Narrative", exact=True).fill("Cost was {2007 Total kost}.")
    press(page, "Store the narrative")
    refused("kost")
    expect(page.get_by_label("Narrative", exact=True)).to_have_value("Cost was {2007 Total kost}.")

    page.goto("/books/busy/ledger/package")
    page.get_by_label("Package", exact=True).set_input_files(tmp_path / "bad.csv")
    press(page, "Verify")
    refused("not a zip file")

    go(page, "Settings")
    page.goto("/books/busy/settings/thresholds")
    page.locator("main input[type=text]").first.fill("plenty")
    press(page, "Save")
    expect(page.locator("[aria-invalid]")).to_have_value("plenty")

    page.context.clear_cookies()
    page.reload()
    expect(page.get_by_role("heading", level=1)).to_have_text("Open your link")
    assert faults_of(page) == []
