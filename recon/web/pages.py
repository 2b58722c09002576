"""Rendering a page, and what every template may call."""

import hashlib
import io
import re
import secrets
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime
from http import HTTPStatus
from typing import Any

from flask import Flask, g, make_response, render_template, request, send_file
from jinja2 import ChoiceLoader, PackageLoader, PrefixLoader, StrictUndefined
from markupsafe import Markup, escape
from werkzeug import Response

from recon.accounts.directory import in_words
from recon.book import roles
from recon.core.errors import ReconError
from recon.core.periods import long_date
from recon.web import access, addresses, drilling, forms, glossary
from recon.web.doors import door
from recon.web.guarding import form_token
from recon.web.jobs import jobs
from recon.web.shelf import book, head, remembered, shelf
from recon.web.tables import DOWNLOAD, Table
from reports.render.document import Block, Schedule
from reports.render.html.page import equip
from reports.render.layout import without_controls

AREAS = {
    "home": "Home", "months": "Months", "files": "Files", "year": "Year", "audit": "Audit",
    "requests": "Requests", "prices": "Prices", "ledger": "Ledger", "settings": "Settings",
}  # fmt: skip
LABEL = re.compile("«([^«»]{1,40})»")
DATABASE = re.compile(r"postgres[\w+]*://\S*[^\s.,:]")
WORDS = {
    "Close through": "Close",
    "Audit": "Exceptions",
    "Explain": "Workings",
    "Output folder": "Download",
    "Prepare responses": "Put before counsel",
    "Prepared responses": "Sets",
    "Stale responses": "Stale answers",
    "List of responses": "Produced",
    "Respond": "Produce",
    "Book folder": "the book too, under Ledger",
}
"""Where a page's word for a control is not the label that messages use."""


def install(app: Flask) -> None:
    shared = PrefixLoader({"shared": PackageLoader("reports.render.html", ".")})
    app.jinja_options = {
        "loader": ChoiceLoader([PackageLoader("recon.web"), shared]),
        "undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True,
    }  # fmt: skip
    environment = app.jinja_env
    equip(environment)
    app.extensions["numbering"] = numbering = drilling.Numbering()
    environment.filters |= {
        "said": said,
        "when": when,
        "anchor": anchor,
        "explained": glossary.explained,
    }
    environment.filters["with_each"] = with_each
    environment.globals |= {
        "show": show, "table_of": table_of, "here": addresses.changed, "head": head,
        "refusal_shown": forms.refusal_shown, "new_token": lambda: secrets.token_urlsafe(12),
        "derivations": numbering, "terms_used": glossary.used, "frame": frame,
        "mark": mark, "rider_words": lambda: book().terms.rider.words,
        "form_token": form_token, "may": access.may, "may_open": access.may_open,
        "wanted_for": access.wanted_for, "ADMINISTRATORS": access.ADMINISTRATORS,
    }  # fmt: skip
    environment.globals |= {name: rule for name, rule in vars(roles).items() if name.isupper()}


def page(template: str, status: int = 200, **values: Any) -> Response:
    """The page or, if its address asks, one of its tables as a workbook."""
    g.tables = {}
    text = render_template(template, **values)
    if table := g.tables.get(request.args.get(DOWNLOAD)):
        from reports.render.xlsx.plain_table import plain_table

        name = re.sub(r"\W+", "-", table.schedule.title).strip("-").lower()[:60] or "table"
        return download(f"{name}.xlsx", plain_table(table.schedule, table.chosen))
    is_read = status != HTTPStatus.ACCEPTED and request.method != "HEAD"
    if "visit" in g and is_read:
        del g.visit.notes[: len(g.get("notes", ()))]
    return make_response(text.encode("utf-8", "xmlcharrefreplace"), status)


def download(name: str, content: bytes, made_by: str = "") -> Response:
    """Never shown in the page's own origin, whatever it holds."""
    plain = "".join(letter for letter in name if letter.isprintable()).rpartition("/")[2]
    if access.account():
        # An administrator reads the log, and a restricted file's very name may tell too much.
        kind = plain.rpartition(".")[2][:5]
        what = (
            f"a {kind} file from {made_by or request.path}" if access.may(roles.CLEARED) else plain
        )
        access.log(f"Downloaded {what}, with SHA-256 {hashlib.sha256(content).hexdigest()}.")
    return send_file(io.BytesIO(content), "application/octet-stream", True, plain or "file")


def show(blocks: Block | Iterable[Block], sources: Any = True) -> Markup:
    """Blocks of a document. `sources` is what their figures open to: see `drilling.Numbering`."""
    g.sources = sources
    listed = list(blocks) if isinstance(blocks, Iterable) else [blocks]
    return Markup(render_template("parts/blocks.html", blocks=listed))


def table_of(schedule: Schedule) -> Table:
    table = Table(schedule, f"t{len(g.tables) + 1}")
    g.tables[table.name] = table
    return table


def said(message: object) -> Markup:
    """A message as text, with each «Label» in bold."""
    parts = LABEL.split(without_controls(_without_places(str(message))))
    return Markup("").join(
        Markup("<b>{}</b>").format(WORDS.get(part, part)) if at % 2 else escape(part)
        for at, part in enumerate(parts)
    )


def _without_places(text: str) -> str:
    """Where a shared server keeps its books is none of its users' business."""
    if not door().department:
        return text
    for root in shelf().spellings:
        text = text.replace(root, "")
    return DATABASE.sub("in PostgreSQL", text)


def with_each(
    first: dict[Any, str], items: Iterable[Any], key: str = "", words: str = ""
) -> dict[Any, str]:
    """The options of a choice: `first`, then the items, or two attributes of each."""
    if key:
        return first | {getattr(item, key): str(getattr(item, words)) for item in items}
    return first | {item: str(item).replace("_", " ") for item in items}


def mark(name: str, value: object = True) -> str:
    """How one macro tells another something, within a request."""
    setattr(g, name, value)
    return ""


def anchor(heading: str) -> str:
    return "on-" + re.sub(r"\W+", "-", heading).strip("-").lower()


def when(moment: str | date) -> str:
    """A day, or a recorded time by this computer's clock."""
    if isinstance(moment, date):
        return long_date(moment)
    return f"{datetime.fromisoformat(moment).astimezone():%Y-%m-%d %H:%M}"


def frame() -> dict[str, Any]:
    """What surrounds every page. A book that will not open still gets its page."""
    name, areas = g.get("book_name", ""), dict(AREAS) if "book" in g else {}
    title = name if areas else "", ""
    with suppress(ReconError):
        if areas and not g.get("is_busy"):
            terms = remembered("terms", lambda: book().terms)
            title = terms.company, terms.rider.title
            if terms.rider.procurement_rules in (None, "none"):
                del areas["prices"]  # Each pricing is of an Illinois tariff.
    is_in = "visit" in g
    g.notes = list(g.visit.notes) if is_in else []
    waiting = [job for job in jobs().of(name) if job.state in ("running", "cut off")]
    return {
        "company": title[0], "rider": title[1], "areas": areas,
        "area": (request.blueprint or "").partition("_")[0], "notes": g.notes,
        "jobs": waiting if is_in and request.endpoint != "work.job" else [],
        "account": access.account(),
        "roles": in_words(held) if (held := access.roles_in(name)) else "",
    }  # fmt: skip
