"""What a map shows, as plain arrays, and the layers in which it is drawn."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from numpy.typing import NDArray

from xlrl.basics.arrays import Floats, Ints
from xlrl.report.map.view import Spots


class Role(IntEnum):
    ABSENT = 0
    CUSTOMER = 1
    SITE = 2
    OPENS = 3
    CLOSES = 4
    UNUSED = 5


@dataclass(frozen=True)
class Places:
    """Longitudes and latitudes, or X and Y. A place with NaN for them is left out."""

    east: Floats
    north: Floats
    degrees: bool
    names: NDArray[Any]
    # What the legend calls each. A kind of site has a shape of its own.
    kinds: NDArray[Any]


@dataclass(frozen=True)
class Scene:
    """One map of the places. Lines between the same two are drawn as one."""

    title: str
    # By place: its Role, and for a customer the site whose color it takes, or -1.
    roles: Ints
    site_of: Ints
    # By line.
    origins: Ints
    destinations: Ints
    volumes: Floats


@dataclass(frozen=True)
class Layer:
    """`look` has arguments of Series. A layer without spots is an entry of the legend."""

    name: str
    spots: Spots
    look: dict[str, Any]
