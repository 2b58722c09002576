"""What a close, or the whole job, came to."""

from recon.book.run import Job
from recon.core.wording import counted
from recon.monthly.closing import Closing
from recon.monthly.snapshot import Snapshot
from recon.riders.definition import Rider
from recon.trueup.factors import factors_of
from recon.trueup.in_force import InForceByMonth, in_force_from
from reports.render.document import Block, Column, Prose, Row, Schedule
from reports.schedules import statement_schedules
from reports.schedules.as_billed import billed, charges_billed, computed
from reports.schedules.factors import month_schedules
from reports.schedules.wording import month_span
from reports.screens.findings import finding_blocks
from reports.screens.imports import files_imported, import_messages
from reports.screens.status import lacks


def factors_in_brief(factors: InForceByMonth, rider: Rider) -> list[Block]:
    """A row for each month in which a factor is billed, and a column for each category."""
    if not factors:
        return []
    categories = list(dict.fromkeys(category for _, category in factors))
    rows = tuple(
        Row((str(m), *(billed(factors[m, c]) if (m, c) in factors else "" for c in categories)))
        for m in sorted({effective for effective, _ in factors})
    )
    notes = tuple(
        f"{f.category} for {f.effective} is as filed. It was computed as {computed(f)}."
        for f in factors.values()
        if f.filed_instead and f.is_whole
    )
    columns = (Column("Billed in"), *(Column(name, rider.factor.unit) for name in categories))
    title = f"{rider.factor.title} ({rider.factor.name})"
    return [Schedule(title, columns, rows, notes), *charges_billed(factors.values(), rider)]


def month_blocks(snapshot: Snapshot) -> list[Block]:
    """The factors of its last month as computed, and what bills carry if that is anything else."""
    month = snapshot.months[-1]
    factors, rider = factors_of([month]), month.terms.rider
    found = in_force_from(min(month.effective.values()), snapshot.history, snapshot.inputs)
    own = {
        key: found[key]
        for key in ((line.effective, line.category) for line in factors)
        if key in found
    }
    notices = (
        Prose(
            f"Bills of {f.effective.label} carry {billed(f)} {rider.factor.unit} for {f.category}, "
            f"and not the {computed(f)} that is computed.",
            "Filed otherwise.",
            "notice",
        )
        for f in own.values()
        if f.filed_instead and f.is_whole
    )
    imputed = [line.category for line in factors if line.factor_revenue_imputed]
    note = f"No factor revenue is recorded for {', '.join(imputed)}, so it was imputed from usage."
    return [
        *notices,
        *month_schedules(factors, rider, snapshot.figures),
        *charges_billed(own.values(), rider),
        *[Prose(note, style="note")] * bool(imputed),
    ]


def closing_messages(closing: Closing) -> list[Block]:
    closed = closing.closed
    text = "No month was closed." if closing.blocked else "Those months are already closed."
    if closed:
        text = f"Closed {month_span(closed)}. The balance proves to the cent in every month."
    if closing.blocked:
        errors = counted(len(closing.findings.errors), "error")
        text += f" The next close is blocked by the {errors} above."
    return [*finding_blocks(closing.findings), Prose(text)]


def job_blocks(job: Job) -> list[Block]:
    book = job.book
    return [
        files_imported(job.imported),
        *factors_in_brief(book.in_force(job.factors), book.terms.rider),
        *(
            block
            for statement in job.statements
            for block in statement_schedules(statement, book.terms.company)
        ),
    ]


def job_messages(job: Job) -> list[Block]:
    messages = import_messages(job.imported)
    if job.not_read:
        messages.append(Prose(", ".join(path.name for path in job.not_read), "Not read:"))
    messages += closing_messages(job.closing)
    if job.left_open and not job.closing.blocked:
        messages.append(lacks(job.book.status()))
    return messages
