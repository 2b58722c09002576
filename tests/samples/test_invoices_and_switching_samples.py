import pytest

from recon.audit.fieldwork import Fieldwork
from recon.audit.procedures import invoices, switching
from recon.book.run import run_folder
from samples import ROOT, invoices_evidence, switching_evidence

SAMPLES = {"invoices-evidence": invoices_evidence, "switching-evidence": switching_evidence}


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    book = run_folder(ROOT / "mv", tmp_path_factory.mktemp("demo"), "preparer", "reviewer").book
    book.import_files([path for name in SAMPLES for path in (ROOT / name).glob("*.csv")])
    return book


def exceptions(book, procedures, year):
    with book.ledger.reading() as ledger:
        work = Fieldwork(ledger, year)
        performed = [done for perform in procedures if (done := perform(work))]
    assert not any(procedure.to_supply for procedure in performed)
    return [exception for procedure in performed for exception in procedure.exceptions]


def test_the_invoices_sample_has_its_three_errors_and_no_other(book):
    assert [
        (str(e.period), str(e.amount)) for e in exceptions(book, invoices.PROCEDURES, 2007)
    ] == [
        ("2007-03", "5415.00"),  # 190 MW-days * 75 * 0.38
        ("2007-07", "37564.80"),  # 1,000 MWh * 84 * 1.04 * 0.43
        ("2007-10", "15600.00"),  # 5,000 MWh * 64 * 0.975 * 0.05
    ]


def test_the_switching_sample_has_its_seven_errors_and_no_other(book):
    accounts = [e.message.split()[1] for e in exceptions(book, switching.PROCEDURES, 2008)]
    assert sorted(accounts) == [f"SAMPLE-{n}" for n in (103, 105, 106, 202, 204, 302, 304)]
