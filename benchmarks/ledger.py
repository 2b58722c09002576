"""The ledger against hledger and ledger: python -m benchmarks.ledger [--tenfold]."""

import argparse
import csv
import json
import random
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from benchmarks.timing import (
    MOST_GROWTH,
    RECON,
    Command,
    Cost,
    Ratio,
    conclude,
    in_turns,
    measure,
    set_up,
)

MONTHS = [f"{year}-{month:02}" for year in (2007, 2008) for month in range(1, 13)]
CATEGORIES = ("BGS-FP", "BGS-LFP", "BGS-LRTP")
KINDS = ("cost", "revenue")
SUCCESS = (0,)

STORED_TOTALS = """import recon, sys
for total in recon.Book(sys.argv[1]).inputs().totals:
    print(total.booked, f"{total.kind}:{total.category}", total.amount)
"""


class Trial:
    """Made-up entries of one size, and the book that they go into."""

    def __init__(self, folder: Path, size: int) -> None:
        self.folder, self.size = folder / str(size), size
        self.folder.mkdir(parents=True, exist_ok=True)
        self.table, self.journal = self.folder / "entries.csv", self.folder / "entries.journal"
        self.book = self.folder / "book"
        with self.table.open("w") as table:
            table.write("period,category,kind,amount,reference,description,supplier,account\n")
            table.writelines(",".join(entry) + "\n" for entry in self.entries())
        print(f"{size:,} entries, {self.table.stat().st_size / 1e6:,.0f} MB of CSV", flush=True)

    def entries(self) -> Iterator[tuple[str, ...]]:
        draws = random.Random(2007)
        for number in range(self.size):
            month, kind = MONTHS[number * len(MONTHS) // self.size], KINDS[number % 2]
            cents = draws.randrange(1_000, 2_000_000)
            yield (
                month, CATEGORIES[number % 3], kind, f"{cents // 100}.{cents % 100:02}",
                f"DOC-{number:08}", f"Made-up {kind} {draws.randrange(500)}",
                f"Supplier {draws.randrange(16)}" if kind == "cost" else "",
                "555.10" if kind == "cost" else "440.10",
            )  # fmt: skip

    def write_journal(self) -> None:
        with self.journal.open("w") as journal:
            for month, category, kind, amount, reference, description, *_ in self.entries():
                journal.write(
                    f"{month}-15 ({reference}) {description}\n"
                    f"    {kind}:{category}  ${amount}\n    deferral\n\n"
                )

    def recon(self, *arguments: str | Path) -> Command:
        return [*RECON, *arguments, "--book", self.book]

    def start_book(self) -> None:
        """All that a close needs but the entries."""
        shutil.rmtree(self.book, ignore_errors=True)
        init = ["init", str(self.book), "--company", "Benchmark", "--first-period", MONTHS[0]]
        measure([*RECON, *init, *(f"--category={name}" for name in CATEGORIES)], None, SUCCESS)
        usage, rates = self.folder / "usage.csv", self.folder / "interest_rates.csv"
        kwh = self.size * 1000
        months = [*MONTHS, "2009-01", "2009-02"]
        rows = (f"{month},{name},{kwh},{kwh}\n" for month in months for name in CATEGORIES)
        usage.write_text("period,category,forecast_kwh,billed_kwh\n" + "".join(rows))
        rates.write_text("year,annual_percent\n2007,5.0\n2008,3.5\n2009,1.5\n")
        measure(self.recon("import", usage, rates), None, SUCCESS)

    def once(self, *arguments: str | Path) -> Cost:
        cost = measure(self.recon(*arguments), None, SUCCESS)
        print(f"{f'recon {arguments[0]}':34}{cost}", flush=True)
        return cost

    def close_and_verify(self) -> dict[str, Cost]:
        costs = {"close": self.once("close", "--through", MONTHS[-1])}
        costs["verify"] = self.once("verify")
        closed = json.loads(printed(self.recon("factors", "--format", "json")))
        if {factor["period"] for factor in closed} != set(MONTHS):
            raise SystemExit("Not every month was closed.")
        return costs


def printed(command: Command) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def check_totals(trial: Trial) -> None:
    """A fast wrong answer is no result."""
    stored = printed([sys.executable, "-c", STORED_TOTALS, trial.book]).splitlines()
    ours = {(month, account): Decimal(total) for month, account, total in map(str.split, stored)}
    balances = printed(["hledger", "-f", trial.journal, "bal", "-M", "-N", "-O", "csv", *KINDS])
    theirs = {
        (month, row["account"]): Decimal(row[month].replace("$", ""))
        for row in csv.DictReader(balances.splitlines())
        for month in MONTHS
    }
    if ours != theirs:
        raise SystemExit(f"Totals differ from hledger's: {sorted(ours.items() ^ theirs.items())}")
    print(f"All {len(ours)} totals by month, category and kind equal hledger's.", flush=True)


def compare(folder: Path, size: int, rounds: int, tenfold: bool) -> Iterator[Ratio]:
    trial = Trial(folder, size)
    trial.write_journal()
    commands = {
        "recon import": trial.recon("import", trial.table),
        "hledger bal -M": ["hledger", "-f", trial.journal, "bal", "-M"],
    }
    imported, hledger = in_turns(commands, rounds, SUCCESS, trial.start_book).values()
    yield Ratio("recon import / hledger bal -M", imported.seconds / hledger.seconds, 0.5)
    yield Ratio("the same, in memory", imported.megabytes / hledger.megabytes, 1)
    check_totals(trial)
    small = {"import": imported, **trial.close_and_verify()}

    commands = {
        "recon statement": trial.recon("statement", MONTHS[-1][:4]),
        "ledger bal": ["ledger", "--args-only", "-f", trial.journal, "bal"],
    }
    statement, ledger = in_turns(commands, rounds, SUCCESS).values()
    yield Ratio("recon statement / ledger bal", statement.seconds / ledger.seconds, 1)

    commands = {
        "recon --help": [*RECON, "--help"],
        "import typer": [sys.executable, "-c", "import typer"],
    }
    # These are so short that they need more rounds to be steady.
    helped, typer = in_turns(commands, rounds * 5, SUCCESS).values()
    yield Ratio("recon --help / import typer", helped.seconds / typer.seconds, 3)

    if tenfold:
        trial = Trial(folder, size * 10)
        trial.start_book()
        large = {"import": trial.once("import", trial.table), **trial.close_and_verify()}
        for name, cost in large.items():
            growth = cost.seconds / small[name].seconds
            yield Ratio(f"ten times the entries / recon {name}", growth, MOST_GROWTH)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--entries", type=int, default=200_000)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--tenfold", action="store_true", help="needs 1 GB of disk, 2 of memory")
    parser.add_argument("--folder", type=Path, help="keep the made-up files here")
    given = parser.parse_args()
    if given.entries < 1000 or given.rounds < 1:
        parser.error("give at least 1,000 entries and one round")
    if missing := [name for name in ("hledger", "ledger") if not shutil.which(name)]:
        parser.error(f"install {' and '.join(missing)} first")
    set_up()
    with tempfile.TemporaryDirectory() as scratch:
        folder = given.folder or Path(scratch)
        conclude(compare(folder, given.entries, given.rounds, given.tenfold))


if __name__ == "__main__":
    main()
