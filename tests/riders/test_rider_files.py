"""Mistakes that a person makes in a rider file, and the page that explains the file."""

import re
import textwrap
from typing import get_args

import pytest
from pydantic import BaseModel

import samples
from recon.riders.definition import Rider
from tests.manual import ROOT

GOOD = (samples.folder("gas") / "pga.toml").read_text(encoding="utf-8")
PAGE = (ROOT / "docs" / "riders.md").read_text(encoding="utf-8")
CATEGORIES = '["Residential", "Commercial"]'
COMPONENT = '[[components]]\nname = "PGA"'

MISTAKES = [
    ("lag = 2\n", "", "lag", "is missing"),
    ("lag = 2", "lagg = 2", "lagg", 'Did you mean "lag"?'),
    ("lag = 2", 'lag = "2"', "lag", "without quotes"),
    ("lag = 2", "lag = 2.5", "lag", "whole number"),
    ("lag = 2", "lag = 0", "lag", "at least 1"),
    ("lag = 2", "lag = 2\nlag = 3", "lag", "given twice"),
    ("year = 8", 'year = "August"', "last_month_of_year", "whole number"),
    ("day = 15", "day = 15th", "filing_day", "not valid TOML"),
    ("day = 15", "day = 32", "filing_day", "31"),
    ('"Rider PGA"\n', "“Rider PGA”\n", "title", "straight quotes"),
    ('"Rider PGA"\n', '" "\n', "title", "Fill it in"),
    (CATEGORIES, '"Residential"', "categories", "a list"),
    (CATEGORIES, "[]", "categories", "at least one"),
    (CATEGORIES, "[1, 2]", "categories[1]", "in quotes"),
    (CATEGORIES, '["Firm", "firm"]', "categories", "already in use"),
    (CATEGORIES, '["Firm", "Total"]', "categories", "a column of the statement"),
    ("lag = 2", 'lag = 2\nadjustable_lag = ["Comercial"]', "adjustable_lag", "not among"),
    ("[factor]", "[factors]", "factors", 'Did you mean "factor"?'),
    ("[factor]", "[[factor]]", "factor", "heading [factor]"),
    ("per_dollar = 1\n", "", "factor.per_dollar", "per_dollar = 1,"),
    ('"$/therm"', '"cents per therm"', "factor.per_dollar", "per_dollar = 100,"),
    ('quantity = "therms"\n', "", "factor.quantity", "one measure"),
    ("places = 4", "places = 9", "factor.places", "6"),
    ("[[components]]", "[components]", "components", "two brackets"),
    (COMPONENT, '[[components]]\nname = "damages"', "name", "Rename"),
    (COMPONENT, '[[components]]\nname = "category"', "components[1].name", "Rename"),
    (COMPONENT, COMPONENT + '\nbasis = "gas"', "components[1].basis", "supply"),
    (COMPONENT, COMPONENT + "\ncarrying_charge = true", "components[1].carrying_charge", "on_bal"),
    ('{ cost = "G"', '{ costs = "G"', "components[1].symbols.costs", 'Did you mean "cost"?'),
    ("on_balance = true", 'on_balance = "monthly"', "interest.on_balance", "true or false"),
    ("on_balance = true", "on_balance = True", "on_balance", "not valid TOML"),
    ("months = 3", "months = 3\nlag = 2", "deadlines[1].lag", "Move it above"),
    ("[interest]", "[amortization]\nusual_months = 6\nmost_months = 3\n[interest]",
     "amortization.usual_months", "most_months"),
]  # fmt: skip


def init(recon, folder, text):
    (folder / "mine.toml").write_text(text, encoding="utf-8")
    flags = ("--company", "Example Gas", "--first-period", "2024-01")
    return recon("init", folder / "book", "--rider", folder / "mine.toml", *flags)


@pytest.mark.parametrize(("right", "wrong", "key", "advice"), MISTAKES)
def test_a_mistake_is_named_by_its_key(recon, tmp_path, right, wrong, key, advice):
    ran = init(recon, tmp_path, GOOD.replace(right, wrong, 1))
    assert ran.status == 2
    assert f'the key "{key}"' in ran.text
    assert advice in ran.text
    assert not (tmp_path / "book").exists()


def test_the_pages_example_starts_a_book_that_stands_alone(recon, tmp_path):
    example = textwrap.dedent(re.search(r"```toml\n(.*?) *```", PAGE, re.DOTALL)[1])
    assert init(recon, tmp_path, example).status == 0
    (tmp_path / "mine.toml").unlink()
    assert "Example Gas: Rider PGA" in recon("status", "--book", tmp_path / "book").text


def undocumented(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            if not re.search(rf"`\[*(\w+\.)?{name}\]*`", PAGE):
                yield name
            yield from undocumented(field.annotation)
    for inner in get_args(annotation):
        yield from undocumented(inner)


def test_the_page_has_every_key():
    assert list(undocumented(Rider)) == []
