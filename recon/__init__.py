"""Reconcile and audit a utility's supply-cost riders. Start with `Book`."""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "0.2.0.dev0"

if TYPE_CHECKING:
    from recon.book import Book
    from recon.book.roles import Person
    from recon.core.errors import BookChangedError, InputError, LedgerError, ReconError
    from recon.core.paths import NamedBytes
    from recon.core.periods import Month

__all__ = [
    "Book",
    "BookChangedError",
    "InputError",
    "LedgerError",
    "Month",
    "NamedBytes",
    "Person",
    "ReconError",
    "__version__",
]

_HOMES = {
    "Book": "recon.book",
    "BookChangedError": "recon.core.errors",
    "InputError": "recon.core.errors",
    "LedgerError": "recon.core.errors",
    "Month": "recon.core.periods",
    "NamedBytes": "recon.core.paths",
    "Person": "recon.book.roles",
    "ReconError": "recon.core.errors",
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `recon --help` does not wait for the database libraries.
    if name not in _HOMES:
        raise AttributeError(f"module 'recon' has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name]), name)
