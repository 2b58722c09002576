"""The `recon` command. Each module parses, calls and prints, and imports its work only when run."""

import os
import sys
from collections.abc import Sequence

import typer

import recon
from recon.cli import (
    approval,
    audit,
    backup,
    bills,
    close,
    counsel,
    explain,
    export,
    figures,
    filings,
    history,
    hourly,
    importing,
    onboarding,
    preview,
    price,
    redact,
    report,
    requests,
    respond,
    restate,
    rules,
    run,
    sample,
    serve,
    variance,
    verify,
)
from recon.cli.help import GroupedByJob
from recon.cli.options import Format, new_group
from recon.cli.process import tune
from recon.core.errors import ReconError

app = new_group("Reconcile and audit a utility's supply-cost riders, to the cent.", GroupedByJob)
for commands in (
    serve,
    run, importing, close, rules, figures, explain, filings, preview, verify, audit, sample,
    restate, respond, redact, bills, hourly, backup, onboarding, history, variance, approval,
):  # fmt: skip
    app.add_typer(commands.app)
app.add_typer(report.app, name="report")
app.add_typer(requests.app, name="requests")
app.add_typer(counsel.app, name="counsel")
app.add_typer(price.app, name="price")
app.add_typer(export.app, name="export")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"rider-recon {recon.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(
        False, "--version", callback=_print_version, is_eager=True, help="Show the release."
    ),
) -> None:
    pass


def main(arguments: Sequence[str] | None = None) -> None:
    """Exits with 0 when done, 1 on a blocking finding or failed check, 2 on bad input."""
    tune()
    asked = {"format": Format.TABLE}
    try:
        app(arguments, prog_name="recon", obj=asked)
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python would flush again on the way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(0)
    except (ReconError, OSError) as error:
        from recon.cli.output import print_error

        print_error(error, asked["format"])
        sys.exit(1 if getattr(error, "code", "") in ("approval_needed", "lapsed") else 2)
