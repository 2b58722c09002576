"""No word or unit of Illinois, nor a factor where there is none, in any output or document."""

import re
import zipfile

import pytest
from pypdf import PdfReader

from recon import Month
from tests.books import ENTRIES, add, with_approval, write
from tests.conftest import run_recon
from tests.trueup.test_clauses import INTEREST
from tests.trueup.test_under_other_clauses import BANDS, book_under

THERMS = (
    'period_months = 12\nfirst_month = 4\nunit = "$/therm"\nquantity = "therms"\nper_dollar = 1'
)
ILLINOIS = (
    r"Illinois|Commission|Staff|(?i:informational|auction|kwh)|\b(MVA|PEA|BGS|cents)\b"
    r"|Rider (MV|PER)|9-201|¢"
)
OF_A_FACTOR = r"(?i:\bfactors?\b|usage|billed in\b|first billed)"
KEYS = r"\w*(cents_per|billed|forecast)_kwh|[\w-]*-kwh|recon factors"
"""Names of figures, rules and commands, which are the same under every clause."""
RUNS = (
    "status --on 2022-01-10 --ics {w}/b/templates/due.ics",
    "rules", "check", "findings", "factors", "statement 2021",
    "explain 2021-02 All", "explain 2021-02 All --list", "project {w}/ahead.csv --months 1",
    "final --out {w}/out", "restate {w}/fix.csv", "compare {w}/old.csv", "narrative 2021",
    "export journal", "audit 2021", "history", "report annual 2021", "report audit 2021",
    "verify {w}/b/reports/audit-2021.manifest.json", "report review 2021",
    "respond {w}/set.toml --out {w}/out --draft", "prepare 2022-01", "approvals",
)  # fmt: skip
WITH_A_FACTOR = ("file 2021-04 --postmarked 2021-03-10", "report monthly 2021-04")
REQUEST = """docket = "D"\nbates_prefix = "A"\nprepared_by = "Me"\ndue = 2022-05-15
[[request]]\nnumber = 1\ntext = "Why?"\nanswer = "It is {2021 Total closing_balance}."
attachment = [{type = "roll_forward", year = 2021}, {type = "interest", year = 2021},
  {type = "derivation", month = "2021-02", category = "All"}, {type = "audit", year = 2021}]"""


def text_of(path):
    if path.suffix == ".pdf":
        return " ".join(page.extract_text() for page in PdfReader(path).pages)
    if path.suffix in (".xlsx", ".docx"):
        with zipfile.ZipFile(path) as parts:
            text = " ".join(parts.read(n).decode() for n in parts.namelist() if n.endswith(".xml"))
        return re.sub("<[^>]+>", " ", text)
    text = path.read_text("utf-8") if path.suffix in (".csv", ".ics", ".html") else ""
    return re.sub(r"(?s)<style.*?</style>|<script>.*?</script>|<[^>]+>", " ", text)


@pytest.mark.parametrize("factor", [THERMS, None], ids=["therms", "plain"])
def test_no_foreign_word_appears(tmp_path, factor):
    more = "[orders]\n" + INTEREST + BANDS * bool(factor)
    book = book_under(tmp_path, factor, more, through="", lag=2)
    months = list(Month(2021, 1).through(Month(2022, 1)))
    both = (("cost", 2500), ("revenue", 1000))
    add(book, ENTRIES, *(f"{m},All,{k},{a + m.number},{k}{m}" for m in months for k, a in both))
    add(book, "year,annual_percent", "2021,6", "2022,6")
    orders = (f"D-{m},All,X,-100,2021-01-01,2021-05-01,{m}" for m in ("2021-08", "2022-08"))
    add(book, "docket,category,component,amount,flowed_on,decided_on,first_effective", *orders)
    if factor:
        usage = (f"{m},All,1000,1000" for m in months[0].through(Month(2022, 3)))
        add(book, "period,category,forecast_therms,billed_therms", *usage)
    book.close("2021-12")
    write(tmp_path / "fix.csv", ENTRIES, "2021-03,All,cost,1600,cost2021-03")
    write(tmp_path / "ahead.csv", ENTRIES, "2022-01,All,cost,1")
    write(tmp_path / "old.csv", "period,cost,closing_balance", "2021-01,1500,500")
    write(tmp_path / "set.toml", REQUEST)
    texts = {}
    for run in (*WITH_A_FACTOR * bool(factor), *RUNS):
        if run.startswith("prepare"):
            with_approval(book)
        ran = run_recon(*(w.format(w=tmp_path) for w in run.split()), "--book", book.folder)
        assert ran.status == 0 or (ran.status == 1 and run.startswith(("audit", "compare"))), (
            ran.text
        )
        texts[run] = ran.text.replace(str(tmp_path), "")
    written = (
        p for top in ("b/reports", "b/templates", "out") for p in (tmp_path / top).rglob("*.*")
    )
    texts |= {str(p): text_of(p) for p in written if not re.search("-inputs|sources", str(p))}
    # A workbook's list of inputs names the kind of entry, factor_revenue.
    texts = {n: t.replace("Factor revenue", "") if ".xlsx" in n else t for n, t in texts.items()}
    foreign = re.compile(ILLINOIS if factor else f"{ILLINOIS}|{OF_A_FACTOR}")
    found = {
        text[max(0, word.start() - 40) : word.end() + 30]: name
        for name, whole in texts.items()
        for text in [re.sub(KEYS, "", " ".join(whole.split()))]
        for word in foreign.finditer(text)
    }
    assert not found, "\n".join(f"{name[-30:]}: {words}" for words, name in found.items())
