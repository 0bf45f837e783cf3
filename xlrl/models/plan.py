"""A design and its flows, with all that follows from them."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from xlrl.basics.arrays import Floats
from xlrl.description.activities import Flow
from xlrl.description.design import Design


@dataclass(frozen=True)
class Plan:
    """Verified and costed."""

    design: Design
    # One for each block of the description.
    flows: tuple[Flow, ...]
    # Each component that is not 0; they add up to the objective Cost.
    costs: dict[str, float]
    objectives: dict[str, float]
    # By node: what it is charged or earns, transport apart.
    node_costs: Floats
    # By node and item.
    throughput: Floats
    # By node, at the size that it has.
    capacity: Floats
    # One row for each leg, origin, destination and item: quantity, distance, cost, emissions.
    lanes: pd.DataFrame
    # The opening and closing costs in full. `costs` has a year's share of them.
    outlay: float
    # The cost of a year, without that share.
    running_cost: float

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
