"""The least and the most that each process and leg can do in all, from the volumes and yields.

These bound every flow, so that the formulation needs no arbitrary large number.
"""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from xlrl.basics.arrays import Floats
from xlrl.basics.watch import Watch
from xlrl.description.sites import Sites
from xlrl.lp.highs import Ending, Simplex
from xlrl.lp.program import entries, joined
from xlrl.models.custom.chain import Chain, Haul, Process


class Totals:
    """A small linear program with a column for each process and haul, and no capacities."""

    def __init__(self, chain: Chain, sites: Sites) -> None:
        self.chain, self.sites, network = chain, sites, chain.network
        self.steps: list[Process | Haul] = [*chain.processes, *chain.hauls]
        rows: dict[tuple[str, str, int], int] = {}
        parts = [
            entries(rows.setdefault(key, len(rows)), column, rate)
            for column, step in enumerate(self.steps)
            for key, rate in _effects(step)
        ]
        volumes = [amount for amount, _ in (*chain.returns.values(), *chain.demand.values())]
        self._unit = sum(volumes) or 1.0
        low, high = np.zeros((2, len(rows)))
        table = network.inputs["Volumes"]
        for side, column, sign in (("out", "Returns", -1), ("in", "Demand", 1)):
            found = network.volumes(table[column])
            keys = zip(network.types[found.node], found.item.tolist(), strict=True)
            at = np.array([rows.get((side, *key), -1) for key in keys], dtype=np.intp)
            amounts, optional = found.amount / self._unit, table.filled("Unserved cost")[found.rows]
            least, most = (high, low) if sign < 0 else (low, high)
            np.add.at(least, at[at >= 0], (sign * amounts * ~optional)[at >= 0])
            np.add.at(most, at[at >= 0], sign * amounts[at >= 0])
        self._rows, self._bounds, self._effects = rows, (low, high), joined(parts)
        self._simplex, count = Simplex(), len(self.steps)
        self._simplex.add_rows(low, high)
        self._simplex.add_columns(
            np.zeros(count), np.zeros(count), np.full(count, np.inf), self._effects
        )
        self.balances = self._extreme(np.zeros(count)) is not None
        self.endless = False

    def _extreme(self, cost: Floats) -> float | None:
        self._simplex.set_costs(cost)
        if self._simplex.solve(Watch()) is not Ending.OPTIMAL:
            return None
        return float(cost @ self._simplex.solution()[0]) * self._unit if len(cost) else 0.0

    def least(self, steps: Iterable[Process | Haul]) -> float:
        chosen = set(steps)
        total = self._extreme(np.array([float(step in chosen) for step in self.steps]))
        return total if total and total > 1e-9 * self._unit else 0.0

    def most(self, step: Process | Haul) -> float:
        if (total := self._extreme(-np.array([float(s == step) for s in self.steps]))) is not None:
            return -total if -total > 1e-12 * self._unit else 0.0
        self.endless |= self.balances
        return self._most_worthwhile()

    def shortfalls(self) -> Iterator[tuple[str, str, int, float]]:
        """The least volume to give up for the rest to balance: column, type, item and amount."""
        spots = [key for key in self._rows if key[1] in self.chain.customer_types]
        rows, count = np.array([self._rows[key] for key in spots], np.intp), len(self.steps)
        signs = np.array([-1.0 if side == "out" else 1.0 for side, _, _ in spots])
        slack = entries(rows, count + np.arange(len(spots)), signs)
        cost, simplex = np.repeat([0.0, 1.0], [count, len(spots)]), Simplex()
        simplex.add_rows(*self._bounds)
        simplex.add_columns(cost, 0 * cost, cost + np.inf, joined([self._effects, slack]))
        simplex.solve(Watch())
        for (side, kind, item), short in zip(spots, simplex.solution()[0][count:], strict=True):
            if short > 1e-10:
                yield "Returns" if side == "out" else "Demand", kind, item, short * self._unit

    def _most_worthwhile(self) -> float:
        """For a chain from a source to an end of the line, which no customer's volume limits.

        Without profit that has no limit, each unit is there for a volume, a capacity or a minimum,
        and is at most that times the widest ratio of each process on its way.
        """
        network, sites = self.chain.network, self.sites
        sizes = [sites.sizes(node) for node in network.facilities.tolist()]
        anchors = self._unit + sum(
            max(size.capacity if size.capacity < math.inf else size.minimum for size in own)
            for own in sizes
        )
        anchors += float(network.item_capacity[np.isfinite(network.item_capacity)].sum())
        for process in self.chain.typed:
            rates = [1.0, *process.takes.values(), *process.gives.values()]
            anchors *= max(rates) / min(rates)
        return anchors


def _effects(step: Process | Haul) -> Iterable[tuple[tuple[str, str, int], float]]:
    if isinstance(step, Haul):
        return [(("out", step.origin, step.item), -1.0), (("in", step.end, step.item), 1.0)]
    return [
        *((("in", step.kind, item), -rate) for item, rate in step.takes.items()),
        *((("out", step.kind, item), rate) for item, rate in step.gives.items()),
    ]
