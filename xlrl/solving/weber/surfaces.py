"""The plane and the globe, with the few operations that the search needs of either.

Points are the columns of an array. On both surfaces, distance rises with the straight line
between two points, so the nearest is found without any trigonometry.
"""

import math
from dataclasses import dataclass

import numpy as np

from xlrl.basics.arrays import Floats
from xlrl.tables.checking.coordinates import EARTH_RADIUS_KM


def squared_chords(first: Floats, second: Floats) -> Floats:
    """A row for each of the first points, and a column for each of the second."""
    total = np.zeros((first.shape[1], second.shape[1]))
    for down, across in zip(first, second, strict=True):
        step = down[:, None] - across
        total += np.square(step, out=step)
    return total


def lengths(vectors: Floats) -> Floats:
    return np.asarray(np.sqrt(np.square(vectors).sum(axis=0)))


@dataclass(frozen=True)
class Plane:
    """Coordinates are divided by `unit`, a power of two, so that their squares stay in range."""

    unit: float

    @classmethod
    def around(cls, coordinates: Floats) -> "Plane":
        return cls(math.ldexp(0.5, math.frexp(np.abs(coordinates).max(initial=0))[1]))

    def points(self, coordinates: Floats) -> Floats:
        return np.ascontiguousarray(coordinates.T) / self.unit

    def coordinates(self, points: Floats) -> Floats:
        return points.T * self.unit

    def distances(self, squared: Floats) -> Floats:
        return np.asarray(np.sqrt(squared))

    def offsets(self, starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
        """The step from each start to its end, and its length."""
        steps = ends - starts
        return steps, lengths(steps)

    def moved(self, starts: Floats, steps: Floats) -> Floats:
        return starts + steps


class Globe:
    """Points are unit vectors, to which the poles and the date line are nothing special."""

    unit = EARTH_RADIUS_KM

    def points(self, coordinates: Floats) -> Floats:
        east, north = np.radians(coordinates.T)
        return np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])

    def coordinates(self, points: Floats) -> Floats:
        x, y, z = points
        return np.asarray(np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]).T)

    def distances(self, squared: Floats) -> Floats:
        return np.asarray(2 * np.arcsin(np.minimum(np.sqrt(squared) / 2, 1)))

    def offsets(self, starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
        """Steps lie in the plane that touches the globe at their start."""
        chords = ends - starts
        squared = np.square(chords).sum(axis=0)
        headings, arcs = chords + starts * (squared / 2), self.distances(squared)
        return headings * (arcs / np.maximum(lengths(headings), 1e-150)), arcs

    def moved(self, starts: Floats, steps: Floats) -> Floats:
        arcs = lengths(steps)
        ends = starts * np.cos(arcs) + steps * np.sinc(arcs / np.pi)
        return np.asarray(ends / lengths(ends))


Surface = Plane | Globe
