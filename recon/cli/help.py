"""`recon --help`, with the commands grouped by job as docs/commands.md has them."""

from typing import Any

from typer.core import TyperGroup

JOBS = {
    "Start": "serve demo run init opening compare",
    "Close": "import imports undo status check rules acknowledge acknowledgements findings "
    "preview variance project close factors statement",
    "Approve": "prepare approvals approve reject",
    "File": "narrative report sign file filings submitted reopen corrections export final",
    "Audit": "audit sample restate bills hourly price",
    "Answer Staff": "requests redact allow respond counsel explain entries",
    "Keep the book safe": "history verify backup restore",
}
LONGEST = 200
"""A command's first sentence is wrapped, not cut short."""


class GroupedByJob(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for job, names in JOBS.items():
            summaries = {
                name: self.commands[name].get_short_help_str(LONGEST) for name in names.split()
            }
            rows = [(name.ljust(width), summary) for name, summary in summaries.items()]
            with formatter.section(job):
                formatter.write_dl(rows)
