import io
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest

import reports
from recon import Book, InputError, NamedBytes
from tests.audit.audits import PARTS, SUBJECTS, repeats
from tests.books import add


class Worksheet:
    def __init__(self, book, year=2007):
        out = {}
        reports.audit_worksheet(book, year, out)
        self.workbook = openpyxl.load_workbook(io.BytesIO(*out.values()))

    def fill(self, sheet, key, **cells):
        page = self.workbook[sheet]
        titles = [cell.value.lower().replace(" ", "_") for cell in page[4]]
        row = next(row for row in page.iter_rows(min_row=5) if row[0].value == key)
        for title, value in cells.items():
            row[titles.index(title)].value = value
        return self

    def saved(self):
        self.workbook.save(content := io.BytesIO())
        return NamedBytes("w.xlsx", content.getvalue())


def refused(book, sheet):
    head = book.head()
    with pytest.raises(InputError) as caught:
        book.import_audit_worksheet(2007, sheet.saved())
    assert book.head() == head
    return caught.value.problems


def test_the_whole_job_from_one_worksheet(auditor, recon, tmp_path):
    audit, sheet = auditor.engagement(2007), Worksheet(auditor)
    sheet.fill("Scope", "Scope", statement="All of it.\nTwo lines.", materiality=250)
    for p in (p for p in audit.procedures if p.result == "not_performed"):
        sheet.fill("Procedures", p.id, why_it_does_not_apply="None kept")
    sheet.fill("Manual procedures", "M1", title="Fees", work_done="Read", result="Exceptions")
    sheet.fill(
        "Manual exceptions",
        "E1",
        procedure="m1",
        exception="A fee",
        amount=12.5,
        month=datetime(2007, 6, 1),
    )
    sheet.fill("Exceptions", "E1", disposition="Below materiality", reason="Small")
    for item in audit.items:
        sheet.fill(
            "Exceptions", item.exception.id, disposition="confirmed", reason="Yes", finding="f1"
        )
    sheet.fill("Findings", "F1", title="Repeats", **dict.fromkeys(PARTS, "Words"))
    sheet.fill("Responses", "F1", response="Agreed", owner="Controller", due=datetime(2008, 6, 30))
    sheet.fill("Evidence", "WP-1", file="scan 1.pdf", description="A scan", supports="F1, E1")
    for subject in SUBJECTS:
        sheet.fill("Conclusions", subject, conclusion="Sound")
    (tmp_path / "scan 1.pdf").write_bytes(b"any bytes")
    (path := tmp_path / "w.xlsx").write_bytes(sheet.saved().content)

    auditor.import_audit_worksheet(2007, path)
    audit = auditor.engagement(2007)
    assert (audit.stage, audit.scope.materiality) == ("concluded", Decimal("250.00"))
    assert audit.response_to("F1").due == date(2008, 6, 30)
    assert auditor.evidence_file(audit.evidence[0]).content == b"any bytes"
    assert auditor.import_audit_worksheet(2007, path) == []
    assert auditor.import_audit_worksheet(2007, Worksheet(auditor).saved()) == []
    assert auditor.head() == audit.head
    ran = recon("audit", 2007, "--review", "--book", auditor.folder, "--format", "json")
    assert (ran.status, ran.json["stage"]) == (0, "reviewed")


def test_every_bad_cell_is_named_and_nothing_is_recorded(auditor):
    first, second = repeats(auditor)
    sheet = Worksheet(auditor).fill("Conclusions", "billing", conclusion="Good, and not kept")
    sheet.fill("Scope", "Scope", statement="All", materiality="a lot")
    sheet.fill("Exceptions", first, disposition="fine", reason="Seen")
    sheet.fill("Exceptions", second, disposition="explained")
    sheet.fill("Evidence", "WP-1", file="../book/ledger.db", description="Elsewhere")
    assert [(p.place.sheet, p.place.cell) for p in refused(auditor, sheet)] == [
        ("Scope", "C5"), ("Exceptions", "G5"), ("Exceptions", "H6"), ("Evidence", "B5"),
    ]  # fmt: skip


def test_a_stale_worksheet_overwrites_nothing(auditor):
    first, second = repeats(auditor)
    sheet = Worksheet(auditor).fill("Exceptions", second, disposition="explained", reason="Mine")
    Book(auditor.folder, user="colleague").dispose(2007, first, "confirmed", reason="Theirs")
    assert [change.key for change in auditor.import_audit_worksheet(2007, sheet.saved())] == [
        second
    ]
    assert [item.outcome for item in auditor.engagement(2007).items[:2]] == [
        "confirmed",
        "explained",
    ]
    auditor.withdraw_from_audit(2007, "disposition", second)
    sheet.fill("Exceptions", first, disposition="explained", reason="Mine")
    theirs, withdrawn = (problem.message for problem in refused(auditor, sheet))
    assert "recorded by colleague" in theirs
    assert "was withdrawn" in withdrawn


def test_a_disposition_of_an_amount_that_has_moved_is_refused(auditor):
    add(auditor, "invoice,delivered_in,invoiced", "INV-5,2007-05,900.00")
    (key,) = (i.exception.id for i in auditor.engagement(2007).items if i.procedure.id == "mark-up")
    sheet = Worksheet(auditor).fill("Exceptions", key, disposition="explained", reason="Freight")
    add(auditor, "invoice,delivered_in,invoiced", "INV-5,2007-05,400.00", replace=True)
    assert "is now 600.00" in refused(auditor, sheet)[0].message


def test_management_answers_later_in_the_same_worksheet_and_clearing_withdraws(auditor):
    sheet = Worksheet(auditor).fill("Findings", "F1", title="T", **dict.fromkeys(PARTS, "W"))
    auditor.import_audit_worksheet(2007, sheet.saved())
    sheet.fill("Responses", "F1", response="Agreed", owner="Controller", due="6/30/2008")
    assert [c.sheet for c in auditor.import_audit_worksheet(2007, sheet.saved())] == ["Responses"]
    later = Worksheet(auditor, 2008).fill("Follow-up", "2007-F1", status="Closed", note="Tested")
    assert "for 2008, not 2007" in refused(auditor, later)[0].message
    assert len(auditor.import_audit_worksheet(2008, later.saved())) == 1
    sheet = Worksheet(auditor).fill("Findings", "F1", **dict.fromkeys(("title", *PARTS)))
    assert "management's response" in refused(auditor, sheet)[0].message
    sheet.fill("Responses", "F1", response=None, owner=None, due=None)
    auditor.import_audit_worksheet(2007, sheet.saved())
    assert auditor.engagement(2007).findings == []
