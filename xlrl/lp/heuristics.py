"""Good values early: from given designs, by diving, and by local search."""

import math
from functools import cached_property

import numpy as np

from xlrl.basics.arrays import Floats, Ints
from xlrl.basics.watch import Watch
from xlrl.lp.handover import Handover
from xlrl.lp.local_search import LocalSearch
from xlrl.lp.program import Role
from xlrl.lp.relaxation import Relaxed
from xlrl.lp.search_state import WHOLE, Node, SearchState

_MANY_COLUMNS, _MOST_SITE_COLUMNS = 3000, 3000
_QUICK_SECONDS, _PATIENCE, _ROUNDS_OF_CUTS = 1.0, 500, 40


class Heuristics:
    def __init__(self, state: SearchState, handover: Handover) -> None:
        self.state, self.handover = state, handover
        # Local search pays where nodes are slow, and it knows no decisions but the sites'.
        self._searches_locally = (
            len(state.program) > _MANY_COLUMNS
            and bool(state.program.sites)
            and not (len(state.assigning) or np.any(state.roles == Role.LINK))
            and len(state.branching) < _MOST_SITE_COLUMNS
        )
        self._improved_to = math.inf
        self._first_relaxation: tuple[Relaxed, Node] | None = None

    def try_design(self, start: Floats, watch: Watch) -> None:
        """`start` leaves open as NaN whatever is not known."""
        given, root = start[self.state.branching], self.state.root
        if not np.any((given < root.low) | (given > root.high)):
            low, high = (np.where(np.isnan(given), side, given) for side in (root.low, root.high))
            node = Node(-math.inf, low, high)
            self._dive(node, self.state.relax(node, watch), watch)

    def begin(self, node: Node, watch: Watch) -> None:
        """Bound the node that holds all designs of interest, and find values in it."""
        is_slow = self._searches_locally and self._plan_early(node, watch)
        relaxed = self.state.relax(node, watch.part(0.5), _ROUNDS_OF_CUTS)
        node.bound, self._first_relaxation = max(node.bound, relaxed.bound), (relaxed, node)
        self.state.report(node.bound)
        if is_slow and relaxed.values is not None:
            # A dive would take longer than a local search from the relaxation's favourites.
            self._improve(
                self._local.rounded(relaxed.values[self.state.branching]), watch.part(0.2)
            )
        self._dive(node, relaxed, watch.part(0.3) if is_slow else watch)

    def improve_best(self, watch: Watch) -> None:
        """Unless it is what the last local search ended with."""
        best = self.state.values
        if self._searches_locally and best is not None and self.state.objective < self._improved_to:
            self._improve(np.round(best[self.state.branching]), watch)
            self._improved_to = self.state.objective

    def _improve(self, design: Floats, watch: Watch) -> None:
        if self._first_relaxation:
            (relaxed, node), self._first_relaxation = self._first_relaxation, None
            self._local.learn(relaxed, node.low, node.high, lasting=True)
        self._local.improve(design, _PATIENCE, watch, self.state.offer)

    @cached_property
    def _local(self) -> LocalSearch:
        state = self.state
        return LocalSearch(state.plain_relaxation, state.cost, state.bounds, state.branching)

    def _plan_early(self, node: Node, watch: Watch) -> bool:
        """If the first bound takes long, a good plan comes before it. Returns whether it does."""
        state, quick = self.state, watch.within(min(_QUICK_SECONDS, watch.remaining() / 8))
        node.bound = state.relax(node, quick).bound
        if is_slow := quick.expired():
            bounds = state.column_bounds(node)
            plain = state.plain_relaxation.solve(state.cost, *bounds, watch, lazy_rows=False).values
            if plain is not None:
                watch = watch.within(max(5, watch.remaining() / 5))
                self._improve(self._local.rounded(plain[state.branching]), watch)
        return is_slow

    def _dive(self, node: Node, relaxed: Relaxed, watch: Watch) -> None:
        """Open the sites that are most open, a few at a time, until all is whole."""
        state, step = self.state, 0
        while relaxed.values is not None and relaxed.bound < state.cutoff:
            design = relaxed.values[state.branching]
            if not len(doubtful := state.doubtful(design)):
                if state.is_assigned(relaxed.values):
                    state.offer(relaxed.values)
                else:
                    self.handover.assign(np.round(design), relaxed, watch, finish=False)
                return
            ranked = doubtful[np.argsort(-design[doubtful], kind="stable")]
            chosen = ranked[: max(1, int((design[ranked] > 0.7).sum()), step // 8)]
            node, relaxed = self._rounded(node, design, chosen, watch)
            step += 1

    def _rounded(
        self, node: Node, design: Floats, chosen: Ints, watch: Watch
    ) -> tuple[Node, Relaxed]:
        """With all the `chosen` columns at 1; or else the first alone, at 1 or at 0."""
        for count, value in dict.fromkeys([(len(chosen), 1.0), (1, 1.0), (1, 0.0)]):
            low, high = np.maximum(node.low, design > 1 - WHOLE), node.high.copy()
            low[chosen[:count]] = high[chosen[:count]] = value
            child = Node(node.bound, low, high)
            if (relaxed := self.state.relax(child, watch)).values is not None:
                break
        return child, relaxed
