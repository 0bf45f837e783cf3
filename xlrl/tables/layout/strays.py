"""Numbers on an input sheet that belong to none of its tables."""

from bisect import bisect_left
from collections.abc import Collection, Container, Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

from xlrl.basics.cells import Area, Grid, span
from xlrl.basics.problems import Problem, warning
from xlrl.tables.layout.lists import is_figure
from xlrl.tables.layout.matching import OWN_MARK, is_marked_own
from xlrl.tables.layout.rows import LABELLED_TOTAL
from xlrl.tables.parsing.labels import is_no_figure
from xlrl.tables.parsing.names import fold
from xlrl.tables.parsing.values import cell_text

# Some rows, and the positions in them that a table accounts for.
Cover = tuple[Sequence[int], Collection[int]]
Spot = tuple[int, int]
_MOST_SPOTS, _MOST_GROUPS = 5000, 5


def stray_numbers(grid: Grid, covers: Iterable[Cover], places: Container[str]) -> Iterator[Problem]:
    spots = set(islice(_uncovered(grid, covers), _MOST_SPOTS))
    groups = (group for group in _groups(spots) if _could_matter(grid, group, places))
    for group in islice(groups, _MOST_GROUPS):
        rows, positions = zip(*group, strict=True)
        area = Area(
            grid.top + min(rows),
            grid.left + min(positions),
            grid.top + max(rows),
            grid.left + max(positions),
        )
        what = f"The numbers in {span(area)} are" if len(group) > 1 else "This number is"
        message = (
            f"{what} not read, having no header that xlrl knows. If that matters, use this "
            f"sheet's headers, or a row of Sources. If not, add {OWN_MARK} to the label."
        )
        yield warning(message, grid.name, grid.address(*min(group)))


def _uncovered(grid: Grid, covers: Iterable[Cover]) -> Iterator[Spot]:
    kinds, taken = np.zeros(len(grid.rows), dtype=np.intp), [frozenset[int]()]
    for rows, positions in covers:
        indexes = (
            np.arange(rows.start, rows.stop)
            if isinstance(rows, range)
            else np.array(rows, dtype=np.intp)
        )
        for kind in np.unique(kinds[indexes]):
            kinds[indexes[kinds[indexes] == kind]] = len(taken)
            taken.append(taken[kind] | set(positions))
    width = max(map(len, grid.rows), default=0)
    free = {
        kind: [p for p in range(width) if p not in taken[kind]]
        for kind in np.unique(kinds).tolist()
    }
    for row in np.flatnonzero(np.isin(kinds, [kind for kind in free if free[kind]])).tolist():
        cells, positions = grid.rows[row], free[kinds[row]]
        for position in positions[: bisect_left(positions, len(cells))]:
            if cells[position] is not None and is_figure(cells[position]):
                yield row, position


def _groups(spots: set[Spot]) -> Iterator[list[Spot]]:
    """Numbers that touch, or have one cell between them."""
    for first in sorted(spots):
        group = [first] if first in spots else []
        spots.discard(first)
        for row, position in group:
            near = {(row + r, position + p) for r in range(-2, 3) for p in range(-2, 3)} & spots
            group += near
            spots -= near
        if group:
            yield group


def _could_matter(grid: Grid, group: list[Spot], places: Container[str]) -> bool:
    """A version, a year or a total does not. Nor does one number that nothing labels."""
    top, left = min(row for row, _ in group), min(position for _, position in group)
    around = (
        cell_text(grid.cell(row, position))
        for row in range(max(top - 3, 0), top + 1)
        for position in range(max(left - 2, 0), max(p for _, p in group) + 1)
    )
    if any(map(is_marked_own, around)):
        return False
    figures = [spot for spot in group if not _is_explained(grid, spot)]
    if len(figures) != 1:
        return bool(figures)
    row, position = figures[0]
    named = any(fold(cell) in places for cell in grid.rows[row] if isinstance(cell, str))
    return named or bool(_labels(grid, row, position)) or sum(map(is_figure, grid.rows[row])) > 1


def _labels(grid: Grid, row: int, position: int) -> list[str]:
    beside = (
        grid.cell(r, p) for r, p in ((row, position - 1), (row - 1, position)) if min(r, p) >= 0
    )
    return [cell for cell in beside if isinstance(cell, str) and not is_figure(cell)]


def _is_explained(grid: Grid, spot: Spot) -> bool:
    row, position = spot
    texts = [cell for cell in grid.rows[row][:position] if isinstance(cell, str)]
    if any(map(is_no_figure, _labels(grid, row, position))) or any(
        map(LABELLED_TOTAL.fullmatch, texts[:1])
    ):
        return True
    # A total above its column's header.
    value, below = (
        grid.cell(row, position),
        (grid.cell(r, position) for r in range(row + 1, len(grid.rows))),
    )
    if not isinstance(grid.cell(row + 1, position), str) or not isinstance(value, int | float):
        return False
    return bool(np.isclose(value, sum(cell for cell in below if isinstance(cell, int | float))))
