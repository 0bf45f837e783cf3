"""The cells of a live book, unsaved edits included."""

import datetime
from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from xlrl.basics.cells import (
    Area,
    Cell,
    ErrorValue,
    Grid,
    NamedRange,
    address,
    currency_shown,
    parse_address,
    parse_area,
    span,
)
from xlrl.basics.problems import InputError, error
from xlrl.excel.connection import run_macro
from xlrl.excel.live import LiveBook

_MOST_CELLS = 20_000_000
_CELLS_A_CALL = 1_000_000


class LiveCells:
    """A Book, for one reading. vba/Reading.bas gives all but the values."""

    def __init__(self, live: LiveBook) -> None:
        self._live, self._titles = live, live.outline().worksheets
        run_macro(live.app, "xlrlCalculate")

    def grids(self, wanted: Callable[[str], bool]) -> list[Grid]:
        return [self._grid(title) for title in self._titles if wanted(title)]

    def named_ranges(self) -> dict[str, NamedRange]:
        entries = [text.split("/") for _, text in self._live.ask("xlrlNames")]
        # A name of the whole workbook wins over one of a sheet's own; two of those are ambiguous.
        owners = Counter(
            name.rpartition("!")[2].casefold() for name, _, _ in entries if "!" in name
        )
        entries = [
            e for e in entries if "!" not in e[0] or owners[e[0].rpartition("!")[2].casefold()] == 1
        ]
        return {
            name.rpartition("!")[2]: NamedRange(sheet, area)
            for name, sheet, cells in sorted(entries, key=lambda entry: "!" not in entry[0])
            if (area := parse_area(cells))
        }

    def _grid(self, title: str) -> Grid:
        (_, corner), *lines = self._live.ask("xlrlInspect", title, float(_MOST_CELLS))
        height, width = parse_address(corner.replace("$", ""))
        if height * width > _MOST_CELLS:
            message = (
                f"This sheet reaches to {address(height, width)}, which is too much to read. "
                "Delete what lies beyond its table."
            )
            raise InputError([error(message, title, "A1")])
        grid = Grid(title, self._values(title, height, width))
        for kind, text in dict.fromkeys(lines):
            where, _, rest = text.partition(" ")
            if kind == "H":
                grid.hidden_rows.add(int(where))
            elif area := parse_area(where):
                if kind == "M":
                    grid.merged.append(area)
                elif kind == "E":
                    grid.rows[area.top - 1][area.left - 1] = ErrorValue(rest or "#N/A")
                elif currency := currency_shown(rest):
                    grid.currencies.append((area, currency))
        return grid

    def _values(self, title: str, height: int, width: int) -> list[list[Cell]]:
        """Raw, since xlwings' converters cost a dozen more calls. Every block has two rows or
        more, and so comes as rows of cells."""
        sheet, step = self._live.book.sheets[title], max(_CELLS_A_CALL // width, 2)
        rows: list[list[Cell]] = []
        for top in range(1, height + 1, step):
            block = sheet.range(
                span(Area(top, 1, max(min(top + step - 1, height), top + 1), width))
            )
            values = exact = block.raw_value
            if any(isinstance(cell, Decimal) for row in values for cell in row):
                exact = block.api.Value2  # Windows otherwise rounds currency cells to four places
            rows += [list(map(_plain, *pair)) for pair in zip(values, exact, strict=True)]
        return rows[:height]


def _plain(value: Any, exact: Any) -> Cell:
    if isinstance(value, datetime.datetime):
        return datetime.datetime.combine(value.date(), value.time())  # Windows adds a time zone
    cell: Cell = exact if isinstance(value, Decimal) else value
    return None if cell == "" else cell
