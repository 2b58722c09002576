"""Filling the template. Only the package's own style and script are left unescaped."""

from base64 import b64encode
from hashlib import sha256
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined

from reports.render.document import Amount, Document, Heading, Row, Schedule
from reports.render.html.charts import Plot
from reports.render.html.derivations import Derivations
from reports.render.html.steps import Sources, with_unit


def render(document: Document, sources: Sources | None = None, marking: str = "") -> bytes:
    """`marking`, such as "Confidential", heads the page and each printed sheet."""
    environment = Environment(
        loader=PackageLoader("reports.render.html", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    equip(environment)
    style = _package_file("blocks.css") + _package_file("page.css")
    script = _package_file("derivation.js")
    page = environment.get_template("page.html").render(
        document=document,
        marking=marking,
        sections=[
            (number, block.text)
            for number, block in enumerate(document.blocks, 1)
            if isinstance(block, Heading) and block.level == 1
        ],
        derivations=Derivations(sources or Sources()),
        policy=_policy(style, script),
        style=style,
        script=script,
    )
    return page.encode("utf-8", "xmlcharrefreplace")


def equip(environment: Environment) -> None:
    """With all that blocks.html calls, but for `derivations`."""
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters |= {"kind": lambda block: type(block).__name__, "with_unit": with_unit}
    environment.tests["amount"] = lambda cell: isinstance(cell, Amount)
    environment.globals |= {"plot_of": Plot, "cell_label": _cell_label}


def _package_file(name: str) -> str:
    return files("reports.render.html").joinpath(name).read_text(encoding="utf-8")


def _policy(style: str, script: str) -> str:
    """Nothing may load or run but these two, and no script may turn text into markup."""

    def allowed(text: str) -> str:
        return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"

    return (
        f"default-src 'none'; style-src {allowed(style)}; script-src {allowed(script)}; "
        "base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'"
    )


def _cell_label(schedule: Schedule, row: Row, index: int) -> str:
    names = (*row.cells[: schedule.key_columns], schedule.columns[index].title)
    return ", ".join(filter(None, map(str, names)))
