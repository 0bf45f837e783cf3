"""Units in headers that contradict each other, or that xlrl does not understand."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from xlrl.basics.problems import error, warning
from xlrl.schema import Field, Kind
from xlrl.tables.excerpts import Place
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Inputs
from xlrl.tables.parsing.names import keyword, quote
from xlrl.tables.parsing.units import Unit, unit_within

_AMOUNTS = ("Capacity", "Min throughput")
_MASSES = {"g", "kg", "tonnes", "kilotonnes", "lb"}


@dataclass(frozen=True)
class _Stated:
    """A filled column, or a setting, with its unit. `first` is where its first value stands."""

    table: str
    column: Field
    unit: Unit
    header: Place
    first: Place

    def __str__(self) -> str:
        return f"{self.column.name} on {self.first[0]}"

    @property
    def is_volume(self) -> bool:
        return self.table == "Volumes" and self.column.kind is Kind.NUMBER

    @property
    def is_amount(self) -> bool:
        """Whether it is counted as volumes are."""
        return self.is_volume or self.column.name in _AMOUNTS

    @property
    def is_per_site(self) -> bool:
        return self.column.name in ("Fixed cost", "Opening cost") or self.column.per_node

    @property
    def measure(self) -> str | None:
        """What it takes volumes to be counted in."""
        if self.is_amount:
            return self.unit.measure
        if (
            self.column.kind is Kind.MONEY
            and not self.is_per_site
            and self.column.name != "Carbon price"
        ):
            return self.unit.per or self.unit.measure
        is_lane = self.table in ("Distances", "Transport")
        return self.unit.per if is_lane and self.column.name.startswith("Emissions") else None


def check_units(inputs: Inputs, findings: Findings) -> None:
    stated = list(_stated(inputs))
    _check_agreement(inputs, stated, findings)
    _check_measures(inputs, stated, findings)
    _check_periods(stated, findings)
    _check_understood(inputs, stated, findings)
    _check_captions(inputs, findings)


def _stated(inputs: Inputs) -> Iterator[_Stated]:
    for name, unit in inputs.settings.units.items():
        if (setting := inputs.schema.setting(name)).kind.numeric:
            place = inputs.settings.place(name)
            yield _Stated("Settings", setting, unit, place, place)
    for excerpt in inputs.excerpts:
        for read in excerpt.read:
            column = inputs.schema.sheet(excerpt.table).column(read.name)
            if read.first and column.kind.numeric:
                yield _Stated(excerpt.table, column, read.unit, read.place, read.first)


def _check_agreement(inputs: Inputs, stated: Sequence[_Stated], findings: Findings) -> None:
    declared: dict[str, tuple[str, str]] = {}
    if inputs.settings["Time unit"]:
        declared["duration"] = inputs.settings["Time unit"], "the setting Time unit"
    for one in stated:
        for dimension, name in _dimensions(one.column, one.unit):
            first, source = declared.setdefault(dimension, (name, str(one)))
            if name != first:
                word = "per" if dimension == "period" else "in"
                message = (
                    f"{one.column.name} is {word} {name}, but {source} is {word} {first}. "
                    "Convert one of them, so that the whole workbook uses one unit."
                )
                findings.add(error(message, *one.first))


def _dimensions(column: Field, unit: Unit) -> Iterator[tuple[str, str]]:
    """The units that xlrl has no setting for, and so needs to be the same everywhere."""
    if column.name == "Machine capacity" and unit.period:
        return  # "hours per day" names two lengths of time
    if column.kind is Kind.TIME or column.name == "Time per distance":
        if unit.duration:
            yield "duration", unit.duration
    elif unit.period and column.name not in (
        "Time limit",
        "Length",
        "Growth",
        "Years",
        "Discount rate",
    ):
        yield "period", unit.period
    if unit.mass and column.name.startswith("Emissions"):
        yield "mass", unit.mass
    if column.name == "Carbon price" and unit.per in _MASSES:
        yield "mass", unit.per


def _check_measures(inputs: Inputs, stated: Sequence[_Stated], findings: Findings) -> None:
    """Volumes, capacities and prices must all count the same thing."""
    products = inputs.tables.get("Products")
    sized = products is not None and "Size" in products.frame and products.filled("Size").any()
    # A product's Size, or a process, turns one measure into another.
    converts = sized or len(inputs.tables.get("Processes", ())) > 0
    volumes = next((one for one in stated if one.is_volume and one.measure), None)
    for one in (one for one in stated if one.measure):
        verb = "counts" if one.is_amount else "is for"
        says = f"{one.column.name} {verb} {one.measure} ({quote(one.unit.text)})"
        if volumes is None:
            if one.measure != "units" and not sized:
                message = (
                    f"{says}, but no header on Volumes names that unit. Convert it, or if volumes "
                    f"are in it, add ({one.measure}) to their header."
                )
                findings.add(warning(message, *one.header))
        elif one.measure != volumes.measure and (
            not converts or {one.measure, volumes.measure} <= _MASSES
        ):
            message = (
                f"{says}, but {volumes} counts {volumes.measure} ({quote(volumes.unit.text)}). "
                "Convert one of them, so that the whole workbook uses one unit."
            )
            # "Per unit" may well mean per pallet, where pallets are what is counted.
            vague = converts or (one.measure == "units" and not one.is_amount)
            findings.add((warning if vague else error)(message, *one.header))


def _check_periods(stated: Sequence[_Stated], findings: Findings) -> None:
    """Figures that name no period are most likely yearly."""
    timed = [one for one in stated if one.is_amount or one.column.name == "Fixed cost"]
    short = next((one for one in timed if one.unit.period not in (None, "year")), None)
    silent = [one for one in timed if not one.unit.period and (one.is_volume or not one.is_amount)]
    if short and silent:
        message = (
            f"{short.column.name} is per {short.unit.period}, but {silent[0]} names no period. "
            f"Convert one of them, or if they agree, add (per {short.unit.period}) to that header."
        )
        findings.add(warning(message, *short.header))


def _check_understood(inputs: Inputs, stated: Sequence[_Stated], findings: Findings) -> None:
    settings = inputs.settings
    labels = [
        settings["Base currency"],
        settings["Emissions unit"],
        *inputs["Exchange rates"]["Currency"],
    ]
    known = {keyword(word) for label in labels for word in re.findall(r"\w+", label or "")}
    # The planner's own word for what volumes count is understood where all use it.
    known |= {w for one in stated if one.is_volume for w in one.unit.unknown} & {
        w for one in stated if not one.is_volume for w in one.unit.unknown
    }
    for one in (one for one in stated if one.unit.text):
        if set(one.unit.unknown) - known or _is_out_of_place(one, inputs):
            message = (
                f"xlrl does not apply {quote(one.unit.text)} to {one.column.name}, so the numbers "
                "count as they stand. Convert them if need be, and take it out of the header."
            )
            findings.add(warning(message, *one.header))


def _is_out_of_place(one: _Stated, inputs: Inputs) -> bool:
    """Whether a known unit says something that this column cannot take."""
    unit, kind, name = one.unit, one.column.kind, one.column.name
    if name == "Rate":
        base = re.escape(inputs.settings["Base currency"] or "base")
        return bool(re.search(rf"(per|/) ?{base}\b", unit.text, re.I))
    if kind is Kind.COORDINATE:
        return name in ("X", "Y") and unit.length not in (None, inputs.settings["Distance unit"])
    if unit.scale != 1 and kind not in (Kind.MONEY, Kind.NUMBER, Kind.DISTANCE):
        return True
    if one.is_amount:
        return bool(unit.currency or unit.percent or unit.per)
    return one.is_per_site and bool(unit.per) and one.table != "Settings"


def _check_captions(inputs: Inputs, findings: Findings) -> None:
    """A title such as "All figures in thousands" is not applied, since it may not mean all."""
    for excerpt in inputs.excerpts:
        sheet = inputs.schema.sheet(excerpt.table)
        filled = [(sheet.column(read.name), read.unit) for read in excerpt.read if read.first]
        figures = [
            (c, unit) for c, unit in filled if c.kind in (Kind.MONEY, Kind.NUMBER, Kind.DISTANCE)
        ]
        lengths = [
            u.length for c, u in figures if c.kind is Kind.DISTANCE or "per distance" in c.name
        ]
        for text, cell in excerpt.captions if figures else ():
            said = unit_within(text)
            scaled = said.scale not in (1, *(unit.scale for _, unit in figures))
            if scaled or (
                None in lengths and said.length not in (None, inputs.settings["Distance unit"])
            ):
                message = (
                    f"The unit in {quote(text)} is not applied to the numbers below it. Put it in "
                    f"the header of each column that it holds for, such as {figures[0][0].name} "
                    f"({'thousands' if scaled else said.length})."
                )
                findings.add(warning(message, excerpt.sheet, cell))
