"""A marker is planted in every field and file of each class, and looked for in every output."""

import csv
import io
import json
import re
from itertools import product

import pytest

import reports
from recon import Book
from recon.core.paths import NamedBytes
from recon.evidence.vouching import item_code
from recon.monthly.importing.input_tables import TABLES
from tests.books import ENTRIES, USAGE, add, new_book, with_approval
from tests.manual import ROOT
from tests.reports.files import pdf_of, unpacked, word_of, workbook_of

# The classes are stated here, from the manual, and not taken from the code that enforces them.
PUBLIC, CONFIDENTIAL, RESTRICTED, PRIVILEGED = "public", "confidential", "restricted", "privileged"
BY_NAME, KEPT, COUNSEL = "restricted, attached by name", "kept in the book", "for counsel"
NOTES = "privileged, but shown to whoever opens the book"
PUBLIC_TABLES = ("procurement_events", "interest_rates", "orders")
CONFIDENTIAL_TABLES = (
    "entries",
    "contracts",
    "invoices",
    "proper_accounts",
    "damages_notices",
    "billed_blocks",
    "billing_summary",
)
NOT_SAMPLED = ("entries", "vouching", "usage", "charges", "adders")
"""The first two are planted by hand. The text of the rest is a class of service, or public."""
CHOICES = re.compile(r"happened_at|(sp|moodys|fitch)(_issuer)?|corrects")
"""Text columns that take only certain values."""

OF_THE_BOOKS = {PUBLIC, CONFIDENTIAL}
MAY_HOLD = {
    "public": {PUBLIC},
    "confidential": OF_THE_BOOKS,
    "audit": {*OF_THE_BOOKS, RESTRICTED},
    "response": {*OF_THE_BOOKS, BY_NAME},
    "counsel": {*OF_THE_BOOKS, BY_NAME, COUNSEL},
    "book": {*OF_THE_BOOKS, NOTES},
    "approver": {*OF_THE_BOOKS, KEPT},
}
MARKER = re.compile(rb"zq[b-h]{3}xj")


class Markers:
    def __init__(self):
        self.unused = ("Zq" + "".join(letters) + "xj" for letters in product("bcdefgh", repeat=3))
        self.planted = {}

    def __call__(self, secrecy, place):
        marker = next(self.unused)
        self.planted[marker.lower().encode()] = secrecy, place
        return marker

    def each(self, secrecy, owner, *fields):
        return {field: self(secrecy, f"{owner} {field}") for field in fields}

    def file(self, secrecy, place, make=pdf_of, suffix="pdf", name_is=None):
        name = self(name_is or secrecy, f"{place} name")
        return NamedBytes(f"{name}.{suffix}", make(self(secrecy, place)))

    def table(self, secrecy, table, rows):
        text = io.StringIO()
        writer = csv.DictWriter(text, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
        name = self(CONFIDENTIAL, f"{table} file name")
        return NamedBytes(f"{name}.csv", text.getvalue().encode())

    def found_in(self, files):
        parts = (part for name, file in files.items() for part in (name.encode(), *unpacked(file)))
        found = {m for part in parts for m in MARKER.findall(part.replace(b"\0", b"").lower())}
        return {self.planted[marker] for marker in found if marker in self.planted}


def sampled(mark, tables, category="BGS-FP"):
    """For each table that has text, a row of its sample with a marker in every text column."""
    for table in tables:
        texts = [
            c.name for c in table.columns if c.form == "text" and not CHOICES.fullmatch(c.name)
        ]
        if table.name in NOT_SAMPLED or not texts:
            continue
        secrecy = CONFIDENTIAL if table.name in CONFIDENTIAL_TABLES else RESTRICTED
        secrecy = PUBLIC if table.name in PUBLIC_TABLES else secrecy
        row = OWN_ROWS.get(table.name)
        if row is None:
            path = min((ROOT / "samples").glob(f"*/{table.name}.csv"))
            row = next(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))
        row = row | mark.each(secrecy, table.name, *texts)
        yield mark.table(secrecy, table.name, [row | {k: category for k in row if k == "category"}])


