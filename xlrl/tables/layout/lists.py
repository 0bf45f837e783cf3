"""The cells below one header as a typed table."""

import re
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass
from itertools import islice

import numpy as np

from xlrl.basics.cells import Area, Cell, ErrorValue, Grid, Uncalculated
from xlrl.basics.problems import error
from xlrl.schema import Kind, Sheet
from xlrl.tables.excerpts import Excerpt, LeftColumn, Place, ReadColumn
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Origin, Table, blank_frame
from xlrl.tables.layout.header_faults import unit_complaint
from xlrl.tables.layout.headers import Header, is_number
from xlrl.tables.layout.rows import read_body
from xlrl.tables.parsing.currencies import SIGN
from xlrl.tables.parsing.numbers import read_text
from xlrl.tables.parsing.units import Unit
from xlrl.tables.parsing.values import ValueReader, cell_text

_SAMPLE = 200
_CAPTION_ROWS = 5
_NO_VALUE = re.compile(r"[\s\-–—?]*|n/?a|tbd", re.I)


@dataclass(frozen=True)
class Part:
    """Rows for a table, and the record of how they were read."""

    table: Table
    excerpt: Excerpt


@dataclass(frozen=True)
class Context:
    """What reading any block needs. `places` are the nodes and sites, by their folded names."""

    reader: ValueReader
    places: Mapping[str, str]
    # The names that show which column is the key: the places, or those in use on other sheets.
    known: Container[str]
    findings: Findings


def read_list(
    grid: Grid, header: Header, sheet: Sheet, context: Context, chosen: bool = False
) -> Part:
    """With `chosen`, the planner has named the columns, and only currencies are kept besides."""
    findings = context.findings
    findings.extend(header.problems)
    body = read_body(grid, header, sheet, context.places, findings)
    columns = dict(sorted(header.columns.items(), key=lambda item: item[1]))
    found = {
        name: context.reader.read(sheet.column(name), body.columns[position], header.units[name])
        for name, position in columns.items()
    }
    table = Table(
        grid.name,
        blank_frame(sheet, len(body.rows), {name: f.values for name, f in found.items()}),
        {
            name: Origin.on(grid.name, body.rows, np.full_like(body.rows, grid.left + position))
            for name, position in columns.items()
        },
        extras={
            title: np.array([cell_text(cell) for cell in body.columns[position]], dtype=object)
            for position, title in header.others.items()
            if title and (not chosen or _holds_currencies(body.columns[position]))
        },
        signs={name: f.sign_column() for name, f in found.items() if f.signs},
    )
    read, left = [], []
    for name, position in columns.items():
        findings.each(table, name, found[name].failures, found[name].failures.__getitem__)
        title, place = (
            cell_text(grid.cell(header.row, position)),
            grid.address(header.row, position),
        )
        read.append(
            read_column(table, sheet, name, title, (grid.name, place), header.units[name], findings)
        )
    for position, title in header.others.items():
        place = grid.address(header.row, position)
        if not (column := _left_column(grid, header, position, title)):
            continue
        left.append(column)
        if isinstance(grid.cell(header.row, position), ErrorValue | Uncalculated) and not chosen:
            message = "This header is a formula without a value. Type the column's name."
            findings.add(error(message, grid.name, place))
    top, span = grid.top + header.row, header.span
    area = Area(top, grid.left + span[0], int(body.rows.max(initial=top)), grid.left + span[-1])
    above = captions(grid, header.row, span)
    return Part(
        table,
        Excerpt(sheet.name, grid.name, area, len(table), tuple(read), tuple(left), above, chosen),
    )


def _holds_currencies(cells: Iterable[Cell]) -> bool:
    return bool(re.fullmatch(SIGN, next(filter(None, map(cell_text, cells)), "-")))


def read_column(
    table: Table, sheet: Sheet, name: str, title: str, place: Place, unit: Unit, findings: Findings
) -> ReadColumn:
    column, filled = sheet.column(name), table.filled(name)
    if complaint := unit_complaint(column, unit):
        findings.add(error(complaint, *place))
    if not filled.any():
        return ReadColumn(title, place, name, unit)
    adds_up = column.kind in (Kind.NUMBER, Kind.MONEY, Kind.DISTANCE, Kind.TIME, Kind.WHOLE)
    total = float(np.clip(table[name][filled], -1e300, 1e300).sum()) if adds_up else None
    return ReadColumn(title, place, name, unit, table.place(np.argmax(filled), name), total)


def captions(grid: Grid, row: int, span: range) -> tuple[tuple[str, str], ...]:
    """The texts above a table, the nearest first, up to where another table's rows are."""
    found = []
    for above in range(row - 1, max(row - _CAPTION_ROWS, 0) - 1, -1):
        cells = {p: grid.cell(above, p) for p in range(max(span[0] - 1, 0), span[-1] + 1)}
        if any(map(is_number, cells.values())):
            break
        found += [
            (text, grid.address(above, p)) for p, c in cells.items() if (text := cell_text(c))
        ]
    return tuple(found)


def _left_column(grid: Grid, header: Header, position: int, title: str) -> LeftColumn | None:
    below = (grid.cell(row, position) for row in range(header.start, header.end))
    filled = (cell for cell in below if cell is not None and not _NO_VALUE.fullmatch(str(cell)))
    if not (cells := list(islice(filled, _SAMPLE))):
        return None
    numbers = sum(map(is_figure, cells))
    place = grid.name, grid.address(header.row, position)
    return LeftColumn(title, place, tuple(map(cell_text, cells)), numbers * 2 >= len(cells))


def is_figure(cell: Cell) -> bool:
    """A number, also as text or as a formula that has no value yet; but no code such as 007."""
    if isinstance(cell, str):
        reading = read_text(cell)
        code = cell[:1] == "0" and cell[1:2].isdigit()
        return reading is not None and not code and (not reading.word or " " in cell)
    return is_number(cell) or isinstance(cell, Uncalculated)
