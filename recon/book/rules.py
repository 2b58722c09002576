"""Which roles each call of `Book` needs. A call that is not listed cannot be added."""

from collections.abc import Callable, Iterable
from functools import wraps
from inspect import getmembers_static, isfunction
from typing import Any, TypeVar

from recon.book.roles import (
    ANYONE,
    APPROVERS,
    AUDITORS,
    CLEARED,
    COUNSEL,
    IMPORTERS,
    MANAGEMENT,
    PREPARERS,
    RESPONDERS,
    Roles,
)
from recon.core import rows
from recon.ledger.fact_types import FACT_TYPES

Class = TypeVar("Class", bound=type)

CALLS: list[tuple[Roles, str, str]] = [
    (ANYONE, "read it", """
        acknowledgements approvals attachment check checklists closed_periods closed_terms closes
        compare corrections entries explain factors figures filings final_statement head history
        import_sources imports in_force inputs journal journal_accounts latest_months letterhead
        hourly_rates
        mapping_choices months narrative needs_approval open_terms opening own_rules preview
        project restate rules rulings search_entries settings settings_version sheet
        sheet_omissions snapshot source_content source_files statement status stored_findings
        suggest_mapping superseded_closes table_rows terms trace variance verify years
    """),
    (CLEARED, "make a backup, which holds restricted material", "backup backup_bytes"),
    (IMPORTERS, "import files or undo an import", "import_files post preview_import undo"),
    (PREPARERS, "change the books", """
        change_journal_accounts prepare record_filing record_submission store_narrative
    """),
    (MANAGEMENT, "change the books", "acknowledge change_settings close reopen"),
    (APPROVERS, "approve or reject", "approve reject"),
    (APPROVERS, "turn approval off", "turn_approval_off"),

    (CLEARED, "read the audit", "audit engagement evidence_file sample"),
    (CLEARED, "read the audit", "audits_concluded audits_to_review draws rated_months"),
    (AUDITORS, "change the audit", """
        add_evidence bills conclude_audit dispose draw_sample follow_up import_audit_worksheet
        mark_not_applicable record_exception record_finding record_procedure review_audit
        record_conclusions scope_audit send_finding withdraw_from_audit
    """),
    (MANAGEMENT | CLEARED, "read the findings that were sent to management", "sent_findings"),
    (MANAGEMENT, "give management's response", "respond_to_finding withdraw_response"),

    (ANYONE, "read the log of requests", "requests"),
    (RESPONDERS, "work on data requests", """
        add_request allow log_requests read_letter record_preparation record_responses redact
        update_requests attach_again attached_file drafts redraft save_draft waiting_files
    """),
    (COUNSEL, "approve or reject a set of responses", "record_approval reject_responses"),
]  # fmt: skip
"""The roles, the words of a refusal, and the calls. Some calls ask more for some arguments."""

ABOUT_THE_PERSON = ("may", "may_import", "may_see", "require", "user")


def importers_of(table: str) -> Roles:
    """The tables that months are computed and checked from are the books. The rest is evidence."""
    fact = FACT_TYPES.get(table)
    return PREPARERS if fact is None or fact.__module__ == rows.__name__ else AUDITORS


def ruled(kind: Class) -> Class:
    """Makes each public method and property ask for its roles first."""
    rules = {name: (roles, doing) for roles, doing, names in CALLS for name in names.split()}
    for name, member in _calls(kind):
        if isinstance(member, property):
            setattr(kind, name, member.getter(_asking(member.fget, *rules[name])))
        else:
            setattr(kind, name, _asking(member, *rules[name]))
    return kind


def _calls(kind: type) -> Iterable[tuple[str, Any]]:
    for name, member in getmembers_static(kind):
        is_call = isfunction(member) or isinstance(member, property)
        if is_call and not name.startswith("_") and name not in ABOUT_THE_PERSON:
            yield name, member


def _asking(call: Any, roles: Roles, doing: str) -> Callable[..., Any]:
    @wraps(call)
    def if_allowed(self: Any, *arguments: Any, **named: Any) -> Any:
        self.require(roles, doing)
        return call(self, *arguments, **named)

    return if_allowed
