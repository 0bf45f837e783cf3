"""Branch and bound on the Lagrangian relaxation."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from xlrl.basics.arrays import Flags, Floats
from xlrl.basics.watch import Watch
from xlrl.lp.answer import Tolerance
from xlrl.solving.aim import Aim
from xlrl.solving.location.ascent import Ascent, first_multipliers
from xlrl.solving.location.incumbent import Incumbent, Pricer
from xlrl.solving.location.problem import Location
from xlrl.solving.location.relaxation import Relaxation

_ROOT_STEPS, _NODE_STEPS, _LAP = 1000, 150, 25
# Many designs of one cost are beyond a bound that is never quite exact; an LP tells them apart.
_TIED_NODES, _TIED = 300, 1e-4
# The bound on a largest regret is weak, and an LP's is not. This many routes pay for one node.
_ROUTES_PER_REGRET_NODE = 30


@dataclass(order=True)
class _Node:
    bound: float
    must_open: Flags = field(compare=False)
    may_open: Flags = field(compare=False)
    multipliers: Floats = field(compare=False)
    weights: Floats = field(compare=False)


class Branching:
    """After `run`, `incumbent` has the best design and `bound` holds for all designs."""

    def __init__(
        self, problem: Location, aim: Aim, price: Pricer, tolerance: Tolerance, watch: Watch
    ) -> None:
        self.problem, self.aim, self.tolerance, self.watch = problem, aim, tolerance, watch
        self.incumbent = Incumbent(price)
        self.queue: list[_Node] = []
        # The lowest bound among the parts of the tree that were given up.
        self.floor = math.inf
        multipliers, self.scale = first_multipliers(problem)
        cases = len(problem.constant)
        weights = np.full(cases, 1 / cases) if aim.weights is None else aim.weights
        # A site that costs nothing and is under no upper limit can only help.
        free = (problem.fixed <= 0).all(axis=0) & (problem.rows >= 0).all(axis=0) & problem.may_open
        self.root = _Node(
            -math.inf, problem.must_open | free, problem.may_open, multipliers, weights
        )

    @property
    def bound(self) -> float:
        return min(self.floor, self.incumbent.value, *(node.bound for node in self.queue[:1]))

    @property
    def cutoff(self) -> float:
        value = self.incumbent.value
        return value - self.tolerance.around(value) if math.isfinite(value) else value

    def run(self, starts: Sequence[Flags]) -> bool:
        """False if the rest is better left to the formulation."""
        for start in starts:
            self.incumbent.consider(start)
        self._expand(self.root, _ROOT_STEPS)
        if self.queue and self.incumbent.open is None:
            return False
        tied, patience = 0, math.inf
        if self.aim.weights is None:
            patience = sum(m.cost.size for m in self.problem.markets) / _ROUTES_PER_REGRET_NODE
        while self.queue and not self.watch.expired() and tied < _TIED_NODES and patience > 0:
            patience -= 1
            self.watch.report(self.incumbent.value, self.bound)
            node = heapq.heappop(self.queue)
            tied += self.incumbent.value - node.bound < _TIED * np.abs(node.multipliers).sum()
            self._expand(node, _NODE_STEPS)
        return self.bound >= self.cutoff or self.watch.expired()

    def _expand(self, node: _Node, steps: int) -> None:
        """Bound the node, fix the sites that its bound decides, and split it on another."""
        while node.bound < self.cutoff:
            free = node.may_open & ~node.must_open
            relaxation = Relaxation(self.problem, node.must_open, node.may_open)
            if relaxation.is_hopeless():
                return
            if not free.any():
                self.incumbent.consider(node.must_open)
                return
            ascent = self._ascend(relaxation, node, steps)
            best = ascent.best
            node = replace(
                node,
                bound=max(node.bound, best.bound),
                multipliers=ascent.multipliers,
                weights=ascent.weights,
            )
            if node.bound >= self.cutoff:
                break
            if_flipped = best.bound + np.abs(best.values)
            decided = free & (if_flipped >= self.cutoff)
            self.floor = min(self.floor, if_flipped[decided].min(initial=math.inf))
            node.must_open = node.must_open | (decided & best.open)
            node.may_open = node.may_open & ~(decided & ~best.open)
            if decided.sum() > 0.3 * free.sum():
                continue
            doubt = np.where(
                free & ~decided, np.minimum(ascent.openness, 0.7 * (1 - ascent.openness)), -1
            )
            site = np.arange(len(free)) == np.argmax(doubt)
            for child in (
                replace(node, must_open=node.must_open | site),
                replace(node, may_open=node.may_open & ~site),
            ):
                heapq.heappush(self.queue, child)
            return
        self.floor = min(self.floor, node.bound)

    def _ascend(self, relaxation: Relaxation, node: _Node, steps: int) -> Ascent:
        ascent = self._climb(
            Ascent(relaxation, node.multipliers, self.scale, node.weights, 0.1), steps
        )
        if self.aim.weights is not None:
            return ascent
        # The largest regret is at least any weighted mean of regrets: lean towards the largest.
        trial = ascent
        for attempt in range(8 if steps == _ROOT_STEPS else 1):
            if ascent.best.bound >= self.cutoff:
                break
            lead = trial.by_case - trial.by_case.max()
            weights = (
                trial.weights
                * np.exp(lead / (np.abs(lead).max() + 1e-12) * 1.5 / (1 + attempt) ** 0.5)
                + 1e-4
            )
            again = Ascent(relaxation, trial.multipliers, self.scale, weights / weights.sum(), 0.1)
            trial = self._climb(again, _NODE_STEPS)
            ascent = max(ascent, trial, key=lambda found: found.best.bound)
        return ascent

    def _climb(self, ascent: Ascent, steps: int) -> Ascent:
        """Step until the bound prunes, or clearly will not."""
        is_root = steps == _ROOT_STEPS
        before = ascent.best.bound
        for step in range(1, steps + 1):
            if ascent.best.bound >= self.cutoff:
                return ascent
            if self.watch.expired() or ascent.step(self.incumbent.value) is None:
                break
            if step % (_LAP * (4 if is_root else 1)) == 0:
                if is_root:
                    self.incumbent.round(ascent)
                    self.watch.report(
                        self.incumbent.value,
                        ascent.best.bound
                        if ascent.relaxation.may_open is self.root.may_open
                        else None,
                    )
                gain, before = ascent.best.bound - before, ascent.best.bound
                if (
                    step > _LAP
                    and gain < (0.02 if is_root else 0.1) * (self.cutoff - before) < math.inf
                ):
                    break
        self.incumbent.round(ascent)
        return ascent