OWN_ROWS = {
    "interest_rates": {"year": 2007, "annual_percent": 5},
    "orders": {
        "category": "", "component": "MVAF", "amount": 300, "flowed_on": "2007-01-01",
        "decided_on": "2007-01-15", "first_effective": "2007-03",
    },
    "auction_dates": {"step": "contracts_signed", "happened_on": "2006-09-20"},
    "customer_classes": {"period": "2007-01", "service_class": "BGS-2", "peak_kw": 100},
    "collateral": {"valued_on": "2007-01-31", "cash_held": 1, "letters_held": 1},
    "credit_exposures": {"valued_on": "2007-01-31", "exposure": 1},
    "timed_duties": {"duty": "credit_review", "event_on": "2007-01-02"},
    "delivery_rates": {"period": "2007-01", "service_class": "BGS-2", "delivery_rate": "DS-2"},
    "business_holidays": {"closed_on": "2007-01-02"},
    "procurement_events": {"approved_on": "2022-11-10"},
    "wholesale_contracts": {
        "category": "", "product": "swap", "term_from": "2022-11", "term_through": "2022-11",
        "hours": "all", "mw": 1, "price": 1,
    },
    "supplied_hours": {
        "category": "", "day": "2007-01-02", "hour_ending": 1,
        "load_mwh": 1, "lmp": 1,
    },
}  # fmt: skip


def closed_book(folder, mark):
    book = with_approval(new_book(folder))
    fields = ("reference", "description", "supplier", "account", "contract")
    month = {"period": "2007-01", "category": "BGS-FP"}
    entries = [
        month | {"kind": kind, "amount": amount} | mark.each(CONFIDENTIAL, kind, *fields)
        for kind, amount in (("cost", 1000), ("revenue", 900), ("contingency_cost", 50))
    ]
    tables = [table for table in TABLES if table.applies(book.terms)]
    book.import_files([mark.table(CONFIDENTIAL, "entries", entries), *sampled(mark, tables)])
    add(book, USAGE, *(f"2007-{m:02},BGS-FP,100000,100000" for m in range(1, 5)))
    for user, step in (("preparer", Book.prepare), ("approver", Book.approve)):
        step(
            Book(book.folder, user=user),
            "2007-01",
            comment=mark(CONFIDENTIAL, f"{user}'s comment"),
            attach=mark.file(KEPT, f"{user}'s file", name_is=CONFIDENTIAL),
        )
    cost = book.entries(kind="cost")[0]
    row = {"sample_item": item_code(cost.record, cost.amount), "recorded_amount": 1000}
    row |= {
        "audited_amount": 990,
        **mark.each(RESTRICTED, "vouching", "vouched_by", "vouching_note"),
    }
    book.import_files(mark.table(RESTRICTED, "vouching", [row]))
    return book


def audit(book, mark):
    """Every kind of paper that an auditor or management writes."""

    def words(owner, *fields):
        return mark.each(RESTRICTED, f"audit's {owner}", *fields)

    book.scope_audit(2007, **words("scope", "statement"), materiality=5)
    book.mark_not_applicable(2007, "bills", **words("exclusion", "reason"))
    done = words("procedure", "title", "objective", "population", "work_done")
    procedure = book.record_procedure(2007, **done, result="exceptions").key
    misstated = {"amount": 9, "period": "2007-01", "category": "BGS-FP", "kind": "cost"}
    exception = book.record_exception(2007, procedure, **words("exception", "message"), **misstated)
    book.dispose(2007, exception.key, "confirmed", **words("disposition", "reason"))
    evidence = mark.file(RESTRICTED, "evidence")
    book.add_evidence(2007, evidence, **words("evidence", "description"), supports=procedure)
    parts = words("finding", "title", "condition", "criterion", "cause", "effect", "recommendation")
    finding = book.record_finding(2007, **parts, exceptions=exception.key).key
    book.respond_to_finding(2007, finding, **words("reply", "response", "owner"), due="2008-06-30")
    book.conclude_audit(2007, "overall", **words("opinion", "conclusion"))


