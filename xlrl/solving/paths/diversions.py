"""The LP that relieves full sites. It holds only the diversions that their prices make worthwhile.

Its variables are loads that leave their need's first choice, so a need that stays has no row.
"""

from dataclasses import dataclass

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.basics.watch import Watch
from xlrl.description.activities import Flow
from xlrl.lp.highs import Ending, Simplex
from xlrl.lp.program import entries, joined
from xlrl.solving.paths.path_form import Block, Paths, open_options, option_prices

_NO_ROW = -1


class _Choices:
    """One block's open options, each need's first choice, and the diversions offered so far."""

    def __init__(self, block: Block, opened: Flags, prices: Floats | None) -> None:
        self.block, self.options = block, open_options(block, opened)
        self.extra = block.extra[self.options]
        self.needs = np.arange(len(block.volume))
        self.first = self.priced(prices).argmin(axis=0)
        self.offered = np.zeros(self.extra.shape, dtype=bool)
        self.offered[self.first, self.needs] = True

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


@dataclass(frozen=True)
class _Offer:
    """Diversions of one block that are columns of the LP."""

    choices: _Choices
    columns: Ints
    options: Ints
    needs: Ints


class Diversions:
    """Minimize the cost of diverted load, plus a penalty on what overflows.

    The LP counts load in average needs, and money in what it typically costs to divert one.
    """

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
        count = sum(len(choices.needs) for choices in self.choices)
        total = sum(float(block.load @ block.volume) for block in paths.blocks) or 1.0
        self.load_unit, self.price_unit = (
            total / max(count, 1),
            (paths.detour or paths.typical) / total,
        )
        self._room = (capacity - load)[self.limited] / self.load_unit
        self._slack = 1e-9 * capacity[self.limited] / self.load_unit
        self.overloaded = bool(np.any(self._room < -self._slack))
        self._batch = max(200, count // 8)
        self._lp: Simplex | None = None
        self._offers: list[_Offer] = []
        self._costs, self._values = np.zeros(len(self.limited)), np.zeros(0)
        # The LP's row for each capacity, and for each need that has a diversion.
        self._capacity_rows = np.full(len(capacity), _NO_ROW)
        self._capacity_rows[self.limited] = np.arange(len(self.limited))
        self._need_rows = {c: np.full(len(c.needs), _NO_ROW) for c in self.choices}
        self._height = len(self.limited)

    def widest_spread(self) -> float:
        """The most that one diversion can cost for a unit of load."""
        spreads = [0.0]
        for choices in self.choices:
            load = choices.block.load
            widest = np.where(np.isinf(choices.extra), 0, choices.extra).max(axis=0)
            spreads.append(float((widest[load > 0] / load[load > 0]).max(initial=0)))
        return max(spreads)

    def solve(self, penalty: float, watch: Watch) -> bool:
        """Whether flows were found that fit. They are the cheapest, unless time ran out."""
        lp, count, fits = self._lp or self._start(), len(self.limited), False
        self._costs[:count] = penalty / self.price_unit
        lp.set_costs(self._costs)
        while lp.solve(watch) is Ending.OPTIMAL:
            self._values, duals = lp.solution()
            prices = np.zeros(self.shape).ravel()
            prices[self.limited] = np.maximum(-duals[:count], 0) * self.price_unit
            self.prices = prices.reshape(self.shape)
            fits = bool(np.all(self._values[:count] <= self._slack + 1e-12))
            if not self._offer(lp, below=-1e-10 * self.price_unit):
                break
        return fits

    def _start(self) -> Simplex:
        lp, count = Simplex(), len(self.limited)
        lp.add_rows(np.full(count, -np.inf), self._room)
        overflows = entries(np.arange(count), np.arange(count), -1.0)
        lp.add_columns(np.zeros(count), np.zeros(count), np.full(count, np.inf), overflows)
        self._offer(lp, below=np.inf)
        self._lp = lp
        return lp

    def _offer(self, lp: Simplex, below: float) -> bool:
        """Add the most promising diversions whose loss is below this; False if there are none."""
        found = [choices.best_new(self.prices) for choices in self.choices]
        losses = np.concatenate([loss for _, loss in found])
        losses = np.sort(losses[losses < below])[: self._batch]
        if not len(losses):
            return False
        for choices, (options, loss) in zip(self.choices, found, strict=True):
            if len(needs := np.flatnonzero(loss <= losses[-1])):
                self._add(lp, choices, options[needs], needs)
        return True

    def _add(self, lp: Simplex, choices: _Choices, options: Ints, needs: Ints) -> None:
        """A diversion takes from some capacities, gives back to others, and uses up its need."""
        block, first, columns = choices.block, choices.first[needs], np.arange(len(needs))
        taken, freed = (
            self._capacity_rows[choices.resources(o, needs, self.shape[1])]
            for o in (options, first)
        )
        own = self._rows_for(lp, choices, needs)
        signed = (*((rows, 1.0) for rows in (*taken, own)), *((rows, -1.0) for rows in freed))
        matrix = joined(entries(rows, columns, sign) for rows, sign in signed)
        cost = (choices.extra[options, needs] - choices.extra[first, needs]) / block.load[needs]
        cost /= self.price_unit
        bounds = np.zeros(len(needs)), np.full(len(needs), np.inf)
        lp.add_columns(cost, *bounds, matrix.take(matrix.rows != _NO_ROW).merged())
        choices.offered[options, needs] = True
        self._offers.append(_Offer(choices, len(self._costs) + columns, options, needs))
        self._costs = np.concatenate([self._costs, cost])

    def _rows_for(self, lp: Simplex, choices: _Choices, needs: Ints) -> Ints:
        rows, block = self._need_rows[choices], choices.block
        new = needs[rows[needs] == _NO_ROW]
        lp.add_rows(np.full(len(new), -np.inf), (block.load * block.volume)[new] / self.load_unit)
        rows[new] = self._height + np.arange(len(new))
        self._height += len(new)
        return rows[needs]

    def flows(self) -> dict[int, Flow]:
        """By block, as the last LP that was solved has them."""
        values = np.append(self._values, np.zeros(len(self._costs) - len(self._values)))
        flows = {}
        for choices in self.choices:
            mine = [(o.columns, o.options, o.needs) for o in self._offers if o.choices is choices]
            block, nothing = choices.block, [np.zeros(0, np.intp)] * 3
            columns, options, needs = map(np.concatenate, zip(nothing, *mine, strict=True))
            diverted = np.maximum(values[columns], 0) * self.load_unit / block.load[needs]
            kept = block.volume - np.bincount(needs, diverted, len(block.volume))
            need = np.concatenate([choices.needs, needs])
            option = choices.options[np.concatenate([choices.first, options])]
            quantity = np.concatenate([kept, diverted])
            real = quantity > 1e-12 * block.volume[need]
            flows[block.index] = Flow(need[real], option[real], quantity[real])
        return flows
