"""The names on a map, each where it covers no other name and no site."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from xlrl.basics.arrays import Floats
from xlrl.report.layout import Color, Labels
from xlrl.report.map.scene import Layer
from xlrl.report.map.view import Spots, View

# In points, the side of a cell.
_CELL = 2.0
_DIRECTIONS = (1j, 1, -1, -1j, 1 + 1j, -1 + 1j, 1 - 1j, -1 - 1j)
_EMS = (
    dict.fromkeys("ABCDEFGHKNOPQRSTUVXYZ", 0.62)
    | dict.fromkeys("mwMW", 0.85)
    | dict.fromkeys(" .,'-fijlrtI", 0.3)
)
MOST_NAMES, _LONGEST_NAME = 40, 24


@dataclass(frozen=True)
class Name:
    """`marker` is the width and height of what stands at `spot`."""

    text: str
    color: Color
    bold: bool
    spot: complex
    marker: complex


def text_size(text: str, size: float) -> complex:
    """Width and height in points, with the margins of a label. Chinese letters are square."""
    ems = sum(1.0 if letter >= "\u2e80" else _EMS.get(letter, 0.53) for letter in text)
    return complex(ems * size + 5, size * 1.22 + 2)


class Room:
    """The map as a grid of cells. A taken cell cannot be used, and an inked one is better not."""

    def __init__(self, view: View, sites: Spots) -> None:
        self.view, self._sites = view, sites
        self._ink = np.zeros((int(view.width / _CELL) + 1, int(view.height / _CELL) + 1))

    def ink(self, spots: Spots, weight: float) -> None:
        cells = spots[self.view.shows(spots)] / _CELL
        self._ink[cells.real.astype(int), cells.imag.astype(int)] += weight

    def ink_path(self, path: Spots, weight: float) -> None:
        self.ink((path[:-1] + np.linspace(0, 1, 60)[:, None] * np.diff(path)).ravel(), weight)

    def take(self, middle: complex, size: complex) -> None:
        self._ink[self._cells(middle, size)] = np.inf

    def claim(self, name: Name, size: complex, gap: float) -> complex | None:
        """The middle of the best free room of this size, at a gap from the name's marker."""
        best, least = None, np.inf
        reach = (name.marker + size) / 2 + (gap + _CELL) * (1 + 1j)
        for rank, direction in enumerate(_DIRECTIONS):
            # At a corner, the label slides back along the marker so that it stays close.
            across = reach.real - (name.marker.real / 2 if direction.imag else 0)
            middle = name.spot + complex(direction.real * across, direction.imag * reach.imag)
            cost = self._ink[self._cells(middle, size)].sum() + rank + 4 * (rank > 3)
            if (
                cost < least
                and self.view.shows(middle + np.array([size, -size]) / 2).all()
                # Without a line to it, a name seems to belong to the nearest site.
                and (gap or self._is_nearest(name, middle, size))
            ):
                best, least = middle, cost
        if best is not None:
            self.take(best, size)
        return best

    def _is_nearest(self, name: Name, middle: complex, size: complex) -> bool:
        others = self._sites[_distances(self._sites, name.spot, name.marker) > 0]
        return bool(_distances(np.append(others, name.spot), middle, size).argmin() == len(others))

    def _cells(self, middle: complex, size: complex) -> tuple[slice, slice]:
        low, high = (middle - size / 2) / _CELL, (middle + size / 2) / _CELL
        return (
            slice(max(int(low.real), 0), int(high.real) + 1),
            slice(max(int(low.imag), 0), int(high.imag) + 1),
        )


def name_layers(names: Sequence[Name], room: Room) -> Iterator[Layer]:
    """The first names choose first. One that stands apart gets a line to its marker."""
    placed: dict[tuple[Color, bool], list[tuple[complex, str]]] = {}
    leaders = []
    for name in names[:MOST_NAMES]:
        text = " ".join(name.text.split())
        text = text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 1]}…"
        size = text_size(text, 9)
        for gap in (0, 8, 18, 30):
            if (middle := room.claim(name, size, gap)) is not None:
                placed.setdefault((name.color, name.bold), []).append((middle, text))
                if gap:
                    ends = _edge(name.spot, name.marker, middle), _edge(middle, size, name.spot)
                    leaders.append(ends)
                    room.ink_path(np.array(ends), 10)
                break
    if leaders:
        path = room.view.path(*np.array(leaders).T)
        yield Layer("Names", path, {"color": Color.BLACK, "line_width": 0.5})
    for (color, bold), labelled in placed.items():
        middles, texts = zip(*labelled, strict=True)
        labels = Labels(texts, color, bold, on_white=True)
        yield Layer("Names", np.array(middles), {"color": None, "labels": labels})


def _distances(spots: Spots, middle: complex, size: complex) -> Floats:
    """From each spot to a box."""
    away = spots - middle
    across, up = np.abs(away.real) - size.real / 2, np.abs(away.imag) - size.imag / 2
    return np.hypot(np.maximum(across, 0), np.maximum(up, 0))


def _edge(middle: complex, size: complex, target: complex) -> complex:
    """Where the way to the target leaves a box."""
    way = target - middle
    return middle + way / max(abs(way.real) / size.real, abs(way.imag) / size.imag) / 2
