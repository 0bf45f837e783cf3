"""A matrix as rows of a table: one for each filled cell."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlrl.basics.cells import Area, Grid
from xlrl.basics.problems import InputError, error
from xlrl.schema import Kind, Sheet
from xlrl.tables.checking.checks import MOST_LANES
from xlrl.tables.excerpts import Excerpt, ReadColumn
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Origin, Table, blank_frame
from xlrl.tables.layout.headers import filled_rows, is_number
from xlrl.tables.layout.lane_sheets import ways_back
from xlrl.tables.layout.lists import Context, Part, captions, read_column
from xlrl.tables.layout.rows import TOTAL, warn_of_hidden
from xlrl.tables.parsing.names import fold, quote, suggest
from xlrl.tables.parsing.units import NO_UNIT, Unit, header_unit, read_unit, split_unit
from xlrl.tables.parsing.values import Values, cell_text

MATRIX_SHEETS = {"Distances": "Distance", "Times": "Time", "Lane costs": "Unit cost"}
_DASHES = ("-", "–", "—", "x", "X")


@dataclass(frozen=True)
class Matrix:
    """The corner, and the rows and positions that have a label, all counted within the grid."""

    top: int
    left: int
    down: list[int]
    across: list[int]

    @classmethod
    def at(cls, grid: Grid, top: int, left: int, end: int, right: int) -> "Matrix":
        down = [row for row in range(top + 1, end) if _is_label(grid, row, left)]
        return cls(top, left, down, [p for p in range(left + 1, right) if _is_label(grid, top, p)])

    def without_totals(self, grid: Grid, places: Mapping[str, str]) -> "Matrix":
        def counts(row: int, position: int) -> bool:
            text = cell_text(grid.cell(row, position))
            return fold(text) in places or not TOTAL.fullmatch(text)

        down = [row for row in self.down if counts(row, self.left)]
        return replace(self, down=down, across=[p for p in self.across if counts(self.top, p)])


def _is_label(grid: Grid, row: int, position: int) -> bool:
    cell = grid.cell(row, position)
    return bool(cell.strip()) if isinstance(cell, str) else cell is not None


def lane_matrices(grid: Grid, places: Mapping[str, str]) -> Iterator[tuple[Grid, Matrix]]:
    """Each matrix with places down and across, and the part of the sheet that it counts from."""
    if not (corner := _find_corner(grid, places)):
        return
    (top, left), height, width = corner, len(grid.rows), max(map(len, grid.rows))
    names = {text for text in grid.texts() if fold(text) in places}
    # The next matrix begins where places stand among the figures: down a column, or along a row.
    first = next(
        (row for row in grid.rows[top + 1 :] if names.intersection(row[left : left + 1])), []
    )
    right = next((p for p in range(left + 1, len(first)) if first[p] in names), width)
    figures = {row: grid.rows[row][left + 1 : right] for row in range(top + 1, height)}
    worded = (row for row, cells in figures.items() if str in map(type, cells))
    end = next((row for row in worded if names.intersection(figures[row])), height)
    yield grid, Matrix.at(grid, top, left, end, right)
    if right < width:
        yield from lane_matrices(grid.part(range(height), range(right, width)), places)
    if end < height:
        last = max((r for r in range(top + 1, end) if any(map(is_number, figures[r]))), default=top)
        yield from lane_matrices(grid.part(range(last + 1, height), range(right)), places)


def _find_corner(grid: Grid, places: Mapping[str, str]) -> tuple[int, int] | None:
    """The first cell with places to its right and places below it."""
    rows = filled_rows(grid)
    known = {
        row: [p for p, cell in enumerate(grid.rows[row]) if fold(cell_text(cell)) in places]
        for row in rows
    }
    for index, row in enumerate(rows[:-1]):
        later = [known[other][0] for other in rows[index + 1 :] if known[other]]
        if (
            known[row]
            and later
            and (left := max(sorted(set(later)), key=later.count)) < known[row][-1]
        ):
            return (row, left) if left not in known[row] else None
    return None


def read_lane_matrix(grid: Grid, matrix: Matrix, column: str, context: Context) -> Part:
    """Labels that are no places are notes, unless they have figures."""
    matrix, places = matrix.without_totals(grid, context.places), context.places

    def is_place(row: int, position: int) -> bool:
        name = cell_text(grid.cell(row, position))
        if fold(name) in places:
            return True
        below = (grid.cell(r, position) for r in matrix.down)
        line = below if row == matrix.top else (grid.cell(row, p) for p in matrix.across)
        if any(map(is_number, line)):
            remedy = suggest(name, places.values(), "Add it there, or remove it here.")
            message = f"{quote(name)} is not on Nodes. {remedy}"
            context.findings.add(error(message, grid.name, grid.address(row, position)))
        return False

    across = [p for p in matrix.across if is_place(matrix.top, p)]
    down = [row for row in matrix.down if is_place(row, matrix.left)]
    roles = {"rows": "From", "columns": "To", "cells": column}
    sheet = context.reader.schema.sheet("Distances")
    return read_matrix(grid, replace(matrix, down=down, across=across), sheet, roles, context)


def read_matrix(
    grid: Grid,
    matrix: Matrix,
    sheet: Sheet,
    roles: Mapping[str, str],
    context: Context,
    unit: Unit = NO_UNIT,
    above: Sequence[tuple[str, str]] = (),
) -> Part:
    """`roles` names the column that the "rows", the "columns" and the "cells" each give."""
    top, left, down, across = matrix.top, matrix.left, matrix.down, matrix.across
    findings, name = context.findings, roles["cells"]
    above = above or captions(grid, top, range(left, max(across, default=left) + 1))
    if len(across) * len(down) > MOST_LANES:
        message = f"This matrix has more than {MOST_LANES:,} cells. Group customers, or drop sites."
        raise InputError([error(message, grid.name, grid.address(top, left))])
    which = {
        "rows": np.repeat(np.arange(len(down)), len(across)),
        "columns": np.tile(np.arange(len(across)), len(down)),
    }
    rows = np.array(down, dtype=np.intp)[which["rows"]] + grid.top
    columns = np.array(across, dtype=np.intp)[which["columns"]] + grid.left
    lines = (grid.rows[row] for row in down)
    cells = [line[p] if p < len(line) else None for line in lines for p in across]
    title, place, stated = _stated_unit(grid, matrix, above)
    if stated.unknown and sheet.column(name).kind is Kind.DISTANCE:
        # Such words get a warning: unlike a header's, they need not be meant as a unit.
        stated = replace(stated, length=stated.length or context.reader.distance_unit)
    unit = unit if unit.text else stated
    found = context.reader.read(sheet.column(name), cells, unit)
    values, origins, read = {name: found.values}, {}, []
    for role, spots, origin in (
        ("rows", [(r, left) for r in down], (rows, np.full_like(rows, grid.left + left))),
        ("columns", [(top, p) for p in across], (np.full_like(rows, grid.top + top), columns)),
    ):
        if role in roles:
            values[roles[role]] = read_labels(grid, spots, sheet, roles[role], context).values[
                which[role]
            ]
            origins[roles[role]] = Origin.on(grid.name, *origin)
            read.append(
                ReadColumn(
                    role, (grid.name, grid.address(*(spots or [(top, left)])[0])), roles[role]
                )
            )
    origins[name] = Origin.on(grid.name, rows, columns)
    signs = {name: found.sign_column()} if found.signs else {}
    table = Table(grid.name, blank_frame(sheet, len(cells), values), origins, signs=signs)
    failures = list(found.failures)
    if {"From", "To"} <= values.keys() and sheet.column(name).kind.numeric:
        dashes = {i for i in failures if cell_text(cells[i]) in _DASHES}
        harmless = _check_mirrors(table, name, dashes, findings)
        failures = [i for i in failures if i not in harmless]
    findings.each(table, name, failures, found.failures.__getitem__)
    warn_of_hidden(grid, np.unique(rows), findings)
    table = table.take(np.flatnonzero(table.filled(name)))
    read.append(
        read_column(table, sheet, name, title or "cells", (grid.name, place), unit, findings)
    )
    area = Area(
        grid.top + top,
        grid.left + left,
        grid.top + max(down, default=top),
        grid.left + max(across, default=left),
    )
    return Part(
        table, Excerpt(sheet.name, grid.name, area, len(table), tuple(read), captions=tuple(above))
    )


def read_labels(
    grid: Grid, spots: list[tuple[int, int]], sheet: Sheet, name: str, context: Context
) -> Values:
    found = context.reader.read(sheet.column(name), [grid.cell(*spot) for spot in spots])
    for index, reason in found.failures.items():
        context.findings.add(error(reason, grid.name, grid.address(*spots[index])))
    return found


def _check_mirrors(table: Table, name: str, dashes: set[int], findings: Findings) -> set[int]:
    """The dashes that cannot be misread: on the diagonal, or opposite a value."""
    mirrors, values = ways_back(table), table[name]
    mirrored = np.where(mirrors >= 0, values[mirrors], np.nan)
    zeros = np.flatnonzero((values == 0) & (mirrored > 0))
    if len(zeros) > 1 and len(zeros) > 0.8 * np.count_nonzero(mirrored > 0):
        message = "Half of this matrix is 0, which would make those lanes free. Leave it blank."
        findings.add(error(message, *table.place(int(zeros[0]), name)))
    return {i for i in dashes if mirrors[i] == i or mirrored[i] >= 0}


def _stated_unit(
    grid: Grid, matrix: Matrix, above: Sequence[tuple[str, str]]
) -> tuple[str, str, Unit]:
    """The corner, or else the nearest title, that names a unit: its text, its cell and the unit."""
    top, left = matrix.top, matrix.left
    corner = cell_text(grid.cell(top, left)), grid.address(top, left)
    for text, cell in (corner, *above, (grid.name, corner[1])):
        whole, (name, stated) = read_unit(text), split_unit(text)
        unit = whole if whole.understood and not stated.text else header_unit(text)
        if unit.length or unit.currency or unit.duration or unit.per or unit.scale != 1:
            return text, cell, unit
        # The brackets of "From (plant)" hold no unit, and those of a title may hold any remark.
        in_corner = text == corner[0] and not re.search(r"\b(from|to|origin)\b", name, re.I)
        if stated.text and (in_corner or re.search(r"\bper\b|/", stated.text)):
            return text, cell, unit
    return "", corner[1], NO_UNIT
