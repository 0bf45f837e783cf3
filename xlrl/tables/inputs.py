"""A workbook's inputs as typed tables that remember the cell behind every value."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from xlrl.basics.arrays import Flags, Ints
from xlrl.basics.cells import Area, address
from xlrl.basics.problems import Problem
from xlrl.schema import Schema, Sheet
from xlrl.tables.excerpts import Excerpt, Place
from xlrl.tables.parsing.units import Unit

__all__ = ["Change", "Inputs", "Origin", "Place", "PlaceMatch", "Settings", "Table", "blank_frame"]


@dataclass(frozen=True)
class Origin:
    """The cell of each of a column's values. The row is 0 where a list lacks the column."""

    sheets: NDArray[Any]
    rows: Ints
    columns: Ints

    @classmethod
    def on(cls, sheet: str, rows: Ints, columns: Ints) -> "Origin":
        return cls(np.broadcast_to(np.array(sheet, dtype=object), len(rows)), rows, columns)

    @classmethod
    def nowhere(cls, length: int) -> "Origin":
        return cls.on("", *np.zeros((2, length), dtype=np.intp))

    def take(self, rows: Ints) -> "Origin":
        return Origin(self.sheets[rows], self.rows[rows], self.columns[rows])

    def within(self, sheet: str, area: Area) -> Flags:
        down = (area.top <= self.rows) & (self.rows <= area.bottom)
        across = (area.left <= self.columns) & (self.columns <= area.right)
        return np.asarray((self.sheets == sheet) & down & across)


@dataclass(frozen=True)
class Table:
    """One input sheet.

    `frame` is indexed 0, 1, 2… and has every column of the schema under the schema's name.
    Numbers are float64, with NaN for a blank. All else has dtype object, with "" for a blank.
    Defaults are not filled in. Once checked, each key stands once, and every name is spelled as
    it is where it is defined.
    """

    name: str
    frame: pd.DataFrame
    # Only the columns that the sheet really has.
    origins: Mapping[str, Origin] = field(default_factory=dict)
    # The planner's own columns as text, which filters may use.
    extras: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    # The currency sign that stood with each number, for the columns that had any.
    signs: Mapping[str, NDArray[Any]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.frame)

    def __getitem__(self, column: str) -> NDArray[Any]:
        if column not in self._arrays:
            self._arrays[column] = self.frame[column].to_numpy()
        return self._arrays[column]

    @cached_property
    def _arrays(self) -> dict[str, NDArray[Any]]:
        """pandas takes longer to find a column than most checks take to run on it."""
        return {}

    def filled(self, column: str) -> Flags:
        values = self[column]
        return np.asarray(values != "" if values.dtype == object else ~np.isnan(values))

    def take(self, rows: Ints) -> "Table":
        return replace(
            self,
            frame=self.frame.iloc[rows].reset_index(drop=True),
            origins={name: origin.take(rows) for name, origin in self.origins.items()},
            extras={name: values[rows] for name, values in self.extras.items()},
            signs={name: values[rows] for name, values in self.signs.items()},
        )

    def with_column(self, column: str, values: NDArray[Any]) -> "Table":
        frame = self.frame.copy(deep=False)
        frame[column] = pd.Series(values, dtype=values.dtype)
        return replace(self, frame=frame)

    def header_cell(self, column: str) -> str | None:
        """The cell above a column's first value."""
        origin = self.origins.get(column)
        if origin is None or not len(self) or origin.sheets[0] != self.name or origin.rows[0] < 2:
            return None
        return address(int(origin.rows[0]) - 1, int(origin.columns[0]))

    def place(self, row: int | np.integer[Any], column: str) -> Place:
        """The sheet and cell of a value, or of its row's first cell if the column is absent."""
        for origin in (self.origins.get(column), *self.origins.values()):
            if origin and origin.rows[row]:
                return origin.sheets[row], address(int(origin.rows[row]), int(origin.columns[row]))
        return self.name, None


def blank_frame(sheet: Sheet, length: int, given: Mapping[str, NDArray[Any]]) -> pd.DataFrame:
    """A table's frame with the `given` columns, and all others blank."""
    columns = {}
    for column in sheet.columns:
        blank = np.full(length, np.nan) if column.kind.numeric else np.full(length, "", object)
        columns[column.name] = pd.Series(given.get(column.name, blank), dtype=blank.dtype)
    return pd.DataFrame(columns)


@dataclass(frozen=True)
class Settings:
    """Every setting of the schema: its value, else its default, else None."""

    name: str
    values: Mapping[str, Any]
    cells: Mapping[str, str] = field(default_factory=dict)
    signs: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, Unit] = field(default_factory=dict)

    def __getitem__(self, setting: str) -> Any:
        return self.values[setting]

    def place(self, setting: str) -> Place:
        return self.name, self.cells.get(setting)


@dataclass(frozen=True)
class PlaceMatch:
    """The place that was found for a node without coordinates, by the text `asked`."""

    node: str
    name: str
    country: str
    latitude: float
    longitude: float
    state: str = ""
    population: int = 0
    asked: str = ""


@dataclass(frozen=True)
class Inputs:
    """The settings, a table for every sheet of the schema (empty if absent), and the findings."""

    schema: Schema
    settings: Settings
    tables: Mapping[str, Table]
    problems: tuple[Problem, ...] = ()
    places: tuple[PlaceMatch, ...] = ()
    excerpts: tuple[Excerpt, ...] = ()

    def __getitem__(self, sheet: str) -> Table:
        return self.tables[sheet]

    def with_table(self, sheet: str, table: Table) -> "Inputs":
        return replace(self, tables={**self.tables, sheet: table})


@dataclass(frozen=True)
class Change:
    """What one row of the Scenarios sheet touches."""

    sheet: str
    column: str
    place: Place
