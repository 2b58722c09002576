"""Long work, in a thread of its own. It outlives its tab, and its record outlives the server."""

import hashlib
import json
import logging
import secrets
import shutil
import tempfile
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from flask import current_app, g, redirect, url_for
from werkzeug import Response

from recon.book.environment import current_user
from recon.core.progress import Progress
from recon.system import clock
from recon.system.files import write_whole
from recon.web import forms
from recon.web.access import is_mine, logging_refusal, owner, roles_in
from recon.web.memory import Recent
from recon.web.troubles import as_recon_error
from reports.render.document import Block

KEPT_DAYS = 7
RECORD = "job.json"


@dataclass(frozen=True)
class Outcome:
    """What a job gives. With no files and no blocks, the browser goes on to `url`."""

    note: str = ""
    url: str = ""
    """By default, the page that started it. `url_for` does not work in a job: call it before."""
    files: Mapping[str, bytes] = field(default_factory=dict)
    blocks: Sequence[Block] = ()
    sources: Any = False
    """What the blocks' figures open to, as for `show`."""
    tone: Literal["good", "warn", "bad"] = "good"
    """Of the note, where it stands above files or blocks."""
    offer: tuple[str, str] | None = None
    """A button's words, and where it posts the job's name as `job`."""
    value: Any = None
    """What the view behind `offer` needs."""
    is_of_the_book: bool = True
    """False if it was made from uploaded files alone."""


@dataclass
class Job:
    name: str
    title: str
    book: str
    back: str
    began: str
    state: Literal["running", "done", "failed", "cut off"] = "running"
    note: str = ""
    url: str = ""
    files: list[str] = field(default_factory=list)
    percent: int = 0
    owner: int = 0
    roles: list[str] = field(default_factory=list)

    @property
    def is_mine(self) -> bool:
        return is_mine(self.owner, self.roles, self.book)


class Jobs:
    def __init__(self, root: Path) -> None:
        self.folder = _own_folder(root)
        self.outcomes, self.refusals = Recent[Outcome](50), Recent[forms.Refusal](50)
        self._jobs: dict[str, Job] = {}
        for path in self.folder.glob("*/*"):
            if time.time() - path.stat().st_mtime > KEPT_DAYS * 86400:
                shutil.rmtree(path, ignore_errors=True)
        for path in self.folder.glob(f"jobs/*/{RECORD}"):
            try:
                job = Job(**json.loads(path.read_bytes()))
            except (OSError, ValueError, TypeError):
                continue
            job.state = "cut off" if job.state == "running" else job.state
            self._jobs[job.name] = job

    def get(self, name: str) -> Job | None:
        found = self._jobs.get(name)
        return found if found and found.is_mine else None

    def of(self, book: str) -> list[Job]:
        """This person's, newest first."""
        own = [job for job in list(self._jobs.values()) if job.book == book and job.is_mine]
        return sorted(own, key=lambda job: job.began)[::-1]

    def path_of(self, job: Job, number: int) -> Path:
        return self.folder / "jobs" / job.name / f"file-{number}"

    def forget(self, job: Job) -> None:
        self._jobs.pop(job.name, None)
        shutil.rmtree(self.folder / "jobs" / job.name, ignore_errors=True)

    def start(
        self, job: Job, work: Callable[[Progress], Outcome], sent: forms.Sent
    ) -> threading.Thread:
        self._record(job)
        self._jobs[job.name] = job
        thread = threading.Thread(target=self._run, args=(job, work, sent), daemon=True)
        thread.start()
        return thread

    def _run(self, job: Job, work: Callable[[Progress], Outcome], sent: forms.Sent) -> None:
        def progress(done: int, whole: int) -> None:
            job.percent = 100 * done // max(whole, 1)

        try:
            outcome = work(progress)
            for number, content in enumerate(outcome.files.values()):
                write_whole(self.path_of(job, number), content)
            self.outcomes.keep(job.name, replace(outcome, files={}))
            job.note, job.url, job.files = outcome.note, outcome.url, list(outcome.files)
            job.state = "done"
        except Exception as error:
            known = as_recon_error(error)
            self.refusals.keep(job.name, forms.Refusal(sent, known))
            job.note, job.state = str(known), "failed"
        try:
            self._record(job)
        except OSError:
            logging.getLogger(__name__).exception("The record of a job could not be written.")

    def _record(self, job: Job) -> None:
        write_whole(self.folder / "jobs" / job.name / RECORD, json.dumps(vars(job)).encode())


def _own_folder(root: Path) -> Path:
    """One for each person, since colleagues may serve the same folder on a shared drive."""
    folder = root / ".recon-work" / hashlib.sha256(current_user().encode()).hexdigest()[:12]
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError:  # A folder that can only be read still gives its reports.
        return Path(tempfile.mkdtemp(prefix="recon-work-"))
    return folder


def jobs() -> Jobs:
    found: Jobs = current_app.extensions["jobs"]
    return found


def start_job(title: str, work: Callable[[Progress], Outcome]) -> Response:
    """`work` runs outside the request: read the form and call `book()` first.

    If it raises, the browser returns to the form, with the error and what was typed.
    """
    sent = forms.sent()
    work = logging_refusal(title, work)
    job = Job(secrets.token_hex(8), title, g.get("book_name", ""), sent.back, clock.now())
    job.owner, job.roles = owner(), sorted(roles_in(job.book) or ())
    jobs().start(job, work, sent).join(current_app.config["JOB_WAIT_SECONDS"])
    g.visit.awaited.add(job.name)
    return redirect(url_for("work.job", name=job.name), 303)
