"""A preparer and counsel, each signed in, take Staff's letter to a produced set."""

from playwright.sync_api import expect

import reports
import samples
from recon import NamedBytes
from reports.packages.zipped import unzipped
from tests.books import with_approval
from tests.reports.responses.sets import closed_book, printed
from tests.web.department_browser import faults_of, go, press, shared_server

expect.set_options(timeout=90_000)


def test_a_letter_becomes_a_produced_set(browser, tmp_path):
    book, faults = with_approval(closed_book(tmp_path)), []

    def on(page, heading):
        expect(page.get_by_role("heading", level=1)).to_contain_text(heading)
        faults.extend(faults_of(page))

    with shared_server(tmp_path, browser) as server:
        preparer, counsel = server.person("preparer"), server.person("counsel")
        preparer.goto("/books/book/requests/")
        preparer.get_by_label("The letter").set_input_files(
            samples.ROOT / "requests" / "staff-letter.docx"
        )
        press(preparer, "Read a letter")
        on(preparer, "What was read")
        preparer.get_by_label("Text").first.fill("State the year's cost.")
        press(preparer, "Log these requests")
        on(preparer, "Data requests")
        go(preparer, "ENG 1.01")

        # The figure goes where the cursor is.
        box = preparer.get_by_label("Answer", exact=True)
        box.fill("It was, paid to Zephyrine Power.")
        box.evaluate("box => box.setSelectionRange(6, 6)")
        preparer.get_by_label("Line").select_option("cost")
        press(preparer, "Insert the year's figure")
        expect(box).to_have_value("It was {2007 Total cost}, paid to Zephyrine Power.")
        on(preparer, "Answer to ENG 1.01")
        press(preparer, "Add an attachment")
        on(preparer, "Attach")
        preparer.get_by_label("Title").fill("Notes on prices")
        notes = {"name": "notes.txt", "mimeType": "text/plain", "buffer": b"Prices were firm."}
        preparer.get_by_label("The file", exact=True).set_input_files(notes)
        press(preparer, "Save the attachment")
        press(preparer, "Save and see both versions")
        on(preparer, "Both versions")
        go(preparer, "Make a set")
        on(preparer, "Make a set")
        preparer.get_by_label("Bates prefix").fill("TC")
        preparer.get_by_label("Prepared by").fill("Controller")
        press(preparer, "Save for the docket")
        expect(preparer.get_by_text("That is saved")).to_be_visible()
        press(preparer, "Put before counsel")
        expect(preparer.get_by_text("It waits for counsel")).to_be_visible()

        counsel.goto(preparer.url)
        # January's cost is 1,000.00 + 234.50.
        expect(counsel.get_by_text("It was $1,234.50, paid to [confidential].")).to_be_visible()
        on(counsel, "Prepared")
        press(counsel, "Approve the set")
        expect(counsel.get_by_text("First Counsel (authenticated)")).to_be_visible()

        preparer.reload()
        press(preparer, "Produce")
        got = {}
        for version in ("public", "confidential"):
            with preparer.expect_download() as download:
                preparer.get_by_role("link", name=f"{version.upper()}-version").click()
            got[version] = unzipped(NamedBytes("set.zip", download.value.path().read_bytes()))
    assert faults == []
    assert all(reports.verify(files, book).verified for files in got.values())
    both = {f"{v}/{name}": held for v, files in got.items() for name, held in files.items()}
    assert "paid to Zephyrine Power" in printed(both, "confidential", "ENG_1.01")
    assert "It was $1,234.50, paid to [confidential]." in printed(both, "public", "ENG_1.01")
    assert [b"Prices were firm." in files.values() for files in got.values()] == [False, True]
