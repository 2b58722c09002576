"""`recon bills` against pandas and a bare DuckDB scan: python -m benchmarks.bills [--tenfold]."""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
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

WRONG_ONE_IN = 5003
REPEATED_ONE_IN = 100_003

CHARGES = """class,voltage,effective,season,block,cents_per_kwh,block_kwh
BGS-1,secondary,2007-01,summer,all,7.125,
BGS-1,secondary,2007-01,non_summer,first,7.405,800
BGS-1,secondary,2007-01,non_summer,tail,5.875,
BGS-3,primary,2007-01,summer,on_peak,9.010,
BGS-3,primary,2007-01,summer,off_peak,5.020,
BGS-3,primary,2007-01,non_summer,on_peak,9.010,
BGS-3,primary,2007-01,non_summer,off_peak,5.020,
"""
FILED = "effective,category,component,cents_per_kwh\n" + "".join(
    f"2007-{month:02},BGS-FP,MVAF,0.{100 + month}\n" for month in range(1, 13)
)

# Made-up bills, right but for a few that are a dollar off and a few that come twice.
GENERATE = f"""import duckdb, sys
duckdb.execute('SET enable_progress_bar = false')
duckdb.execute('CREATE MACRO cents(n) AS (n + 500) // 1000')
duckdb.execute(f'''COPY (
    SELECT lpad((n % {{sys.argv[2]}})::VARCHAR, 10, '0') AS account,
        '2007-' || lpad(month::VARCHAR, 2, '0') AS period,
        if(large, 'BGS-3', 'BGS-1') AS class, if(large, 'primary', 'secondary') AS voltage,
        kwh, if(large, kwh // 3, NULL) AS on_peak_kwh,
        (CASE WHEN large THEN cents(kwh // 3 * 9010) + cents((kwh - kwh // 3) * 5020)
            WHEN month BETWEEN 6 AND 9 THEN cents(kwh * 7125)
            ELSE cents(least(kwh, 800) * 7405) + cents(greatest(kwh - 800, 0) * 5875) END
            + if(n % {WRONG_ONE_IN} = 7, 100, 0))::DECIMAL(12, 0) * 0.01 AS supply,
        cents(kwh * (100 + month))::DECIMAL(12, 0) * 0.01 AS factor
    FROM (SELECT n, n // {{sys.argv[2]}} + 1 AS month, n % 50 = 0 AS large,
            (n * 7919 % 2503) * if(large, 40, 1) AS kwh
        FROM (SELECT i - (i % {REPEATED_ONE_IN} = 1)::INT AS n
            FROM range({{sys.argv[2]}} * 12) t(i)))
    ) TO '{{sys.argv[1]}}' (HEADER)''')
"""
PANDAS = """import pandas, sys
bills = pandas.read_csv(sys.argv[1])
bills["computed"] = bills["kwh"] * 0.07125
print(bills.groupby(["period", "class"])[["kwh", "supply", "computed"]].sum())
"""
SCAN = """import duckdb, sys
print(duckdb.sql(f'''SELECT period, class, sum(kwh), sum(supply), sum(factor)
    FROM read_csv('{sys.argv[1]}', header=true, auto_detect=false, columns={{
        account: 'VARCHAR', period: 'VARCHAR', class: 'VARCHAR', voltage: 'VARCHAR', kwh: 'BIGINT',
        on_peak_kwh: 'BIGINT', supply: 'DECIMAL(12, 2)', factor: 'DECIMAL(12, 2)'}})
    GROUP BY ALL''').fetchall())
"""


def prepare(folder: Path, accounts: int) -> tuple[Path, Command]:
    register, book = folder / f"bills-{accounts}.csv", folder / "book"
    if not register.exists():
        subprocess.run([sys.executable, "-c", GENERATE, register, str(accounts)], check=True)
    if not book.exists():
        measure([*RECON, "init", book, "--company", "Benchmark", "--first-period", "2007-01"])
        for name, text in (("charges.csv", CHARGES), ("filed.csv", FILED)):
            (folder / name).write_text(text)
            measure([*RECON, "import", folder / name, "--book", book])
    print(f"{accounts * 12:,} bills, {register.stat().st_size / 1e6:,.0f} MB", flush=True)
    return register, [*RECON, "bills", register, "--book", book, "--format", "json"]


def checked(command: Command, folder: Path, accounts: int) -> Cost:
    """A fast wrong answer is no result."""
    cost = measure(command, folder / "result.json")
    found, bills = json.loads((folder / "result.json").read_text()), accounts * 12
    repeats = range(1, bills, REPEATED_ONE_IN)
    wrong = len(range(7, bills, WRONG_ONE_IN))
    wrong += sum(((n - 1) % WRONG_ONE_IN == 7) - (n % WRONG_ONE_IN == 7) for n in repeats)
    expected = {"bills": bills, "exceptions": wrong, "duplicates": len(repeats)}
    if any(found[name] != count for name, count in expected.items()):
        raise SystemExit(f"Expected {expected}.")
    print(f"{'recon bills, result checked':34}{cost}", flush=True)
    return cost


def compare(folder: Path, accounts: int, rounds: int, tenfold: bool) -> Iterator[Ratio]:
    register, bills = prepare(folder, accounts)
    checked(bills, folder, accounts)
    commands = {
        "recon bills": bills,
        "pandas": [sys.executable, "-c", PANDAS, register],
        "bare DuckDB scan": [sys.executable, "-c", SCAN, register],
    }
    ours, pandas, scan = in_turns(commands, rounds).values()
    yield Ratio("recon bills / pandas", ours.seconds / pandas.seconds, 1)
    yield Ratio("recon bills / bare DuckDB scan", ours.seconds / scan.seconds)
    yield Ratio("its memory / 1 GB", ours.megabytes / 1000, 1)
    if tenfold:
        large = checked(prepare(folder, accounts * 10)[1], folder, accounts * 10)
        yield Ratio("ten times the bills / recon bills", large.seconds / ours.seconds, MOST_GROWTH)
        yield Ratio("its memory / 2 GB", large.megabytes / 2000, 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--accounts", type=int, default=1_200_000)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--tenfold", action="store_true", help="needs 11 GB of disk")
    parser.add_argument("--folder", type=Path, help="keep the made-up files here")
    given = parser.parse_args()
    set_up()
    with tempfile.TemporaryDirectory() as scratch:
        folder = given.folder or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        conclude(compare(folder, given.accounts, given.rounds, given.tenfold))


if __name__ == "__main__":
    main()
