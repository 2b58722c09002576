"""What a tariff's form asks of an informational sheet, and a book cannot yet give it."""

from collections.abc import Iterator

from recon.core.inputs import Inputs
from recon.core.periods import Month
from recon.core.rows import ChargeInput
from recon.core.wording import listed
from recon.riders.forms import Letterhead
from recon.riders.terms import Terms
from recon.tables.rates import Rates, rates_in_effect


class Omission(str):
    """A sentence with its remedy."""

    table = ""
    """The input table that mends it. Blank for the filing particulars."""

    @classmethod
    def of(cls, table: str, text: str) -> "Omission":
        made = cls(text)
        made.table = table
        return made


def omissions(
    letterhead: Letterhead, terms: Terms, inputs: Inputs, effective: Month
) -> list[Omission]:
    form, rates, found = letterhead.sheet, rates_in_effect(inputs, effective), []
    cited = f" ({form.citation})" if form.citation else ""
    priced = {first.service_class for first, *_ in rates.charges}
    classes = {
        category: names
        for category in terms.categories
        if (names := [name for name, its in terms.rider.classes.items() if its == category])
    }
    # Under contingency supply, charges with their own true-up take the place of a category's own.
    in_use = {row.charge for row in inputs.rows(ChargeInput) if row.period == effective}
    replaced = {charge.category for charge in terms.rider.charges if charge.name in in_use}
    bare = [c for c in classes if c not in replaced and priced.isdisjoint(classes[c])]
    if form.needs_charges and bare:
        found.append(
            Omission.of(
                "charges",
                f"The sheet must show the retail supply charges{cited}, and none is in effect for "
                f"{listed(bare)}. Import the table charges.",
            )
        )
    if form.adders and (bare := list(_without_adders(classes, priced, terms, rates))):
        found.append(
            Omission.of(
                "adders",
                f"The sheet must show the {form.adders}{cited}, and none is in effect for "
                f"{listed(bare)}. Import the table adders, with 0 where there is none.",
            )
        )
    shown = priced | {adder.service_class for adder in rates.adders}
    hourly = form.hourly_energy + form.hourly_note if shown & {*form.hourly_classes} else ""
    if keys := letterhead.filing.lacking_for(form.supplemental_to + hourly):
        found.append(
            Omission(f"The form has blanks. Give {listed(keys)} under «Filing particulars».")
        )
    return found


def _without_adders(
    classes: dict[str, list[str]], priced: set[str], terms: Terms, rates: Rates
) -> Iterator[str]:
    """A category or zone that has none at all, or else each class that has only its charges."""
    for category, names in classes.items():
        for zone in terms.zones_of(category) or [""]:
            lacking = [name for name in names if not rates.adders_for(name, zone)]
            if lacking == names:
                yield zone or category
            else:
                yield from (f"{name} {zone}".strip() for name in lacking if name in priced)
