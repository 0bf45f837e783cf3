"""Minimizing over a program, with a result that does not depend on its units or its constants."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlrl.basics.arrays import Floats, inner
from xlrl.basics.watch import Watch
from xlrl.lp.answer import Answer, Tolerance
from xlrl.lp.branch_and_bound import BranchAndBound, Node
from xlrl.lp.compat import HIGHS, solve_with
from xlrl.lp.mip import mip_of
from xlrl.lp.mip_process import search_watched
from xlrl.lp.objective import SIZE, WIDEST, Objective, without_constants
from xlrl.lp.program import Linear, Program, dot
from xlrl.lp.pseudocosts import Pseudocosts
from xlrl.lp.relaxation import Relaxation

# An objective that is held may drift by this share of what can change. With split flows, any
# more would let the next objective gain noticeably at its expense.
HELD = 1e-9
# A unit is good if it is within this factor of the one that the answer calls for.
_LEEWAY = 300


@dataclass(frozen=True)
class Solved(Answer):
    """`near` holds all designs that may be as good, where the search can tell."""

    near: Sequence[Node] | None = None
    proven: bool = False


class Solver:
    """One program, minimized any number of times. Each solve builds on those before.

    Without `own_search`, or with another solver's `name`, that solver gets the whole program.
    """

    def __init__(self, program: Program, name: str = HIGHS, own_search: bool = True) -> None:
        self.program, self.name = program, name
        self.own_search = own_search and name == HIGHS
        self.relaxation = Relaxation(program)
        # Kept free of lazy rows, and so quick, for the flows of settled designs.
        self.plain_relaxation = Relaxation(program)
        self._sizes: dict[int, float] = {}
        self._pseudocosts: dict[int, Pseudocosts] = {}

    def objective(self, given: Linear, watch: Watch) -> Objective:
        return without_constants(given, self.relaxation, watch)

    def tame(self, objective: Objective, size: float) -> Linear:
        """The objective for use in a row whose limit is about `size` above the floor."""
        cost, constant = objective.capped(self.program, size * WIDEST)
        used = np.flatnonzero(cost)
        return dot(used, cost[used]) + constant

    def minimize(
        self,
        objective: Objective,
        watch: Watch,
        tolerance: Tolerance,
        starts: Sequence[Floats] = (),
        fixed: Mapping[int, float] | None = None,
        among: Sequence[Node] | None = None,
        below: float = math.inf,
    ) -> Solved:
        """A start is either feasible as it stands, or a design with NaN for all else.

        No effort is spent on values of `below` or more.
        """
        if objective.floor == math.inf:
            return Solved(bound=math.inf)
        low, high = self.program.low.copy(), self.program.high.copy()
        for column, value in (fixed or {}).items():
            low[column], high[column] = max(value, low[column]), min(value, high[column])
        if np.any(low > high):
            return Solved(bound=math.inf)
        tolerance = replace(tolerance, absolute=max(tolerance.absolute, objective.noise))
        starts = [np.append(s, np.full(len(low) - len(s), np.nan)) for s in starts]
        best, near = Answer(bound=objective.floor), None
        size, widest = self._sizes.get(id(objective), objective.typical), WIDEST
        for _ in range(8):
            attempt = _Attempt(self, objective, size, widest, (low, high), tolerance)
            found, near = attempt.run(starts, among, below, watch)
            best = best.improved_by(replace(found, bound=-math.inf))
            above = best.objective - objective.floor
            # A solver that saw the differences only as rounding errors has proven nothing.
            suited = best.values is None or max(above, tolerance.absolute * 1e6) > size / _LEEWAY
            best = best.improved_by(Answer(bound=found.bound)) if suited else best
            if (
                best.values is None
                or best.bound >= below
                or watch.expired()
                or tolerance.proves(best.objective, best.bound)
            ):
                break
            if suited and not attempt.understates(found):
                break
            starts = [best.values]
            size, widest = (size, widest * 1e3) if suited and above < size * 10 else (above, WIDEST)
        self._sizes[id(objective)] = size
        exact = best.values is not None and best.objective - best.bound <= objective.noise
        bound = best.objective if exact else best.bound
        return Solved(
            best.values, best.objective, bound, near, tolerance.proves(best.objective, bound)
        )


class _Attempt:
    """One search in one unit. In it, the objective counts from its floor."""

    def __init__(
        self,
        solver: Solver,
        objective: Objective,
        size: float,
        widest: float,
        bounds: tuple[Floats, Floats],
        tolerance: Tolerance,
    ) -> None:
        self.solver, self.program, self.objective = solver, solver.program, objective
        self.bounds, self.unit = bounds, size / SIZE
        cost, self.constant = objective.capped(self.program, size * widest)
        self.cost = cost / self.unit
        self.tolerance = Tolerance(
            tolerance.relative,
            max(tolerance.absolute / self.unit, 1e-11 * SIZE),
            (tolerance.floor - self.constant) / self.unit,
        )
        self.tree: BranchAndBound | None = None

    def _real(self, scaled: float) -> float:
        return scaled * self.unit + self.constant

    def understates(self, found: Answer) -> bool:
        """Whether these values use a column whose cost was capped."""
        assert found.values is not None
        seen = inner(self.cost, found.values)
        return found.objective - self._real(seen) > self.tolerance.around(seen) * self.unit / 100

    def run(
        self, starts: Sequence[Floats], among: Sequence[Node] | None, below: float, watch: Watch
    ) -> tuple[Answer, list[Node] | None]:
        self.watch = watch
        pseudocosts = self.solver._pseudocosts.setdefault(id(self.objective), Pseudocosts())
        slack = 1e-7 * SIZE + 10 * self.objective.noise / self.unit
        tree = self.tree = BranchAndBound(
            self.solver.relaxation,
            self.solver.plain_relaxation,
            self.cost,
            self.bounds,
            self.tolerance,
            self._hand_over,
            pseudocosts,
            slack,
        )
        tree.ceiling = (below - self.constant) / self.unit
        for start in starts:
            if not np.isnan(start).any():
                tree.offer(start)
            elif self.solver.own_search:
                tree.try_design(start, watch.part(0.2))
        near = None
        if self.solver.own_search:
            tree.run([tree.root] if among is None else among, watch, self._report)
            found, near = tree.best, tree.near
        else:
            whole = self._hand_over(*self.bounds, math.inf, 2**31 - 1, watch)
            found = Answer(tree.values, tree.objective).improved_by(whole)
        if found.values is None:
            return Answer(bound=self._real(found.bound)), near
        values = np.where(self.program.integer, np.round(found.values), found.values)
        values[np.abs(values) < 1e-12] = 0.0
        return Answer(values, self.objective.value(values), self._real(found.bound)), near

    def _report(self, progress: Answer) -> None:
        self.watch.report(self._real(progress.objective), self._real(progress.bound))

    def _hand_over(
        self, low: Floats, high: Floats, cutoff: float, nodes: int, watch: Watch
    ) -> Answer:
        assert self.tree is not None
        if watch.expired():
            return Answer()
        mip, kept = mip_of(self.program, self.cost, low, high)
        known, floor = self.tree.best, self.tolerance.floor
        start = known.values
        if start is not None and np.any((start < low - 1e-9) | (start > high + 1e-9)):
            start = None
        mip = replace(
            mip,
            constant=-floor,
            relative_gap=max(self.tolerance.relative, 1e-8) * 0.98,
            absolute_gap=self.tolerance.absolute * 0.98,
            start=None if start is None else start[kept],
            cutoff=cutoff - floor if start is None else math.inf,
            most_nodes=nodes,
        )
        whole = nodes == 2**31 - 1

        def hear(progress: Answer) -> None:
            bound = progress.bound + floor if whole else -math.inf
            own = known.bound if self.solver.own_search else -math.inf
            best = min(known.objective, progress.objective + floor)
            self._report(Answer(None, best, min(max(own, bound), best)))

        name = self.solver.name
        found = search_watched(mip, watch, hear) if name == HIGHS else solve_with(name, mip, watch)
        if found.values is None:
            return Answer(bound=found.bound + floor)
        values = np.zeros(len(self.program))
        values[kept] = np.clip(found.values, mip.low, mip.high)
        values = self._polished(values, watch)
        objective = inner(self.cost, values)
        # The search's gap is what was proven. Its leaks made both ends of it a little too low.
        leak = objective - (found.objective + floor)
        return Answer(
            values, objective, found.bound + floor + (leak if 0 < leak < 1e-6 * SIZE else 0)
        )

    def _polished(self, values: Floats, watch: Watch) -> Floats:
        """A site that is open by a millionth lets flow leak. Round, and find the flows again."""
        integer, rounded = self.program.integer, np.round(values)
        if np.abs(values - rounded).max(initial=0.0) < 1e-12:
            return rounded
        low, high = (np.where(integer, rounded, side) for side in self.bounds)
        clean = self.solver.plain_relaxation.solve(
            self.cost, low, high, watch.overtime(), lazy_rows=False
        ).values
        return values if clean is None else clean
