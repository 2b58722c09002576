"""Twenty people read a shared server of our own, while two import and one approves."""

import re
import threading
import time
from collections import defaultdict
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urljoin

import lxml.html
import requests

from benchmarks.serving import Site
from recon.accounts.access_log import Actor
from recon.accounts.directory import Directory
from recon.web.sharing import ACCOUNTS_FILE

READERS = [f"Reader {number}" for number in range(1, 21)]
IMPORTERS, APPROVER = ["First Preparer", "Second Preparer"], "First Approver"
ROLES = {
    **dict.fromkeys(READERS, "reader"), **dict.fromkeys(IMPORTERS, "preparer"),
    APPROVER: "approver",
}  # fmt: skip
PASSWORD = "made-up quartz meadow lantern"
MOST_TRIES = 10


def _login(name: str) -> str:
    return name.lower().replace(" ", ".") + "@example.com"


def enrol(book: Path, roles: Mapping[str, str] = ROLES) -> None:
    """For a server of the folder that holds the book."""
    directory, by = Directory(book.parent / ACCOUNTS_FILE), Actor("the benchmark")
    for name, role in roles.items():
        account = directory.use_link(directory.invite(name, _login(name), by)[1], PASSWORD, "")
        directory.set_roles(account, {book.name: [role]}, False, by)


def signed_in(address: str, book: Path, name: str) -> Site:
    site = Site(urljoin(address, f"/books/{book.name}/"))
    site.send(
        site.get("/sign-in"), "Sign in", login=_login(name), password=PASSWORD, next="/account"
    )
    return site


def text_of(page: requests.Response) -> str:
    return " ".join(lxml.html.fromstring(page.text).body.text_content().split())


def refusal_in(page: requests.Response) -> str:
    return str(lxml.html.fromstring(page.text).xpath("normalize-space(//*[@role='alert'])"))


@dataclass
class Crowd:
    people: Mapping[str, Site]
    pages: Mapping[str, str]
    pause: float
    """The seconds that a reader spends on a page."""
    most_pages: int = 2000
    """For each reader."""
    seconds: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    counts: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))
    """By reader, the number of entries that the Ledger page showed each time."""
    errors: list[str] = field(default_factory=list)
    asked_again: list[str] = field(default_factory=list)
    """Each time that an importer had to look again, since the book had changed."""
    _over: threading.Event = field(default_factory=threading.Event)

    def work(self, files: Sequence[Sequence[Path]], month: str, most_seconds: float) -> None:
        """Each importer takes one list of files. The reading ends when the writing does."""
        end = time.monotonic() + most_seconds
        with ThreadPoolExecutor(len(ROLES)) as pool:
            readers = [pool.submit(self._read, number, end) for number in range(len(READERS))]
            writers = [
                pool.submit(self._import, *own) for own in zip(IMPORTERS, files, strict=True)
            ]
            writers.append(pool.submit(self._approve, month))
            faults = [writer.exception() for writer in writers]
            self._over.set()
            faults += [reader.exception() for reader in readers]
        self.errors += [repr(fault) for fault in faults if fault]
        self.errors += ["The work outlasted the readers."] * (time.monotonic() > end)

    def _read(self, number: int, end: float) -> None:
        name, pages = READERS[number], list(self.pages.items())
        time.sleep(self.pause * number / len(READERS))
        for turn in range(self.most_pages):
            title, path = pages[(number + turn) % len(pages)]
            start = time.perf_counter()
            try:
                page = self.people[name].get(path)
            except requests.RequestException as error:
                self.errors.append(f"{name}: {error}")
            else:
                self.seconds[title].append(time.perf_counter() - start)
                if "/sign-in" in page.url or refusal_in(page):
                    self.errors.append(f"{name}: {page.url} {refusal_in(page)}")
                if found := re.search(r"Totals of ([\d,]+) entr", page.text):
                    self.counts[name].append(int(found[1].replace(",", "")))
            if self._over.wait(self.pause) or time.monotonic() > end:
                return

    def _import(self, name: str, files: Sequence[Path]) -> None:
        site = self.people[name]
        for file in files:
            page = site.send(site.get("files/"), "Look them over", file)
            for _ in range(MOST_TRIES):
                page = site.send(page, "Import")
                if "changed" not in refusal_in(page):
                    break
                self.asked_again.append(file.name)
            if f"Imported {file.name}" not in text_of(page):
                self.errors.append(f"{name}: {file.name} was not imported. {refusal_in(page)}")

    def _approve(self, month: str) -> None:
        site = self.people[APPROVER]
        tree = lxml.html.fromstring(site.get(f"months/{month}/").text)
        page = site.send(site.get(tree.xpath("//a[.='Review it']/@href")[0]), "Approve")
        if "is approved and closed" not in text_of(page):
            self.errors.append(f"{APPROVER}: {month} was not approved. {refusal_in(page)}")
