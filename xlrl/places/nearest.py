"""The town that a point is in or near."""

from collections.abc import Iterable

import numpy as np

from xlrl.basics.arrays import Floats
from xlrl.places.index import Town, world

_KM_PER_DEGREE = 111.195
_PEOPLE_PER_KM2 = 8000


def nearest_towns(latitudes: Iterable[float], longitudes: Iterable[float]) -> list[Town]:
    """A point within a city's likely extent is named after the city, not after its district."""
    index, towns = world(), []
    extents = np.sqrt(index.populations / (np.pi * _PEOPLE_PER_KM2))
    directions = _directions(index.latitudes, index.longitudes)
    inside = np.cos(np.radians(extents / _KM_PER_DEGREE))
    for latitude, longitude in zip(latitudes, longitudes, strict=True):
        closeness = directions @ _directions(latitude, longitude)
        around = closeness > inside
        towns.append(index.town(int(np.argmax(around if around.any() else closeness))))
    return towns


def _directions(latitudes: Floats | float, longitudes: Floats | float) -> Floats:
    north, east = np.radians(latitudes), np.radians(longitudes)
    return np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]).T
