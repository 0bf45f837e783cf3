"""A relaxation of thousands of needs at the cost of hundreds, with a bound that is a little low."""

import math

import numpy as np

from xlrl.basics.arrays import Floats, inner
from xlrl.basics.watch import Watch
from xlrl.lp.clusters import Clusters, clustered
from xlrl.lp.gates import Gates
from xlrl.lp.need_prices import need_prices
from xlrl.lp.program import NO_COLUMN, Role
from xlrl.lp.relaxation import Relaxation, Relaxed, limits_worth


class RoughRelaxation:
    """The clusters' LP gives the values, and the prices of all rows but the needs' own.

    The bound is that of the true program at these prices, so it holds however poor the clusters.
    """

    def __init__(self, clusters: Clusters, gates: Gates, plain: Relaxation) -> None:
        self.clusters, self.plain, self.program = clusters, plain, clusters.program
        self._small, self._gates = Relaxation(clusters.small), gates
        self.simplex = self._small.simplex
        columns = clusters.needs.columns
        self._shares = columns[columns != NO_COLUMN]
        # The gates that needs pass. The first stands for none, and is always open.
        passed = np.where(columns == NO_COLUMN, NO_COLUMN, gates.table[0, columns])
        self._sites = np.union1d(passed, [NO_COLUMN])
        self._site_of = np.searchsorted(self._sites, passed)

    def solve(
        self, cost: Floats, low: Floats, high: Floats, watch: Watch, cutoff: float = math.inf
    ) -> Relaxed:
        clusters = self.clusters
        clusters.catch_up()
        summed = np.bincount(clusters.column_of, cost).astype(float)
        small = self._small.solve(summed, *clusters.bounds(low, high), watch)
        if small.values is None:
            # What clusters cannot do, their needs still might.
            plain = self.plain.solve(cost, low, high, watch, cutoff, lazy_rows=False)
            return Relaxed(plain.bound, plain.reduced, plain.prices)
        values, prices = small.values[clusters.column_of], np.zeros(self.program.height)
        prices[clusters.rows] = small.prices
        prices[clusters.own] = 0.0
        reduced = cost - self.program.matrix.priced(prices, len(cost))
        worth = limits_worth(prices, self.program.row_low, self.program.row_high)
        needs = self._need_prices(reduced, (low, high), values, small.bound - worth)
        prices[clusters.needs.rows], columns = needs, clusters.needs.columns
        reduced[self._shares] -= np.repeat(needs, (columns != NO_COLUMN).sum(axis=1))
        bound = worth + needs.sum() + self._gates.collect(reduced, low, high).least
        return Relaxed(float(bound), reduced, prices, values)

    def _need_prices(
        self, reduced: Floats, bounds: tuple[Floats, Floats], values: Floats, target: float
    ) -> Floats:
        needs, rest = self.clusters.needs, reduced.copy()
        rest[self._shares] = 0.0
        target -= self._gates.collect(rest, *bounds).least
        costs = np.append(0.0, rest[self._sites[1:]])
        low, high, openness = (np.append(1.0, of[self._sites[1:]]) for of in (*bounds, values))
        target += inner(costs, np.where(costs < 0, high, low))
        options = np.where(high[self._site_of] > 0, needs.costs(reduced), np.inf)
        return need_prices(
            options, self._site_of, needs.volumes, costs, (low, high), openness, target
        )


def rough_relaxation(plain: Relaxation, cost: Floats) -> RoughRelaxation | None:
    """Where needs are many and alike, may split, and pass no more than one gate on each way."""
    program = plain.program
    if not program.shares or np.isin(program.roles, (Role.ASSIGNMENT, Role.LINK)).any():
        return None
    shares = np.concatenate([shares.columns for shares in program.shares])
    gates = Gates(program)
    if (gates.table[1:, shares] != NO_COLUMN).any() or (program.high[shares] < 1).any():
        return None
    clusters = clustered(program, cost)
    return RoughRelaxation(clusters, gates, plain) if clusters else None
