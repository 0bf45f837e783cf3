"""Minimizing over a program, with a result that does not depend on its units or its constants."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlrl.basics.arrays import Floats, inner
from xlrl.basics.watch import Watch
from xlrl.lp.answer import Answer, Tolerance
from xlrl.lp.branch_and_bound import BranchAndBound
from xlrl.lp.handover import Handover
from xlrl.lp.objective import SIZE, WIDEST, Objective, without_constants
from xlrl.lp.program import Linear, Program, dot
from xlrl.lp.pseudocosts import Pseudocosts
from xlrl.lp.pulp_solvers import HIGHS
from xlrl.lp.relaxation import Relaxation
from xlrl.lp.search_state import Node, SearchState

# An objective that is held may drift by this share of what can change. With split flows, any
# more would let the next objective gain noticeably at its expense.
HELD = 1e-9
# A unit is good if it is within this factor of the one that the answer calls for.
_LEEWAY, _MOST_ATTEMPTS = 300, 8
# With so few, an attempt in a poor unit costs little, and its end tells the right one best.
_FEW_COLUMNS = 3000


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
        self._plain_relaxation = Relaxation(program)
        self._sizes: dict[int, float] = {}
        self._pseudocosts: dict[tuple[int, int], Pseudocosts] = {}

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
        for _ in range(_MOST_ATTEMPTS):
            scaled = _Scaled.of(objective, self.program, size, widest)
            state = self._state(scaled, (low, high), tolerance, objective.noise, below, watch)

            def is_unit_too_large() -> bool:
                above = scaled.real(state.objective) - objective.floor
                return max(above, tolerance.absolute * 1e6) < 0.99 * size / _LEEWAY

            # No bound in such a unit will be kept, so the time is saved for the next attempt.
            attempt = replace(watch, cancelled=lambda: watch.cancelled() or is_unit_too_large())
            attempt = attempt if len(low) > _FEW_COLUMNS else watch
            bound, near = self._search(state, id(objective), starts, among, attempt)
            if state.values is None:
                best = best.improved_by(Answer(bound=scaled.real(bound)))
                break
            values = np.where(self.program.integer, np.round(state.values), state.values)
            values[np.abs(values) < 1e-12] = 0.0
            best = best.improved_by(Answer(values, objective.value(values)))
            above = best.objective - objective.floor
            # A solver that saw the differences only as rounding errors has proven nothing.
            if suited := max(above, tolerance.absolute * 1e6) > size / _LEEWAY:
                best = best.improved_by(Answer(bound=scaled.real(bound)))
            hidden = objective.value(values) - scaled.real(inner(scaled.cost, values))
            capped = hidden > tolerance.around(best.objective) / 100
            done = best.bound >= below or tolerance.proves(best.objective, best.bound)
            if done or watch.expired() or (suited and not capped):
                break
            starts = [values if best.values is None else best.values]
            size, widest = (size, widest * 1e3) if suited and above < size * 10 else (above, WIDEST)
        self._sizes[id(objective)] = size
        exact = best.values is not None and best.objective - best.bound <= objective.noise
        bound = best.objective if exact else best.bound
        return Solved(
            best.values, best.objective, bound, near, tolerance.proves(best.objective, bound)
        )

    def _state(
        self,
        scaled: "_Scaled",
        bounds: tuple[Floats, Floats],
        tolerance: Tolerance,
        noise: float,
        below: float,
        watch: Watch,
    ) -> SearchState:
        return SearchState(
            self.relaxation,
            self._plain_relaxation,
            scaled.cost,
            bounds,
            scaled.tolerance(tolerance),
            least_slack=1e-7 * SIZE + 10 * noise / scaled.unit,
            ceiling=scaled.seen(below),
            listener=lambda now: watch.report(scaled.real(now.objective), scaled.real(now.bound)),
        )

    def _search(
        self,
        state: SearchState,
        purpose: int,
        starts: Sequence[Floats],
        among: Sequence[Node] | None,
        watch: Watch,
    ) -> tuple[float, list[Node] | None]:
        """Gives the bound, and the parts of the tree that tie with the best."""
        handover = Handover(state, self.name)
        for start in (start for start in starts if not np.isnan(start).any()):
            state.offer(start)
        if not self.own_search:
            return min(handover.search(state.root, None, watch), state.objective), None
        learnt = self._pseudocosts.setdefault(
            (purpose, len(state.branching)), Pseudocosts(state.stakes)
        )
        tree = BranchAndBound(state, handover, learnt)
        for start in (start for start in starts if np.isnan(start).any()):
            tree.heuristics.diving.complete(start, watch.part(0.2))
        tree.run([state.root] if among is None else among, watch)
        return tree.bound, tree.near


@dataclass(frozen=True)
class _Scaled:
    """An objective as one search sees it: capped, and in a unit in which `size` is SIZE."""

    cost: Floats
    constant: float
    unit: float

    @classmethod
    def of(cls, objective: Objective, program: Program, size: float, widest: float) -> "_Scaled":
        cost, constant = objective.capped(program, size * widest)
        return cls(cost * (SIZE / size), constant, size / SIZE)

    def real(self, scaled: float) -> float:
        return scaled * self.unit + self.constant

    def seen(self, real: float) -> float:
        return (real - self.constant) / self.unit

    def tolerance(self, real: Tolerance) -> Tolerance:
        absolute = max(real.absolute / self.unit, 1e-11 * SIZE)
        return Tolerance(real.relative, absolute, self.seen(real.floor), self.seen(real.zero))
