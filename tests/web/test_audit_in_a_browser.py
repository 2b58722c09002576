"""Two auditors and a preparer, each signed in, take an audit to its reviewed report."""

from pathlib import Path

from playwright.sync_api import expect

import reports
from recon import NamedBytes
from reports.packages.zipped import unzipped
from reports.render.pdf.reading import read_pdf
from tests.audit.audits import PARTS, book_with_errors, register, with_charges
from tests.web.department_browser import faults_of, go, press, shared_server

NAMES = (
    "Authenticated, since they had signed in: First Auditor (auditor), Second Auditor (reviewer) "
    "and First Preparer (for management)."
)


def test_an_audit_to_its_reviewed_report(browser, tmp_path):
    book, faults, slices = with_charges(book_with_errors(tmp_path)), [], []

    def at(page, words):
        expect(page.locator("main")).to_contain_text(words, timeout=90_000)
        page.wait_for_load_state()
        faults.extend(faults_of(page))

    def lose_one_answer(route):
        """The server keeps the second slice, and the browser never hears of it."""
        slices.append(answer := route.fetch())
        route.abort() if len(slices) == 3 else route.fulfill(response=answer)

    with shared_server(book.folder, browser) as server:
        page = server.person("auditor")
        page.goto("/books/book/audit/")
        at(page, "Next: scope")
        go(page, "Record the scope")
        page.get_by_label("What the audit covers").fill("All of the year.")
        press(page, "Record the scope")

        go(page, "Bills")
        at(page, "No register")
        file = register(100)
        page.evaluate("document.forms.bills.dataset.sliceBytes = 2000")
        page.route("**/slices", lose_one_answer)
        given = {"name": file.name, "mimeType": "text/csv", "buffer": file.content}
        page.get_by_label("Registers").set_input_files(given)
        press(page, "Re-rate bills")
        at(page, "100 bills of 2007-01: 1 exception and 0 duplicates")
        assert len(slices) == 1 + -(-len(file.content) // 2000) + 1

        page.goto("/books/book/audit/2007/to-supply")
        at(page, "template")
        press(page, "Tick all")
        page.get_by_label("Why the ticked").fill("The test company keeps no such records.")
        press(page, "Set aside")
        go(page, "Go to the exceptions")
        page.get_by_label("that match").check()
        page.get_by_label("Disposition", exact=True).select_option("explained")
        page.get_by_label("Reason").fill("The test book was made so.")
        at(page, "None yet")
        press(page, "Record the disposition")
        expect(page.get_by_role("status")).to_contain_text("Recorded", timeout=90_000)
        page.get_by_role("row").filter(has_text="alpha 17").first.get_by_role("link").click()
        page.get_by_label("Disposition", exact=True).select_option("confirmed")
        press(page, "Record the disposition")
        at(page, "Recorded the disposition of 1 exception")

        page.goto("/books/book/audit/2007/findings")
        page.get_by_label("Title").fill("An invoice was entered twice")
        for part in PARTS:
            page.get_by_label(part.capitalize(), exact=True).fill(f"The {part}.")
        page.get_by_role("checkbox").check()
        at(page, "1 confirmed exception is in no finding")
        press(page, "Record the finding")
        go(page, "F1")
        press(page, "Send to management")
        at(page, "Awaiting response")
        page.goto("/books/book/audit/2007/conclusions")
        at(page, "Overall")
        for box in page.get_by_role("textbox").all():
            box.fill("Sound, but for F1.")
        press(page, "Record the conclusions")
        expect(page.get_by_role("status")).to_contain_text("recorded")

        preparer = server.person("preparer")
        preparer.goto("/books/book/")
        go(preparer, "Audit")
        at(preparer, "An invoice was entered twice")
        expect(preparer.locator("main")).not_to_contain_text("alpha 17")
        preparer.get_by_label("Response").fill("We agree.")
        preparer.get_by_label("Owner").fill("Controller")
        preparer.get_by_label("Due").fill("2008-06-30")
        press(preparer, "Record the response")
        expect(preparer.get_by_role("status")).to_contain_text("recorded")

        reviewer = server.person("auditor", "Second Auditor")
        reviewer.goto("/books/book/audit/")
        go(reviewer, "Read the report")
        at(reviewer, "We agree.")
        press(reviewer, "Record my review")
        at(reviewer, "Second Auditor reviewed it")
        press(reviewer, "Make the report")
        expect(reviewer.locator("main")).to_contain_text("ready to sign", timeout=90_000)
        with reviewer.expect_download() as saved:
            go(reviewer, "audit-2007-package.zip")
        package = unzipped(NamedBytes("package.zip", Path(saved.value.path()).read_bytes()))

    words = " ".join(" ".join(read_pdf(package["audit-2007.pdf"]).words).split())
    assert NAMES in words
    assert "DRAFT" not in words
    (alone,) = reports.verify(package).packages
    assert alone.faults == []
    assert NAMES in " ".join(alone.not_checked)
    assert faults == []
