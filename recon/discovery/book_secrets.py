"""Every confidential name that a book knows."""

from collections.abc import Collection, Iterator
from typing import Any

from recon.core.names import letters, without_legal_form
from recon.discovery.attachments import MARKABLE
from recon.discovery.recorded import recorded_responses
from recon.discovery.rulings import ALLOWED, Rulings, rulings_in
from recon.discovery.secret_words import Secrets
from recon.ledger.confidentiality import Secrecy, class_of_table
from recon.ledger.distinct import entry_values, fact_values
from recon.ledger.reader import Reader
from recon.riders.terms import Terms

# For each field that a response may mark, what it is, and its columns in the other tables.
FIELDS = {
    "supplier": ("a supplier's or bidder's name", ("supplier", "bidder", "party")),
    "reference": ("a document's reference", ("invoice",)),
    "description": ("an entry's description", ()),
    "account": ("an account", ("account", "proper_account")),
    "contract": ("a contract", ("contract", "defaulted_contract")),
}


def secrets_of(
    ledger: Reader, terms: Terms | None, marked: Collection[str] = MARKABLE, *, removed: bool
) -> Secrets:
    """`removed` is whether whole values are taken out without asking. A redacted word always is.

    A name stays secret when its file is undone.
    """
    secrets = Secrets(public_text=" ".join(texts_within(terms and terms.model_dump(mode="json"))))
    company = letters(without_legal_form(terms.company)) if terms else ""
    for field, values in _confidential_values(ledger.with_undone(), marked):
        what = FIELDS[field][0]
        if field != "supplier":
            secrets.add_values(values, what, removed=removed)
            continue
        for name in sorted(values):
            if letters(without_legal_form(name)) != company:
                secrets.add_name(name, what, removed=removed)
    files = (file.name for file in ledger.source_files())
    secrets.add_values(files, "a source file's name", removed=removed)
    for response in recorded_responses(ledger):
        for term in response.request.confidential_terms:
            what = f"a confidential term of response {response.request.number}"
            secrets.add_term(term, what, removed=removed)
    for ruling in rulings_in(ledger):
        if ruling.ruling == ALLOWED:
            secrets.allow(ruling.word)
        else:
            secrets.add_term(ruling.word, "a redacted word", removed=True)
    return secrets


def unrestricted_rulings(ledger: Reader) -> Rulings:
    """Without the redactions of names that only restricted tables have, such as a bidder's."""
    rulings, names = rulings_in(ledger), Secrets()
    for _, values in _confidential_values(ledger.with_undone(), ()) if rulings else ():
        for name in values:
            names.add_name(name, "", removed=False)
    return Rulings(r for r in rulings if r.ruling == ALLOWED or not names.found_in(r.word))


def _confidential_values(ledger: Reader, marked: Collection[str]) -> Iterator[tuple[str, set[str]]]:
    """Bidders and customers' accounts stay secret even where their field is not marked."""
    in_facts = fact_values(ledger, [name for _, names in FIELDS.values() for name in names])
    for field, (_, columns) in FIELDS.items():
        values = {
            value
            for (table, column), found in in_facts.items()
            if column in columns
            and (field in marked or class_of_table(table) >= Secrecy.RESTRICTED)
            for value in found
        }
        if field in marked:
            values.update(entry_values(ledger, field))
        elif values:
            shown = {letters(without_legal_form(v)) for v in entry_values(ledger, field)}
            values = {v for v in values if letters(without_legal_form(v)) not in shown}
        yield field, values


def texts_within(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.items() if isinstance(value, dict) else value:
            yield from texts_within(list(item) if isinstance(item, tuple) else item)
