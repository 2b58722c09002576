"""Opening a book, and what it holds: its settings, and the ledger's records as they are stored."""

import hashlib
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

from recon.book.environment import locate
from recon.book.roles import ANYONE, AUDITORS, CLEARED, Person, Roles, refusal
from recon.book.rules import importers_of
from recon.core.errors import ReconError
from recon.core.inputs import Inputs
from recon.core.paths import (
    AnyPath,
)
from recon.core.periods import AnyMonth, Month
from recon.filing.journal_accounts import ACCOUNTS_NAME, Accounts, read_accounts
from recon.ledger.confidentiality import Secrecy, class_of_table
from recon.ledger.database import Ledger
from recon.ledger.location import stated_database
from recon.ledger.reader import Reader
from recon.ledger.records import Close, Entries, PostedFact, SourceFile
from recon.monthly.approval.controls import is_required
from recon.riders.book_settings import (
    CONFIG_NAME,
    Config,
    letterhead_of,
    read_config,
    require_continuity,
    terms_of,
)
from recon.riders.forms import Letterhead
from recon.riders.terms import Terms
from recon.system.toml_files import known, read_text
from recon.tables.classes import spelled_class
from recon.trueup.determination import Determination
from recon.trueup.statement import years_of

if TYPE_CHECKING:
    from recon.book.history import History
    from recon.core.derivation import Formula
    from recon.discovery.rulings import Rulings
    from recon.intake.results import FileRead
    from recon.ledger.backups import Backup
    from recon.ledger.entry_search import EntrySearch, FoundEntries
    from recon.monthly.checks.custom_rules import OwnRule
    from recon.monthly.checks.findings import Findings
    from recon.monthly.importing.imports import ImportName
    from recon.monthly.importing.listing import ImportedFiles
    from recon.monthly.tracing import Trace


