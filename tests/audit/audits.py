"""An audit taken to its end through `Book`, with a marker in everything that people write."""

from recon import Book, NamedBytes

SECRET = "Zqxjsecret"
PARTS = ("condition", "criterion", "cause", "effect", "recommendation")
SUBJECTS = ("double_recovery", "billing", "accounts", "reasonableness")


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
