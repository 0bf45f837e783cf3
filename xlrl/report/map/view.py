"""Which part of the world a map shows, and where on it a place falls.

A spot on the map is a complex number: points from the left edge, plus i times points from the
bottom. A path is an array of spots, in which NaN lifts the pen.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from xlrl.basics.arrays import Flags, Floats

Spots = NDArray[np.complex128]
# In points, around the outermost places: room for their markers and labels.
_MARGIN = 22.0
# In degrees, the view around a network that stands in one place.
_LONE_SPAN = 6.0


@dataclass(frozen=True)
class View:
    """A region is in Lambert's conformal conic projection, the tropics or more in Miller's."""

    degrees: bool
    meridian: float = 0.0
    # The latitude at which the cone touches the globe. Without one, it is a cylinder.
    parallel: float | None = None
    width: float = 0.0
    height: float = 0.0
    middle: complex = 0j
    # Points to a degree of arc, or to a unit of X and Y.
    scale: float = 1.0

    @classmethod
    def around(cls, east: Floats, north: Floats, degrees: bool) -> "View":
        """The projection that suits these places. It cuts the globe where they leave most room."""
        if not degrees:
            return cls(degrees)
        ordered = np.sort(east % 360)
        gaps = np.diff(ordered, append=ordered[0] + 360)
        span = 360 - gaps.max()
        meridian = (ordered[gaps.argmax()] - span / 2 + 180) % 360 - 180
        parallel = (north.min() + north.max()) / 2
        is_region = span < 100 and np.ptp(north) < 60 and abs(parallel) > 10
        return cls(degrees, meridian, float(np.clip(parallel, -80, 80)) if is_region else None)

    def fitted(
        self, east: Floats, north: Floats, width: float, lowest: float, highest: float
    ) -> "View":
        """As high as these places need at this width, within the limits."""
        flat = self._projected(self.turned(east), north)
        across, up = float(np.ptp(flat.real)), float(np.ptp(flat.imag))
        if max(across, up) < 1e-9:
            across = up = _LONE_SPAN
        inner = width - 2 * _MARGIN
        height = min(max(inner * up / max(across, 1e-12) + 4 * _MARGIN, lowest), highest)
        scale = 0.96 / max(across / inner, up / (height - 2 * _MARGIN))
        middle = complex(flat.real.min() + flat.real.max(), flat.imag.min() + flat.imag.max()) / 2
        return replace(self, width=width, height=height, middle=middle, scale=scale)

    def turned(self, east: Floats) -> Floats:
        """Degrees east of the view's meridian, the short way round."""
        return (east - self.meridian + 180) % 360 - 180 if self.degrees else east

    def spots(self, turned: Floats, north: Floats) -> Spots:
        centre = complex(self.width, self.height) / 2
        return (self._projected(turned, north) - self.middle) * self.scale + centre

    def shows(self, spots: Spots) -> Flags:
        x, y = spots.real, spots.imag
        return (x >= 0) & (x <= self.width) & (y >= 0) & (y <= self.height)

    def _projected(self, turned: Floats, north: Floats) -> Spots:
        if not self.degrees:
            return np.asarray(turned + 1j * north, dtype=complex)
        latitude = np.radians(np.clip(north, -89, 89))
        if self.parallel is None:
            up = np.degrees(1.25 * np.arcsinh(np.tan(0.8 * latitude)))
            return np.asarray(turned + 1j * up, dtype=complex)
        touching = np.radians(self.parallel)
        stretch = np.arcsinh(np.tan(touching)) - np.arcsinh(np.tan(latitude))
        unrolled = np.exp(np.sin(touching) * (stretch + 1j * np.radians(turned)))
        return np.asarray(-1j * np.degrees(1 / np.tan(touching)) * unrolled, dtype=complex)

    def path(self, starts: Spots, ends: Spots) -> Spots:
        """What the view shows of these segments, by Liang and Barsky's clipping."""
        step = ends - starts
        enter, leave = np.zeros(len(step)), np.ones(len(step))
        for start, along, size in (
            (starts.real, step.real, self.width),
            (starts.imag, step.imag, self.height),
        ):
            pace = np.where(along == 0, 1e-30, along)
            near, far = -start / pace, (size - start) / pace
            enter = np.maximum(enter, np.minimum(near, far))
            leave = np.minimum(leave, np.maximum(near, far))
        seen = (enter < leave) & (step != 0)
        starts, ends = (starts + enter * step)[seen], (ends - (1 - leave) * step)[seen]
        lifts = np.ones(len(starts), dtype=bool)
        lifts[1:] = starts[1:] != ends[:-1]
        spots = np.column_stack([np.full(len(starts), np.nan), starts, ends])
        return np.asarray(spots[np.column_stack([lifts, lifts, np.ones_like(lifts)])][1:])
