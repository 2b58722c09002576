"""Procedures on the auction's record.

No exception has an amount. What a lapse cost customers depends on bids that were never made, and
a public discovery response prints amounts, from which a bid could be worked out.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from recon.audit.fieldwork import Fieldwork, lacking
from recon.audit.procedure import AuditException, Procedure
from recon.audit.procedures.procurement_rules import rules_for
from recon.core.grouping import grouped
from recon.core.names import name_key, reference_key
from recon.core.rows import CONTINGENCY_KINDS
from recon.core.wording import counted
from recon.procurement.auction import replacement as replacing
from recon.procurement.auction import rounds as clock
from recon.procurement.auction.collateral import collateral_lapses, positions
from recon.procurement.auction.credit import credit_lapses, history_lapses, letter_lapses
from recon.procurement.auction.record import Record
from recon.procurement.auction.rows import (
    SOLICITATION,
    IndicativeOffer,
    Lapse,
    ReplacementOffer,
    Termination,
)
from recon.procurement.auction.terms import AuctionTerms
from recon.procurement.parties import with_full_names

CONTRACTS = "The suppliers' contracts (table supplier_contracts)."


class Outcome(NamedTuple):
    citation: str
    objective: str
    population: str
    work_done: str
    lapses: Iterable[Lapse]
    to_supply: Iterable[str]


def _rounds(record: Record, work: Fieldwork) -> Outcome:
    logs = [log for section in record.sections for log in section.logs]
    closed = [log for section in record.sections if not section.gaps for log in section.logs]
    lapses = [lapse for log in logs for lapse in clock.price_lapses(log)]
    lapses += [lapse for log in closed for lapse in clock.close_lapses(log, record.terms.clock)]
    short = lacking(" Closed under-subscribed", (g.name for g in closed if g.excess(g.last) < 0))
    return Outcome(
        record.terms.clock.citation,
        "A price fell only after excess supply, and bidding closed only when there was none.",
        _auctions(record),
        "Added up each round's bids for each product, and compared them with the tranches sought "
        f"and the next price. Prices tested: {sum(len(log.rounds) for log in logs):,}.{short}"
        if any(log.rounds and log.bids for log in logs)
        else "",
        lapses,
        _log_lacking(record),
    )


def _awards(record: Record, work: Fieldwork) -> Outcome:
    """A section that the Commission stopped awards nothing: its repeat does."""
    standing = [s for s in record.sections if not record.calendar(s).stopped_by]
    awarded = {
        contract
        for section in standing
        for log in section.logs
        for contract in clock.contracts_for(log.product, record.contracts)
    }
    logs = [
        log
        for section in standing
        if record.every_contract and not section.gaps
        for log in section.logs
        if log.product.category in record.categories
        and record.covers(log.product.delivery_from, log.product.delivery_through)
    ]
    others = (c for c in record.contracts if c not in awarded and c not in record.replacements)
    return Outcome(
        record.terms.clock.citation,
        "The contracts hold the tranches won, at the final price, for the product's term.",
        f"{_auctions(record)} Contract rows in force: {len(record.contracts):,}.",
        "Traced each winner to its contracts, and each contract back to the last round. "
        f"Products tested: {len(logs):,}."
        if logs
        else "",
        (
            lapse
            for log in logs
            for lapse in clock.award_lapses(log, clock.contracts_for(log.product, record.contracts))
        ),
        [
            *_log_lacking(record),
            lacking(
                "The auction that awarded (table auction_products)",
                (f"{c.contract} from {c.term_from}" for c in others if record.sections),
            ),
            "" if record.every_contract else CONTRACTS,
        ],
    )


def _product_terms(record: Record, work: Fieldwork) -> Outcome:
    rule = record.terms.product_terms
    products = [log.product for section in record.sections for log in section.logs]
    return Outcome(
        rule.citation,
        "Each product begins and ends when the rider says.",
        _auctions(record),
        f"Counted each product's months. Products tested: {len(products):,}." if products else "",
        (lapse for product in products for lapse in clock.term_lapses(product, rule)),
        _products_lacking(record),
    )


def _bidder_history(record: Record, work: Fieldwork) -> Outcome | None:
    rule = record.terms.bidder_history
    if rule is None:
        return None
    defaults = grouped(
        (
            (ended, name_key(part.supplier))
            for ended in work.inputs.rows(Termination)
            if (part := replacing.defaulted_part(ended, record.every_contract))
        ),
        lambda default: default[1],
    )
    lapses, undated, bidders = list[Lapse](), [], set[str]()
    for section in record.sections:
        bids = (bid for log in section.logs for each in log.bids.values() for bid in each)
        dates = [row for row in record.calendar(section).dates if row.step == "part_1_submitted"]
        applied = {row.party_key: row.happened_on for row in dates}
        for key, (bid, *_) in grouped(
            (b for b in bids if b.tranches), lambda b: b.bidder_key
        ).items():
            bidders.add(key)
            for ended, _ in defaults.get(key, ()):
                if day := applied.get(key, applied.get("")):
                    lapses += history_lapses(bid, day, ended, rule)
                else:
                    undated.append(f"{bid.bidder} (auction {section.auction})")
    return Outcome(
        rule.citation,
        f"No bidder had defaulted in the {rule.years_without_default} years before it applied.",
        _auctions(record),
        "Traced each bidder in the log to this book's terminations. Other utilities' contracts "
        f"are not in it. Bidders tested: {len(bidders):,}."
        if bidders
        else "",
        lapses,
        [
            *_log_lacking(record),
            *_terminations_lacking(record, work),
            lacking("The date (table auction_dates) of part_1_submitted by", undated),
        ],
    )


def _collateral(record: Record, work: Fieldwork) -> Outcome:
    credit, (found, wanted) = record.terms.credit, positions(record)
    return Outcome(
        credit.citation,
        "Each supplier's total exposure, beyond its unsecured line, was held as collateral.",
        f"Suppliers under contract: {len({name_key(c.supplier) for c in record.contracts}):,}.",
        "Added up each supplier's exposures of a day, took off its line or guaranty, and compared "
        f"the rest with the cash and letters of credit held. Positions tested: {len(found):,}, on "
        f"{counted(len({each.held.valued_on for each in found}), 'day')}."
        if found
        else "",
        (lapse for position in found for lapse in collateral_lapses(position, credit)),
        [lacking(*request) for request in wanted.items()] if record.contracts else [CONTRACTS],
    )


def _load_cap(record: Record, work: Fieldwork) -> Outcome:
    cap = record.terms.load_cap
    tested = [s for s in record.sections if cap.limits_bids or not s.gaps]
    return Outcome(
        cap.citation,
        f"No bidder {'bid for or won' if cap.limits_bids else 'won'} more than {cap.percent}% of "
        "a section's tranches.",
        _auctions(record),
        f"Added up each bidder's tranches across the section in "
        f"{'every' if cap.limits_bids else 'the last'} round, against the tranches announced."
        if any(log.bids for section in tested for log in section.logs)
        else "",
        (lapse for section in tested for lapse in clock.cap_lapses(section, cap)),
        _log_lacking(record),
    )


def _letters(record: Record, work: Fieldwork) -> Outcome | None:
    letter = record.terms.letter_of_credit
    if letter is None:
        return None
    sections = {(name_key(s.auction), s.name): s for s in record.sections}
    offers = [
        o for o in work.inputs.rows(IndicativeOffer) if (o.auction_key, o.section) in sections
    ]
    given = {(offer.auction_key, offer.section, offer.bidder_key) for offer in offers}
    bare = (
        f"{bid.bidder} ({section.name} section of auction {section.auction})"
        for key, section in sections.items()
        for log in section.logs
        for bids in log.bids.values()
        for bid in bids
        if bid.tranches and (*key, bid.bidder_key) not in given
    )
    return Outcome(
        letter.citation,
        f"Each bidder gave a letter of credit of ${letter.dollars_per_tranche:,} for each tranche "
        "that it offered at the maximum starting price.",
        _auctions(record),
        "Computed each letter from its indicative offer, and traced each bidder in the log to an "
        f"offer. Letters tested: {len(offers):,}."
        if offers
        else "",
        (lapse for offer in offers for lapse in letter_lapses(offer, letter)),
        [
            *_log_lacking(record),
            lacking("The offer and letter of credit (table indicative_offers) of", bare),
        ],
    )


def _credit(record: Record, work: Fieldwork) -> Outcome:
    credit, rows = record.terms.credit, record.ratings
    rated = {row.supplier_key for row in rows}
    unrated = (c.supplier for c in record.contracts if name_key(c.supplier) not in rated)
    lines = [row for row in rows if row.unsecured_credit]
    foreign = lacking(
        " Foreign, so at the company's discretion and not tested",
        (row.supplier for row in lines if row.foreign),
    )
    return Outcome(
        credit.citation,
        f"Unsecured credit went only to suppliers rated {credit.lowest_rating} or better.",
        f"Credit positions in force in the year: {len(rows):,}.",
        "Took the second best of the agencies' ratings for each unsecured line. "
        f"Lines tested: {sum(not row.foreign for row in lines):,}.{foreign}"
        if rows
        else "",
        (lapse for row in rows for lapse in credit_lapses(row, credit)),
        [
            lacking("The unsecured credit (table credit_ratings; 0 if none) of", unrated)
            if rows
            else "The suppliers' ratings and unsecured credit (table credit_ratings).",
            "" if record.contracts else CONTRACTS,
        ],
    )


def _timeline(record: Record, work: Fieldwork) -> Outcome:
    calendars = [(section, record.calendar(section)) for section in record.sections]
    dates = {row for _, calendar in calendars for row in calendar.dates}
    missing = (
        f"{step} ({section.name} section of auction {section.auction})"
        for section, calendar in calendars
        for step in calendar.missing
    )
    close = dict.fromkeys(row for _, calendar in calendars for row in calendar.due_by_the_hour)
    timed = sum(bool(row.happened_at) for row in close)
    hours = f" Tested by the hour too: {timed:,}." if timed else ""
    hours += lacking(
        " The hour was not tested, for want of happened_at, of these steps on their last day",
        (f"{row.step} (auction {row.auction})" for row in close if not row.happened_at),
    )
    return Outcome(
        record.terms.timeline.citation,
        "Each step of the auction was taken in its time.",
        _auctions(record),
        "Counted each deadline again. Business days leave out weekends, NERC's holidays and those "
        f"in business_holidays. Dates read: {len(dates):,}.{hours}"
        if dates
        else "",
        (lapse for _, calendar in calendars for lapse in calendar.lapses()),
        [*_products_lacking(record), lacking("The date (table auction_dates) of", missing)],
    )


def _replacement(record: Record, work: Fieldwork) -> Outcome:
    rule, lapses, unbid = record.terms.replacement, list[Lapse](), []
    for ended, part in record.defaults:
        lapses += replacing.source_lapses(ended, part, rule)
        if offers := record.offers_for([ended]):
            lapses += replacing.selection_lapses(part, offers)
        elif ended.replaced_through == SOLICITATION:
            unbid.append(f"{part.contract} ({part.product})")
    # Two suppliers may default on one product, and one supplier replace both.
    signed = grouped(
        record.replacements,
        lambda contract: (name_key(contract.supplier), name_key(contract.product)),
    )
    for (supplier, _), contracts in signed.items():
        after = [e for e, part in record.defaults if replacing.successors(part, contracts)]
        if not unbid:
            theirs = [offer for offer in record.offers_for(after) if offer.bidder_key == supplier]
            lapses += replacing.successor_lapses(contracts, theirs)
    return Outcome(
        rule.citation,
        f"A defaulted part with more than {rule.most_market_days} days left was put out to bid, "
        "and the lowest offers were taken.",
        f"Contract rows in force: {len(record.contracts):,}. Defaulted: {len(record.defaults):,}.",
        "Looked for defaults in the contracts and the contingency entries. Counted the days left "
        "in each, and ranked its offers by price. Replacement contracts compared with their "
        f"offers: {0 if unbid else len(record.replacements):,}."
        if record.contracts
        else "",
        lapses,
        [
            *_terminations_lacking(record, work),
            lacking("The sealed bids (table replacement_offers) to replace", unbid),
        ],
    )


def _terminations_lacking(record: Record, work: Fieldwork) -> list[str]:
    if not record.contracts:
        return [CONTRACTS]
    terminations = work.inputs.rows(Termination)
    keys = {ended.part_key for ended in terminations}
    unended = [
        f"{c.contract} ({c.product})"
        for c in record.contracts
        if c.defaulted_from
        and c.defaulted_from <= record.last
        and (reference_key(c.contract), name_key(c.product)) not in keys
    ]
    unended += [
        f"{offer.defaulted_contract} ({offer.product})"
        for offer in work.inputs.rows(ReplacementOffer)
        if offer.part_key not in keys
    ]
    # Contingency cost does not prove a default, since the auction may have been under-subscribed.
    # An entry at the base price does: it replaces a defaulter's supply.
    _, base, _ = CONTINGENCY_KINDS
    if not unended and not record.defaults:
        based = (t for t in work.inputs.totals if t.kind == base and t.amount)
        unended += [f"the {t.category} supply replaced" for t in based if t.period in work.periods]
    unknown = (
        f"{ended.defaulted_contract} ({ended.product}) on {ended.terminated_on}"
        for ended in terminations
        if not replacing.defaulted_part(ended, record.every_contract)
    )
    return [
        lacking("The termination (table terminations) of", unended),
        lacking("The term (table supplier_contracts) of", unknown),
    ]


def _auctions(record: Record) -> str:
    named = ", ".join(f"{section.auction} ({section.name})" for section in record.sections)
    return f"Auction sections that bought the year's supply: {named or 'none in the book'}."


def _products_lacking(record: Record) -> list[str]:
    request = "The auction's products as announced (table auction_products)"
    return [lacking(request, record.unannounced) or ("" if record.sections else f"{request}.")]


def _log_lacking(record: Record) -> list[str]:
    gaps = (gap for section in record.sections for gap in section.gaps)
    request = "The price and the bids (tables auction_rounds and auction_bids) from"
    return [*_products_lacking(record), lacking(request, gaps)]


def _procedure(
    name: str, title: str, test: Callable[[Record, Fieldwork], Outcome | None]
) -> Callable[[Fieldwork], Procedure | None]:
    def perform(work: Fieldwork) -> Procedure | None:
        terms = rules_for("auction", work, AuctionTerms)
        if terms is None:
            return None
        inputs = with_full_names(work.inputs)
        found = test(Record(terms, inputs, work.first, work.last, work.terms.categories), work)
        if found is None:
            return None
        exceptions = (
            AuditException(
                f"{message} ({found.citation})",
                where=work.places((), rows),
                key=tuple(part for row in rows for part in row.key),
            )
            # A date that both sections share is reported once.
            for message, rows in dict.fromkeys(found.lapses)
        )
        return Procedure(
            name,
            title,
            "reasonableness",
            f"{found.objective.removesuffix('.')} ({found.citation}).",
            found.population,
            found.work_done,
            tuple(exceptions),
            " ".join(filter(None, found.to_supply)),
        )

    return perform


PROCEDURES: list[Callable[[Fieldwork], Procedure | None]] = [
    _procedure("auction-rounds", "The auction's prices and close follow its bids", _rounds),
    _procedure("auction-awards", "Contracts equal the auction's results", _awards),
    _procedure("product-terms", "The auction's products have the rider's terms", _product_terms),
    _procedure("bidder-history", "No bidder had lately defaulted", _bidder_history),
    _procedure("load-cap", "No bidder passed the load cap", _load_cap),
    _procedure("letters-of-credit", "Bidders' letters of credit cover their offers", _letters),
    _procedure("unsecured-credit", "Unsecured credit follows the ratings", _credit),
    _procedure("collateral", "Collateral covers suppliers' exposure", _collateral),
    _procedure("auction-timeline", "The auction kept its deadlines", _timeline),
    _procedure("replacement-supply", "Defaulted supply was replaced by the rules", _replacement),
]
