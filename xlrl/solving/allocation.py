"""The cheapest flows through a given design.

Each need takes its cheapest open option. Only if that breaks a capacity is there an LP, and it
holds only the diversions that the capacities' prices make worthwhile (column generation).
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.lp.highs import Highs
from xlrl.models.plan import Flow
from xlrl.models.routes import last_stops
from xlrl.solving.paths import Block, Paths, open_options, option_prices


@dataclass(frozen=True)
class Allocation:
    """With an infinite cost there are no flows, and any `prices` prove that capacity is short."""

    cost: float
    flows: dict[int, Flow]
    # In the shape of Paths.capacity; None where no capacity binds.
    prices: Floats | None = None


def uncapacitated_cost(paths: Paths, opened: Flags) -> float:
    """A quick bound on `allocate`."""
    cost = paths.design_cost(opened)
    for block in paths.blocks:
        extra = block.extra[open_options(block, opened)]
        cost += float(extra.min(axis=0, initial=np.inf) @ block.volume)
    return cost


def allocate(paths: Paths, opened: Flags, guess: Floats | None = None) -> Allocation:
    """`guess` is prices that suited a similar design; they only save time."""
    if math.isinf(cost := uncapacitated_cost(paths, opened)):
        return Allocation(math.inf, {})
    direct = _Diversions(paths, opened, None)
    if not direct.overloaded:
        return Allocation(cost, direct.flows(np.zeros(0)))
    if (proof := _plain_shortage(paths, opened)) is not None:
        return Allocation(math.inf, {}, proof)
    problem = direct if guess is None else _Diversions(paths, opened, guess)
    penalty = problem.widest_spread() * 4 + 1
    while (found := problem.solve(penalty)) is None:
        shortage = _Diversions(free_of_cost(paths), opened, None)
        if shortage.overloaded and shortage.solve(1.0) is None:
            return Allocation(math.inf, {}, shortage.prices)
        penalty *= 100
    flows = problem.flows(found)
    cost = paths.design_cost(opened)
    for block in paths.blocks:
        flow = flows[block.stage]
        cost += float(block.extra[flow.option, flow.need] @ flow.quantity)
    return Allocation(cost, flows, problem.prices)


def _plain_shortage(paths: Paths, opened: Flags) -> Floats | None:
    """Prices that prove it, if all routes' last stops together are too small. An LP is slow to."""
    ends, load = np.zeros(len(opened), dtype=bool), np.zeros(paths.capacity.shape[1])
    for block in paths.blocks:
        ends[last_stops(block.stops)] = True
        np.add.at(load, block.item, block.load * block.volume)
    load[-1] = load.sum()
    lacking = 1 - (paths.capacity[:-1][ends & opened].sum(axis=0) + 1e-3) / np.maximum(load, 1e-9)
    if lacking.max() < 1e-6:
        return None
    prices = np.zeros(paths.capacity.shape)
    prices[np.flatnonzero(ends), np.argmax(lacking)] = 1.0
    return prices


def free_of_cost(paths: Paths) -> Paths:
    """The same options at no cost, to ask only whether the volume fits."""
    blocks = (replace(b, extra=np.where(np.isinf(b.extra), np.inf, 0.0)) for b in paths.blocks)
    return replace(paths, blocks=tuple(blocks))


class _Choices:
    """One block's open options, each need's first choice, and the diversions offered so far."""

    def __init__(self, block: Block, opened: Flags, prices: Floats | None) -> None:
        self.block, self.options = block, open_options(block, opened)
        self.extra = block.extra[self.options]
        self.needs = np.arange(len(block.volume))
        self.first = self.priced(prices).argmin(axis=0)
        self.offered = np.zeros(self.extra.shape, dtype=bool)
        self.offered[self.first, self.needs] = True
        self.lp_row = np.full(len(self.needs), -1)
        self.columns: list[tuple[Ints, Ints, Ints]] = []

    def priced(self, prices: Floats | None) -> Floats:
        if prices is None:
            return self.extra
        return self.extra + option_prices(self.block, prices, self.options)

    def resources(self, options: Ints, needs: Ints, width: int) -> Ints:
        """The positions in the flattened capacities that these choices draw on."""
        stops = self.block.stops[:, self.options[options]]
        starts = stops * width  # NO_STOP counts back to the spare last line
        return np.concatenate([starts + self.block.item[needs], starts + width - 1])

    def best_new(self, prices: Floats | None) -> tuple[Ints, Floats]:
        """Each need's best option not yet offered, and its loss against those that are."""
        priced = self.priced(prices)
        fresh = np.where(self.offered, np.inf, priced)
        option = fresh.argmin(axis=0)
        loss = fresh[option, self.needs] - np.where(self.offered, priced, np.inf).min(axis=0)
        movable = self.block.load > 0
        return option, np.where(movable, loss / np.where(movable, self.block.load, 1), np.inf)


