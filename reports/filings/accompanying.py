"""What goes to the regulator with a report: a letter, the verification, and outlined testimony.

The figures are the report's own. Whatever only a person can say is left as a marked blank.
"""

from dataclasses import replace

from recon.monthly.filings import Sheet
from recon.monthly.snapshot import Snapshot
from recon.riders.forms import Letterhead
from recon.trueup.in_force import in_force_from
from reports.filings.informational import sheet as form
from reports.filings.informational.billed import Billed
from reports.render.document import Block, Document, Heading, PageBreak, Prose, SignatureBlock
from reports.schedules import monthly, summary
from reports.schedules import statement as yearly
from reports.schedules.ledger_tie import unexplained
from reports.schedules.stationery import CONFIDENTIAL, PUBLIC, in_the_docket, service_list
from reports.schedules.wording import addressed_to

BALANCE, MOVEMENT = "The balance.", "Why it moved."
"""The leads of the summary's paragraphs."""


def with_the_annual_report(report: Document, snapshot: Snapshot, year: int) -> dict[str, Document]:
    """By the ending of each one's file name."""
    statement, letterhead = snapshot.statement(year), snapshot.letterhead
    rider = statement.months[-1].terms.rider
    in_force = in_force_from(statement.first_period, snapshot.history, snapshot.inputs)
    in_words = summary.summary(statement, in_force)
    docket = in_the_docket(letterhead, year)
    cited = rider.annual_report.citation or rider.title
    enclosed = (
        f"{report.company} submits its {rider.annual_report.title} for "
        f"{yearly.months_covered(statement)}, with the reconciliation statement, under {cited}."
    )
    addressees = [name for _, name in addressed_to(rider, instead=letterhead.documents.addressees)]
    body: list[Block] = [Prose(enclosed), *_led_by(in_words, BALANCE, MOVEMENT)]
    subject = "\n".join([*docket.labels, report.title])
    return {
        "cover-letter": _letter(
            report, letterhead, addressees, subject, body, service_list(letterhead)
        ),
        "verification": _verification(report, letterhead, year),
        "testimony": _testimony(report, snapshot, year, in_words),
    }


def with_the_sheet(report: Document, snapshot: Snapshot, sheet: Sheet) -> dict[str, Document]:
    billed = Billed(sheet.effective, snapshot.history)
    rider = billed.terms.rider
    enclosed = (
        f"{report.company} submits {report.title} under {rider.title}, with its workpapers. It is "
        f"effective for the {sheet.effective.label} billing month."
    )
    body: list[Block] = [Prose(enclosed)]
    if sheet.correction_reason:
        body.append(Prose(sheet.correction_reason, "Correction."))
    body += form.factors(billed)
    addressees = [rider.regulator] if rider.regulator else []
    return {
        "cover-letter": _letter(report, snapshot.letterhead, addressees, report.title, body, [])
    }


def _blank(what: str, lead: str = "") -> Prose:
    return Prose(what, lead, "blank")


def _led_by(blocks: list[Block], *leads: str) -> list[Prose]:
    return [Prose(b.text) for b in blocks if isinstance(b, Prose) and b.lead in leads]


def _drafts(report: Document) -> list[Block]:
    text = "It goes with a report that is a draft, so its figures may change."
    return [Prose(text, "Draft, not for filing.", "notice")] if report.draft else []


def _version(report: Document) -> tuple[str, ...]:
    """A paper is marked confidential only if it repeats a confidential part of the report."""
    return (PUBLIC,) if PUBLIC in report.stationery.labels else ()


def _letter(
    report: Document,
    letterhead: Letterhead,
    addressees: list[str],
    subject: str,
    body: list[Block],
    after: list[Block],
) -> Document:
    settings = letterhead.documents
    signer = ", ".join(filter(None, [settings.officer, settings.officer_title]))
    blocks = (
        *_drafts(report),
        _blank("Date of the letter"),
        *([*map(Prose, addressees)] or [_blank("Addressee")]),
        Prose(subject, "Re:"),
        *body,
        _blank("Whom to ask about this filing, and how to reach them"),
        Prose("Respectfully submitted,"),
        SignatureBlock(("Signature",)),
        Prose(signer) if settings.officer else _blank("Name and title of the signer"),
        *after,
    )
    stationery = replace(report.stationery, caption=None, labels=_version(report), is_letter=True)
    return replace(report, title="Cover letter", blocks=blocks, cover=None, stationery=stationery)