def requests(mark):
    """A file of requests with every type of attachment, and the documents that it names."""

    def passage(place):
        return f"{mark(PUBLIC, place)} [[{mark(CONFIDENTIAL, f'passage of {place}')}]]"

    def document(secrecy, designation, make, suffix, **more):
        # A file's own name is never public.
        name_is = CONFIDENTIAL if secrecy == PUBLIC else None
        files.append(mark.file(secrecy, f"{designation} {suffix}", make, suffix, name_is))
        keys = {"title": passage(f"{designation} title"), "file": files[-1].name, **more}
        return {"type": "document", "designation": designation, **keys}

    def table(values):
        return "{" + ", ".join(f"{key} = {json.dumps(v)}" for key, v in values.items()) + "}"

    files = [mark.file(PUBLIC, "twin", name_is=COUNSEL)]
    twin = {"redacted": files[0].name, "reason": mark(COUNSEL, "reason")}
    log = {key: passage(f"log's {key}") for key in ("privilege", "dated", "author", "recipients")}
    month = {"month": "2007-01", "category": "BGS-FP"}
    attachments = [
        document(PUBLIC, "public", pdf_of, "pdf"),
        document(CONFIDENTIAL, "confidential", pdf_of, "pdf", **twin),
        document(
            CONFIDENTIAL, "confidential", word_of, "docx", legend=mark(CONFIDENTIAL, "legend")
        ),
        document(BY_NAME, "restricted", workbook_of, "xlsx"),
        document(PRIVILEGED, "privileged", pdf_of, "pdf", **log),
        {"type": "entries", "title": passage("entries' title")},
        {"type": "derivation", **month},
        {"type": "source_files"},
        *({"type": kind, "year": 2007} for kind in ("roll_forward", "interest", "audit")),
    ]
    term = mark(CONFIDENTIAL, "confidential term")
    texts = ("text", "answer", "objection", "general_objections", "witness", "prepared_by")
    request = {key: passage(key) for key in (*texts, "requested_by")}
    request["answer"] += f" {term} {{2007-01 BGS-FP C}}"
    request |= {"docket": "09-1", "bates_prefix": "TC", "number": "1", "due": "2009-05-15"}
    part = {"label": "a", **{key: passage(f"sub-part's {key}") for key in texts[:3]}}
    lines = [
        f'confidential_terms = ["{term}"]\n[[request]]',
        *(f"{key} = {json.dumps(value)}" for key, value in request.items()),
        f"part = [{table(part)}]",
        f"attachment = [{', '.join(map(table, attachments))}]",
    ]
    return NamedBytes("set.toml", "\n".join(lines).encode()), files


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    """By output, its audience and the markers in it."""
    mark, outputs = Markers(), {}
    book = closed_book(tmp_path_factory.mktemp("markers"), mark)

    audit(Book(book.folder, user="auditor"), mark)

    def out(name, audience):
        return outputs.setdefault((name, audience), {})

    asked, files = requests(mark)
    written, comment = {}, mark(CONFIDENTIAL, "comment on the set")
    number = reports.prepare_responses(
        book, asked, written, files=files, comment=comment
    ).preparation
    counsel = Book(book.folder, user="counsel")
    words = mark(CONFIDENTIAL, "logged request")
    book.add_request("2", words, docket="09-1", due="2009-05-15", requested_by="Staff")
    book.update_requests("2", **mark.each(PUBLIC, "log's", "owner", "witness"))
    reports.requests_worksheet(book, out("requests to answer", "confidential"))
    reports.approve_responses(counsel, number, comment=mark(NOTES, "counsel's note"))
    reports.respond(book, asked, written, files=files)
    audiences = {"public": "public", "to-sign": "public", "counsel-only": "counsel"}
    for path, content in written.items():
        folder = path.removeprefix("draft/").partition("/")[0]
        out(f"responses, {folder}", audiences.get(folder, "response"))[path] = content
    out("list of sets", "book")["sets.txt"] = repr([*reports.prepared_responses(book)]).encode()
    # These come last, when the book holds all that could leak into them.
    for audience in ("public", "confidential"):
        given = {"public": audience == "public", "whole_files": audience != "public"}
        reports.annual(book, 2007, out("annual", audience), **given)
        reports.monthly(book, "2007-03", out("monthly", audience), **given)
        reports.purchases(book, "2007-01", "2007-01", "None.", out("purchases", audience), **given)
    reports.audit(book, 2007, out("audit", "audit"), whole_files=True)
    reports.audit_worksheet(book, 2007, out("worksheet", "audit"))
    reports.sample(book, 2007, out("sample", "audit"), tolerable=500, seed=1)
    reports.review(book, 2007, out("review page", "confidential"))
    reports.restatement(book, book.restate(audit=2007), out("restatement", "confidential"))
    reports.calendar(book.status(), out("calendar", "public"))
    reports.narrative(book.narrative(2007), out("narrative", "confidential"))
    reports.attachments(book, book.approvals(), out("approvals", "approver"))
    out("approvals", "approver")["steps.txt"] = repr(list(book.approvals())).encode()
    out("history", "confidential")["history.txt"] = repr(list(book.history())).encode()
    reports.final(book, out("final statement", "confidential"))
    add(book, ENTRIES, "2007-02,BGS-FP,cost,1000.00", "2007-02,BGS-FP,revenue,900.00")
    reports.projection(book, book.project(months=1), out("projection", "confidential"))
    reports.variance(book, book.variance("2007-02", "BGS-FP"), out("variance", "confidential"))
    for kind in ("csv", "xlsx", "pdf"):
        reports.journal(book.journal(), out("journal", "confidential"), f"journal.{kind}")
    return mark, {output: mark.found_in(files) for output, files in outputs.items()}