class _Diversions:
    """Minimize the cost of load diverted from first choices, plus a penalty on what overflows."""

    def __init__(self, paths: Paths, opened: Flags, guess: Floats | None) -> None:
        self.shape, self.prices = paths.capacity.shape, guess
        self.choices = [_Choices(block, opened, guess) for block in paths.blocks]
        capacity, load = paths.capacity.ravel(), np.zeros(paths.capacity.size)
        for choices in self.choices:
            for resources in choices.resources(choices.first, choices.needs, self.shape[1]):
                np.add.at(load, resources, choices.block.load * choices.block.volume)
        self.limited = np.flatnonzero(
            np.isfinite(capacity) & np.repeat([*opened, False], self.shape[1])
        )
        self.room = (capacity - load)[self.limited]
        self.slack = 1e-9 * capacity[self.limited] + 1e-7
        self.overloaded = bool(np.any(self.room < -self.slack))
        self.lp_row = np.full(len(capacity), -1)
        self.lp_row[self.limited] = np.arange(len(self.limited))
        self.batch = max(200, sum(len(choices.needs) for choices in self.choices) // 8)
        self.lp: Highs | None = None
        self.rows = len(self.limited)
        self.costs = np.zeros(len(self.limited))

    def widest_spread(self) -> float:
        """The most that one diversion can cost for a unit of load."""
        spreads = [0.0]
        for choices in self.choices:
            load = choices.block.load
            widest = np.where(np.isinf(choices.extra), 0, choices.extra).max(axis=0)
            spreads.append(float((widest[load > 0] / load[load > 0]).max(initial=0)))
        return max(spreads)

    def solve(self, penalty: float) -> Floats | None:
        """The LP's values, or None if some load overflows at this penalty."""
        count = len(self.limited)
        if self.lp is None:
            self.lp = Highs()
            self.lp.add_rows(np.full(count, -np.inf), self.room)
            overflows = np.arange(count), np.arange(count), -np.ones(count)
            self.lp.add_columns(np.zeros(count), np.zeros(count), np.full(count, np.inf), overflows)
            self._offer(self.lp, below=np.inf)
        self.costs[:count] = penalty
        self.lp.set_objective(self.costs)
        while True:
            values, duals = self.lp.solve_small()
            prices = np.zeros(self.shape).ravel()
            prices[self.limited] = np.maximum(-duals[:count], 0)
            self.prices = prices.reshape(self.shape)
            if not self._offer(self.lp, below=-1e-12 * penalty):
                return None if np.any(values[:count] > self.slack) else values

    def _offer(self, lp: Highs, below: float) -> bool:
        """Add the most promising diversions whose loss is below this; False if there are none."""
        found = [choices.best_new(self.prices) for choices in self.choices]
        losses = np.concatenate([loss for _, loss in found])
        losses = np.sort(losses[losses < below])[: self.batch]
        if not len(losses):
            return False
        for choices, (options, loss) in zip(self.choices, found, strict=True):
            if len(needs := np.flatnonzero(loss <= losses[-1])):
                self._add(lp, choices, options[needs], needs)
        return True

    def _add(self, lp: Highs, choices: _Choices, options: Ints, needs: Ints) -> None:
        block, first = choices.block, choices.first[needs]
        new = needs[choices.lp_row[needs] < 0]
        lp.add_rows(np.full(len(new), -np.inf), (block.load * block.volume)[new])
        choices.lp_row[new] = self.rows + np.arange(len(new))
        self.rows += len(new)
        taken, freed = (
            self.lp_row[choices.resources(o, needs, self.shape[1])] for o in (options, first)
        )
        both = taken[:, None] == freed[None]
        rows = np.vstack(
            [
                np.where(both.any(axis=1), -1, taken),
                np.where(both.any(axis=0), -1, freed),
                choices.lp_row[needs],
            ]
        ).T
        signs = np.broadcast_to([1.0] * len(taken) + [-1.0] * len(freed) + [1.0], rows.shape)
        starts = np.concatenate([[0], np.cumsum((rows >= 0).sum(axis=1))[:-1]])
        cost = (choices.extra[options, needs] - choices.extra[first, needs]) / block.load[needs]
        entries = starts, rows[rows >= 0], signs[rows >= 0]
        lp.add_columns(cost, np.zeros(len(needs)), np.full(len(needs), np.inf), entries)
        choices.offered[options, needs] = True
        choices.columns.append((len(self.costs) + np.arange(len(needs)), options, needs))
        self.costs = np.concatenate([self.costs, cost])

    def flows(self, values: Floats) -> dict[int, Flow]:
        flows = {}
        for choices in self.choices:
            block, empty = choices.block, [np.zeros(0, np.intp)] * 3
            columns, options, needs = map(np.concatenate, zip(empty, *choices.columns, strict=True))
            diverted = np.maximum(values[columns], 0) / block.load[needs]
            kept = block.volume - np.bincount(needs, diverted, len(block.volume))
            need, option = (
                np.concatenate([choices.needs, needs]),
                np.concatenate([choices.first, options]),
            )
            quantity = np.concatenate([kept, diverted])
            real = quantity > 1e-10 * block.volume[need]
            flows[block.stage] = Flow(need[real], choices.options[option[real]], quantity[real])
        return flows
