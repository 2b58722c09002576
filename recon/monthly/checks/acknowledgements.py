"""Acknowledging warnings. An acknowledgement holds for one warning on one state of its data."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from recon.core.errors import ReconError
from recon.core.periods import Month
from recon.core.results import ResultList, field_names, field_values, jsonable
from recon.ledger.reader import Reader
from recon.ledger.writer import Writer
from recon.monthly.checks.findings import Finding, Findings, SignOff
from recon.system.toml_files import nearest

ACTION = "acknowledge"


@dataclass(frozen=True)
class Acknowledgement:
    finding: Finding
    """As it read when it was acknowledged."""
    sign_off: SignOff


class Acknowledgements(ResultList[Acknowledgement]):
    """In the order recorded."""

    columns = ("id", "rule", "period", "category", "message", "where", *field_names(SignOff))

    def rows(self) -> list[dict[str, Any]]:
        rows = (item.finding.row() | field_values(item.sign_off) for item in self)
        return [{name: row[name] for name in self.columns} for row in rows]

    def to_json(self) -> Any:
        return {"acknowledgements": jsonable(self.rows())}


@dataclass(frozen=True)
class Choice:
    """Which warnings: by their ids, or all of one rule. A month and a category narrow either."""

    ids: Sequence[str] = ()
    rule: str | None = None
    period: Month | None = None
    category: str | None = None


def recorded(ledger: Reader) -> list[Acknowledgement]:
    return [
        Acknowledgement(
            Finding.from_json(finding),
            SignOff(e.detail["name"], e.detail["reason"], e.done_by, e.done_at, e.record),
        )
        for e in ledger.events(ACTION)
        for finding in e.detail["findings"]
    ]


def judged(acknowledged: Iterable[Acknowledgement], now: Iterable[Finding]) -> Acknowledgements:
    """One stands for as long as its warning, on the same data, is among the findings."""
    ids = {finding.id for finding in now if finding.severity == "warning"}
    return Acknowledgements(
        a if a.finding.id in ids else replace(a, sign_off=replace(a.sign_off, status="lapsed"))
        for a in acknowledged
    )


def with_sign_offs(findings: Sequence[Finding], ledger: Reader) -> tuple[Finding, ...]:
    """Each warning with its latest acknowledgement; failing that, with one that has lapsed."""
    known = judged(recorded(ledger), findings)
    standing = {a.finding.id: a.sign_off for a in known if a.sign_off.status == "standing"}
    lapsed = {_subject(a.finding): a.sign_off for a in known if a.sign_off.status == "lapsed"}
    return tuple(
        replace(f, acknowledgement=standing.get(f.id) or lapsed.get(_subject(f)))
        if f.severity == "warning"
        else f
        for f in findings
    )


def _subject(finding: Finding) -> tuple[object, ...]:
    return finding.rule, finding.period, finding.category


def stored_findings(ledger: Reader, periods: Sequence[Month] = ()) -> Findings:
    """What these closes saw, or all of them, with the acknowledgements given before or since."""
    closes = [c for c in ledger.closes(on_demand=True) if not periods or c.month.period in periods]
    if periods and not closes:
        raise ReconError(
            f"{periods[0]} is not closed. For an open month, use «Check».", code="not_closed"
        )
    found: list[Finding] = []
    for close in closes:
        stored = [Finding.from_json(finding) for finding in close.findings]
        found += [finding for finding in stored if finding.period or finding not in found]
    return Findings(with_sign_offs(found, ledger), tuple(close.month.period for close in closes))


def acknowledgements_of_closed(ledger: Reader, months: Sequence[Month]) -> Acknowledgements:
    """Those on these closed months, and those on the whole book that their closes saw."""
    closes = [close for close in ledger.closes(on_demand=True) if close.month.period in months]
    stored = [Finding.from_json(finding) for close in closes for finding in close.findings]
    seen = {_subject(finding) for finding in stored}
    given = (
        a for a in recorded(ledger) if a.finding.period in months or _subject(a.finding) in seen
    )
    return judged(given, stored)


def record_sign_off(
    ledger: Writer, findings: Sequence[Finding], choice: Choice, name: str, reason: str
) -> Acknowledgements:
    """All of the chosen warnings, or none."""
    for what, option, text in (("name", "«Name»", name), ("reason", "«Reason»", reason)):
        if not text.strip() or any("\ud800" <= char <= "\udfff" for char in text):
            raise ReconError(f"An acknowledgement needs a {what}. Give it as text, with {option}.")
    chosen = {finding.id: finding for finding in _chosen(findings, choice)}
    if errors := [f for f in chosen.values() if f.severity == "error"]:
        raise ReconError(
            f"{errors[0].rule} is an error, and an error cannot be acknowledged. "
            f"{errors[0].remedy}",
            code="blocked",
        )
    signed = [replace(finding, acknowledgement=None).to_json() for finding in chosen.values()]
    detail = {"name": name.strip(), "reason": reason.strip(), "findings": signed}
    record = ledger.finish(ACTION, detail)
    return Acknowledgements(a for a in recorded(ledger) if a.sign_off.record == record)


def _chosen(findings: Sequence[Finding], choice: Choice) -> list[Finding]:
    if bool(choice.ids) == bool(choice.rule):
        raise ReconError("Give either the warnings' ids, which «Check» shows, or «Rule».")
    among = [
        finding
        for finding in findings
        if choice.period in (None, finding.period) and choice.category in (None, finding.category)
    ]
    return _of_rule(among, choice.rule) if choice.rule else _with_ids(among, choice.ids)


def _with_ids(findings: Sequence[Finding], ids: Sequence[str]) -> list[Finding]:
    by_id = {finding.id: finding for finding in findings}
    wanted = [text.strip(" ,").lower() for text in ids]
    if unknown := [text for text in wanted if text not in by_id]:
        raise ReconError(
            f"No warning has the id {', '.join(unknown)}, so nothing was acknowledged. An id "
            "changes with its data: run «Check», or «Findings» for closed months.",
            code="not_found",
        )
    return [by_id[text] for text in wanted]


def _of_rule(findings: Sequence[Finding], rule: str) -> list[Finding]:
    found = [finding for finding in findings if finding.rule.casefold() == rule.casefold()]
    if not found:
        raised = [finding.rule for finding in findings if finding.severity == "warning"]
        remedy = nearest(rule, raised) if raised else "There is nothing to acknowledge."
        raise ReconError(f'The rule "{rule}" has no warning there. {remedy}', code="not_found")
    if all(finding.acknowledged for finding in found):
        raise ReconError(
            f"Those warnings of {rule} are already acknowledged. Nothing was added.",
            code="already_exists",
        )
    return [finding for finding in found if not finding.acknowledged]
