"""Raising the bound by the volume algorithm (Barahona and Anbil, 2000).

It is a subgradient method that steps along an average of the past directions. The same average
of the past designs says how open each site would like to be.
"""

import math

import numpy as np

from xlrl.basics.arrays import Floats
from xlrl.solving.paths.location.problem import Location
from xlrl.solving.paths.location.relaxation import Relaxation, Relaxed

# The share of the newest direction in the average, at least and at most.
_LEAST_SHARE, _MOST_SHARE = 0.04, 0.2
_PATIENCE = 5


def first_multipliers(problem: Location) -> tuple[Floats, Floats]:
    """A start for the multipliers, and the scale on which each of them moves."""
    starts = []
    for market in problem.markets:
        fixed = np.maximum(problem.fixed[market.case, market.sites], 0)
        load = market.load if market.load.any() else np.ones(len(market.load))
        reach = np.clip(market.capacity, load.max(), max(load.sum() / 4, load.max()))
        starts.append((market.cost + (fixed / reach)[:, None] * load).min(axis=0))
    start = np.concatenate([np.zeros(0), *starts])
    typical = max(float(start.mean()) if len(start) else 0.0, 1e-9 * problem.typical)
    rows = len(problem.needed)
    scale = np.concatenate([start + typical / 2, np.full(rows, typical * max(len(start) / 20, 1))])
    return np.concatenate([start, np.zeros(rows)]), scale


class Ascent:
    """`best` is the relaxation at `multipliers`; `openness` is the average design."""

    def __init__(
        self,
        relaxation: Relaxation,
        multipliers: Floats,
        scale: Floats,
        weights: Floats,
        stride: float,
    ) -> None:
        self.relaxation, self.multipliers, self.weights = relaxation, multipliers, weights
        self.scale, self.stride = scale, stride
        self.best = relaxation.solve(multipliers, weights)
        self.direction = self.best.shortfall.copy()
        self.openness = self.best.open.astype(float)
        self.by_case = self.best.by_case
        self._metric = scale.copy()
        for market, span in zip(relaxation.markets, relaxation.spans, strict=True):
            self._metric[span] *= weights[market.case]
        self._count, self._misses = 1, 0

    def step(self, target: float) -> Relaxed | None:
        """One step towards the cost of the best plan; None when there is nowhere to go."""
        rows, best = self.relaxation.rows, self.best
        heading = self.direction.copy()
        heading[rows][(self.multipliers[rows] <= 0) & (heading[rows] < 0)] = 0
        length = float(heading * heading @ self._metric)
        if length <= 1e-18 * self._metric.sum() or self.stride < 1e-5:
            return None
        if math.isinf(target):
            target = best.bound + 0.1 * float(np.abs(self.scale).sum())
        trial = (
            self.multipliers + self.stride * (target - best.bound) / length * self.scale * heading
        )
        np.maximum(trial[rows], 0, out=trial[rows])
        relaxed = self.relaxation.solve(trial, self.weights)
        change = relaxed.shortfall - self.direction
        weighted = change * self._metric
        spread = float(weighted @ change)
        # The share of the new direction that makes the average shortest, within limits.
        share = -float(weighted @ heading) / spread if spread > 0 else _MOST_SHARE
        self._count += 1
        # At first the average is of so few that the newest may count as much as any.
        share = min(max(share, _LEAST_SHARE), max(_MOST_SHARE, 1 / self._count))
        self.direction += share * change
        self.openness += share * (relaxed.open - self.openness)
        self.by_case = self.by_case + share * (relaxed.by_case - self.by_case)
        if relaxed.bound > best.bound:
            self.best, self.multipliers, self._misses = relaxed, trial, 0
            if relaxed.shortfall * self._metric @ heading >= 0:
                self.stride = min(self.stride * 1.5, 1.0)
        else:
            self._misses += 1
            if self._misses % _PATIENCE == 0:
                self.stride *= 0.7
        return relaxed