def test_no_output_holds_a_marker_that_it_may_not(found):
    leaks = {
        output: sorted(place for secrecy, place in held if secrecy not in MAY_HOLD[output[1]])
        for output, held in found[1].items()
    }
    assert {output: places for output, places in leaks.items() if places} == {}


def test_markers_are_found_where_they_belong(found):
    mark, held = found

    def planted(secrecy):
        return {each for each in mark.planted.values() if each[0] == secrecy}

    assert set(mark.planted.values()) - set().union(*held.values()) == planted(PRIVILEGED)
    public = (held[name, "public"] for name in ("responses, public", "annual", "calendar"))
    assert planted(PUBLIC) <= set().union(*public)
    assert planted(BY_NAME) <= held["responses, confidential", "response"]
    assert planted(COUNSEL) <= held["responses, counsel-only", "counsel"]
    assert planted(RESTRICTED) <= held["audit", "audit"]
    assert (CONFIDENTIAL, "cost supplier") in held["annual", "confidential"]


def test_rider_pers_own_evidence_reaches_only_the_audit(tmp_path):
    mark, source = Markers(), ROOT / "samples" / "wholesale"
    book = Book.create(tmp_path / "book", source / "book.toml", user="preparer")
    others = new_book(tmp_path / "mv").terms
    own = [t for t in TABLES if t.applies(book.terms) and not t.applies(others)]
    book.import_files(sorted(source.glob("*.csv")))
    book.import_files(list(sampled(mark, own, "BGS")))
    book.close("2022-11")
    outside, inside = {}, {}
    for public in (True, False):
        given = {"public": public, "whole_files": not public}
        reports.annual(book, 2023, outside.setdefault(public, {}), **given)
    reports.audit(book, 2023, inside, whole_files=True)
    restricted = {each for each in mark.planted.values() if each[0] == RESTRICTED}
    assert len(restricted) == 7
    assert restricted <= mark.found_in(inside)
    assert not any(restricted & mark.found_in(files) for files in outside.values())
