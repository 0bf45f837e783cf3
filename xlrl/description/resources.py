"""Things that there is only so much of, and rules that tie the sites together."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from xlrl.basics.arrays import Floats, Ints
from xlrl.basics.problems import Problem
from xlrl.description.design import Size

NO_SITE = -1
# What kind of thing a planner would have to change for a limit to give way.
Kind = Literal["siting", "capacity", "minimum", "service"]
CAPACITY, ITEM_CAPACITY = "capacity", "capacity for a product"


def _nothing(size: Size) -> float:
    return 0.0


@dataclass(frozen=True, eq=False)
class Resource:
    """In each row, Σ draws ≤ limit. A minimum is a limit on negative draws.

    A row that belongs to one of the `sites` has its limit, plus the `supply` of the site's size,
    only while that site is open.
    """

    name: str
    kind: Kind
    limit: Floats
    sites: Ints
    # From a row and the amount by which it falls short, to what to tell the planner.
    explain: Callable[[int, float], Problem]
    supply: Callable[[Size], float] = _nothing
    # Of two limits that could give way, the one that weighs less does.
    weight: float = 1.0


@dataclass(frozen=True)
class Quota:
    """Σ amount(size) over the open `nodes` ≤ limit."""

    nodes: Ints
    amount: Callable[[Size], float]
    limit: float
    kind: Kind
    explain: Callable[[float], Problem]


@dataclass(frozen=True)
class Cover:
    """Σ supply(size) over the open `nodes` ≥ least. It follows from the flows, and tightens."""

    nodes: Ints
    supply: Callable[[Size], float]
    least: float


@dataclass(frozen=True)
class Saving:
    """Earned when `node` and at least one of `partners` are open."""

    node: int
    partners: Ints
    amount: float
