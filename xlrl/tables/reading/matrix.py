"""Lanes kept as a matrix: origins down, destinations across."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from xlrl.basics.cells import Cell, Grid, address
from xlrl.basics.problems import InputError, error
from xlrl.tables.checking.checks import MOST_LANES
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Origin, Table, blank_frame
from xlrl.tables.parsing.names import fold, quote, suggest
from xlrl.tables.parsing.units import NO_UNIT, Unit, read_unit, split_unit
from xlrl.tables.parsing.values import ValueReader, cell_text
from xlrl.tables.reading.headers import filled_rows
from xlrl.tables.reading.lane_sheets import ways_back
from xlrl.tables.reading.rows import TOTAL, warn_of_hidden

MATRIX_SHEETS = {"Distances": "Distance", "Times": "Time", "Lane costs": "Unit cost"}
_DASHES = ("-", "–", "—", "x", "X")


def read_matrix(
    grid: Grid, column: str, places: Mapping[str, str], reader: ValueReader, findings: Findings
) -> Table | None:
    """The matrix as rows of Distances with one `column` filled; None if the sheet has no matrix."""
    corner = _find_corner(grid, places)
    if corner is None:
        return None
    top, left = corner
    across = _labels(grid, [(top, c) for c in range(left + 1, len(grid.rows[top]))], places)
    down = _labels(grid, [(r, left) for r in range(top + 1, len(grid.rows))], places)
    wanted = [c for _, c in across]
    for (row, position), name in (across | down).items():
        below = (_cell(grid, r, position) for r, _ in down)
        line = below if row == top else (_cell(grid, row, c) for c in wanted)
        if fold(name) not in places and any(type(cell) in (int, float) for cell in line):
            remedy = suggest(name, places.values(), "Add it there, or remove it here.")
            cell = address(grid.top + row, grid.left + position)
            findings.add(error(f"{quote(name)} is not on Nodes. {remedy}", grid.name, cell))
    across, down = ({k: n for k, n in d.items() if fold(n) in places} for d in (across, down))
    if len(across) * len(down) > MOST_LANES:
        message = f"This matrix has more than {MOST_LANES:,} lanes. Group customers, or drop sites."
        raise InputError([error(message, grid.name, address(grid.top + top, grid.left + left))])
    rows = np.repeat(np.array([r for r, _ in down], dtype=np.intp), len(across))
    columns = np.tile(np.array([c for _, c in across], dtype=np.intp), len(down))
    cells = [_cell(grid, r, c) for r, _ in down for _, c in across]
    origins = np.repeat(np.array(list(down.values()), dtype=object), len(across))
    ends = np.tile(np.array(list(across.values()), dtype=object), len(down))

    sheet = reader.schema.sheet("Distances")
    unit = _unit(grid, top, left)
    found = reader.read(sheet.column(column), cells, unit)
    frame = blank_frame(sheet, len(cells), {"From": origins, "To": ends, column: found.values})
    rows, columns = rows + grid.top, columns + grid.left
    table = Table(
        grid.name,
        frame,
        {
            "From": Origin(grid.name, rows, np.full_like(rows, grid.left + left)),
            "To": Origin(grid.name, np.full_like(rows, grid.top + top), columns),
            column: Origin(grid.name, rows, columns),
        },
        signs={column: found.sign_column()} if found.signs else {},
        units={column: unit},
    )
    mirrors = ways_back(table)
    mirrored = np.where(mirrors >= 0, found.values[mirrors], np.nan)
    # A dash is fine where it cannot be misread: on the diagonal, or opposite a value.
    failures = [
        i
        for i in found.failures
        if not (cell_text(cells[i]) in _DASHES and (mirrors[i] == i or mirrored[i] >= 0))
    ]
    findings.each(table, column, failures, found.failures.__getitem__)
    zeros = np.flatnonzero((found.values == 0) & (mirrored > 0))
    if len(zeros) > 1 and len(zeros) > 0.8 * np.count_nonzero(mirrored > 0):
        message = "Half of this matrix is 0, which would make those lanes free. Leave it blank."
        findings.add(error(message, *table.place(int(zeros[0]), column)))
    warn_of_hidden(grid, np.unique(rows), findings)
    return table.take(np.flatnonzero(~np.isnan(found.values)))


def _cell(grid: Grid, row: int, position: int) -> Cell:
    return grid.rows[row][position] if position < len(grid.rows[row]) else None


def _find_corner(grid: Grid, places: Mapping[str, str]) -> tuple[int, int] | None:
    """The first cell with places to its right and places below it."""
    rows = filled_rows(grid)
    known = {
        row: [p for p, cell in enumerate(grid.rows[row]) if fold(cell_text(cell)) in places]
        for row in rows
    }
    for index, row in enumerate(rows[:-1]):
        later = [known[other][0] for other in rows[index + 1 :] if known[other]]
        if known[row] and later and (left := max(set(later), key=later.count)) < known[row][-1]:
            return (row, left) if left not in known[row] else None
    return None


def _labels(
    grid: Grid, spots: Sequence[tuple[int, int]], places: Mapping[str, str]
) -> dict[tuple[int, int], str]:
    names = {spot: cell_text(_cell(grid, *spot)) for spot in spots}
    return {s: n for s, n in names.items() if n and (fold(n) in places or not TOTAL.fullmatch(n))}


def _unit(grid: Grid, top: int, left: int) -> Unit:
    """The unit that the corner or a title above it names."""
    titles = [next(filter(None, map(cell_text, row)), "") for row in grid.rows[:top]]
    for text in (cell_text(grid.rows[top][left]), *reversed(titles)):
        unit = split_unit(text)[1]
        if not unit.text:
            unit = replace(read_unit(text), scale=1.0)
        if unit.length or unit.currency or unit.duration:
            return unit
    return NO_UNIT
