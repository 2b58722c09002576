"""What was read from a letter, and the log of requests."""

from recon.core.periods import long_date
from recon.core.wording import counted
from recon.discovery.letters.reading import Letter
from recon.discovery.request_log import RequestLog
from reports.render.document import Block, Column, Heading, Prose, Row, Schedule

OPENING_WORDS = 8


def letter_blocks(letter: Letter) -> list[Block]:
    due = long_date(letter.due) if letter.due else "not found"
    blocks: list[Block] = [
        Heading(f"{letter.file}: {counted(len(letter.requests), 'request')}"),
        Prose(letter.docket or "not found", "Docket:"),
        Prose(due, "Due:"),
    ]
    for asked in letter.requests:
        blocks.append(Prose(asked.text, asked.number))
        blocks += [Prose(part.text, f"{asked.number}({part.label})") for part in asked.parts]
    if letter.other_text:
        blocks += [Heading("Not read as a request"), *map(Prose, letter.other_text)]
    return [*blocks, *(Prose(caution, "Check:", "notice") for caution in letter.cautions)]


def log_blocks(log: RequestLog) -> list[Block]:
    if not log:
        return [Prose("No request is logged. Start with «Read a letter».")]
    columns = tuple(map(Column, ("Request", "Due", "State", "Owner", "Witness", "Asks")))
    return [
        Schedule(
            f"Docket {docket}",
            columns,
            tuple(
                Row((r.number, str(r.due), r.state, r.owner, r.witness, _opening(r.whole_text)))
                for r in log
                if r.docket == docket
            ),
        )
        for docket in dict.fromkeys(request.docket for request in log)
    ]


def _opening(text: str) -> str:
    words = text.split()
    return " ".join(words[:OPENING_WORDS]) + "…" * (len(words) > OPENING_WORDS)
