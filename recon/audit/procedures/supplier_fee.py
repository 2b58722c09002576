"""The Supplier Fee: how it was set, what it carried forward, and what each winner paid."""

from dataclasses import replace

from recon.audit.fieldwork import Fieldwork, lacking
from recon.audit.procedure import AuditException, Procedure
from recon.audit.procedures.procurement_rules import rules_for
from recon.core.grouping import grouped
from recon.core.names import name_key
from recon.core.periods import FIRST_YEAR, LAST_YEAR, Month
from recon.procurement.auction import fees
from recon.procurement.auction.record import Record
from recon.procurement.auction.rows import FeePayment
from recon.procurement.auction.terms import AuctionTerms
from recon.procurement.parties import with_full_names

MEASURE = (
    "A positive amount is too much charged to suppliers or paid by them, and one in parentheses "
    "is too little."
)


def recomputed(work: Fieldwork) -> Procedure | None:
    terms = rules_for("auction", work, AuctionTerms)
    if terms is None:
        return None
    rule, inputs = terms.supplier_fee, with_full_names(work.inputs)
    record = Record(terms, inputs, work.first, work.last, work.terms.categories)
    every, supplying = fees.fee_accounts(record), fees.standing_sections(record)
    accounts = _of_the_year(every, record, {name_key(s.auction) for s in supplying})
    logged = fees.standing_sections(
        replace(record, first=Month(FIRST_YEAR, 1), last=Month(LAST_YEAR, 12))
    )
    known = {account.row.auction_key for account in every}
    named = [*(s.auction for s in supplying), *(p.auction for p in inputs.rows(FeePayment))]
    wanted = [fees.Wanted(fees.FEE_ROW, name) for name in named if name_key(name) not in known]
    differences, workings = list[fees.Difference](), []
    for account in accounts:
        wanted += [*account.wanted_for_fee, *account.wanted_for_payments]
        wanted += fees.unlisted_winners(account, logged) if account.payments else ()
        differences += [*fees.fee_differences(account), *fees.payment_differences(account, logged)]
        workings += [fees.fee_working(account), fees.closing_working(account) * rule.trues_up]
    requests = grouped(wanted, lambda each: each.request)
    to_supply = " ".join(lacking(r, (w.subject for w in alike)) for r, alike in requests.items())
    tested = f"Payments compared with the fee: {sum(len(a.payments) for a in accounts):,}."
    return Procedure(
        "supplier-fee",
        "The Supplier Fee recovers the auctions' expenses",
        "reasonableness",
        "The fee was set to recover the auction's third-party expenses"
        f"{', with what earlier fees missed' * rule.trues_up}, and each winner paid it "
        f"({rule.citation}).",
        "Auctions that were held in the year or bought its supply: "
        f"{', '.join(account.row.auction for account in accounts) or 'none in the book'}.",
        " ".join(filter(None, [*workings, tested])) if accounts else "",
        tuple(
            AuditException(
                f"{found.message} ({rule.citation})",
                found.amount,
                where=work.places((), found.rows),
                key=(found.about, *found.rows[0].key),
            )
            for found in differences
        ),
        to_supply or ("" if accounts else "Each auction's fee and expenses (table auction_fees)."),
        MEASURE,
    )


def _of_the_year(
    accounts: list[fees.FeeAccount], record: Record, supplying: set[str]
) -> list[fees.FeeAccount]:
    """The last auction before the year bought some of its supply, even if no product is listed."""
    before = [account for account in accounts if account.row.held_in < record.first]
    return [
        account
        for account in accounts
        if account in before[-1:]
        or record.first <= account.row.held_in <= record.last
        or account.row.auction_key in supplying
    ]
