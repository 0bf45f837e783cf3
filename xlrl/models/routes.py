"""The language in which a model says what can be done with volume.

A model lists *needs* (a customer's returns of a product) and the *options* that could serve them
(a repair center, or a path through two sites). Needs are rows and options are columns; every
array here broadcasts to that shape, and is for one unit of the need.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.description.activities import NO_STOP, Amounts, Charge, Draw, Handling, Move, Yield
from xlrl.network.network import Network

__all__ = ["NO_STOP", "Charge", "Feed", "Move", "Routes", "onward_needs", "round_trip"]


def round_trip(leg: str, here: Ints, there: Ints, units: Amounts = 1.0) -> list[Move]:
    return [Move(leg, here, there, units), Move(leg, there, here, units)]


@dataclass(frozen=True)
class Feed:
    """Each unit of a need creates `rate` units of an onward need at its last stop."""

    onward: "Routes"
    rate: Amounts = 1.0


@dataclass(frozen=True, eq=False)
class Routes:
    """Needs and the options for them.

    Rows without a `volume` are onward needs, which their feeds make; or else they are free
    activities, tied to the others by their `yields`, and then they need a `bound`.
    """

    # What the needs are, in the planner's words: "returns".
    label: str
    node: Ints
    item: Ints
    volume: Floats | None
    # One line for each stop along the way and one column for each option, padded with NO_STOP.
    stops: Ints
    moves: Sequence[Move] = ()
    charges: Sequence[Charge | Handling] = ()
    # Objectives other than cost, emissions and distance.
    scores: Mapping[str, Amounts] = field(default_factory=dict)
    feeds: Sequence[Feed] = ()
    # By row: how much of each stop's capacity one unit takes.
    load: Amounts = 1.0
    allowed: Flags | bool = True
    # The most units that an option takes of a need.
    most: Amounts = np.inf
    # The leg that Max distance, Sourcing and Service apply to.
    customer_leg: str | None = None
    # Under single sourcing, needs with the same label and group share their first stop.
    # By default each node and item is a group.
    groups: Ints | None = None
    # An onward need goes the cheapest way, whatever the objective.
    cheapest_only: bool = False
    # Each first stop works with a single second stop.
    paired: bool = False
    yields: Sequence[Yield] = ()
    draws: Sequence[Draw] = ()
    bound: Amounts = np.inf
    # The row of Volumes that speaks for each need. By default it is that of its node and item.
    rows: Ints | None = None
    # In place of the label, for the groups of single sourcing.
    sourced_with: str | None = None

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.node), self.stops.shape[1]


def onward_needs(network: Network, hubs: Ints, items: Ints | None = None) -> tuple[Ints, Ints]:
    """The nodes and items of one need for each hub and item."""
    items = np.arange(len(network.items)) if items is None else items
    return np.repeat(hubs, len(items)), np.tile(items, len(hubs))
