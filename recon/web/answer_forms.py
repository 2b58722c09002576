"""The fields of an answer and of an attachment, and the choices that their pickers offer."""

import re
from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from recon.core.errors import ReconError
from recon.core.periods import Month
from recon.discovery.attachments import CATALOGUE, DOCUMENT, Attachment
from recon.discovery.drafts import Written
from recon.trueup.statement import LABELS
from recon.web import forms
from recon.web.shelf import book, remembered
from reports.render.labels import kind_in_words

Model = TypeVar("Model", bound=BaseModel)

TYPES = {
    DOCUMENT: "A file of your own", "privileged": "An entry in the privilege log",
    "roll_forward": "A year's roll-forward", "derivation": "The derivation of a figure",
    "entries": "Ledger entries", "interest": "A year's interest",
    "variance": "Why a cost or revenue changed", "source_files": "The book's source files",
    "audit": "Results of the audit", "changes": "Figures changed since the last response",
}  # fmt: skip
OFFERED: dict[str, Mapping[str, str]] = {
    "roll_forward": LABELS,
    "derivation": {"value": "The figure derived"},
    "entries": {"count": "Number of entries", "total": "Total of the entries"},
    "interest": {"interest": "Interest on the balance"},
    "variance": {"change": "The change", "volume": "Due to volume", "price": "Due to price"},
    "audit": {"exceptions": "Number of exceptions"},
}


def checked(model: type[Model], values: Mapping[str, Any]) -> Model:
    """A fault stands beside its field, which is named as the model's key."""
    try:
        return model.model_validate(values)
    except ValidationError as error:
        first = error.errors()[0]
        reason = str(first.get("ctx", {}).get("error") or first["msg"]).rstrip(".")
        reason = reason.replace("String should", "This must").replace("Input should", "This must")
        name = str(first["loc"][0]) if first["loc"] else ""
        raise forms.FieldError(name, f"{reason[:1].upper()}{reason[1:]}.") from None


def caption_fields() -> dict[str, Any]:
    """Those that a docket and an answer both have."""
    return {
        "prepared_by": forms.typed("prepared_by"),
        "general_objections": forms.typed("general_objections"),
        "bates_prefix": forms.typed("bates_prefix") or None,
        "bates_start": forms.whole_number("bates_start", 0) or None,
        "confidential_terms": [
            t for t in forms.typed("confidential_terms").split("\n") if t.strip()
        ],
    }


def answer_from_form(old: Written, inserted: str = "") -> Written:
    """`inserted` goes where the cursor was or, if that is not known, at the end."""
    from recon.filing.recording import day_of

    def words(name: str) -> str:
        text = forms.typed(name)
        if not inserted or name != (forms.typed("into") or "answer"):
            return text
        at = forms.whole_number("at", len(text))
        before, after = text[:at], text[at:]
        before += " " * bool(re.search(r"[^\s(\[]\Z", before))
        return before + inserted + " " * after[:1].isalnum() + after

    parts = {
        label: {"answer": words(f"answer-{at}"), "objection": words(f"objection-{at}")}
        for at, label in enumerate(forms.ticked("label"))
    }
    with forms.about("due"):
        due = day_of(forms.typed("due"), "«Due»") if forms.typed("due") else None
    values = caption_fields() | {
        "answer": words("answer"), "objection": words("objection"), "due": due,
        "parts": {label: reply for label, reply in parts.items() if any(reply.values())},
        "witness": forms.typed("witness"), "requested_by": forms.typed("requested_by"),
        "confidential": forms.ticked("confidential"),
        "attachment": old.attachment, "supplement": old.supplement,
    }  # fmt: skip
    return checked(Written, values)


def picked(kind: str) -> str:
    """The placeholder for what the picker's lists show."""
    if kind == "other":
        return f"{{{forms.required('other')}}}"
    period, category, figure = (forms.required(f"{kind}-{key}") for key in ("of", "for", "figure"))
    with forms.about(f"{kind}-figure"):
        if figure not in {each.figure for each in book().figures(period, category)}:
            raise ReconError(f"{category} has no such figure for {period}. Choose another.")
    return f"{{{period} {category} {figure}}}"


def choices() -> dict[str, Any]:
    return remembered("answer choices", _choices)


def _choices() -> dict[str, Any]:
    own = book()
    months, terms = own.closed_periods()[::-1], own.terms
    categories = list(own.closed_terms.categories if months else terms.categories)
    figures: dict[str, str] = {}
    for each in (f for c in categories if months for f in own.figures(months[0], c)):
        # One that is named after a month is of that month alone.
        if not re.search("[0-9]{4}", each.figure):
            figures.setdefault(each.figure, _for_any_month(each.figure, each.label, months[0]))
    return {
        "months": {str(month): month.label for month in months},
        "years": sorted({terms.rider.year_of(month) for month in months}, reverse=True),
        "categories": categories, "lines": dict(LABELS),
        "figures": dict(sorted(figures.items(), key=lambda pair: pair[1])),
        "kinds": {kind: kind_in_words(kind) for kind in terms.rider.kinds},
    }  # fmt: skip


def _for_any_month(figure: str, label: str, month: Month) -> str:
    """One list serves whichever month is chosen, so a label must not name `month`'s own dates."""

    def relative(found: re.Match[str]) -> str:
        gap = Month.parse(found[1]).months_since(month)
        months = f"{abs(gap)} month{'s' * (abs(gap) > 1)}"
        return f", {months} {'later' if gap > 0 else 'earlier'}" if gap else " in the month"

    label = re.sub(r"(?:,| for| in)? ([12][0-9]{3}-(?:0[1-9]|1[0-2]))\b", relative, label)
    label = re.sub(r"^Entries of kind (\w+)", lambda m: f"Entries: {kind_in_words(m[1])}", label)
    scope = figure.rpartition(".")[0].replace("_", " ")
    is_plain = scope == "inputs" or scope.lower() in label.lower()
    return label if is_plain else f"{label} ({scope})"


def attachment_figures(written: Written) -> dict[str, str]:
    return {
        f"{letter} {name}": f"Attachment {letter}: {label}"
        for letter, wanted in written.lettered.items()
        for name, label in OFFERED.get(wanted.type, {}).items()
    }


def schedule_from_form(kind: str) -> Attachment:
    needed, optional = CATALOGUE[kind]
    values: dict[str, Any] = {"type": kind}
    for key in (*needed, *optional, "title", "withhold"):
        if key == "procedures":
            values[key] = forms.ticked(key)
        elif text := forms.required(key) if key in needed else forms.typed(key):
            values[key] = re.sub("[$,]", "", text) if key == "at_least" else text
    return checked(Attachment, values)


def described(wanted: Attachment) -> str:
    """In a line, for a list of attachments."""
    kind = TYPES["privileged" if wanted.is_privileged else wanted.type]
    month = _month(wanted.month) + f" through {_month(wanted.through)}" * bool(wanted.through)
    details = (wanted.year, month, wanted.category, wanted.supplier, wanted.file)
    return ", ".join(map(str, filter(None, (wanted.title or kind, *details))))


def _month(text: str | None) -> str:
    return Month.parse(text).label if text else ""
