"""This page's own address, with some of its choices changed."""

from collections.abc import Mapping
from urllib.parse import quote, urlencode

from flask import request

from recon.web.forms import REFUSAL


def query_without(*names: str) -> list[tuple[str, str]]:
    return [(k, v) for k, v in request.args.items(multi=True) if k not in (*names, REFUSAL)]


def changed(choices: Mapping[str, object] | None = None) -> str:
    """A choice of None is taken out."""
    given = choices or {}
    pairs = [*query_without(*given), *((k, str(v)) for k, v in given.items() if v is not None)]
    return quote(request.path) + (f"?{urlencode(pairs)}" if pairs else "")
