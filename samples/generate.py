"""Write every sample again: `python -m samples.generate`."""

from collections.abc import Callable, Mapping
from pathlib import Path

from samples import (
    ROOT,
    auction_evidence,
    auction_pricing,
    bills_register,
    forecasts,
    gas_clause,
    hourly_customers,
    index_pricing,
    invoices_evidence,
    ledger_exports,
    per_pricing,
    planted_errors,
    rider_mv,
    rider_per,
    staff_letter,
    switching_evidence,
    wholesale_contracts,
)

SAMPLES: Mapping[str, Callable[[], Mapping[str, str]]] = {
    "mv": rider_mv.files,
    "per": rider_per.files,
    "gas": gas_clause.files,
    "audit": planted_errors.files,
    "bills": bills_register.files,
    "hourly": hourly_customers.files,
    "price-auction": auction_pricing.files,
    "price-per": per_pricing.files,
    "price-index": index_pricing.files,
    "invoices-evidence": invoices_evidence.files,
    "auction-evidence": auction_evidence.files,
    "switching-evidence": switching_evidence.files,
    "wholesale": wholesale_contracts.files,
    "forecast": lambda: forecasts.files(rider_mv.files()),
    "exports": lambda: ledger_exports.files(rider_mv.drafted().entries),
}


def write_samples(root: Path) -> list[Path]:
    written = []
    for sample, files in SAMPLES.items():
        (root / sample).mkdir(parents=True, exist_ok=True)
        for name, text in files().items():
            path = root / sample / name
            path.write_bytes(text.encode())  # Bytes, so that Windows adds no carriage returns.
            written.append(path)
    return written


if __name__ == "__main__":
    print(*write_samples(ROOT), sep="\n")
    # Apart from the text files, since its bytes hold the time of writing.
    (ROOT / staff_letter.NAME).write_bytes(staff_letter.letter())
    (ROOT / staff_letter.NOTICE).write_bytes(staff_letter.notice())
