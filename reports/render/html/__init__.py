"""Any document as one self-contained page, on which each figure opens its derivation."""

from reports.render.html.page import render
from reports.render.html.steps import Sources

__all__ = ["Sources", "render"]
