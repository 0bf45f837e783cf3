"""Shores, borders and land for a view, from Natural Earth (see derive_outlines.py)."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from pathlib import Path

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.report.map.view import Spots, View

TABLE = Path(__file__).with_name("outlines.npz")
PER_DEGREE = 250
_MOST_POINTS, _PIXELS_PER_POINT = 1650, 1.5
# In points: smaller wiggles cannot be seen.
_FINEST = 0.3
# In points to a degree. Closer up, the source's 4 km would put a port out at sea.
_CLOSEST, _STATES_FROM = 700.0, 3.0


class Outline(IntEnum):
    STATE = 0
    BORDER = 1
    SHORE = 2


@dataclass(frozen=True)
class Geography:
    paths: dict[Outline, Spots]
    # Pixels, from the top left.
    land: Flags


def geography(view: View) -> Geography | None:
    if not view.degrees or view.scale > _CLOSEST:
        return None
    east, north, detail, line, kind = _table()
    wanted = (detail >= _FINEST / view.scale) & (
        (kind != Outline.STATE) | (view.scale >= _STATES_FROM)
    )
    points, turned, line = _around(view, np.flatnonzero(wanted), east, line)
    spots, detail, kind = view.spots(turned, north[points]), detail[points], kind[points]
    in_view = np.sort(detail[view.shows(spots)])
    if len(in_view) > _MOST_POINTS:
        kept = detail > in_view[-_MOST_POINTS]
        spots, line, kind = spots[kept], line[kept], kind[kept]
    starts = {k: np.flatnonzero((line[:-1] == line[1:]) & (kind[1:] == k)) for k in Outline}
    shores = starts[Outline.SHORE]
    return Geography(
        {k: view.path(spots[first], spots[first + 1]) for k, first in starts.items()},
        _inside(view, spots[shores], spots[shores + 1]),
    )


@cache
def _table() -> tuple[Floats, Floats, Floats, Ints, Ints]:
    """Each point's longitude, latitude, detail in degrees, line, and kind of line."""
    with np.load(TABLE) as table:
        east, north = np.cumsum(table["steps"], axis=1) / PER_DEGREE
        line = np.repeat(np.arange(len(table["lengths"])), table["lengths"])
        return east, north, 2 ** (table["detail"] / 4), line, table["kinds"][line]


def _around(view: View, points: Ints, east: Floats, line: Ints) -> tuple[Ints, Floats, Ints]:
    """Lines repeat with each turn of the globe, so that they run on across the date line."""
    # A cone holds one turn. What lies beyond is pressed to its edge, which keeps shores closed.
    reach = 180 if view.parallel else 30 + view.width / view.scale
    copies = []
    for turn in (-1, 0, 1):
        turned = east[points] + 360 * turn - view.meridian
        near = np.isin(line[points], line[points[np.abs(turned) < reach]], kind="table")
        numbers = 3 * line[points[near]] + turn
        copies.append((points[near], np.clip(turned[near], -reach, reach), numbers))
    points, turned, line = map(np.concatenate, zip(*copies, strict=True))
    return points, turned, line


def _inside(view: View, starts: Spots, ends: Spots) -> Flags:
    """A pixel is land if an odd number of shores cross its row to its left."""
    rows, columns = (round(size * _PIXELS_PER_POINT) for size in (view.height, view.width))
    x0, x1 = (spots.real * columns / view.width for spots in (starts, ends))
    y0, y1 = ((1 - spots.imag / view.height) * rows - 0.5 for spots in (starts, ends))
    first, last = np.sort(np.clip(np.ceil([y0, y1]), 0, rows).astype(int), axis=0)
    counts = last - first
    edge = np.repeat(np.arange(len(counts)), counts)
    row = np.arange(len(edge)) + (first - np.cumsum(counts) + counts)[edge]
    x = x0[edge] + (row - y0[edge]) * (x1 - x0)[edge] / (y1 - y0)[edge]
    crossed = np.zeros((rows, columns + 1), dtype=bool)
    np.logical_xor.at(crossed, (row, np.clip(np.rint(x), 0, columns).astype(int)), True)
    return np.logical_xor.accumulate(crossed, axis=1)[:, :-1]
