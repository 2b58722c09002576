"""A year's statement."""

from flask import redirect, url_for
from werkzeug import Response

from recon.web.pages import page
from recon.web.shelf import area, book, remembered
from reports.schedules.statement import statement_schedules

pages = area("year", "/year")


@pages.get("/")
def index() -> Response:
    return redirect(url_for(".statement", year=book().years()[-1]))


@pages.get("/<int:year>/report")
def report(year: int) -> Response:
    return statement(year)


@pages.get("/<int:year>/")
def statement(year: int) -> Response:
    found = remembered(("statement", year), lambda: book().statement(year))
    return page("year/statement.html", year=year, blocks=statement_schedules(found, "")[1:])
