"""Drawing a sample, vouching its items on the page or by worksheet, and its evaluation."""

from collections.abc import Iterator
from functools import partial

from flask import abort, url_for
from werkzeug import Response

import reports
from recon.audit.sample_evaluation import Evaluation, SampleItem
from recon.audit.sampling import COSTS
from recon.audit.typed_values import amount
from recon.book.roles import AUDITORS, CLEARED
from recon.core.errors import BookChangedError, ReconError
from recon.core.money import round_half_away
from recon.core.progress import Progress
from recon.core.wording import counted
from recon.system import clock
from recon.web import forms
from recon.web.access import needs
from recon.web.audits import (
    audit_page,
    line_url,
    recording,
)
from recon.web.file_words import title_of
from recon.web.jobs import Outcome, start_job
from recon.web.pages import when
from recon.web.shelf import area, awaited, book, head, remembered
from recon.web.tables import Link
from recon.web.years import year_of
from reports.render.document import Amount, Column, Row, Schedule
from reports.schedules.audit_summary import dollars_or_blank

pages = area("audit_samples", "/audit/<int:year>/samples")
ON_A_PAGE = 50
HEADER = ("sample_item", "recorded_amount", "audited_amount", "vouched_by", "vouching_note")


def _kinds() -> dict[str, str]:
    terms = book().terms
    return {COSTS: "All costs"} | {kind: title_of(kind, terms) for kind in terms.rider.kinds}


def _sample(year: int, kind: str) -> Evaluation:
    number = year_of(year).number
    if kind not in _kinds():
        abort(404)
    return awaited(
        ("sample", year, kind), "Reading the sample", lambda own: own.sample(number, kind)
    )


@pages.get("")
@needs(CLEARED)
def index(year: int) -> Response:
    kinds, number = _kinds(), year_of(year).number
    draws = remembered(("draws", year), lambda: book().draws(number))
    latest = {draw.design.kind: draw for draw in draws}
    rows = tuple(
        Row((
            Link(kinds.get(kind, kind), url_for(".one", year=year, kind=kind)), str(draw.number),
            f"{draw.design.confidence:f}%", Amount(round_half_away(draw.design.tolerable)),
            f"{len(draw.selected):,} of {draw.population.entries:,}", draw.drawn_by,
            when(draw.drawn_at),
        ))
        for kind, draw in latest.items()
    )  # fmt: skip
    titles = ("Sample of", "Draw", "Confidence", "Tolerable, $", "Entries", "By", "Drawn")
    listed = Schedule("Samples", tuple(map(Column, titles)), rows) if rows else None
    return audit_page("samples", year, listed=listed, kinds=kinds)


@pages.post("")
@needs(AUDITORS)
def draw(year: int) -> Response:
    kind = forms.typed("kind") or COSTS
    act = partial(
        book().draw_sample, year_of(year).number, tolerable=forms.required("tolerable"), kind=kind,
        confidence=forms.typed("confidence") or None, expected=forms.typed("expected") or None,
        seed=forms.whole_number("seed") if forms.typed("seed") else None,
    )  # fmt: skip
    return recording(act, "The sample is drawn.", url_for(".one", year=year, kind=kind))


@pages.get("/<kind>")
@needs(CLEARED)
def one(year: int, kind: str) -> Response:
    from reports.screens.sampling import sample_blocks

    found, asked = _sample(year, kind), forms.typed("page")
    last = max(-(-len(found.items) // ON_A_PAGE), 1)
    number = min(max(int(asked), 1), last) if asked.isdecimal() and len(asked) < 9 else 1
    _, *blocks = sample_blocks(found)
    return audit_page(
        "sample", year, sample=found, kind=kind, blocks=blocks, number=number, last=last,
        items=found.items[(number - 1) * ON_A_PAGE : number * ON_A_PAGE], line_url=line_url,
        vouching_of=_vouching_of, amount_of=dollars_or_blank,
    )  # fmt: skip


def _vouching_of(item: SampleItem) -> tuple[str, str]:
    """As the form has it."""
    return "" if item.audited is None else f"{item.audited:,.2f}", " ".join(item.note.split())


@pages.post("/<kind>")
@needs(AUDITORS)
def vouch(year: int, kind: str) -> Response:
    """What was typed is recorded as a file, like a worksheet that came back."""
    if not (rows := list(_changed_rows(_sample(year, kind)))):
        return forms.done("Nothing was changed.")
    file = forms.as_csv(
        f"Vouching typed {when(clock.now()).replace(':', '.')}.csv", [HEADER, *rows]
    )
    book().import_files(file, table="vouching", no_mapping=True, replace=True, expect=head())
    return forms.done(f"Recorded the vouching of {counted(len(rows), 'item')}.")


def _changed_rows(found: Evaluation) -> Iterator[tuple[str, ...]]:
    items = {item.item: item for item in (*found.items, *found.found_outside)}
    clashes = []
    for key in forms.ticked("_item"):
        given, was = (
            (forms.typed(f"{start}amount-{key}"), forms.typed(f"{start}note-{key}"))
            for start in ("", "_was-")
        )
        if given == was:
            continue
        if not (item := items.get(key)):
            clashes.append(f"While you were working, a new draw left out {key}.")
            continue
        try:
            audited = amount(given[0], "audited_amount")
        except ReconError as error:
            raise forms.FieldError(f"amount-{key}", f"{key}: {error}") from None
        if audited is None:
            message = f"{key}: give the audited amount. It is 0 if nothing supports the entry."
            raise forms.FieldError(f"amount-{key}", message)
        if (now := _vouching_of(item)) not in (was, (f"{audited:,.2f}", given[1])):
            clashes.append(
                f"While you were working, {item.vouched_by or 'someone'} changed the vouching of "
                f"{key} to {' '.join(now).strip() or 'nothing'}."
            )
        yield key, f"{item.recorded:.2f}", f"{audited:.2f}", book().user, given[1]
    if clashes:
        again = "Nothing was recorded. To record yours all the same, send it again."
        raise BookChangedError("\n".join([*clashes, again]))


@pages.post("/<kind>/worksheet")
@needs(CLEARED)
def worksheet(year: int, kind: str) -> Response:
    own = book()

    def work(_: Progress) -> Outcome:
        written: dict[str, bytes] = {}
        reports.sample(own, year, written, kind=kind)
        note = "Fill in the worksheet's yellow cells, and bring it back on the sample's page."
        return Outcome(note, files=dict(reversed(written.items())))

    return start_job("Vouching worksheet", work)


@pages.post("/<kind>/worksheet/back")
@needs(AUDITORS)
def import_worksheet(year: int, kind: str) -> Response:
    file, replace = forms.uploads("file")[0], bool(forms.typed("replace"))
    with forms.about("file"):
        done = (
            book().import_files(file, table="vouching", no_mapping=True, replace=replace).files[0]
        )
    return forms.done(f"Recorded the vouching of {counted(done.added, 'item')}.")
