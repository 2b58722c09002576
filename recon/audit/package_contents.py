"""What the audit's package holds: the year, and the auditor's evidence that bears on it."""

from dataclasses import replace

from recon.audit.fieldwork import months_to_audit
from recon.audit.workpapers import Evidence, Workpapers
from recon.evidence.vouching import Vouching, item_code
from recon.ledger.confidentiality import WORKPAPERS, Audience, may_hold, tables_for
from recon.ledger.fact_periods import PRICES, bearing_on
from recon.ledger.reader import Reader
from recon.monthly.snapshot import Reach, Snapshot, snapshot_of


def audit_snapshot(ledger: Reader, year: int, whole_history: bool = False) -> Snapshot:
    months = months_to_audit(ledger.months(on_demand=True), year)
    reach = Reach(months[-1].period, months[0].period).with_history(whole_history)
    snapshot = snapshot_of(ledger, reach)
    tables = set(tables_for(Audience.AUDIT)) - set(tables_for(Audience.PUBLIC)) | set(PRICES)
    evidence = [row for row in ledger.posted_facts(tables) if row.replaced_by is None]
    facts = [row.fact for row in evidence]
    # A late entry is tested against the evidence of its own month.
    periods = {month.period for month in snapshot.months} | {t.period for t in snapshot.totals}
    records = {fact.record for month in periods for fact in bearing_on(facts, month, month)}
    items = {item_code(entry.record, entry.amount) for entry in snapshot.entries if facts}
    records |= {f.record for f in facts if isinstance(f, Vouching) and f.sample_item in items}
    held = [*snapshot.facts, *(row for row in evidence if row.fact.record in records)]
    return replace(snapshot, facts=tuple(sorted(held, key=lambda row: row.fact.record)))


def evidence_files(ledger: Reader, year: int, audience: Audience) -> dict[str, bytes]:
    """The auditor's files, by their paths among a package's inputs."""
    if not may_hold(audience, WORKPAPERS):
        return {}
    found = Workpapers(ledger, year).all(Evidence)
    return {each.path: ledger.source_content(each.stored_as) for each in found}
