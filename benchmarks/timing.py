"""Running a command, and measuring its time and its peak memory."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from typing import NamedTuple, NoReturn

RECON = (sys.executable, "-m", "recon")
Command = Sequence[str | Path]
ANY_RESULT = (0, 1)
"""Status 1 means that exceptions were found."""
MOST_GROWTH = 11
"""About tenfold: sorting and indexing ten times the rows takes a little more than ten times."""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:7.2f} s {self.cpu_seconds:7.2f} s of CPU {self.megabytes:7.0f} MB"


class Ratio(NamedTuple):
    name: str
    value: float
    most: float | None = None

    @property
    def holds(self) -> bool:
        return self.most is None or self.value <= self.most

    def __str__(self) -> str:
        verdict = "holds" if self.holds else "MISSED"
        target = "" if self.most is None else f"   at most {self.most:<4} {verdict}"
        return f"{self.name:46}{self.value:6.2f}{target}"


def conclude(found: Iterable[Ratio]) -> NoReturn:
    ratios = list(found)
    print("", *ratios, sep="\n")
    sys.exit(0 if all(ratio.holds for ratio in ratios) else 1)


def set_up() -> None:
    # Made-up figures must never reach a shared ledger.
    os.environ.pop("RECON_DATABASE", None)
    # As pip does on installing. Without it, each run would compile the source again.
    specs = [find_spec(name) for name in ("recon", "reports", "rules", "typer")]
    folders = [path for spec in specs if spec for path in spec.submodule_search_locations or ()]
    subprocess.run([sys.executable, "-m", "compileall", "-q", *folders], check=True)
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def measure(
    command: Command, output: Path | None = None, allowed: Sequence[int] = ANY_RESULT
) -> Cost:
    """Linux counts the caller's memory in a child's peak, so the caller must stay small."""
    with (output or Path(os.devnull)).open("wb") as out:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=out)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in allowed:
        raise SystemExit(f"{' '.join(map(str, command))} ended with status {process.returncode}")
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def in_turns(
    commands: Mapping[str, Command],
    rounds: int,
    allowed: Sequence[int] = ANY_RESULT,
    before_each_round: Callable[[], object] = lambda: None,
) -> dict[str, Cost]:
    """Medians. The commands take turns, so that a busy moment slows them alike."""
    runs = []
    for _ in range(rounds):
        before_each_round()
        runs.append({name: measure(command, None, allowed) for name, command in commands.items()})
    costs = {
        name: Cost(*map(median, zip(*(r[name] for r in runs), strict=True))) for name in commands
    }
    for name, cost in costs.items():
        print(f"{name:34}{cost}", flush=True)
    return costs
