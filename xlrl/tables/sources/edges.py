"""Figures that a range of Sources stops short of."""

import math
from collections.abc import Container, Iterator, Sequence

from xlrl.basics.cells import Area, Cell, Grid, address
from xlrl.basics.problems import Problem, warning
from xlrl.tables.layout.lists import is_figure
from xlrl.tables.layout.rows import LABELLED_TOTAL
from xlrl.tables.layout.strays import stray_numbers
from xlrl.tables.parsing.names import fold
from xlrl.tables.sources.rows import Source


def beyond_ranges(sources: Sequence[Source]) -> Iterator[Problem]:
    """A row that was added below a range, or a column to the right of a matrix."""
    said = set()
    for source in sources:
        grid, area = source.grid, source.area
        if area is None or source.sheet is None:
            continue
        areas = [other.area for other in sources if other.grid is grid]
        right = min(area.right, grid.left + max(map(len, grid.rows), default=0) - 1)
        bottom = min(area.bottom, grid.top + len(grid.rows) - 1)
        lines = {"row": [(area.bottom + 1, c) for c in range(area.left, right + 1)]}
        if any(fold(text) == "columns" for _, text in source.columns):
            lines["column"] = [(r, area.right + 1) for r in range(area.top, bottom + 1)]
        for kind, spots in lines.items():
            if (
                not spots
                or (grid.name, spots[0]) in said
                or any(_holds(a, *spots[0]) for a in areas)
            ):
                continue
            cells = [_at(grid, *spot) for spot in spots]
            last = [_at(grid, r - (kind == "row"), c - (kind == "column")) for r, c in spots]
            if _continues(cells, last) and not (kind == "row" and _is_totals_row(source, cells)):
                said.add((grid.name, spots[0]))
                message = (
                    f"This {kind} is not read: the Range in {source.where('Range')} "
                    f"ends just before it. Extend the range, or put a blank {kind} between."
                )
                yield warning(message, grid.name, address(*spots[0]))


def outside_ranges(
    grid: Grid, sources: Sequence[Source], places: Container[str]
) -> Iterator[Problem]:
    """For a sheet that would be read by its name, were no range pointing into it."""
    own = [source for source in sources if source.grid is grid]
    if own and all(source.area and source.sheet for source in own):
        covers = [
            (
                range(part.top - grid.top, part.top - grid.top + len(part.rows)),
                range(
                    part.left - grid.left,
                    part.left - grid.left + max(map(len, part.rows), default=0),
                ),
            )
            for part in (source.cells for source in own)
        ]
        yield from stray_numbers(grid, covers, places)


def _at(grid: Grid, row: int, column: int) -> Cell:
    return grid.cell(row - grid.top, column - grid.left)


def _holds(area: Area | None, row: int, column: int) -> bool:
    return area is None or (area.top <= row <= area.bottom and area.left <= column <= area.right)


def _is_totals_row(source: Source, cells: list[Cell]) -> bool:
    """That of an Excel table may have any label."""
    part = source.cells
    sums = (
        (cell, [c for row in part.rows[1:] for c in row[p : p + 1] if isinstance(c, int | float)])
        for p, cell in enumerate(cells)
        if isinstance(cell, int | float)
    )
    is_named = source.area in source.grid.names.values()
    return is_named and any(
        len(above) > 1 and c and math.isclose(c, sum(above)) for c, above in sums
    )


def _continues(cells: list[Cell], last: list[Cell]) -> bool:
    """Whether a line is more of the same as the one before it, and not a total or a header."""
    texts = [cell for cell in cells if isinstance(cell, str) and not is_figure(cell)]
    if cells[0] is None or any(map(LABELLED_TOTAL.fullmatch, texts)):
        return False
    if any(map(is_figure, last[1:])):
        return any(map(is_figure, cells[1:]))
    return [cell is None for cell in cells] == [cell is None for cell in last]
