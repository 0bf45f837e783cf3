"""Designs, flows, and the plan that they make together."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from xlrl.basics.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class Design:
    """Which nodes are open, and with how many machines where that is settled."""

    open: Flags
    machines: Mapping[int, int] = field(default_factory=dict)

    @property
    def key(self) -> tuple[bytes, tuple[tuple[int, int], ...]]:
        return self.open.tobytes(), tuple(sorted(self.machines.items()))


@dataclass(frozen=True)
class Flow:
    """One stage's flows: `quantity[k]` of need `need[k]` takes option `option[k]`."""

    need: Ints
    option: Ints
    quantity: Floats

    def pick(self, values: Floats | Ints | Flags | float, shape: tuple[int, int]) -> Floats:
        """A broadcast array's value for each flow."""
        return np.asarray(np.broadcast_to(values, shape)[self.need, self.option])


@dataclass(frozen=True)
class Plan:
    """A design and its flows, verified and costed."""

    design: Design
    flows: tuple[Flow, ...]
    # Each component that is not 0; they add up to the objective Cost.
    costs: dict[str, float]
    objectives: dict[str, float]
    # By node: what it is charged or earns, transport apart.
    node_costs: Floats
    # By node and item.
    throughput: Floats
    # One row for each leg, origin, destination and item: quantity, distance, cost, emissions.
    lanes: pd.DataFrame

    @property
    def cost(self) -> float:
        return self.objectives["Cost"]


@dataclass(frozen=True)
class Exhibit:
    """A table that a model adds to the results. Formats go by column; text columns have none."""

    sheet: str
    title: str
    frame: pd.DataFrame
    formats: Mapping[str, str]
