import gc
import io
import json
import os
import shutil
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass, replace
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from recon.cli import main
from recon.system.files import turn_in
from rules import runner

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A developer's own settings must never lead a test to a real book.
for variable in ("RECON_BOOK", "RECON_DATABASE"):
    os.environ.pop(variable, None)

SHARED = Path(__file__).parents[2] / "shared"

UNREMEMBERED = ("rules", "test_host_program.py", "test_threads.py")
validate, verdicts = runner._validate, {}


def remembered_verdicts(frame, expectations):
    """Hundreds of tests close the same small book, and the rule library was half of their time."""
    key = repr((frame.to_dict("list"), list(frame.dtypes), expectations))
    if key not in verdicts:
        verdicts[key] = validate(frame, expectations)
    return verdicts[key]


def pytest_runtest_setup(item):
    is_about_the_library = {item.path.name, item.path.parent.name} & {*UNREMEMBERED}
    runner._validate = validate if is_about_the_library else remembered_verdicts


def pytest_collection_modifyitems(items):
    """The longest files go first, so that no worker is left alone with one at the end."""
    items.sort(key=lambda item: item.path.parent.name not in ("web", "faults"))


gc.set_threshold(200_000, 30, 30)  # As the command does.


def require(present, what):
    """Skip where something outside the project is missing; in CI, fail instead."""
    if present:
        return
    if os.environ.get("CI") == "true":
        pytest.fail(f"{what} is missing, and no test may skip in CI")
    pytest.skip(f"{what} is missing")


@pytest.fixture(scope="session")
def shared():
    require(SHARED.is_dir(), "the reference folder ../shared")
    return SHARED


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def text(self):
        """Both streams, with wrapped lines joined again."""
        return " ".join(f"{self.out} {self.err}".split())


def run_recon(*arguments):
    """The command line, in this process: a new one would load the rule library every time."""
    out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", newline="") for _ in range(2))
    with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as stopped:
        main([str(argument) for argument in arguments])
    for stream in (out, err):
        stream.seek(0)
    return Ran(int(stopped.value.code), out.read(), err.read())


@pytest.fixture(scope="session")
def recon():
    return run_recon


@pytest.fixture(scope="session")
def demo_of(tmp_path_factory):
    """Each sample's demo is run once, for all workers. It gives a copy, and what was printed."""
    base = tmp_path_factory.getbasetemp()
    home = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "demos"

    def demo(rider):
        made, printed = home / rider / "book", home / rider / "printed.json"
        with turn_in(made.parent):
            if not printed.exists():
                printed.write_text(json.dumps(vars(run_recon("demo", made, "--rider", rider))))
        copy = shutil.copytree(made, tmp_path_factory.mktemp("demo") / rider)
        ran = Ran(**json.loads(printed.read_text()))
        return copy, replace(ran, out=ran.out.replace(str(made), str(copy)))

    return demo


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    require(shutil.which("chromium"), "chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))
