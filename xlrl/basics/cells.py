"""A sheet's cells, the same whether they come from a file, a live book or a DataFrame."""

import datetime
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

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

    Rows may differ in length. Areas and `hidden_rows` count from the sheet's own A1.
    """

    name: str
    rows: list[list[Cell]]
    top: int = 1
    left: int = 1
    merged: list[Area] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    # Cells whose number format shows a currency, with what `currency_shown` gives for it.
    currencies: list[tuple[Area, str]] = field(default_factory=list)
    # The tables and defined names on this sheet. A Book need not fill them in.
    names: dict[str, Area] = field(default_factory=dict)

    def cell(self, row: int, position: int) -> Cell:
        """Counted from 0 within the grid. Beyond its edges, all is blank."""
        cells = self.rows[row] if 0 <= row < len(self.rows) else ()
        return cells[position] if 0 <= position < len(cells) else None

    def texts(self) -> set[str]:
        return {cell for row in self.rows for cell in row if type(cell) is str}

    def address(self, row: int, position: int) -> str:
        return address(self.top + row, self.left + position)

    def part(self, rows: range, positions: range) -> "Grid":
        cells = [row[positions.start : positions.stop] for row in self.rows[rows.start : rows.stop]]
        return replace(
            self, rows=cells, top=self.top + rows.start, left=self.left + positions.start
        )


class NamedRange(NamedTuple):
    sheet: str
    area: Area


class Book(Protocol):
    """A workbook to read: a file, or one that is open in Excel."""

    def grids(self, wanted: Callable[[str], bool]) -> list[Grid]:
        """The worksheets whose titles are wanted."""

    def named_ranges(self) -> Mapping[str, NamedRange]:
        """Defined names of one rectangle, and Excel tables with their header but no totals row."""


def currency_shown(number_format: str) -> str | None:
    """The sign or code that a number format puts beside a number: € for #,##0 [$€-407]."""
    positive = number_format.partition(";")[0]
    if tagged := re.search(r"\[\$([^\]-]+)", positive):
        return tagged[1].strip()
    # _ and * only pad with the character after them.
    bare = re.sub(r"\[[^\]]*\]|[_*].", "", positive).replace("\\", "")
    shown = re.search(r"(?:US|HK|NT|[RACS])?\$|[€£¥￥₹₩₺₽₱฿]|zł|Kč|\bkr\b|\b[A-Z]{3}\b", bare)
    return shown[0] if shown else None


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


def parse_area(text: str) -> Area | None:
    """ "A1:C5", "$A$1", "A:C" or "4:9" as an area; None if the text is none of these."""
    corners = [re.fullmatch(r"\$?([A-Z]{0,3})\$?([0-9]{0,7})", c) for c in text.upper().split(":")]
    first, last = corners[0], corners[-1]
    if len(corners) > 2 or not first or not last or not any(last.groups()):
        return None
    if not any(first.groups()) or (len(corners) == 1 and not all(first.groups())):
        return None
    top, left = parse_address(f"{first[1] or 'A'}{first[2] or 1}")
    bottom, right = parse_address(f"{last[1] or 'XFD'}{last[2] or SHEET_ROWS}")
    area = Area(min(top, bottom), min(left, right), max(top, bottom), max(left, right))
    return area if area.top and area.bottom <= SHEET_ROWS and area.right <= SHEET_COLUMNS else None


def span(area: Area, fixed: bool = False) -> str:
    """ "A1:C5", or with `fixed` "$A$1:$C$5"."""
    sign = "$" * fixed
    corners = ((area.top, area.left), (area.bottom, area.right))
    return ":".join(f"{sign}{column_letters(column)}{sign}{row}" for row, column in corners)


def quoted(title: str) -> str:
    """A sheet's name as a formula spells it."""
    return "'" + title.replace("'", "''") + "'"
