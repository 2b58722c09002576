"""The manual's set-up behind a TLS proxy, in Chromium: accounts, and a month through approval."""

import io
import re
import shlex
import shutil
import socket
import ssl
import subprocess
import time
import urllib.error
import urllib.request
from contextlib import closing

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.books import ENTRIES, ordinary_book, with_approval, write
from tests.conftest import require
from tests.manual import blocks, page
from tests.web.department import PASSWORD
from tests.web.department_browser import faults_of, go, press, shared_server

expect.set_options(timeout=90_000)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@pytest.fixture
def behind_a_proxy(tmp_path, browser):
    """As the manual has it, but for the name, the ports and a certificate of its own."""
    require(shutil.which("caddy"), "caddy")
    folder, inner, outer = tmp_path / "served", free_port(), free_port()
    with_approval(ordinary_book(folder, 1))

    def here(text):
        return text.replace("recon.example.com", f"127.0.0.1:{outer}").replace("8750", str(inner))

    shown = blocks(page("department.md"))
    command = next(text for label, text in shown if label == ["sh"] and "--proxy" in text)
    config = here(next(text for label, text in shown if label == ["caddyfile"]))
    write(
        tmp_path / "Caddyfile", config.replace("admin off", "admin off\n\tdefault_bind 127.0.0.1")
    )
    make = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    files = ["-keyout", "recon.key", "-out", "recon.crt"]
    subprocess.run(
        ["openssl", *make.split(), *files], cwd=tmp_path, check=True, capture_output=True
    )
    options = shlex.split(here(command.splitlines()[0]))[4:]
    own = {"HOME": str(tmp_path)}
    with (
        subprocess.Popen([shutil.which("caddy"), "run"], cwd=tmp_path, env=own) as proxy,
        shared_server(folder, browser, options) as server,
    ):
        try:
            while proxy.poll() is None:
                with closing(socket.socket()) as probe:
                    if probe.connect_ex(("127.0.0.1", outer)) == 0:
                        break
                time.sleep(0.05)
            yield server, inner, ssl.create_default_context(cafile=tmp_path / "recon.crt")
        finally:
            proxy.terminate()


def status_of(url, trusting=None, **headers):
    opener = urllib.request.build_opener(
        urllib.request.ProxyHandler({}), urllib.request.HTTPSHandler(context=trusting)
    )
    with pytest.raises(urllib.error.HTTPError) as refused:
        opener.open(urllib.request.Request(url, headers=headers))
    return refused.value.code, refused.value.headers


def choose_password(own):
    own.get_by_label("New password").fill(PASSWORD)
    own.get_by_label("The same again").fill(PASSWORD)


def test_a_month_goes_through_rejection_and_approval_behind_tls(behind_a_proxy, tmp_path):
    server, inner, trusting = behind_a_proxy
    status, headers = status_of(f"{server.address}/", trusting)
    assert (status, "max-age" in headers["Strict-Transport-Security"]) == (401, True)
    assert headers["Set-Cookie"].startswith("__Host-")
    assert {"Secure", "HttpOnly"} <= set(headers["Set-Cookie"].split("; "))
    assert status_of(f"http://127.0.0.1:{inner}/", Host=server.address[8:])[0] == 421

    faults, administrator = [], server.stranger(ignore_https_errors=True)
    administrator.goto("/")
    faults += faults_of(administrator)
    administrator.goto(next(line for line in server.process.stdout if line.startswith("https")))
    faults += faults_of(administrator)
    administrator.get_by_label("Name").fill("The Administrator")
    administrator.get_by_label("Login").fill("admin")
    choose_password(administrator)
    press(administrator, "Make my account")

    def invited(role):
        go(administrator, "People")
        administrator.get_by_label("Name").fill(f"First {role}")
        administrator.get_by_label("Login").fill(role)
        press(administrator, "Invite")
        administrator.get_by_label(role, exact=True).check()
        press(administrator, "Save the roles")
        expect(administrator.get_by_text("The roles are saved")).to_be_visible()
        own = server.stranger(ignore_https_errors=True)
        own.goto(administrator.get_by_label("Link").input_value())
        faults.extend(faults_of(own) if role == "Preparer" else ())
        choose_password(own)
        press(own, "Save it and sign in")
        return own

    preparer, approver = invited("Preparer"), invited("Approver")
    faults += faults_of(administrator)
    for path in ("/people/", "/people/log", "/account"):
        administrator.goto(path)
        faults += faults_of(administrator)

    go(preparer, "Review January 2007")
    press(preparer, "Prepare")
    expect(preparer.get_by_role("heading", name="Waiting for approval")).to_be_visible()
    go(approver, "Waiting for you")
    faults += faults_of(approver)
    go(approver, "January 2007 waits for approval")
    approver.get_by_text("Send it back").click()
    approver.get_by_label("Reason").fill("The late invoice is missing.")
    press(approver, "Reject")
    expect(approver.get_by_text("It is sent back")).to_be_visible()

    go(preparer, "Files")
    late = write(tmp_path / "late.csv", ENTRIES, "2007-01,BGS-FP,cost,50.00,INV-9")
    preparer.locator("input[type=file]").set_input_files(late)
    press(preparer, "Look them over")
    press(preparer, "Import")
    expect(
        preparer.get_by_role("link", name="late.csv").or_(preparer.get_by_text("Imported")).first
    ).to_be_visible()
    go(preparer, "Waiting for you")
    go(preparer, "January 2007 was sent back")
    expect(preparer.get_by_text("The late invoice is missing.").first).to_be_visible()
    press(preparer, "Prepare")
    expect(preparer.get_by_role("heading", name="Waiting for approval")).to_be_visible()

    go(approver, "Home")
    go(approver, "Review it")
    expect(approver.get_by_text("(C) was 1,000.00, and is now 1,050.00.")).to_be_visible()
    faults += faults_of(approver)
    approver.set_viewport_size({"width": 390, "height": 800})
    press(approver, "Approve")
    expect(approver.get_by_text("January 2007 is approved and closed.")).to_be_visible()

    preparer.goto("/books/book/year/2007/report")
    press(preparer, "Make the report")
    with preparer.expect_download() as download:
        go(preparer, "annual-2007.pdf")
    pages = PdfReader(io.BytesIO(download.value.path().read_bytes())).pages
    text = " ".join(" ".join(each.extract_text() for each in pages).split())
    assert re.search(r"January 2007 First Preparer \S+ First Approver", text)
    assert "had signed in, so the names were authenticated" in text
    assert faults == []
