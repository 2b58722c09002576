"""A department on a large book: python -m benchmarks.department --folder kept.

Twenty people read, while two import and one approves a month. Page times are given as ratios to
those of the same server when idle. The book is that of benchmarks.serving, and is not changed.
"""

import argparse
import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median, quantiles

from benchmarks.crowd import IMPORTERS, READERS, ROLES, Crowd, enrol, signed_in
from benchmarks.long_book import MONTHS, YEARS, build, entries, write_table
from benchmarks.serving import PAGES, running, timed
from benchmarks.timing import RECON, Ratio, conclude, set_up
from recon import Book

MOST_SECONDS = 1800
FILES_EACH = 2


def under_load(book: Path, size: int, rows: int, pause: float) -> Iterator[Ratio]:
    with (book / "book.toml").open("a") as settings:
        settings.write("\n[controls]\napproval = true\n")
    if Book(book, user="Third Preparer").prepare(MONTHS[-1]).blocked:
        raise SystemExit("The open month could not be prepared.")
    enrol(book)
    # A later month, so that the preparation does not lapse.
    later = [f"{YEARS.stop}-01"]
    series = [[f"NEW{who}{n}" for n in range(FILES_EACH)] for who in range(len(IMPORTERS))]
    files = [
        [write_table(book.parent / f"{name}.csv", entries(rows, later, name)) for name in own]
        for own in series
    ]
    with running(*RECON, "serve", book.parent, "--shared", "--port", "0") as server:
        address = next(filter(None, (re.search(r"http://\S+/$", x) for x in server.stdout or ())))[
            0
        ]
        crowd = Crowd({name: signed_in(address, book, name) for name in ROLES}, PAGES, pause)
        one = crowd.people[READERS[0]]
        idle = {name: median(one.seconds(path) for _ in range(15)) for name, path in PAGES.items()}
        seconds = timed(lambda: crowd.work(files, MONTHS[-1], MOST_SECONDS))
        last = one.get("ledger/").text
    read = sum(map(len, crowd.seconds.values()))
    print(f"{read:,} pages in {seconds:.0f} s. Imports looked over again: {len(crowd.asked_again)}")
    for name, found in crowd.seconds.items():
        high = quantiles(found, n=20, method="inclusive")[-1] if found[1:] else found[0]
        print(
            f"{name:20}{idle[name]:7.3f} s idle {median(found):7.3f} s median {high:7.3f} s at 95% "
            f"{max(found):7.3f} s at most, of {len(found)}"
        )
        yield Ratio(f"median, {name} / idle", median(found) / idle[name])
    print(*crowd.errors, sep="\n")
    yield Ratio("errors", len(crowd.errors), 0)
    wanted = size + rows * FILES_EACH * len(IMPORTERS)
    shown = re.findall(r"Totals of ([\d,]+) entr", last)[0].replace(",", "")
    yield Ratio("entries lost or doubled", abs(int(shown) - wanted), 0)
    yield Ratio("faults that verify finds", len(Book(book).verify().faults), 0)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--entries", type=int, default=200_000)
    parser.add_argument("--rows", type=int, default=5000, help="in each of the four files")
    parser.add_argument("--pause", type=float, default=5, help="a reader's seconds on a page")
    parser.add_argument("--folder", type=Path, help="keep the made-up book here")
    given = parser.parse_args()
    if not (5000 <= given.entries <= 400_000 and 1 <= given.rows <= 100_000):
        parser.error("give 5,000 to 400,000 entries, and 1 to 100,000 rows")
    if not 0 <= given.pause <= 60:
        parser.error("give a pause of 0 to 60 seconds")
    set_up()
    with tempfile.TemporaryDirectory() as scratch:
        folder = (given.folder or Path(scratch)).resolve() / str(given.entries)
        build(folder, given.entries)
        book = shutil.copytree(folder / "book", Path(scratch) / "served" / "book")
        conclude(under_load(book, given.entries, given.rows, given.pause))


if __name__ == "__main__":
    main()
