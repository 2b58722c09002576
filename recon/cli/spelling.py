"""The command line's words for the actions and options that messages name by label."""

from dataclasses import replace
from typing import Any

from recon.core.controls import spelled
from reports.render.document import Block, Prose, Schedule

SPELLINGS = {
    # Actions.
    "Add a request": "recon requests add",
    "Allow": "recon allow",
    "Approvals": "recon approvals",
    "Approve": "recon approve",
    "Audit": "recon audit",
    "Audit worksheet": "recon audit YEAR --worksheet FILE",
    "Approve responses": "recon counsel approve",
    "Back up": "recon backup",
    "Check": "recon check",
    "Close": "recon close",
    "Close through": "recon close --through",
    "Draft a mapping": "recon import --suggest-map FILE --map NAME.map.toml",
    "Entries": "recon entries",
    "Explain": "recon explain",
    "Factors": "recon factors",
    "Findings": "recon findings",
    "Import audit work": "recon audit YEAR --import FILE",
    "Imports": "recon imports",
    "List of figures": "recon explain --list",
    "List of responses": "recon respond --list",
    "New book": "recon init",
    "Prepare": "recon prepare",
    "Prepare responses": "recon counsel prepare",
    "Prepared responses": "recon counsel sets",
    "Read a letter": "recon requests read",
    "Read by": "read_by",
    "Record a filing": "recon file",
    "Record a submission": "recon submitted",
    "Re-rate bills": "recon bills",
    "Redact": "recon redact",
    "Reopen": "recon reopen",
    "Report": "recon report",
    "Request log": "recon requests list",
    "Respond": "recon respond",
    "Restate": "recon restate",
    "Work out the opening": "recon opening",
    "Restore": "recon restore",
    "Sample": "recon sample",
    "Stale responses": "recon respond --stale",
    "Status": "recon status",
    "Turn approval off": "recon approvals --turn-off REASON",
    "Undo": "recon undo",
    "Update requests": "recon requests set",
    "Verify": "recon verify",
    # Options.
    "Assume": "--assume",
    "Attach": "--attach",
    "Assumed interest rate": "--assume rate=PERCENT%",
    "Missing months repeat last year": "--assume last-year",
    "Unbilled revenue stays where it is": "--assume unbilled-unchanged",
    "Book folder": "--book",
    "Category": "--category",
    "Change a setting": "--set",
    "Comment": "--comment",
    "Company": "--company",
    "Confidence": "--confidence",
    "Copy of": "--copy-of",
    "Count both dates": "--count-both-dates",
    "Date": "--on",
    "Decided on": "--decided-on",
    "Docket": "--docket",
    "Draft": "--draft",
    "Due": "--due",
    "Expected misstatement": "--expected",
    "Filing particulars": "[filing] in book.toml",
    "First effective": "--first-effective",
    "First period": "--first-period",
    "Flowed on": "--flowed-on",
    "Forecast": "--forecast",
    "From": "--from",
    "Kind": "--kind",
    "Leave out": "--leave-out",
    "Mapping": "--map",
    "Months": "--months",
    "Name": "--name",
    "No mapping": "--no-map",
    "Opening balances": "--opening",
    "Output folder": "--out",
    "Port": "--port",
    "Host": "--host",
    "Proxy": "--proxy",
    "Public address": "--url",
    "Shared": "--shared",
    "Postmarked": "--postmarked",
    "Prices": "--prices",
    "Reason": "--reason",
    "Replace": "--replace",
    "Reverse": "--reverse",
    "Rule": "--rule",
    "Scenario": "--scenario",
    "Settings file": "--config",
    "Special permission": "--special-permission",
    "Supersedes": "--supersedes",
    "Text": "--text",
    "Tolerable misstatement": "--tolerable",
    "Tolerance": "--tolerance",
    "Trust root": "--trust-root",
    "Unbilled month": "--unbilled",
    "Usage on a bill": "--kwh",
    "Year of the audit": "--audit",
}

MESSAGE_KEYS = frozenset(
    {"message", "remedy", "notes", "warnings", "cautions", "faults", "not_checked", "superseded"}
    | {"to_supply"}
)
"""Where a result holds the product's own sentences. Its other values may be users' text."""
MESSAGE_COLUMN = "Check"


def in_commands(message: str) -> str:
    return spelled(message, SPELLINGS)


def block_in_commands(block: Block) -> Block:
    """A table's cells are data and stay as they are, but for a column of our own sentences."""
    if isinstance(block, Prose):
        return replace(block, text=in_commands(block.text))
    if isinstance(block, Schedule):
        rows = block.rows
        if block.columns[-1].title == MESSAGE_COLUMN:
            rows = tuple(
                replace(row, cells=(*row.cells[:-1], in_commands(str(row.cells[-1]))))
                for row in rows
            )
        return replace(block, rows=rows, notes=tuple(map(in_commands, block.notes)))
    return block


def data_in_commands(data: Any, key: str = "") -> Any:
    """A result's JSON form, or one of its rows."""
    if isinstance(data, dict):
        return {name: data_in_commands(value, name) for name, value in data.items()}
    if isinstance(data, list | tuple):
        return [data_in_commands(item, key) for item in data]
    return in_commands(data) if isinstance(data, str) and key in MESSAGE_KEYS else data
