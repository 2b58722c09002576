"""Changing a book's settings and its journal's accounts. Each is first checked whole."""

import hashlib
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path

from recon.book.roles import PREPARERS
from recon.book.transactions import BookTransactions
from recon.core.errors import BookChangedError, ReconError
from recon.core.paths import AnyFile, NamedBytes, file_of
from recon.filing.journal_accounts import ACCOUNTS_NAME, read_accounts
from recon.filing.recording import required_text
from recon.monthly.approval.controls import is_required, record_if_turned_on, turn_off
from recon.riders.book_settings import (
    CONFIG_NAME,
    read_config,
    require_continuity,
    terms_of,
)
from recon.riders.forms import FILE_KINDS
from recon.system.files import write_whole
from recon.system.toml_files import read_toml

Changes = Mapping[tuple[str, ...], object]
SETTINGS = "settings"
APPROVAL = ("controls", "approval")
CHANGEABLE = ("company", "address", "categories", "settings", "filing", "documents", "controls")
"""The rest name a file or a database, or say what the ledger's rows mean."""


class BookConfiguring(BookTransactions):
    """`changes` gives, by the path of each key, its new value, or None for its default.

    `version` is an earlier `settings_version`. If the files have changed since, nothing is saved.
    """

    def change_settings(
        self,
        changes: Changes,
        *,
        logo: AnyFile | None = None,
        template: AnyFile | None = None,
        reason: str = "",
        version: str | None = None,
        expect: str | None = None,
    ) -> None:
        """Edit book.toml, keeping its comments. Turning approval off takes a `reason`."""
        changes, files = dict(changes), {}
        _require_changeable(changes)
        if any(path[0] != APPROVAL[0] for path in changes) or logo or template:
            self.require(PREPARERS, "change the settings")
        for key, given in (("logo", logo), ("template", template)):
            if given:
                name, content = _stationery(key, given)
                changes["documents", key], files[name] = name, content
        with self._writing(expect) as ledger:
            file = self._edited(CONFIG_NAME, changes, version)
            config, before = read_config(file), self.settings()
            terms = terms_of(config, self._config_path)
            if closed_under := ledger.last_terms():
                require_continuity(closed_under, terms, self._config_path)
            if ("categories",) in changes and not {*self.terms.categories} <= {*terms.categories}:
                raise ReconError("A category can be added, but not taken out: it may have entries.")
            was_on = is_required(ledger, before.controls.approval)
            ends_approval = was_on and APPROVAL in changes and not config.controls.approval
            if ends_approval:
                self._require_an_approver_alone()
            why = required_text(reason, "«Reason»") if ends_approval else ""
            if not was_on:
                record_if_turned_on(ledger, config.controls.approval)
            # The event moves the head, so that a close decided on the old settings is refused.
            then, now = (each.model_dump(mode="json") for each in (before, config))
            ledger.finish(SETTINGS, {"of": "settings", **_recorded(changes, then, now)})
            if ends_approval:
                turn_off(ledger, False, why)
            for name, content in {**files, file.name: file.content}.items():
                write_whole(self.folder / name, content)

    def change_journal_accounts(
        self, changes: Changes, *, version: str | None = None, expect: str | None = None
    ) -> None:
        """Edit the accounts and columns that `journal` uses when it is given none."""
        with self._writing(expect) as ledger:
            file = self._edited(ACCOUNTS_NAME, changes, version)
            read_accounts(file, self.terms.categories)
            texts = self._text_of(ACCOUNTS_NAME), file.content.decode()
            then, now = (tomllib.loads(text.lstrip("\ufeff"), parse_float=str) for text in texts)
            ledger.finish(SETTINGS, {"of": "journal's accounts", **_recorded(changes, then, now)})
            write_whole(self.folder / file.name, file.content)

    def _edited(self, name: str, changes: Changes, version: str | None) -> NamedBytes:
        from recon.system.toml_edits import edited

        if version not in (None, self.settings_version()):
            raise BookChangedError(
                "The settings have changed since you looked at them, so nothing was saved. "
                "Look at them as they are now, and try again."
            )
        if not changes:
            raise ReconError("Nothing was changed.")
        text = self._text_of(name)
        read_toml(NamedBytes(name, text.encode()))  # A fault in it is reported with its place.
        return NamedBytes(name, edited(text, changes, name).encode())


def _recorded(changes: Changes, then: object, now: object) -> dict[str, object]:
    """Each key, with its old value and its new one."""
    values = {".".join(path): [_value_at(path, then), _value_at(path, now)] for path in changes}
    return {"keys": list(values), "values": values}


def _value_at(path: Iterable[str], settings: object) -> object:
    for key in path:
        settings = settings.get(key) if isinstance(settings, Mapping) else None
    return settings


def _require_changeable(changes: Changes) -> None:
    for path, value in changes.items():
        names_a_file = path[0] == "documents" and path[-1] in (*FILE_KINDS, "documents")
        if path[0] not in CHANGEABLE or (names_a_file and value is not None):
            raise ReconError(f'"{".".join(path)}" cannot be changed in this way.')


def _stationery(key: str, given: AnyFile) -> tuple[str, bytes]:
    """Named for what it holds, so that it never takes the place of another file."""
    from recon.riders.stationery_files import plain_logo
    from recon.system.word_files import content_of, open_word

    file = file_of(given)
    if (ending := Path(file.name).suffix.lower()) not in FILE_KINDS[key]:
        raise ReconError(f"Save the {key} as {' or '.join(FILE_KINDS[key][:2])}, and try again.")
    check = plain_logo if key == "logo" else open_word
    check(file)
    content = content_of(file)
    return f"{key}-{hashlib.sha256(content).hexdigest()[:8]}{ending}", content
