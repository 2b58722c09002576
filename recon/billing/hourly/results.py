"""Priced bills, beside what was billed."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from recon.billing.hourly.metering import MeteredHour
from recon.core.derivation import Figure, Key
from recon.core.hours import PeakPeriod
from recon.core.results import Result, jsonable


@dataclass(frozen=True)
class BillLine:
    amount: Figure
    quantity: Figure | None = None
    rate: Figure | None = None
    billed: Figure | None = None
    difference: Figure | None = None
    """Billed less computed."""

    def row(self) -> dict[str, Any]:
        return {
            "line": self.amount.key.name,
            "label": self.amount.label,
            "quantity": self.quantity and self.quantity.value,
            "quantity_unit": self.quantity and self.quantity.unit,
            "rate": self.rate and self.rate.value,
            "rate_unit": self.rate and self.rate.unit,
            "amount": self.amount.value,
            "billed": self.billed and self.billed.value,
            "difference": self.difference and self.difference.value,
            "citation": self.amount.citation,
        }


@dataclass(frozen=True)
class HourlyBill:
    account: str
    service: str
    first_day: date
    last_day: date
    usage: tuple[Figure, ...]
    charges: tuple[BillLine, ...]
    total: BillLine
    notes: tuple[str, ...]
    hours: tuple[MeteredHour, ...]
    figures: Mapping[Key, Figure]
    peak: PeakPeriod
    single_bill_barred: bool = False
    """It is on partial requirements, and yet on the Single Bill Option."""

    @property
    def lines(self) -> tuple[BillLine, ...]:
        return (*self.charges, self.total)

    @property
    def compared(self) -> bool:
        return any(line.billed for line in self.lines)

    @property
    def differs(self) -> bool:
        return any(line.difference and line.difference.value for line in self.lines)


@dataclass(frozen=True)
class HourlyBills(Result):
    company: str
    rider: str
    node: str
    bills: tuple[HourlyBill, ...]
    notes: tuple[str, ...] = ()

    columns = (
        "account", "line", "label", "quantity", "quantity_unit", "rate", "rate_unit", "amount",
        "billed", "difference", "citation",
    )  # fmt: skip

    @property
    def differs(self) -> bool:
        return any(bill.differs for bill in self.bills)

    @property
    def has_findings(self) -> bool:
        return self.differs or any(bill.single_bill_barred for bill in self.bills)

    def rows(self) -> list[dict[str, Any]]:
        return [{"account": b.account} | line.row() for b in self.bills for line in b.lines]

    def to_json(self) -> Any:
        bills = [
            {
                "account": bill.account,
                "service": bill.service,
                "first_day": bill.first_day,
                "last_day": bill.last_day,
                "hours": len(bill.hours),
                "kwh": {figure.key.name: figure.value for figure in bill.usage},
                "lines": [line.row() for line in bill.lines],
                "compared": bill.compared,
                "differs": bill.differs,
                "single_bill_barred": bill.single_bill_barred,
                "notes": bill.notes,
            }
            for bill in self.bills
        ]
        head = {"rider": self.rider, "node": self.node, "differs": self.differs}
        return jsonable(head | {"bills": bills, "notes": self.notes})
