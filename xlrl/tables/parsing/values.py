"""One column of cells as values of its kind."""

import datetime
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlrl.basics.cells import Cell, ErrorValue, Uncalculated
from xlrl.schema import Field, Kind, Schema
from xlrl.tables.parsing.names import keyword, quote, suggest, tidy
from xlrl.tables.parsing.numbers import Reading, read_text, settle
from xlrl.tables.parsing.units import KILOMETERS, LENGTHS, NO_UNIT, SECONDS, Unit, read_unit

_YES_NO = dict.fromkeys(map(keyword, ("yes", "y", "true", "1", "on")), True)
_YES_NO |= dict.fromkeys(("no", "n", "false", "0", "off"), False)
_MARKS = {"Point": ".", "Comma": ","}
_MARK_NAMES = {".": "Point", "dot": "Point", "period": "Point", "full stop": "Point", ",": "Comma"}
_MOMENTS = (datetime.date, datetime.time, datetime.timedelta)


class Unreadable(Exception):
    """Why one cell has no value, in the planner's words."""


@dataclass
class Values:
    """A cell that failed is blank in `values`, and has its reason in `failures`."""

    values: NDArray[Any]
    failures: dict[int, str] = field(default_factory=dict)
    signs: dict[int, str] = field(default_factory=dict)

    def sign_column(self) -> NDArray[Any]:
        column = np.full(len(self.values), "", dtype=object)
        column[list(self.signs)] = list(self.signs.values())
        return column


def cell_text(cell: Cell) -> str:
    """The cell as a name: 101 and "101" are the same, "007" is not 7."""
    if isinstance(cell, str):
        return tidy(cell)
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        return str(int(cell)) if float(cell).is_integer() else f"{cell:.15g}"
    return ""


@dataclass(frozen=True)
class ValueReader:
    schema: Schema
    distance_unit: str = "km"
    decimal_mark: str | None = None

    @classmethod
    def of(cls, schema: Schema, settings: Mapping[str, Any]) -> "ValueReader":
        return cls(schema, settings.get("Distance unit", "km"), settings.get("Decimal mark"))

    def read(self, column: Field, cells: Sequence[Cell], unit: Unit = NO_UNIT) -> Values:
        if column.kind.numeric:
            return self._numbers(column, cells, unit)
        found = Values(np.full(len(cells), "", dtype=object))
        seen: dict[tuple[type, Cell], Any] = {}
        for index, cell in enumerate(cells):
            try:
                key = (type(cell), cell)
                if key not in seen:
                    seen[key] = self._word(column, cell)
                found.values[index] = seen[key]
            except Unreadable as reason:
                found.failures[index] = str(reason)
        return found

    def _word(self, column: Field, cell: Cell) -> Cell:
        _refuse_broken(column, cell)
        text = cell_text(cell)
        if not text:
            return ""
        if column.kind is Kind.ANY:
            return cell
        if column.kind is Kind.YES_NO:
            if keyword(text) not in _YES_NO:
                raise Unreadable(f"{column.name} is {quote(text)}. Type Yes or No.")
            return _YES_NO[keyword(text)]
        return self._choice(column, text) if column.choices else text

    def _choice(self, column: Field, text: str) -> str:
        synonyms = {keyword(s): kind.name for kind in self.schema.node_types for s in kind.synonyms}
        typed = keyword(_MARK_NAMES.get(text.lower(), text))
        for choice in column.choices:
            if keyword(choice) == typed or choice in (synonyms.get(typed), LENGTHS.get(typed)):
                return choice
        raise Unreadable(
            f"{quote(text)} is not a known {column.name.lower()} in {self.schema.model}. "
            + suggest(text, column.choices)
        )

    def _numbers(self, column: Field, cells: Sequence[Cell], unit: Unit) -> Values:
        plain = [cell if type(cell) in (float, int) else math.nan for cell in cells]
        found = Values(np.array(plain, dtype=float))
        readings: dict[int, Reading] = {}
        for index in np.flatnonzero(np.isnan(found.values)).tolist():
            try:
                if cells[index] is not None and (reading := _reading(column, cells[index])):
                    readings[index] = reading
            except Unreadable as reason:
                found.failures[index] = str(reason)

        def possible(value: float) -> bool:
            limit = 1 if column.kind is Kind.SHARE and not unit.percent else column.high
            whole = column.kind is not Kind.WHOLE or value.is_integer()
            return whole and (limit is None or abs(value) <= limit)

        factors = np.full(len(cells), self._factor(column, unit))
        bare = np.ones(len(cells), dtype=bool)
        settled = settle(list(readings.values()), possible, _MARKS.get(self.decimal_mark or ""))
        for (index, reading), value in zip(readings.items(), settled, strict=True):
            if value is None:
                found.failures[index] = self._unsettled(column, cells[index], reading)
                continue
            found.values[index] = value
            bare[index] = not reading.percent
            if reading.word:
                factors[index] = self._factor(column, read_unit(reading.word))
            if reading.sign:
                found.signs[index] = reading.sign
        if unit.percent and column.kind in (Kind.SHARE, Kind.CHANGE):
            _from_percent(column, found, bare)
        found.values *= factors
        if unit.currency and column.kind is Kind.MONEY:
            filled = np.flatnonzero(~np.isnan(found.values)).tolist()
            found.signs = dict.fromkeys(filled, unit.currency) | found.signs
        return found

    def _unsettled(self, column: Field, cell: Cell, reading: Reading) -> str:
        start = f"{column.name} is the text {quote(cell)}"
        if self.decimal_mark:
            return (
                f"{start}, which is no number if the Decimal mark is {self.decimal_mark}. "
                "Type it as a number, or correct that setting."
            )
        meanings = " or ".join(f"{x:.12g}" for x in reading.values.values())
        return (
            f"{start}, which could mean {meanings}. Type it as a number, or on Settings set "
            "Decimal mark to Point or Comma."
        )

    def _factor(self, column: Field, unit: Unit) -> float:
        """What turns a number in this unit into the workbook's."""
        length = KILOMETERS[unit.length or self.distance_unit] / KILOMETERS[self.distance_unit]
        if column.kind is Kind.DISTANCE:
            return length * (1 if unit.length == "m" else unit.scale)
        if column.name.endswith("per distance"):
            return (1 if unit.length == "m" else unit.scale) / length
        if column.name == "Time limit":
            return SECONDS[unit.duration or "seconds"]
        return unit.scale if column.kind in (Kind.MONEY, Kind.NUMBER) else 1.0


