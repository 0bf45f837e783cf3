"""Onward needs with one obvious option need no variables: their cost joins that of their feed."""

from collections.abc import Collection, Mapping

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.description.activities import NO_FLOW, Activities, Flow, Stock
from xlrl.description.description import Description


class ObviousChoices:
    """By block: the `choice` in each row of a settled one, the `options` left of other onward ones.

    Only a block that ends a route at a node that is always there is looked at.
    """

    def __init__(self, description: Description, objectives: Collection[str] = ("Cost",)) -> None:
        self.description, self.objectives = description, objectives
        self.choice: dict[int, Ints] = {}
        self.options: dict[int, Flags] = {}
        self.settled: dict[Stock, int] = {}
        facility = np.append(description.network.is_facility, False)
        for index, block in enumerate(description.blocks):
            if not block.onward_of or len(block.yields) > 1 or facility[block.stops].any():
                continue
            limited = description.limited(block)
            keep = _worth_keeping(block, limited, objectives)
            if keep.size and keep.sum(axis=1).max() <= 1 and not (keep & limited).any():
                self.choice[index], self.settled[block.onward_of] = keep.argmax(axis=1), index
            else:
                self.options[index] = keep

    def values(self, block: Activities, objective: str) -> Floats:
        """What one unit of each activity adds to an objective, settled onward needs included."""
        values = block.values(objective)
        for stock, index in self.settled.items():
            if any(found.stock is stock for found in block.yields):
                onward, choice = self.description.blocks[index], self.choice[index]
                chosen = onward.values(objective)[np.arange(len(choice)), choice]
                values = values + self.fed(block, onward, chosen)
        return values

    def fed(self, block: Activities, onward: Activities, by_row: Floats) -> Floats:
        """A value for each onward need, as the amount for one unit of each feeding activity."""
        table, total = self._table(), np.zeros(block.shape)
        table[onward.node, onward.item] = np.where(np.isfinite(by_row), by_row, 0.0)
        for found in (found for found in block.yields if found.stock is onward.onward_of):
            total += table[found.node, found.item] * found.rate
        return total

    def _table(self) -> Floats:
        network = self.description.network
        return np.zeros((len(network) + 1, len(network.items)))

    def complete(self, flows: Mapping[int, Flow]) -> tuple[Flow, ...]:
        """A flow for every block, given those of the blocks that are not settled."""
        blocks, every = self.description.blocks, dict(flows)
        for stock, index in self.settled.items():
            arising = self._table()
            for block, flow in ((blocks[feeder], flow) for feeder, flow in flows.items()):
                for found in (found for found in block.yields if found.stock is stock):
                    node, item, rate = (
                        flow.pick(values, block.shape)
                        for values in (found.node, found.item, found.rate)
                    )
                    np.add.at(arising, (node, item), flow.quantity * rate)
            volume = arising[blocks[index].node, blocks[index].item]
            rows = np.flatnonzero(volume)
            every[index] = Flow(rows, self.choice[index][rows], volume[rows])
        return tuple(every.get(index, NO_FLOW) for index in range(len(blocks)))


def _worth_keeping(block: Activities, limited: Flags, objectives: Collection[str]) -> Flags:
    """The options that no unlimited option beats or equals on every objective."""
    others = [name for name in objectives if name in block.scores and not block.cheapest_only]
    if len(others) > 1:
        return block.possible
    cost, possible = block.cost, block.possible
    second = block.values(others[0]) if others else np.zeros(block.shape)
    rival = possible & ~limited
    keep, lowest = np.zeros_like(possible), np.full(len(cost), np.inf)
    rows = np.arange(len(cost))
    for option in np.lexsort((~rival, block.values("Emissions"), second, cost), axis=1).T:
        level = second[rows, option]
        keep[rows, option] = possible[rows, option] & (level < lowest)
        lowest = np.where(rival[rows, option], np.minimum(lowest, level), lowest)
    return keep
