"""The activities that a formulation needs, one after another, each with the most that it can be."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.description.activities import NO_ROW, Activities, Stock
from xlrl.description.resources import Resource
from xlrl.lp.program import Entries, entries, joined
from xlrl.solving.obvious_choices import ObviousChoices

# A search starts from this many of the cheapest options in each row, and small programs from all.
_LIKELY_OPTIONS, _FEW_ACTIVITIES = 4, 600


@dataclass(frozen=True)
class Listed:
    """One block's part of the list: the activities from number `first` on."""

    index: int
    block: Activities
    rows: Ints
    options: Ints
    first: int

    @property
    def numbers(self) -> Ints:
        return self.first + np.arange(len(self.rows))

    def pick(self, values: NDArray[Any] | float) -> NDArray[Any]:
        return np.asarray(np.broadcast_to(values, self.block.shape)[self.rows, self.options])


class ActivityList:
    """Those that are possible through the `usable` nodes. Entries have their numbers as columns."""

    def __init__(
        self, choices: ObviousChoices, usable: Flags, only: Collection[int] | None = None
    ) -> None:
        self.choices, self.description = choices, choices.description
        self.parts: list[Listed] = []
        likely, self.count = [], 0
        for index, block in enumerate(self.description.blocks):
            if index in choices.choice or (only is not None and index not in only):
                continue
            possible = choices.options.get(index, block.possible) & usable[block.stops].all(axis=0)
            if block.need is None:
                possible &= usable[block.node, None] & (np.minimum(block.bound, block.most) > 0)
            rows, options = np.nonzero(possible)
            self.parts.append(Listed(index, block, rows, options, self.count))
            self.count += len(rows)
            likely.append(self._cheapest(block, possible)[possible])
        self.likely = np.concatenate([np.zeros(0, bool), *likely]) | (self.count < _FEW_ACTIVITIES)
        self.needs = self.gather(lambda b: NO_ROW if b.need is None else b.need[:, None], np.intp)
        self.units = self.gather(
            lambda b: b.bound if b.need is not None else np.minimum(b.bound, b.most)
        )
        self.stocks = self._stock_entries()
        self.draws = {
            resource: joined(self._draws(resource)) for resource in self.description.resources
        }

    def gather(self, of: Callable[[Activities], Any], kind: type = float) -> NDArray[Any]:
        """A broadcast array of each block, for every activity."""
        picked = (part.pick(of(part.block)) for part in self.parts)
        return np.concatenate([np.zeros(0, kind), *picked]).astype(kind, copy=False)

    @property
    def ways(self) -> Ints:
        """A number for each activity, shared by those of the same block, option and item."""
        items, blocks = len(self.description.network.items), len(self.description.blocks)
        numbers = (
            (part.options * items + part.block.item[part.rows]) * blocks + part.index
            for part in self.parts
        )
        return np.concatenate([np.zeros(0, np.intp), *numbers])

    def _cheapest(self, block: Activities, possible: Flags) -> Flags:
        if block.shape[1] <= _LIKELY_OPTIONS or not block.moves:
            return possible
        cost = np.where(possible, self.choices.values(block, "Cost"), np.inf)
        chosen = np.zeros(block.shape, dtype=bool)
        np.put_along_axis(
            chosen, np.argpartition(cost, _LIKELY_OPTIONS)[:, :_LIKELY_OPTIONS], True, 1
        )
        return chosen

    def _stock_entries(self) -> Entries:
        """A row for each stock, node and item at which anything is yielded or consumed."""
        network, stocks, parts = self.description.network, dict[Stock, int](), []
        shape = (len(network) + 1) * len(network.items)
        for part in self.parts:
            for found in (f for f in part.block.yields if f.stock not in self.choices.settled):
                spot = part.pick(found.node) % (len(network) + 1) * len(network.items)
                spot += part.pick(found.item) + stocks.setdefault(found.stock, len(stocks)) * shape
                parts.append(entries(spot, part.numbers, part.pick(found.rate)))
        matrix = joined(parts)
        matrix = matrix.take(matrix.amounts != 0)
        return Entries(np.unique(matrix.rows, return_inverse=True)[1], *matrix[1:])

    def _draws(self, resource: Resource) -> Iterator[Entries]:
        for part in self.parts:
            for draw in (draw for draw in part.block.draws if draw.resource is resource):
                found = entries(part.pick(draw.row), part.numbers, part.pick(draw.amount))
                yield found.take((found.rows != NO_ROW) & (found.amounts != 0))

    def tighten(self, room: dict[Resource, Floats]) -> None:
        """Lower the units of the free activities, by each resource's `room` and by the stocks."""
        if not (free := self.needs == NO_ROW).any():
            return
        most, stocks = self.units.copy(), self.stocks
        for resource, matrix in ((r, self.draws[r]) for r in room):
            if (matrix.amounts > 0).all():
                np.minimum.at(most, matrix.columns, room[resource][matrix.rows] / matrix.amounts)
        side, rates = 2 * stocks.rows + (stocks.amounts > 0), np.abs(stocks.amounts)
        for _ in range(10):
            before = most.copy()
            sums = np.bincount(side, rates * most[stocks.columns], 2 * len(side))
            np.minimum.at(most, stocks.columns, sums[side ^ 1] / rates)
            if np.all(most >= 0.99 * before):
                break
        self.units = np.where(free, np.maximum(most, 0.0), self.units)
