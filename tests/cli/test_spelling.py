"""Messages name controls by label, and only the command line knows its flags and commands."""

import ast
import json
import re
from typing import get_args

import pytest
from typer.main import get_command

from recon import Book, InputError, ReconError
from recon.cli import app
from recon.cli.spelling import SPELLINGS, data_in_commands, in_commands
from recon.core.controls import controls_in
from recon.core.errors import Code, Place, Problem
from tests.manual import ROOT

COMMANDS = get_command(app)
NAMES_ONE = re.compile(rf"(?<![\w-])(--([a-z]|$)|recon ({'|'.join(COMMANDS.commands)})\b)")
FRONT_END = ("recon/cli/", "reports/screens/")
# Documents print these, and a filed one must come out the same again.
PRINTED = {
    "reports/auditing/restatement.py": ("--format json has all",),
    "supplements.py": ("give this file to recon respond",),
    "reports/render/html/steps.py": ("recon explain --all",),
    "reports/render/xlsx/guide.py": ("run recon price again",),
}


@pytest.fixture(scope="module")
def strings():
    """Each string in the product's source but for docstrings, with its file."""
    found = []
    for path in (p for top in ("recon", "reports", "rules") for p in (ROOT / top).rglob("*.py")):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        found += [
            (path.relative_to(ROOT).as_posix(), node.value)
            for node in nodes
            if isinstance(node, ast.Constant) and isinstance(node.value, str)
            if node not in docstrings
        ]
    found.remove(("recon/intake/amounts.py", "--"))  # How some ledgers write zero.
    return found


def test_only_the_command_line_and_printed_documents_name_a_flag_or_command(strings):
    naming = [(f, t) for f, t in strings if not f.startswith(FRONT_END) and NAMES_ONE.search(t)]
    exempt = [(file, words) for file, texts in PRINTED.items() for words in texts]

    def covers(exemption, string):
        return string[0].endswith(exemption[0]) and exemption[1] in string[1]

    assert [s for s in naming if not any(covers(e, s) for e in exempt)] == []
    assert [e for e in exempt if not any(covers(e, s) for s in naming)] == []


def test_the_labels_in_messages_are_those_that_the_command_line_spells(strings):
    # These name a page's own controls, and never reach the command line.
    for_pages = (
        "recon/web/file_words.py",
        "recon/web/pages.py",
        "recon/web/views/",
        "recon/accounts/",
    )
    shared = (text for file, text in strings if not file.startswith(for_pages))
    assert {label for text in shared for label in controls_in(text)} == set(SPELLINGS)


def flags_of(command):
    own = {flag for parameter in command.params for flag in parameter.opts}
    return own.union(*map(flags_of, getattr(command, "commands", {}).values()))


def test_each_spelling_is_a_real_command_or_flag():
    for spelling in SPELLINGS.values():
        words = spelling.split()
        command = COMMANDS.commands[words[1]] if words[0] == "recon" else COMMANDS
        assert {word for word in words if word.startswith("--")} <= flags_of(command), spelling


def test_other_marks_and_users_data_stay_as_they_are():
    assert in_commands("«Société» « «Replace» «Close") == "«Société» « --replace «Close"
    row = {"reference": "«Close»", "notes": ["Run «Close»."]}
    assert data_in_commands(row) == {"reference": "«Close»", "notes": ["Run recon close."]}


def test_one_refusal_in_python_on_the_screen_and_as_json(recon, tmp_path):
    folder, file = tmp_path / "book", tmp_path / "rates.csv"
    recon("init", folder, "--company", "Made Up", "--first-period", "2007-01")
    file.write_text("year,annual_percent\n2007,5\n")
    Book(folder).import_files(file)
    file.write_text("year,annual_percent\n2007,4\n")
    with pytest.raises(InputError, match="import it with «Replace»") as raised:
        Book(folder).import_files(file)
    assert (raised.value.code, raised.value.problems[0].code) == ("conflict", "conflict")
    assert "import it with --replace" in recon("import", file, "--book", folder).text
    ran = recon("import", file, "--book", folder, "--format", "json")
    error = json.loads(ran.out)["error"]
    [problem] = error["problems"]
    assert (ran.status, error["code"], problem["place"]["line"]) == (2, "conflict", 2)
    assert problem["remedy"] == "If this file is right, import it with --replace."


def test_the_refusal_of_an_undrawn_sample_names_a_command_only_on_the_screen(recon, tmp_path):
    folder = tmp_path / "book"
    book = Book.create(folder, company="Made Up", first_period="2007-01")
    with pytest.raises(ReconError, match="«Sample» and «Tolerable misstatement»") as raised:
        book.sample(2007)
    assert not NAMES_ONE.search(str(raised.value))
    ran = recon("sample", "2007", "--book", folder, "--out", tmp_path / "out")
    assert "recon sample and --tolerable" in " ".join(ran.text.split())


def test_codes_tell_refusals_apart(recon, tmp_path):
    with pytest.raises(ReconError) as raised:
        Book(tmp_path).status()
    assert raised.value.code == "not_found"
    recon("init", tmp_path, "--company", "Made Up", "--first-period", "2007-01")
    for command, code in {
        ("statement", "2007"): "not_closed",
        ("status", "--on", "never"): "invalid_value",
        ("explain", "2007-01", "BGS-FP"): "blocked",
        ("import", tmp_path / "absent.csv"): "file_access",
    }.items():
        ran = recon(*command, "--book", tmp_path, "--format", "json")
        assert json.loads(ran.out)["error"]["code"] == code, command


def test_problems_of_several_kinds_make_invalid_input():
    problems = [Problem(Place("a.csv"), "is wrong.", code=c) for c in ("conflict", "file_access")]
    assert InputError(problems).code == "invalid_input"


def test_the_manual_has_every_code():
    page = (ROOT / "docs" / "errors.md").read_text(encoding="utf-8")
    assert re.findall(r"(?m)^\| `(\w+)` \|", page) == list(get_args(Code))
