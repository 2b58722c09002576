import shutil

import pytest

from recon import Book
from tests.audit.audits import book_with_errors


@pytest.fixture(scope="session")
def year_with_errors(tmp_path_factory):
    return book_with_errors(tmp_path_factory.mktemp("errors"))


@pytest.fixture
def auditor(year_with_errors, tmp_path):
    return Book(shutil.copytree(year_with_errors.folder, tmp_path / "book"), user="auditor")
