"""The cells of a live book, unsaved edits included."""

from collections.abc import Callable
from decimal import Decimal

import xlwings as xw

from xlrl.basics.cells import (
    SHEET_COLUMNS,
    SHEET_ROWS,
    Area,
    ErrorValue,
    Grid,
    address,
    parse_address,
    span,
)
from xlrl.basics.problems import InputError, error
from xlrl.excel.live import LiveBook

_MOST_CELLS = 20_000_000


def read_grids(live: LiveBook, wanted: Callable[[str], bool]) -> list[Grid]:
    if live.app.calculation == "manual":
        live.app.calculate()
    return [_grid(live, sheet) for sheet in live.book.sheets if wanted(sheet.name)]


def _grid(live: LiveBook, sheet: xw.Sheet) -> Grid:
    title, area = sheet.name, _used_area(sheet)
    block = sheet.range(span(area))
    rows = block.options(ndim=2).value
    if any(isinstance(cell, Decimal) for row in rows for cell in row):
        # Windows rounds cells with a currency format to four places, except through Value2.
        rows = [
            [
                exact if isinstance(cell, Decimal) else cell
                for cell, exact in zip(*pair, strict=True)
            ]
            for pair in zip(rows, block.api.Value2, strict=True)
        ]
    grid = Grid(title, rows, area.top, area.left)
    # xlwings gives None for an error, and its err_to_str fails on a Mac.
    for line in dict.fromkeys((live.service("xlrlInspect", title, span(area)) or "").splitlines()):
        kind, where, *text = line.replace("$", "").split(" ", 2)
        if kind == "H":
            grid.hidden_rows.add(int(where))
        elif kind == "M":
            first, last = where.split(":")
            grid.merged.append(Area(*parse_address(first), *parse_address(last)))
        else:
            row, column = parse_address(where)
            rows[row - area.top][column - area.left] = ErrorValue(text[0] if text else "#N/A")
    return grid


def _used_area(sheet: xw.Sheet) -> Area:
    """At least two cells each way, so that every call on it gives rows of cells."""
    used = sheet.used_range
    (height, width), top, left = (
        used.shape,
        min(used.row, SHEET_ROWS - 1),
        min(used.column, SHEET_COLUMNS - 1),
    )
    bottom, right = top + max(height, 2) - 1, left + max(width, 2) - 1
    if height * width > _MOST_CELLS or bottom == SHEET_ROWS:
        # Formatting has stretched the used range. The table is in its first columns and rows.
        columns = range(left, min(right, left + 255) + 1)
        bottom = max(top + 1, *(sheet.range((SHEET_ROWS, c)).end("up").row for c in columns))
        rows = range(top, min(bottom, top + 99) + 1)
        right = max(left + 1, *(sheet.range((r, SHEET_COLUMNS)).end("left").column for r in rows))
    if (bottom - top + 1) * (right - left + 1) > _MOST_CELLS:
        message = (
            f"This sheet reaches to {address(bottom, right)}, which is too much to read. "
            "Delete what lies beyond its table."
        )
        raise InputError([error(message, sheet.name, address(top, left))])
    return Area(top, left, bottom, right)
