"""A folder for `recon price auction`, checked and read into the translation's inputs."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal

from recon.core.errors import InputError, Problem
from recon.core.grouping import grouped
from recon.core.paths import AnyFolder
from recon.core.periods import Month
from recon.core.rows import SEASONS
from recon.pricing.auction.inputs import (
    ANCILLARY_MONTHS,
    HISTORY_MONTHS,
    HOURS,
    AdderInput,
    AuctionInputs,
    ClassRevenue,
    Expense,
    Group,
    Market,
    Product,
    Quote,
    Translation,
    Usage,
)
from recon.pricing.workings import Given
from recon.repricing import auction_tables as tables
from recon.repricing.folder import Line, PricingFolder, file_of, setting
from recon.riders.loader import bundled_terms, load_rider
from recon.system.toml_files import validated
from recon.tables.columns import folded

BLOCK_COSTS = {"first": "first_block_cost", "tail": "tail_block_cost"}


def read(path: AnyFolder) -> AuctionInputs:
    return _Reading(PricingFolder(path, tables.SHAPES)).inputs()


class _Reading:
    """Gathers every problem, so that one pass can mend them all."""

    def __init__(self, folder: PricingFolder) -> None:
        self.folder, self.settings = folder, folder.settings(tables.Settings)
        self.problems: list[Problem] = []
        self.notes = list(folder.notes)
        (versions, file), name = bundled_terms("pricing", "auction"), self.settings.rider.casefold()
        if name not in versions:
            self._bad_key("rider", f'cannot be "{name}".', f"Use one of: {', '.join(versions)}.")
            raise InputError(self.problems)
        self.terms = validated(Translation, versions[name], file)
        self.rider = load_rider(name)

    def inputs(self) -> AuctionInputs:
        months, groups = self._months(), self._groups()
        classes = list(dict.fromkeys(group.service_class for group in groups))
        inputs = AuctionInputs(
            rider=self.rider,
            terms=self.terms,
            company=self.settings.company or "",
            months=months,
            groups=groups,
            products=self._products({self.rider.classes[name] for name in classes}),
            market=self._market(months),
            capacity_annual=setting("capacity_annual", self.settings.capacity_annual),
            capacity_summer=self._setting("capacity_summer"),
            ancillary=self._setting("ancillary"),
            ancillary_months=self._ancillary_months(),
            composite_expansion=self._setting("composite_expansion"),
            block_costs=self._block_costs(classes),
            first_block_share=self._setting("first_block_share"),
            auction_date=self.settings.auction_date,
            class_revenue=self._class_revenue(classes),
            adders=list(self._adders()),
            filed=self.folder.filed(),
            notes=self.notes,
        )
        if self.problems:
            raise InputError(dict.fromkeys(self.problems))
        return inputs

    def _months(self) -> list[Month]:
        first, last = self.settings.first_period, self.settings.last_period
        months = list(first.through(last))
        summer = [month.number for month in months if month.number in self.rider.summer_months]
        if tuple(summer) != self.rider.summer_months or len(months) == len(summer):
            message = f"makes a period, {first} to {last}, that the tariff cannot price."
            remedy = "It needs one whole summer and some other months, such as June to May."
            self._bad_key("last_period", message, remedy)
            return []
        return months

    def _ancillary_months(self) -> dict[Month, tuple[Given, Given]]:
        lines = self.folder.table(tables.ANCILLARY, ("period",), required=False)
        is_given, months = self.settings.ancillary is not None, sorted(r["period"] for r in lines)
        if not lines and not is_given:
            self._bad_key("ancillary", "is missing.", "Give it, or the table ancillary_costs.")
        elif lines and is_given:
            message = "is given, and so is the table ancillary_costs."
            self._bad_key("ancillary", message, "Keep one of the two.")
        elif lines and months != list(months[0].through(months[0] + (ANCILLARY_MONTHS - 1))):
            message = f"the months are not {ANCILLARY_MONTHS} in a row, from {months[0]}."
            self._bad(lines[0], "period", message, "Give exactly the months that the tariff uses.")
        return {
            line["period"]: (line.given("ancillary_cost"), self._positive(line, "mwh"))
            for line in lines
        }

    def _groups(self) -> list[Group]:
        fixed = [c for c, its in self.rider.classes.items() if self.terms.values[its] != "hourly"]
        lines = self.folder.table(tables.GROUPS, ("class", "voltage"))
        rows = self.folder.table(tables.HISTORY, ("period", "class", "voltage"))
        last = max(row["period"] for row in rows)
        history = grouped(rows, lambda row: (folded(row["class"]), folded(row["voltage"])))
        groups = []
        for line in lines:
            ours = history.pop((folded(line["class"]), folded(line["voltage"])), [])
            if not (name := self._code(line, "class", fixed)):
                continue
            voltage, blocks = line["voltage"], self.terms.blocks
            if self.terms.forms.get(name) == "blocks" and folded(voltage) != blocks.voltage:
                message = (
                    f"the tariff prices the blocks of {name} at {blocks.voltage} voltage only."
                )
                self._bad(line, "voltage", message, f"Write {blocks.voltage}.")
            if not 0 <= line["loss_factor"] < 1:
                message = f"{line['loss_factor']} is not a fraction below 1."
                self._bad(line, "loss_factor", message, "Write losses of 5 percent as 0.05.")
            if name not in self.terms.forms:
                self.notes.append(
                    f"{name} {voltage} counts in its category's cost, but pays hourly prices."
                )
            usage = self._history(line, name, ours, last)
            capacity = self._positive(line, "capacity_mw", or_zero=True)
            groups.append(Group(name, voltage, line.given("loss_factor"), capacity, usage))
        for row, *_ in history.values():
            message = f"{row['class']} {row['voltage']} is not in the table groups."
            self._bad(row, "", message, "Add it there, or correct the class or the voltage.")
        return groups

    def _history(
        self, group: Line, name: str, rows: Sequence[Line], last: Month
    ) -> dict[Month, Usage]:
        wanted = list((last - (HISTORY_MONTHS - 1)).through(last))
        span = f"the {HISTORY_MONTHS} months from {wanted[0]} to {last}"
        by_hours = self.terms.retail_peak and self.terms.forms.get(name) == "time_of_use"
        usage, doubtful = {}, []
        for row in rows:
            if row["period"] not in wanted:
                message = f"{row['period']} is not among {span}."
                self._bad(row, "period", message, "Give exactly the months that the tariff uses.")
            for column in ("miso_peak_share", "retail_peak_share"):
                if not 0 <= row.values.get(column, 0) <= 1:
                    message = f"{row[column]} is not a share from 0 to 1."
                    self._bad(row, column, message, "Write 45 percent as 0.45.")
            miso, retail = row.given("miso_peak_share"), row.optional("retail_peak_share")
            if by_hours and not retail:
                message = f"{name} is priced by time of use, so it needs a retail peak share."
                self._bad(row, "retail_peak_share", message, "Fill it in.")
            elif by_hours and retail and retail.value > miso.value:
                doubtful.append(retail.place)
            usage[row["period"]] = Usage(self._positive(row, "mwh", or_zero=True), miso, retail)
        if doubtful:
            self.notes.append(
                f"{doubtful[0]}: the retail peak share is above MISO's, whose hours include the "
                f"retail ones. Such rows of this group, used as given: {len(doubtful)}."
            )
        if missing := [str(month) for month in wanted if month not in usage]:
            which = f" for {', '.join(missing)}" if usage else ""
            message = f"{name} {group['voltage']} has no history{which}."
            self._bad(group, "", message, f"Give it a row for each of {span}.")
        return usage

    def _products(self, categories: Collection[str]) -> list[Product]:
        products: list[Product] = []
        for line in self.folder.table(tables.PRODUCTS, ("product",)):
            if not (category := self._code(line, "category", self.terms.values)):
                continue
            method = self.terms.values[category]
            columns = {s: f"{s}_factor" for s in SEASONS if f"{s}_factor" in line.values}
            if method != "weighted" and any(p.category == category for p in products):
                message = f"{category} has one product only, whose price is its auction value."
                self._bad(line, "category", message, "Keep the one that covers these months.")
            if method == "hourly":
                self._setting("composite_expansion", needed_by=f"The product of {category}")
            elif category not in categories:
                message = f"no row of the table groups is in {category}."
                self._bad(line, "category", message, "Add its groups, or take the product out.")
            if method != "weighted" and columns:
                self.notes.append(f"{line.place}: {category}'s value takes no seasonal factors.")
            elif len(columns) == 1:
                message = "a product has both of its own seasonal factors, or neither."
                self._bad(line, "", message, "Fill in the other, or leave both blank.")
            factors = {season: self._positive(line, column) for season, column in columns.items()}
            price, tranches = self._positive(line, "price"), self._positive(line, "tranches")
            products.append(Product(category, line["product"], price, tranches, factors))
        for category in sorted(set(categories) - {product.category for product in products}):
            self._lacks(f"has no product of {category}.", "Add it to the table products.")
        return products

    def _market(self, months: Sequence[Month]) -> Market:
        identity = ("quoted_on", "period", "last_period", "source")
        daily = self.folder.table(tables.QUOTES, (), required=False)
        for line in daily:
            line.values.setdefault("last_period", line["period"])
            if line["last_period"] < line["period"]:
                self._bad(line, "last_period", "the contract ends before it begins.", "Correct it.")
        self.folder.table(tables.QUOTES, identity, required=False)
        given = self.folder.table(tables.FORWARDS, ("period",), required=not daily)
        monthly = {line["period"]: self._prices(line) for line in given}
        place = file_of(given or daily)
        if given and daily:
            self._lacks("has both monthly forwards and daily quotes.", "Keep one of the two.")
        elif daily and not self.settings.auction_date:
            self._bad_key("auction_date", "is missing.", "Daily quotes need it, for their window.")
        elif given and (missing := [str(month) for month in months if month not in monthly]):
            remedy = "Add each. Leave a price blank if the market had none."
            self.problems.append(Problem(place, f"has no row for {', '.join(missing)}.", remedy))
        quotes = [
            Quote(q["quoted_on"], q["period"], q["last_period"], q.values.get("source", ""), prices)
            for q in daily
            if (prices := self._prices(q))
        ]
        actual = {
            line["period"]: {hours: self._positive(line, f"{hours}_lmp") for hours in HOURS}
            for line in self.folder.table(tables.ACTUAL, ("period",), required=False)
        }
        settings = self.settings
        comparable, holidays = settings.comparable_months, frozenset(settings.holidays)
        return Market(place, monthly, quotes, actual, comparable, settings.window_ends, holidays)

    def _prices(self, line: Line) -> dict[str, Given]:
        return {hours: self._positive(line, hours) for hours in HOURS if hours in line.values}

    def _block_costs(self, classes: Sequence[str]) -> dict[str, Given]:
        blocked = next((name for name in classes if self.terms.forms.get(name) == "blocks"), "")
        costs = {block: self._setting(key, needed_by=blocked) for block, key in BLOCK_COSTS.items()}
        return {block: cost for block, cost in costs.items() if cost}

    def _class_revenue(self, classes: Sequence[str]) -> dict[str, ClassRevenue]:
        lines = self.folder.table(tables.CLASS_REVENUE, ("class",), required=False)
        if not lines:
            return {}
        if not self.terms.mitigation:
            self.notes.append(f"{self.rider.title} has no mitigation: class revenue was not used.")
            return {}
        wanted = [name for name in classes if name in self.terms.mitigation.classes]
        found = {}
        for line in lines:
            if name := self._code(line, "class", wanted, "a Rider BGS class in the table groups"):
                found[name] = ClassRevenue(
                    self._positive(line, "sales_kwh"),
                    self._positive(line, "current_revenue"),
                    self._positive(line, "delivery_revenue", or_zero=True),
                )
        if missing := [name for name in wanted if name not in found]:
            message = f"has no class revenue for {', '.join(missing)}."
            self._lacks(message, "The limit depends on every class of Rider BGS. Add the rows.")
        return {name: found[name] for name in wanted if name in found}

    def _adders(self) -> Iterator[AdderInput]:
        """A row with no class is for every class that has no row of its own."""
        rows: dict[tuple[str, str], list[Line]] = defaultdict(list)
        for line in self.folder.table(tables.ADDERS, ("class", "adder", "year"), required=False):
            if adder := self._code(line, "adder", self.terms.adders):
                payers = self.terms.adders[adder].classes or self.rider.classes
                name = self._code(line, "class", payers) if "class" in line.values else ""
                if name is not None and self._has_one_form(line):
                    rows[name, adder].append(line)
        for name in self.rider.classes:
            for adder, terms in self.terms.adders.items():
                lines = rows.get((name, adder)) or rows.get(("", adder))
                if lines and name in (terms.classes or (name,)):
                    yield self._adder(name, adder, lines)

    def _has_one_form(self, line: Line) -> bool:
        filled = [c for c in ("cents_per_kwh", "percent", "expense", "kwh") if c in line.values]
        if filled not in (["cents_per_kwh"], ["percent"], ["expense", "kwh"]):
            message = "an adder has cents_per_kwh, or percent, or else expense and kwh."
            self._bad(line, "", message, "Fill in one of these, and leave the others blank.")
            return False
        if abs(line.values.get("percent", 0)) > 100:
            self._bad(line, "percent", "is not from -100 to 100.", "Write five percent as 5.")
        return True

    def _adder(self, name: str, adder: str, lines: Sequence[Line]) -> AdderInput:
        first, wanted = lines[0], self.terms.adders[adder].years
        if len(lines) > 1 and not all({"expense", "year"} <= line.values.keys() for line in lines):
            message = f"{adder} has several rows, which must each be one year's expense."
            self._bad(lines[1], "", message, "Keep one, or give each its year, expense and kwh.")
        expenses = [
            Expense(line.values.get("year"), line.given("expense"), self._positive(line, "kwh"))
            for line in lines
            if "expense" in line.values
        ]
        years = sorted(expense.year or 0 for expense in expenses)
        if expenses and wanted and years != list(range(years[0], years[0] + wanted)):
            message = f"{self.rider.title} averages {adder} over {wanted} years in a row."
            self._bad(first, "year", message, "Give a row for each.")
        price, percent = first.optional("cents_per_kwh"), first.optional("percent")
        return AdderInput(name, adder, price, percent, expenses)

    def _setting(self, key: str, needed_by: str = "") -> Given | None:
        value: Decimal | None = getattr(self.settings, key)
        if value is None and needed_by:
            self._bad_key(key, "is missing.", f"{needed_by} needs it.")
        return None if value is None else setting(key, value)

    def _code(self, line: Line, column: str, known: Collection[str], what: str = "") -> str | None:
        found = next((code for code in known if folded(code) == folded(line[column])), None)
        if found is None:
            message = f'"{line[column]}" is not {what or "one that this table takes"}.'
            remedy = f"Use one of: {', '.join(known)}." if known else "Take the row out."
            self._bad(line, column, message, remedy)
        return found

    def _positive(self, line: Line, column: str, *, or_zero: bool = False) -> Given:
        if line[column] < 0 or not (line[column] or or_zero):
            message = "cannot be negative." if or_zero else "must be above zero."
            self._bad(line, column, f"{column} {message}", "Correct it.")
        return line.given(column)

    def _bad(self, line: Line, column: str, message: str, remedy: str) -> None:
        self.problems.append(Problem(line.at(column), message, remedy))

    def _bad_key(self, key: str, message: str, remedy: str) -> None:
        place = self.folder.settings_place
        self.problems.append(Problem(place, f'the key "{key}" {message}', remedy))

    def _lacks(self, message: str, remedy: str) -> None:
        self.problems.append(Problem(self.folder.place, message, remedy))
