"""The language in which every model describes its flows.

A model lists *needs* (a customer's returns of a product) and the *options* that could serve them
(a repair center, or a path through two sites). Needs are rows and options are columns; every
array here broadcasts to that shape, and is for one unit of the need.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.network.network import Network

NO_STOP = -1
Amounts = Floats | float


@dataclass(frozen=True)
class Move:
    """`units` travel one way along a leg."""

    leg: str
    origin: Ints
    destination: Ints
    units: Amounts = 1.0


def round_trip(leg: str, here: Ints, there: Ints, units: Amounts = 1.0) -> list[Move]:
    return [Move(leg, here, there, units), Move(leg, there, here, units)]


@dataclass(frozen=True)
class Charge:
    """Money paid at a node, or earned there if negative."""

    component: str
    node: Ints
    amount: Amounts


@dataclass(frozen=True)
class Feed:
    """Each unit creates `rate` units of an onward need at its last stop."""

    onward: "Routes"
    rate: Amounts = 1.0


@dataclass(frozen=True, eq=False)
class Routes:
    """Needs and the options for them. Onward needs have no `volume`: their feeds make it."""

    # What the needs are, in the planner's words: "returns".
    label: str
    node: Ints
    item: Ints
    volume: Floats | None
    # One line for each stop along the way and one column for each option, padded with NO_STOP.
    stops: Ints
    moves: Sequence[Move] = ()
    charges: Sequence[Charge] = ()
    # Objectives other than cost and emissions.
    scores: Mapping[str, Amounts] = field(default_factory=dict)
    feeds: Sequence[Feed] = ()
    # How much of each stop's capacity one unit of a need takes.
    load: Amounts = 1.0
    allowed: Flags | bool = True
    # The most units that an option takes of a need.
    most: Amounts = np.inf
    # The leg that Max distance and Sourcing apply to.
    customer_leg: str | None = None
    # Under single sourcing, needs with the same group on that leg share their first stop.
    # By default each node and item is a group.
    groups: Ints | None = None
    # An onward need goes the cheapest way, whatever the objective.
    cheapest_only: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.node), self.stops.shape[1]

    @property
    def loads(self) -> Floats:
        return np.broadcast_to(self.load, len(self.node))

    @property
    def last_stops(self) -> Ints:
        return last_stops(self.stops)


def last_stops(stops: Ints) -> Ints:
    return np.asarray(np.where(stops[-1] == NO_STOP, stops[0], stops[-1]))


def onward_needs(network: Network, hubs: Ints, items: Ints | None = None) -> tuple[Ints, Ints]:
    """The nodes and items of one need for each hub and item."""
    items = np.arange(len(network.items)) if items is None else items
    return np.repeat(hubs, len(items)), np.tile(items, len(hubs))
