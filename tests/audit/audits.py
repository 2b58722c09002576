"""An audit taken to its end through `Book`, with a marker in everything that people write."""

from recon import Book, NamedBytes
from tests.books import ENTRIES, USAGE, add, ordinary_book

SECRET = "Zqxjsecret"
PARTS = ("condition", "criterion", "cause", "effect", "recommendation")
SUBJECTS = ("double_recovery", "billing", "accounts", "reasonableness")


def book_with_errors(folder):
    """Two like exceptions: March's $300 invoices ALPHA-17 and BRAVO-52 are each entered twice."""
    book = ordinary_book(folder, 12)
    add(book, USAGE, "2008-01,BGS-FP,100000,100000", "2008-02,BGS-FP,100000,100000")
    add(book, USAGE, "2008-03,BGS-FP,100000,")
    twice = [
        f"2007-03,BGS-FP,cost,300.00,{name}"
        for name in ("ALPHA-17", "alpha 17", "BRAVO-52", "bravo 52")
    ]
    add(book, ENTRIES, *twice, "2008-01,BGS-FP,cost,1000.00,J", "2008-01,BGS-FP,revenue,900.00,R")
    assert not Book(book.folder, user="closer").close("2008-01").blocked
    return book


def with_charges(book):
    """BGS-1 pays 7¢ a kWh all year."""
    header = "class,voltage,effective,season,block,cents_per_kwh"
    rows = (f"BGS-1,secondary,2007-01,{season},all,7.000" for season in ("summer", "non_summer"))
    add(book, header, *rows, name="charges.csv")
    return book


def register(bills, name="January bills.csv"):
    """Each is for 100 kWh, and so $7.00, before any factor. The last one is $2.50 too high."""
    lines = [
        f"{n:010},2007-01,BGS-1,secondary,100,{'9.50' if n == bills else '7.00'},0.00"
        for n in range(1, bills + 1)
    ]
    text = "\n".join(["account,period,class,voltage,kwh,supply,factor", *lines, ""])
    return NamedBytes(name, text.encode())


def repeats(book):
    return [i.exception.id for i in book.engagement(2007).items if i.procedure.id == "duplicates"]


def conclude(book):
    audit = book.engagement(2007)
    first, second = repeats(book)
    book.scope_audit(2007, f"{SECRET} scope", materiality="500")
    undone = [p.id for p in audit.procedures if p.result == "not_performed"]
    book.mark_not_applicable(2007, undone, reason=f"{SECRET} reason")
    words = dict.fromkeys(("objective", "population", "work_done"), SECRET)
    book.record_procedure(2007, f"{SECRET} title", result="exceptions", **words)
    book.record_exception(2007, "M1", f"{SECRET} message", amount="20.00")
    others = [i.exception.id for i in audit.items if i.exception.id not in (first, second)]
    book.dispose(2007, [*others, "E1"], "explained", reason=SECRET)
    book.dispose(2007, first, "confirmed", reason=SECRET)
    book.dispose(2007, second, "below materiality", reason=SECRET)
    book.record_finding(2007, SECRET, exceptions=[first], **dict.fromkeys(PARTS, SECRET))
    file = NamedBytes(f"{SECRET}.txt", SECRET.encode())
    book.add_evidence(2007, file, description=SECRET, supports=[first, "F1"])
    manager = Book(book.folder, user="manager")
    manager.respond_to_finding(2007, "F1", SECRET, owner=SECRET, due="2008-06-30")
    for subject in SUBJECTS:
        book.conclude_audit(2007, subject, f"{SECRET} on {subject}")
    return first, second
