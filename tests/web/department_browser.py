"""A real shared server on loopback, and people at Chromium who sign in to it."""

import re
import subprocess
import sys
from contextlib import contextmanager

from axe_playwright_python.sync_playwright import Axe

from recon.accounts.directory import Directory
from recon.web.sharing import ACCOUNTS_FILE
from tests.web.department import PASSWORD, enrol


class SharedServer:
    def __init__(self, folder, process, browser, directory):
        self.folder, self.process, self.browser = folder, process, browser
        self.address = re.search(r"(https?://\S+)/$", process.stdout.readline())[1]
        self.directory = directory or Directory(folder / ACCOUNTS_FILE)
        self.trouble, self.contexts = [], []

    def stranger(self, **options):
        """A page that notes any other host that it asks, and anything that breaks."""
        self.contexts.append(self.browser.new_context(base_url=self.address, **options))
        page, note = self.contexts[-1].new_page(), self.trouble.append
        page.set_default_timeout(90_000)
        page.on("request", lambda r: r.url.startswith(self.address) or note(r.url))
        page.on("response", lambda r: r.status < 500 or note(r.url))
        page.on("console", lambda m: "Content Security" not in m.text or note(m.text))
        page.on("pageerror", lambda error: note(str(error)))
        return page

    def person(self, roles, name=None):
        """Signed in, with those roles in every book that the folder has now."""
        account, page = enrol(self.directory, self.folder, roles, name), self.stranger()
        page.goto("/")
        page.get_by_label("Login").fill(account.login)
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Sign in").click()
        page.get_by_role("button", name="Sign out").wait_for()
        return page


@contextmanager
def shared_server(folder, browser=None, options=("--port", "0"), directory=None):
    command = [sys.executable, "-m", "recon", "serve", folder, "--shared", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield (server := SharedServer(folder, process, browser, directory))
            for context in server.contexts:
                context.close()
        finally:
            process.terminate()
    assert server.trouble == []


def go(page, words):
    page.get_by_role("link", name=words, exact=True).first.click()


def press(page, words):
    page.get_by_role("button", name=words).first.click()


def faults_of(page):
    """What axe-core finds, and whether a narrow screen cuts the page off."""
    found = [f"{v['id']}: {v['nodes'][0]['html']}" for v in Axe().run(page).response["violations"]]
    page.set_viewport_size({"width": 390, "height": 800})
    found += ["too wide"] * (page.evaluate("document.documentElement.scrollWidth") > 390)
    page.set_viewport_size({"width": 1280, "height": 800})
    return [(page.url, fault) for fault in found]
