"""The blocks of cells on any sheet, which blank rows and columns set apart."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlrl.basics.arrays import Flags
from xlrl.basics.cells import Area, Grid, quoted, span
from xlrl.tables.layout.lists import captions, is_figure
from xlrl.tables.layout.rows import TOTAL
from xlrl.tables.parsing.values import cell_text

_WIDEST, _SAMPLE = 4000, 50


@dataclass(eq=False)
class Region:
    """A header row and the rows below it, counted within the grid."""

    grid: Grid
    rows: range
    positions: range

    @cached_property
    def titles(self) -> list[str]:
        return [cell_text(self.grid.cell(self.rows[0], p)) for p in self.positions]

    @cached_property
    def captions(self) -> list[str]:
        return [text for text, _ in captions(self.grid, self.rows[0], self.positions)]

    @property
    def caption(self) -> str:
        """All that says what the block is about."""
        return " ".join([*self.captions[:1], *self._names, self.grid.name])

    @property
    def reference(self) -> str:
        """As Sources takes it. A name grows with its table, where an address does not."""
        title = self.grid.name if re.fullmatch(r"\w+", self.grid.name) else quoted(self.grid.name)
        return next(iter(self._names), f"{title}!{span(self._area)}")

    def column(self, index: int) -> list[str]:
        cells = (self.grid.cell(row, self.positions[index]) for row in self.rows[1:])
        return [text for text in map(cell_text, cells) if text and not TOTAL.fullmatch(text)]

    def below(self, title: str) -> list[str]:
        return self.column(self.titles.index(title))

    def is_numeric(self, title: str) -> bool:
        position = self.positions[self.titles.index(title)]
        cells = [self.grid.cell(row, position) for row in self.rows[1:_SAMPLE]]
        filled = [cell for cell in cells if cell not in (None, "-")]
        return sum(map(is_figure, filled)) * 2 > len(filled)

    @property
    def _area(self) -> Area:
        top, left = self.grid.top, self.grid.left
        return Area(
            top + self.rows[0],
            left + self.positions[0],
            top + self.rows[-1],
            left + self.positions[-1],
        )

    @property
    def _names(self) -> list[str]:
        own = self._area
        return [
            name
            for name, area in self.grid.names.items()
            if area._replace(bottom=own.bottom) == own
            and 0 <= own.bottom - area.bottom <= 1
            and not name.startswith("_")
        ]


def regions(grid: Grid) -> list[Region]:
    """Each without the titles above it, and with the rows that go on after a blank one."""
    filled = np.zeros((len(grid.rows), min(max(map(len, grid.rows), default=0), _WIDEST)), bool)
    for index, row in enumerate(grid.rows):
        filled[index, : len(row)] = [cell is not None for cell in row[:_WIDEST]]
    found: list[Region] = []
    for rows, positions in _blocks(filled, range(filled.shape[0]), range(filled.shape[1])):
        counts = filled[rows.start : rows.stop, positions.start : positions.stop].sum(axis=1)
        wide = np.flatnonzero(counts > 1)
        if not len(wide):
            continue
        top = rows.start + int(wide[0])
        headless = (
            any(is_figure(grid.cell(top, p)) for p in positions[1:])
            and grid.cell(top, positions[0]) is not None
        )
        before = next(
            (r for r in found if r.positions == positions and top - r.rows.stop == 1), None
        )
        if headless and before:
            before.rows = range(before.rows.start, rows.stop)
        elif rows.stop - top > 1:
            found.append(Region(grid, range(top, rows.stop), positions))
    return sorted(found, key=lambda region: (region.rows[0], region.positions[0]))


def _blocks(filled: Flags, rows: range, positions: range) -> Iterator[tuple[range, range]]:
    """Cut at blank columns and blank rows in turn, until none is left."""
    part = filled[rows.start : rows.stop, positions.start : positions.stop]
    across, down = (
        _runs(np.asarray(part.any(axis=0)), positions.start),
        _runs(np.asarray(part.any(axis=1)), rows.start),
    )
    if (across, down) == ([positions], [rows]):
        yield rows, positions
        return
    for smaller in (
        ((rows, p) for p in across) if across != [positions] else ((r, positions) for r in down)
    ):
        yield from _blocks(filled, *smaller)


def _runs(flags: Flags, offset: int) -> list[range]:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)) + offset
    return [range(start, stop) for start, stop in edges.reshape(-1, 2).tolist()]
