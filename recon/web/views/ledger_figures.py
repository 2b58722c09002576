"""A figure's derivation, one step at a time, for the dialog that every page has."""

from flask import jsonify
from werkzeug import Response

from recon.book.roles import ANYONE
from recon.core.errors import ReconError
from recon.web.access import needs
from recon.web.drilling import numbering
from recon.web.pages import said
from recon.web.shelf import area

pages = area("ledger_figures", "/figures")


@pages.get("/", defaults={"name": ""})
@pages.get("/<name>")
@needs(ANYONE)
def step(name: str) -> Response:
    try:
        return jsonify(numbering().steps(name))
    except ReconError as error:
        trouble = said(error).striptags()
        return jsonify({name: {"label": "This cannot be shown", "trouble": trouble}})
