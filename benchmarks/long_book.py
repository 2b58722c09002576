"""A made-up book of twenty years, and the same transactions for Beancount."""

import random
import shutil
from collections.abc import Iterator
from pathlib import Path

from benchmarks.ledger import CATEGORIES, KINDS, SUCCESS
from benchmarks.timing import RECON, measure

YEARS = range(2007, 2027)
MONTHS = [f"{year}-{month:02}" for year in YEARS for month in range(1, 13)]
Entry = tuple[str, str, str, str, str, str, str]


def entries(size: int, months: list[str], series: str = "DOC") -> Iterator[Entry]:
    draws = random.Random(series)
    for number in range(size):
        month, kind = months[number * len(months) // size], KINDS[number % 2]
        cents = draws.randrange(1_000, 2_000_000)
        yield (
            month, CATEGORIES[number % 3], kind, f"{cents // 100}.{cents % 100:02}",
            f"{series}-{number:08}", f"Made-up {kind} lot{draws.randrange(500):03}",
            f"Supplier {draws.randrange(16)}" if kind == "cost" else "",
        )  # fmt: skip


def write_table(path: Path, rows: Iterator[Entry]) -> Path:
    with path.open("w") as table:
        table.write("period,category,kind,amount,reference,description,supplier\n")
        table.writelines(",".join(row) + "\n" for row in rows)
    return path


def build(folder: Path, size: int) -> None:
    """`book` and entries.beancount, unless the folder has them. The last month is left open."""
    if (folder / "built").exists():
        return
    book = folder / "book"
    shutil.rmtree(book, ignore_errors=True)
    folder.mkdir(parents=True, exist_ok=True)
    _write_beancount(folder / "entries.beancount", size)
    table = write_table(folder / "entries.csv", entries(size, MONTHS))
    usage, rates = folder / "usage.csv", folder / "interest_rates.csv"
    months, kwh = [*MONTHS, *(f"{YEARS.stop}-{n:02}" for n in (1, 2, 3))], size * 100
    rows = (f"{month},{name},{kwh},{kwh}\n" for month in months for name in CATEGORIES)
    usage.write_text("period,category,forecast_kwh,billed_kwh\n" + "".join(rows))
    rates.write_text("year,annual_percent\n" + "".join(f"{y},3.0\n" for y in (*YEARS, YEARS.stop)))
    init = ["init", str(book), "--company", "Benchmark", "--first-period", MONTHS[0]]
    measure([*RECON, *init, *(f"--category={name}" for name in CATEGORIES)], None, SUCCESS)
    for step in (
        ["import", str(usage), str(rates), str(table)],
        ["close", "--through", MONTHS[-2]],
    ):
        cost = measure([*RECON, *step, "--book", book], folder / f"{step[0]}.txt", SUCCESS)
        print(f"{f'recon {step[0]}':34}{cost}", flush=True)
    (folder / "built").touch()


def _write_beancount(path: Path, size: int) -> None:
    roots = {"cost": "Expenses", "revenue": "Income"}
    accounts = [f"{root}:{name}" for root in roots.values() for name in CATEGORIES]
    with path.open("w") as file:
        file.write('option "title" "Benchmark"\noption "operating_currency" "USD"\n')
        file.writelines(f"{MONTHS[0]}-01 open {name}\n" for name in (*accounts, "Assets:Deferral"))
        for month, category, kind, amount, reference, words, supplier in entries(size, MONTHS):
            file.write(
                f'{month}-15 * "{supplier}" "{reference} {words}"\n'
                f"  {roots[kind]}:{category}  {'-' * (kind == 'revenue')}{amount} USD\n"
                "  Assets:Deferral\n"
            )
