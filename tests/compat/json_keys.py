"""The keys of each command's JSON, and the type of each value, found by running the command."""

import re
import shutil

import samples
from tests.books import ENTRIES, USAGE, ordinary_book, with_approval, write
from tests.compat.freeze import RELEASES
from tests.conftest import run_recon

RULING = "--docket SAMPLE-1 --decided-on 2012-03-01"
SIGN_OFF = "--rule imputed-factor-revenue --name Reviewer --reason Expected"
# In order, on a copy of the first release's book unless one is named. The part before the colon
# names the form of the output.
RUNS = (
    "run: {samples}/mv --out {work}/mv",
    "demo: {work}/gas --rider gas",
    f"final: {RULING} --flowed-on 2012-01-01 --first-effective 2012-05",
    "import: {work}/more.csv {work}/usage.csv",
    "imports:",
    "history:",
    "check: --through 2012-02",
    "close: --through 2012-02",
    "rules:",
    f"acknowledge: {SIGN_OFF}",
    "acknowledgements:",
    "redact: Larkspur",
    "allow: Tamarack --reason Public",
    "findings:",
    "factors:",
    "statement: 2011",
    "entries:",
    "explain: 2011-03 BGS-FP",
    "explain --list: 2011-03 BGS-FP",
    "variance: 2011-03 BGS-FP",
    "status: --on 2012-02-01",
    "file: 2011-04 --postmarked 2011-03-15",
    "filings:",
    "corrections:",
    "export journal:",
    "verify:",
    "verify {work}/release/annual:",
    "sample: 2011 --tolerable 500000 --seed 1",
    f"restate: {{work}}/restated.csv {RULING}",
    "opening: {work}/starting.csv {work}/last-filed.csv --book {work}/small/book",
    "compare: {work}/old.csv --book {work}/small/book",
    "project: --months 2 --book {work}/small/book",
    "preview: --book {work}/small/book",
    "undo: 1 --reason Wrong --book {work}/small/book",
    "prepare: 2007-01 --book {work}/two/book",
    "approvals: --book {work}/two/book",
    "approve: 2007-02 --book {work}/three/book",
    "narrative: 2011",
    "audit: 2008 --book {work}/mv",
    "respond: {samples}/requests/gas.toml --out {work}/responses --draft --book {work}/gas",
    "requests read: {samples}/requests/staff-letter.docx",
    "requests add: 1.01 --text Why --from Staff --docket D --due 2012-05-01",
    "requests set: --owner Legal",
    "requests list:",
    "counsel prepare: {work}/set.toml --out {work}/set --book {work}/three/book",
    "counsel edits: {work}/set.toml {work}/set/draft/answers-1.docx --book {work}/three/book",
    "counsel sets: --book {work}/three/book",
    "respond --list: --book {work}/gas",
    "respond --stale: --book {work}/gas",
    "bills: {samples}/bills/register.csv --unbilled 2009-01 --book {work}/mv",
    "hourly: {samples}/hourly --out {work}/hourly",
    "price auction: {samples}/price-auction",
    "price per: {samples}/price-per",
    "price index: {samples}/price-index --prices {samples}/price-index/hourly-prices.csv",
)
WITHOUT_A_BOOK = ("run", "demo", "hourly", "price")


def json_promises(work):
    book = shutil.copytree(RELEASES / "0.1.0", work / "release") / "book"
    # January then closes and February is blocked, so that both factors and errors are printed.
    write(work / "more.csv", ENTRIES, "2012-01,BGS-FP,cost,1000.00", "2012-01,BGS-FP,revenue,9.00")
    write(work / "usage.csv", USAGE, "2012-01,BGS-FP,,7000000", "2012-03,BGS-FP,7000000,")
    write(work / "restated.csv", ENTRIES, "2011-06,BGS-FP,cost,440000.00,cost-6")
    write(work / "starting.csv", "category,balance,unbilled", "BGS-FP,2.00,0")
    filed = ("2007-01,BGS-FP,0.001,100000", "2007-02,BGS-FP,0.001,100000")
    write(work / "last-filed.csv", "effective,category,cents_per_kwh,forecast_kwh", *filed)
    write(work / "old.csv", "period,cost", "2007-01,100.00", "2009-01,5.00")
    caption = 'docket = "D"', 'bates_prefix = "TC"', 'prepared_by = "Me"', "due = 2009-05-15"
    write(work / "set.toml", *caption, 'request = [{number = 1, text = "Why?", answer = "So."}]')
    ordinary_book(work / "small")
    with_approval(ordinary_book(work / "two"))
    ahead = ordinary_book(work / "three")
    ahead.close("2007-01")
    with_approval(ahead).prepare("2007-02")
    for run in RUNS:
        words = [w.format(samples=samples.ROOT, work=work) for w in run.replace(":", "").split()]
        if "--book" not in words and words[0] not in WITHOUT_A_BOOK:
            words += ["--book", book]
        ran = run_recon(*words, "--format", "json")
        assert ran.status in (0, 1), f"{run}: {ran.text}"
        name = re.sub(r"\{work\}\S*", "PACKAGE", run.partition(":")[0])
        yield from (f"recon {name} JSON {key}" for key in keys_of(ran.json))


def keys_of(value, path="$"):
    """A key that is data, such as a category or a month, is written `*`."""
    if isinstance(value, dict) and value:
        for key, inner in value.items():
            name = key if re.fullmatch(r"[a-z][a-z0-9_]*", key) else "*"
            yield from keys_of(inner, f"{path}.{name}")
    if isinstance(value, list):
        for inner in value:
            yield from keys_of(inner, f"{path}[]")
    if value is None:
        yield f"{path}: exists"
    elif not (isinstance(value, dict) and value):
        yield f"{path}: {type(value).__name__}"
