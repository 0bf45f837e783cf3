"""A workbook's inputs as typed tables that remember the cell behind every value."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from xlrl.arrays import Ints
from xlrl.cells import address
from xlrl.problems import Problem
from xlrl.schema import Schema

Place = tuple[str, str | None]


@dataclass(frozen=True)
class Origin:
    """Where a column's values stand: one sheet row and sheet column for each table row."""

    sheet: str
    rows: Ints
    columns: Ints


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

    def place(self, row: int, column: str) -> Place:
        """The sheet and cell of a value, or of its row's first cell if the column is absent."""
        origin = self.origins.get(column) or next(iter(self.origins.values()), None)
        if origin is None:
            return self.name, None
        return origin.sheet, address(int(origin.rows[row]), int(origin.columns[row]))


@dataclass(frozen=True)
class Settings:
    """Every setting of the schema: its value, else its default, else None."""

    name: str
    values: Mapping[str, Any]
    cells: Mapping[str, str] = field(default_factory=dict)

    def __getitem__(self, setting: str) -> Any:
        return self.values[setting]

    def place(self, setting: str) -> Place:
        return self.name, self.cells.get(setting)


@dataclass(frozen=True)
class Inputs:
    """The settings, a table for every sheet of the schema (empty if absent), and the findings."""

    schema: Schema
    settings: Settings
    tables: Mapping[str, Table]
    problems: tuple[Problem, ...] = ()

    def __getitem__(self, sheet: str) -> Table:
        return self.tables[sheet]


@dataclass(frozen=True)
class Change:
    """What one row of the Scenarios sheet touches."""

    sheet: str
    column: str
    place: Place


@dataclass(frozen=True)
class Scenario:
    """The inputs as they would be in one scenario."""

    name: str
    probability: float
    inputs: Inputs
    changes: tuple[Change, ...]
    place: Place
