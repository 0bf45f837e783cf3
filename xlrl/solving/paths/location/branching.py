"""Branch and bound on the Lagrangian relaxation."""

import heapq
import math
from dataclasses import dataclass, field, replace

import numpy as np

from xlrl.basics.arrays import Flags, Floats
from xlrl.basics.watch import Watch
from xlrl.lp.answer import Tolerance
from xlrl.solving.criterion import Criterion
from xlrl.solving.paths.incumbent import Incumbent
from xlrl.solving.paths.location.ascent import Ascent, first_multipliers
from xlrl.solving.paths.location.experience import Experience
from xlrl.solving.paths.location.problem import Location
from xlrl.solving.paths.location.relaxation import Relaxation
from xlrl.solving.paths.location.repair import repaired, roundings

_ROOT_STEPS, _NODE_STEPS, _LAP = 1000, 150, 25
# A lap that gains less than this share of the gap is the last: branching gains more.
_SLOW = 0.35
# Many designs of one cost are beyond a bound that is never quite exact; an LP tells them apart.
_TIED_NODES, _TIED = 300, 1e-4
# The bound on a largest regret is weak, and an LP's is not. This many routes pay for one node.
_ROUTES_PER_REGRET_NODE = 30
# On so few routes an LP is quicker than the steps of one node.
_FEW_ROUTES, _SMALL_NODES = 3000, 4


@dataclass(order=True)
class _Node:
    bound: float
    must_open: Flags = field(compare=False)
    may_open: Flags = field(compare=False)
    multipliers: Floats = field(compare=False)
    weights: Floats = field(compare=False)


class Branching:
    """After `run`, the `incumbent` has the best design and `bound` holds for all designs."""

    def __init__(
        self,
        problem: Location,
        criterion: Criterion,
        incumbent: Incumbent,
        tolerance: Tolerance,
        watch: Watch,
        experience: Experience,
    ) -> None:
        self.problem, self.criterion, self.tolerance, self.watch = (
            problem,
            criterion,
            tolerance,
            watch,
        )
        self.incumbent, self.experience = incumbent, experience
        self.queue: list[_Node] = []
        # The lowest bound among the parts of the tree that were given up.
        self.floor = math.inf
        multipliers, self.scale = first_multipliers(problem)
        if (known := experience.best_start(problem)) is not None:
            multipliers = known
        cases = len(problem.constant)
        weights = np.full(cases, 1 / cases) if criterion.weights is None else criterion.weights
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
        return self.tolerance.cutoff(self.incumbent.value)

    def run(self) -> None:
        """It stops short of a proof where the rest is better left to the formulation."""
        self._expand(self.root, _ROOT_STEPS)
        if self.queue and self.incumbent.value == math.inf:
            return
        routes = sum(market.cost.size for market in self.problem.markets)
        tied, patience = 0, _SMALL_NODES if routes < _FEW_ROUTES else math.inf
        if self.criterion.weights is None:
            patience = min(patience, routes / _ROUTES_PER_REGRET_NODE)
        while self.queue and not self.watch.expired() and tied < _TIED_NODES and patience > 0:
            patience -= 1
            self.watch.report(self.incumbent.value, self.bound)
            node = heapq.heappop(self.queue)
            tied += self.incumbent.value - node.bound < _TIED * np.abs(node.multipliers).sum()
            self._expand(node, _NODE_STEPS)

    def _expand(self, node: _Node, steps: int) -> None:
        """Bound the node, fix the sites that its bound decides, and split it on another."""
        while node.bound < self.cutoff:
            free = node.may_open & ~node.must_open
            relaxation = Relaxation(self.problem, node.must_open, node.may_open)
            if relaxation.is_hopeless():
                return
            if not free.any():
                node.bound = max(node.bound, self._consider(node.must_open))
                break
            ascent = self._ascend(relaxation, node, steps)
            if node is self.root:
                self.experience.learn(self.problem, ascent.multipliers, ascent.weights)
            best = ascent.best
            node = replace(
                node,
                bound=max(node.bound, best.bound),
                multipliers=ascent.multipliers,
                weights=ascent.weights,
            )
            if node.bound >= self.cutoff:
                break
            decided = free & (best.if_flipped >= self.cutoff)
            self.floor = min(self.floor, best.if_flipped[decided].min(initial=math.inf))
            node.must_open = node.must_open | (decided & best.open)
            node.may_open = node.may_open & ~(decided & ~best.open)
            if decided.sum() > 0.3 * free.sum():
                continue
            doubt = np.where(free & ~decided, np.minimum(ascent.openness, 1 - ascent.openness), -1)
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
        if self.criterion.weights is not None:
            return ascent
        # The largest regret is at least any weighted mean of regrets: lean towards the largest.
        trial = ascent
        for attempt in range(8 if steps == _ROOT_STEPS else 1):
            if ascent.best.bound >= self.cutoff:
                break
            lead = trial.by_case - trial.by_case.max()
            weights = (
                trial.weights
                * np.exp(lead / (np.abs(lead).max() or 1.0) * 1.5 / (1 + attempt) ** 0.5)
                + 1e-4
            )
            again = Ascent(relaxation, trial.multipliers, self.scale, weights / weights.sum(), 0.1)
            trial = self._climb(again, _NODE_STEPS)
            ascent = max(ascent, trial, key=lambda found: found.best.bound)
        return ascent

    def _climb(self, ascent: Ascent, steps: int) -> Ascent:
        """Step until the bound prunes or decides most sites, or clearly will not."""
        before, relaxation = ascent.best.bound, ascent.relaxation
        free = relaxation.may_open & ~relaxation.must_open
        for step in range(1, steps + 1):
            if ascent.best.bound >= self.cutoff:
                return ascent
            if self.watch.expired() or ascent.step(self.incumbent.value) is None:
                break
            if step % _LAP:
                continue
            gain, before = ascent.best.bound - before, ascent.best.bound
            if steps == _ROOT_STEPS:
                self._round(ascent)
                is_whole = relaxation.may_open is self.root.may_open
                self.watch.report(self.incumbent.value, before if is_whole else None)
            decided = ascent.best.if_flipped[free] >= self.cutoff
            if decided.mean() > 0.5 or gain < _SLOW * (self.cutoff - before) < math.inf:
                break
        self._round(ascent)
        return ascent

    def _round(self, ascent: Ascent) -> None:
        for choice in roundings(ascent):
            for design in repaired(ascent, choice, self.incumbent.value):
                self._consider(design)

    def _consider(self, sites: Flags) -> float:
        bounds, key = self.experience.bounds, sites.tobytes()
        if bounds.get(key, -math.inf) < self.incumbent.value:
            bounds[key] = self.incumbent.consider(self.problem.among_nodes(sites))
        return bounds[key]
