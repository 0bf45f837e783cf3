"""Giving a search, or a part of it, to HiGHS's own or to another solver."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from xlrl.basics.arrays import Floats, inner, lowest_of_each
from xlrl.basics.watch import Watch
from xlrl.lp.answer import Answer
from xlrl.lp.gates import Gates
from xlrl.lp.mip import ANY_NODES, mip_of
from xlrl.lp.mip_process import search_watched
from xlrl.lp.objective import SIZE
from xlrl.lp.pulp_solvers import HIGHS, solve_with
from xlrl.lp.relaxation import Relaxed
from xlrl.lp.search_state import WHOLE, Node, SearchState

_FIRST_NODES, _LAST_NODES = 50, 2000
_MANY_ASSIGNMENTS, _CLOSE_CALLS = 3000, 10


class Handover:
    """Each method offers what it finds to the state, and returns a bound on what it was given."""

    def __init__(self, state: SearchState, solver: str) -> None:
        self.state, self.solver = state, solver
        # By design: its bound once its assignments were searched.
        self.assigned: dict[bytes, float] = {}

    @cached_property
    def _gates(self) -> Gates:
        return Gates(self.state.program)

    def assign(self, design: Floats, relaxed: Relaxed, watch: Watch, finish: bool) -> float:
        """Whole assignments for one design: briefly, and at more length if it is to `finish`."""
        key = (design > 0.5).tobytes()
        bound, nodes = self.assigned.get(key, -math.inf), _FIRST_NODES
        if key in self.assigned:
            nodes = _LAST_NODES if finish and bound < self.state.cutoff else 0
        else:
            self._assign_close_calls(design, relaxed, watch.part(0.3))
        if nodes:
            found = self.search(Node(bound, design, design), relaxed, watch.part(0.3), nodes)
            self.assigned[key] = max(bound, found)
        return self.assigned[key]

    def _assign_close_calls(self, design: Floats, relaxed: Relaxed, watch: Watch) -> None:
        """Of thousands of assignments, all but the closest calls can stay as they are relaxed."""
        state, (low, high) = self.state, self.state.column_bounds(Node(-math.inf, design, design))
        if relaxed.values is None or len(state.assigning) < _MANY_ASSIGNMENTS:
            return
        gates = self._gates
        possible = state.assigning[gates.passable(high, state.assigning)]
        if len(possible) >= _MANY_ASSIGNMENTS:
            unused = possible[relaxed.values[possible] < WHOLE]
            # Some for each site, so that there is a way to whichever has room to spare.
            close = lowest_of_each(gates.table[0, unused], relaxed.reduced[unused], _CLOSE_CALLS)
            high[np.delete(unused, close)] = 0.0
            self._solve(low, high, _FIRST_NODES, watch)

    def search(
        self, node: Node, relaxed: Relaxed | None, watch: Watch, nodes: int = ANY_NODES
    ) -> float:
        """Without the assignments that `relaxed`, which must cover the node, rules out."""
        state, (low, high) = self.state, self.state.column_bounds(node)
        useless = state.useless
        if relaxed:
            too_dear = state.assigning[relaxed.bound + relaxed.reduced[state.assigning] > useless]
            high[too_dear] = low[too_dear]
        bound = -math.inf if watch.expired() else self._solve(low, high, nodes, watch)
        return min(bound, math.nextafter(useless, math.inf))

    def _solve(self, low: Floats, high: Floats, nodes: int, watch: Watch) -> float:
        """The solver counts from the floor, so that its relative gap is the one that is meant."""
        state, start, floor = self.state, self.state.values, self.state.tolerance.floor
        if start is not None and np.any((start < low - 1e-9) | (start > high + 1e-9)):
            start = None
        tolerance = state.tolerance
        relative, absolute = max(tolerance.relative, 1e-8), tolerance.absolute
        if floor < tolerance.zero:
            # The whole may then be the smaller measure, which the solver knows nothing of.
            known = state.objective < math.inf
            relative, absolute = 1e-11, tolerance.around(state.objective) / 2 if known else absolute
        mip, kept = mip_of(state.program, state.cost, low, high)
        mip = replace(
            mip,
            constant=-floor,
            relative_gap=relative * 0.98,
            absolute_gap=absolute * 0.98,
            start=None if start is None else start[kept],
            cutoff=state.useless + state.slack - floor if start is None else math.inf,
            most_nodes=nodes,
        )

        def hear(progress: Answer) -> None:
            best = min(state.objective, progress.objective + floor)
            # A search with a node limit is of one design, and its bound says nothing of the rest.
            bound = min(progress.bound + floor, state.cutoff) if nodes == ANY_NODES else -math.inf
            state.listener(Answer(None, best, min(max(state.bound, bound), best)))

        is_highs = self.solver == HIGHS
        found = (
            search_watched(mip, watch, hear) if is_highs else solve_with(self.solver, mip, watch)
        )
        if found.values is None:
            return found.bound + floor
        values = np.zeros(len(state.program))
        values[kept] = np.clip(found.values, mip.low, mip.high)
        state.offer(values := self._polished(values, watch))
        # The search's gap is what was proven. Its leaks made both ends of it a little too low.
        leak = inner(state.cost, values) - (found.objective + floor)
        return found.bound + floor + (leak if 0 < leak < 1e-6 * SIZE else 0.0)

    def _polished(self, values: Floats, watch: Watch) -> Floats:
        """A site that is open by a millionth lets flow leak. Round, and find the flows again."""
        state, rounded = self.state, np.round(values)
        if np.abs(values - rounded).max(initial=0.0) < 1e-12 and state.program.admits(
            rounded, 1e-12
        ):
            return rounded
        low, high = (np.where(state.program.integer, rounded, side) for side in state.bounds)
        flows = state.plain_relaxation.solve(
            state.cost, low, high, watch.overtime(), lazy_rows=False
        )
        return values if flows.values is None else flows.values
