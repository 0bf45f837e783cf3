"""A sheet's cells, the same whether they come from a file, a live book or a DataFrame."""

import datetime
from dataclasses import dataclass, field
from typing import NamedTuple

SHEET_ROWS = 1_048_576
SHEET_COLUMNS = 16_384


@dataclass(frozen=True)
class ErrorValue:
    """A cell that shows an error such as #N/A."""

    text: str


@dataclass(frozen=True)
class Uncalculated:
    """A formula that was saved without a value."""


Moment = datetime.datetime | datetime.date | datetime.time | datetime.timedelta
Cell = str | float | int | bool | Moment | ErrorValue | Uncalculated | None


class Area(NamedTuple):
    """A rectangle of cells, counted from 1, both ends included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Grid:
    """The values of one sheet. `rows[0][0]` is at (`top`, `left`); a blank is None.

    Rows may differ in length. `merged` and `hidden_rows` count from the sheet's own A1.
    """

    name: str
    rows: list[list[Cell]]
    top: int = 1
    left: int = 1
    merged: list[Area] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)


def column_letters(column: int) -> str:
    letters = ""
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


def address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"


def parse_address(text: str) -> tuple[int, int]:
    """ "C5" as its row and column."""
    letters = text.rstrip("0123456789")
    column = 0
    for letter in letters.upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(text[len(letters) :]), column


def span(area: Area, fixed: bool = False) -> str:
    """ "A1:C5", or with `fixed` "$A$1:$C$5"."""
    sign = "$" * fixed
    corners = ((area.top, area.left), (area.bottom, area.right))
    return ":".join(f"{sign}{column_letters(column)}{sign}{row}" for row, column in corners)


def quoted(title: str) -> str:
    """A sheet's name as a formula spells it."""
    return "'" + title.replace("'", "''") + "'"