def _in_the_docket(report: Document, letterhead: Letterhead, year: int, exhibit: str) -> Document:
    own = in_the_docket(letterhead, year, exhibit)
    stationery = replace(
        report.stationery, caption=own.caption, labels=(*_version(report), *own.labels)
    )
    return replace(report, subtitle=report.title, cover=None, stationery=stationery)


def _verification(report: Document, letterhead: Letterhead, year: int) -> Document:
    """The report's own page, so that the officer swears to the same words on either."""
    start = max(
        number
        for number, block in enumerate(report.blocks)
        if isinstance(block, Heading) and block.text == "Verification"
    )
    end = max(n for n, block in enumerate(report.blocks) if isinstance(block, SignatureBlock))
    blocks = (*_drafts(report), *report.blocks[start + 1 : end + 1])
    return replace(
        _in_the_docket(report, letterhead, year, ""), title="Verification", blocks=blocks
    )


def _asked(question: str, first: Block, *rest: Block) -> list[Block]:
    answer = [first, *rest]
    if isinstance(first, Prose):
        answer[0] = replace(first, lead="A.")
    else:
        answer.insert(0, Prose("The schedule below shows them.", "A."))
    return [Prose(question, "Q.", "question"), *answer]


def _about_the_ledger(notices: list[Prose]) -> list[Block]:
    """The witness will be asked about what the report discloses. A public version has none."""
    if not notices:
        return []
    question = "The report discloses a difference from the general ledger. What explains it?"
    return _asked(question, _blank("The witness's explanation, and what is being done"), *notices)


def _testimony(report: Document, snapshot: Snapshot, year: int, in_words: list[Block]) -> Document:
    statement, settings = snapshot.statement(year), snapshot.letterhead.documents
    rider, covered = statement.months[-1].terms.rider, yearly.months_covered(statement)
    notice = (
        "No witness has given or sworn to this. The figures are from the book. The witness writes "
        "each passage in brackets, and reads and adopts the rest."
    )
    witness = ", ".join(filter(None, [settings.witness, settings.witness_title]))
    exhibit = "".join(
        f", marked {label}" for label in report.stationery.labels[-1:] if settings.exhibit
    )
    differences = unexplained(snapshot, statement)
    others = [b for b in in_words if not (isinstance(b, Prose) and b.lead in (BALANCE, MOVEMENT))]
    blocks = [
        *_drafts(report),
        Prose(notice, "Outline.", "notice"),
        Heading("I. The witness"),
        *_asked(
            "Please state your name, position and business address.",
            *[Prose(f"{witness}.")] * bool(settings.witness),
            _blank("Business address" if settings.witness else "Name, position and address"),
        ),
        *_asked("What are your education and experience?", _blank("The witness's qualifications")),
        Heading("II. Purpose"),
        *_asked(
            "What is the purpose of your testimony?",
            Prose(
                f"It presents the reconciliation of {rider.title} for {covered}, which is in the "
                f"{report.title}{exhibit}."
            ),
        ),
        *_asked(
            "Was that report prepared by you, or under your direction?",
            _blank("The witness's part in preparing it"),
        ),
        # LibreOffice does not always keep a heading with a question that leads to a table.
        PageBreak(),
        Heading("III. The reconciliation"),
        *_asked(
            "How did recoverable costs compare with revenues?",
            *_led_by(in_words, MOVEMENT),
            yearly.costs_against_revenues(statement),
        ),
        *_asked("Why did they differ?", _blank("The causes, in the witness's own words")),
        *_asked(
            "What was the balance at the end of the period?",
            *_led_by(in_words, BALANCE),
            yearly.balance(statement),
            *yearly.disclosures(statement),
        ),
        *_about_the_ledger(differences),
        *_asked(
            "What remains of that balance, and what factors did the period set?"
            if statement.months[-1].terms.rider.has_factor
            else "What remains of that balance?",
            Prose("They are as follows."),
            *others,
        ),
        *_asked(
            "Were there adjustments for earlier periods?",
            *monthly.prior_period_adjustments(statement),
        ),
        Heading("IV. Conclusion"),
        *_asked(
            "Were the costs prudently incurred?", _blank("The witness's opinion, and its grounds")
        ),
        *_asked("What do you recommend?", _blank("The witness's recommendation")),
        *_asked("Does this conclude your testimony?", _blank("The witness's answer")),
    ]
    title = "Direct testimony" + (f" of {settings.witness}" if settings.witness else "")
    paper = _in_the_docket(report, snapshot.letterhead, year, settings.testimony_exhibit)
    labels = (*[CONFIDENTIAL] * bool(differences), *paper.stationery.labels)
    paper = replace(paper, stationery=replace(paper.stationery, labels=labels))
    return replace(paper, title=title, blocks=tuple(blocks))
