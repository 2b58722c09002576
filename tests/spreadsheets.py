"""Reading workbooks back, and having LibreOffice compute them."""

import io
import re
import shutil
import subprocess
import tempfile
import zipfile
from decimal import Decimal
from functools import cache
from pathlib import Path

import openpyxl

from tests.conftest import require


def opened(content, values=False):
    return openpyxl.load_workbook(io.BytesIO(content), data_only=values)


@cache
def _profile():
    """This process's own. Making one is most of LibreOffice's start."""
    return tempfile.TemporaryDirectory(prefix="libreoffice-")


def convert(paths, kind, out):
    """Saves each file in the folder `out`, as `kind`."""
    require(shutil.which("soffice"), "LibreOffice")
    profile = f"-env:UserInstallation={Path(_profile().name).as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", out, *paths]
    subprocess.run(command, check=True, capture_output=True)


def recalculated(workbook, folder):
    """openpyxl saves formulas without their values, so each one has to be computed."""
    workbook.save(folder / "in.xlsx")
    with zipfile.ZipFile(folder / "in.xlsx") as parts:
        assert not any(re.search(rb"</f><v>[^<]", parts.read(n)) for n in parts.namelist())
    convert([folder / "in.xlsx"], "xlsx", folder / "out")
    return opened((folder / "out" / "in.xlsx").read_bytes(), values=True)


def formula_cells(workbook):
    return [c for sheet in workbook for row in sheet.rows for c in row if c.data_type == "f"]


def number(cell):
    """Unrounded but for binary noise, so that a missing ROUND shows."""
    return Decimal(f"{cell.value:.15g}")