class BookContents:
    def __init__(
        self,
        folder: AnyPath = ".",
        *,
        user: str | None = None,
        database: str | None = None,
        person: Person | None = None,
    ) -> None:
        """Open a book. `user` is the name recorded with each change; by default, the login.

        `database` takes the place of RECON_DATABASE and of the URL in book.toml.
        `person` is someone who has signed in. Each call then needs one of their roles.
        """
        self.folder = Path(folder)
        self._user, self.person = user, person
        self._config_path = self.folder / CONFIG_NAME
        if not self._config_path.is_file():
            raise ReconError(
                f"There is no book in {self.folder.resolve()}: it has no {CONFIG_NAME}. "
                "Give the book's folder with «Book folder», or start one with «New book».",
                code="not_found",
            )
        self.ledger = Ledger.open(locate(self.folder, database, stated_database(self.folder)))

    def may(self, roles: Roles) -> bool:
        """Whoever opens the book with no `person` has its files, and so may do anything."""
        return self.person is None or not self.person.roles.isdisjoint(roles)

    def may_see(self, secrecy: Secrecy) -> bool:
        return self.may(CLEARED if secrecy >= Secrecy.RESTRICTED else ANYONE)

    def may_import(self, table: str) -> bool:
        return self.may(importers_of(table))

    def require(self, roles: Roles, doing: str) -> None:
        """`doing` ends the sentence "Only an auditor can …"."""
        if not self.may(roles):
            raise refusal(roles, doing)

    def _hidden_files(self, ledger: Reader) -> set[int]:
        from recon.monthly.importing.restricted_files import restricted_files

        return set() if self.may(CLEARED) else restricted_files(ledger)

    @property
    def _is_auditor(self) -> bool:
        return self.person is not None and self.may(AUDITORS)

    def _require_known(
        self, ledger: Reader, names: "Sequence[ImportName]", files: "Sequence[FileRead]"
    ) -> None:
        """A refusal of «Supersedes» lists the imports, so it must come from those in sight."""
        from recon.monthly.importing.imports import Imports, imports_in, superseded

        if names and (hidden := self._hidden_files(ledger)):
            in_sight = Imports(e for e in imports_in(ledger) if e.source.record not in hidden)
            superseded(in_sight, names, files)

    def _may_see_table(self, table: str) -> bool:
        return self.may_see(class_of_table(table))

    @property
    def terms(self) -> Terms:
        """What book.toml says now. Closed months keep the terms that they were closed under."""
        return terms_of(read_config(self._config_path), self._config_path)

    @property
    def closed_terms(self) -> Terms:
        """The terms of the latest close; before the first, those of book.toml."""
        with self.ledger.reading() as ledger:
            return ledger.last_terms() or self.terms

    @property
    def letterhead(self) -> Letterhead:
        """The name, address and form's words as they are now. No close freezes them."""
        config = read_config(self._config_path)
        try:
            with self.ledger.reading() as ledger:
                rider = self.open_terms(ledger).rider
        except ReconError:
            # Closed months can be reported even if the rider file has since been lost or changed.
            rider = self.closed_terms.rider
        return letterhead_of(config, rider)

    @property
    def needs_approval(self) -> bool:
        """Whether a second person must approve each month. Only a recorded event ends that."""
        with self.ledger.reading() as ledger:
            return is_required(ledger, self._states_approval)

    @property
    def _states_approval(self) -> bool:
        return read_config(self._config_path).controls.approval

    def open_terms(self, ledger: Reader) -> Terms:
        """The terms for the open months, which must carry on from the last close's."""
        terms, closed_under = self.terms, ledger.last_terms()
        if closed_under:
            require_continuity(closed_under, terms, self._config_path)
        return terms

    def settings(self) -> Config:
        """What book.toml says."""
        return read_config(self._config_path)

    def journal_accounts(self) -> Accounts:
        path = self.folder / ACCOUNTS_NAME
        return read_accounts(path if path.is_file() else None, self.terms.categories)

    def settings_version(self) -> str:
        texts = [self._text_of(name) for name in (CONFIG_NAME, ACCOUNTS_NAME)]
        return hashlib.sha256(repr(texts).encode()).hexdigest()

    def _text_of(self, name: str) -> str:
        return read_text(self.folder / name) if (self.folder / name).is_file() else ""

    def superseded_closes(self) -> list[Close]:
        with self.ledger.reading() as ledger:
            return ledger.superseded_closes()

    def backup(self, path: AnyPath) -> "Backup":
        """Write the ledger, its source files and the settings to one new file."""
        from recon.ledger.backups import write_backup

        return write_backup(self.ledger, self.folder, Path(path))

    def backup_bytes(self) -> bytes:
        """What `backup` would write."""
        from recon.ledger.backups import backup_bytes

        return backup_bytes(self.ledger, self.folder)

    def history(self) -> "History":
        """Every event, oldest first, in plain words: what was done, by whom, when and why."""
        from recon.book.history import history_of

        with self.ledger.reading() as ledger:
            return history_of(ledger, None if self.may(CLEARED) else self._hidden_files(ledger))

    def imports(self) -> "ImportedFiles":
        """Every file that was imported, oldest first, with the number that `undo` takes."""
        from recon.monthly.importing.listing import imported_files

        with self.ledger.reading() as ledger:
            return imported_files(ledger, self._hidden_files(ledger))

    def import_sources(self) -> dict[int, SourceFile]:
        """By the number of each import, its file as the ledger keeps it."""
        from recon.monthly.importing.imports import imports_in

        with self.ledger.reading() as ledger:
            hidden = self._hidden_files(ledger)
            return {e.number: e.source for e in imports_in(ledger) if e.source.record not in hidden}

    def table_rows(self, table: str) -> list[PostedFact]:
        """The rows that stand in any input table but entries, each with its place in its file."""
        if not self._may_see_table(table):
            raise refusal(CLEARED, f"read the table {table}")
        with self.ledger.reading() as ledger:
            return [row for row in ledger.posted_facts([table]) if not row.replaced_by]

    def own_rules(self) -> "tuple[OwnRule, ...]":
        """The rules in the book's rules.toml, if it has one."""
        from recon.monthly.checks.custom_rules import read_own_rules

        return read_own_rules(self.folder, self.terms)

    def rulings(self) -> "Rulings":
        """The words that public versions redact or allow, less any that is restricted."""
        from recon.discovery.book_secrets import unrestricted_rulings
        from recon.discovery.rulings import rulings_in

        with self.ledger.reading() as ledger:
            return rulings_in(ledger) if self.may(CLEARED) else unrestricted_rulings(ledger)

    def stored_findings(self, period: AnyMonth | None = None) -> "Findings":
        """The warnings that one closed month, or each, was closed with."""
        from recon.monthly.checks.acknowledgements import stored_findings

        with self.ledger.reading() as ledger:
            return stored_findings(ledger, [Month.parse(period)] if period else ())

    def closed_periods(self) -> list[Month]:
        """Oldest first, without reading their figures."""
        with self.ledger.reading() as ledger:
            return [close.month.period for close in ledger.closes(on_demand=True)]

    def years(self) -> list[int]:
        """The reconciliation years that have a closed month."""
        with self.ledger.reading() as ledger:
            return years_of(ledger.months(on_demand=True))

    def entries(
        self,
        *,
        period: AnyMonth | None = None,
        booked: AnyMonth | None = None,
        category: str | None = None,
        kind: str | None = None,
        type: str | None = None,
        service_class: str | None = None,
    ) -> Entries:
        """Entries as posted, reversals included. `booked` is the month in which one counts."""
        terms = self.terms
        with self.ledger.reading() as ledger:
            return Entries(
                ledger.entries(
                    periods=[Month.parse(period)] if period else None,
                    booked=[Month.parse(booked)] if booked else None,
                    category=known(category, "category", terms.categories),
                    kind=known(kind, "kind", terms.rider.kinds),
                    type=type,
                    service_class=service_class and spelled_class(service_class, terms),
                )
            )

    def search_entries(
        self, search: "EntrySearch", *, skip: int = 0, most: int | None = None
    ) -> "FoundEntries":
        """Up to `most` of the entries that match, with the count and totals of them all."""
        from recon.ledger.entry_search import search_entries

        with self.ledger.reading() as ledger:
            return search_entries(ledger, search, skip, most)

    def trace(self, formula: "Formula", value: Decimal) -> "Trace | None":
        """What stands directly behind a figure or a subtotal. None if it is no longer `value`."""
        from recon.monthly.tracing import Tracer

        with self.ledger.reading() as ledger:
            return Tracer(ledger, lambda: self.open_terms(ledger)).trace(formula, value)

    def closes(self) -> list[Close]:
        with self.ledger.reading() as ledger:
            return ledger.closes()

    def months(self) -> list[Determination]:
        """The closed months, each with every figure and its derivation."""
        return [close.month for close in self.closes()]

    def latest_months(self, count: int) -> list[Determination]:
        """The last of `months`, without reading the rest."""
        with self.ledger.reading() as ledger:
            return [month.in_memory() for month in ledger.months(on_demand=True)[::-1][:count]][
                ::-1
            ]

    def inputs(self) -> Inputs:
        with self.ledger.reading() as ledger:
            found = ledger.inputs()
        return Inputs(found.totals, tuple(f for f in found.facts if self._may_see_table(f.table)))

    def source_files(self) -> list[SourceFile]:
        with self.ledger.reading() as ledger:
            hidden = self._hidden_files(ledger)
            return [file for file in ledger.source_files() if file.record not in hidden]

    def source_content(self, file: SourceFile) -> bytes:
        if not self.may(CLEARED) and file.record not in (f.record for f in self.source_files()):
            raise refusal(CLEARED, "read that file")
        with self.ledger.reading() as ledger:
            return ledger.source_content(file.record)

    def head(self) -> str:
        """The hash that stands for the whole ledger as it is now."""
        with self.ledger.reading() as ledger:
            return ledger.head().hash
