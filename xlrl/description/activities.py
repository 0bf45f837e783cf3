"""All that can be done with volume, in blocks of rows and options.

Every array of a block broadcasts to (rows, options), and is for one unit of the activity.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.description.resources import Resource

NO_STOP = NO_ROW = -1
Amounts = Floats | float


@dataclass(frozen=True)
class Move:
    """`units` travel one way along a leg. Each counts `size` times in its cost and emissions."""

    leg: str
    origin: Ints
    destination: Ints
    units: Amounts = 1.0
    size: Amounts = 1.0


@dataclass(frozen=True)
class Charge:
    """Money paid at a node, or earned there if negative."""

    component: str
    node: Ints
    amount: Amounts


@dataclass(frozen=True)
class Handling:
    """So many `units` pay a node's Unit cost, at whatever size it has, and earn its revenue."""

    component: str
    node: Ints
    units: Amounts


@dataclass(frozen=True, eq=False)
class Stock:
    """At each node and of each item, as much of this is consumed as is yielded."""

    label: str


@dataclass(frozen=True)
class Yield:
    """`rate` units of a stock arise; or are consumed, if it is negative."""

    stock: Stock
    node: Ints
    item: Ints
    rate: Amounts


@dataclass(frozen=True)
class Draw:
    """An `amount` is taken from a resource's `row`, unless that is NO_ROW."""

    resource: Resource
    row: Ints
    amount: Amounts


@dataclass(frozen=True)
class Flow:
    """What is done of one block: `quantity[k]` of `option[k]` in `row[k]`."""

    row: Ints
    option: Ints
    quantity: Floats

    def pick(self, values: NDArray[Any] | float, shape: tuple[int, int]) -> NDArray[Any]:
        """A broadcast array's value for each flow."""
        return np.asarray(np.broadcast_to(values, shape)[self.row, self.option])


NO_FLOW = Flow(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))


@dataclass(frozen=True, eq=False)
class Activities:
    """A block of activities. Each row is about one node and one item."""

    # In the planner's words: "returns".
    label: str
    node: Ints
    item: Ints
    # The need that each row helps to meet, and that need's volume. None if the rows meet none.
    need: Ints | None
    volume: Floats | None
    # A line for each stop along the way and a column for each option, padded with NO_STOP.
    # Each stop must be open, and counts the row's `load` as throughput.
    stops: Ints
    load: Floats
    # Infinite where the activity is impossible.
    cost: Floats
    scores: Mapping[str, Amounts]
    # What the cost is made of. The accounts add these up again from the tables.
    moves: Sequence[Move]
    charges: Sequence[Charge | Handling]
    yields: Sequence[Yield]
    draws: Sequence[Draw]
    # A limit that the planner set, and one that follows from the volumes.
    most: Amounts
    bound: Amounts
    allowed: Flags | bool
    # The row of Volumes that speaks for each need, or -1.
    volume_rows: Ints | None = None
    # The leg that touches the customer, how far a unit goes on it, and whether that is too far.
    customer_leg: str | None = None
    distance: Floats | None = None
    too_far: Flags | None = None
    # Under single sourcing: the rows with one number, in any block, share their first stop.
    groups: Ints | None = None
    # Each first stop works with a single second stop.
    paired: bool = False
    # The stock whose places the rows are, and which they use up one for one.
    onward_of: Stock | None = None
    # Such a row goes the cheapest way, whatever the objective.
    cheapest_only: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.node), self.stops.shape[1]

    @property
    def possible(self) -> Flags:
        return np.isfinite(self.cost)

    @property
    def last_stops(self) -> Ints:
        return last_stops(self.stops)

    def values(self, objective: str) -> Floats:
        """What one unit of each activity adds to an objective."""
        own = self.cost if objective == "Cost" else self.scores.get(objective, 0.0)
        return np.broadcast_to(own, self.shape)


def last_stops(stops: Ints) -> Ints:
    """Each option's last stop that is one."""
    count = np.maximum((stops != NO_STOP).sum(axis=0), 1)
    return np.asarray(stops[count - 1, np.arange(stops.shape[1])])