def _refuse_broken(column: Field, cell: Cell) -> None:
    if isinstance(cell, ErrorValue):
        raise Unreadable(
            f"{column.name} shows the error {cell.text}. Mend the formula, or type a value."
        )
    if isinstance(cell, Uncalculated):
        raise Unreadable(
            f"{column.name} is a formula that has never been calculated. "
            "Open the workbook in Excel and save it, or type a value."
        )
    if isinstance(cell, _MOMENTS):
        if column.kind is Kind.RATIO:
            remedy = "Excel does that to a typed 1/3. Type '1/3 with the apostrophe, or =1/3."
        elif column.kind.numeric or column.kind is Kind.ANY:
            remedy = "Format the cell as a number and type it again, such as 5.5 for 5:30."
        else:
            remedy = "Format the cell as text and type it again."
        raise Unreadable(f"{column.name} has become a date or a time of day ({cell}). {remedy}")


def _reading(column: Field, cell: Cell) -> Reading | None:
    _refuse_broken(column, cell)
    text = cell_text(cell)
    if not text:
        return None
    if column.kind is Kind.RATIO and (parts := re.fullmatch(r"'?(\d{1,9}) ?/ ?([1-9]\d?)", text)):
        return Reading(dict.fromkeys(".,", int(parts[1]) / int(parts[2])))
    reading = read_text(text)
    if reading is None or not _suits(column, reading):
        raise Unreadable(
            f"{column.name} is {quote(text)}, which is not a plain number. "
            + ("Type a number." if column.required else "Type a number, or leave it blank.")
        )
    return reading


def _suits(column: Field, reading: Reading) -> bool:
    """Whether what stands beside the number belongs in this column."""
    if reading.sign and column.kind is not Kind.MONEY:
        return False
    if reading.percent and column.kind in (Kind.MONEY, Kind.DISTANCE, Kind.TIME, Kind.COORDINATE):
        return False
    if reading.percent and column.name in ("Capacity", "Returns", "Demand", "Faulty"):
        return False
    if reading.word is None:
        return True
    if column.kind is Kind.COORDINATE:
        return reading.word == "°"
    unit = read_unit(reading.word)
    if column.kind is Kind.DISTANCE:
        return unit.length is not None
    return column.name == "Time limit" and unit.duration is not None


def _from_percent(column: Field, found: Values, bare: NDArray[np.bool_]) -> None:
    """Under a header with %, 30 is 30%. But a cell showing 30% holds 0.3, so 0.3 is unclear."""
    filled = bare & (np.abs(found.values) > 0)
    if not filled.any():
        return
    if np.abs(found.values[filled]).max() > (1 if column.kind is Kind.SHARE else 5):
        found.values[filled] /= 100
        return
    first = int(np.argmax(filled))
    value = found.values[first]
    found.failures[first] = (
        f"{column.name} has % in its header, so {value:g} could mean {value:g}% or "
        f"{value * 100:g}%. Take the % out of the header and type it in the cells."
    )
