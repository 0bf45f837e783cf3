"""Good values early: from given designs, by diving, and by rounding and local search."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from xlrl.basics.arrays import Floats, Ints
from xlrl.basics.watch import Watch
from xlrl.lp.handover import Handover
from xlrl.lp.local_search import LocalSearch
from xlrl.lp.program import Role
from xlrl.lp.relaxation import Relaxed
from xlrl.lp.rounding import Rounding
from xlrl.lp.search_state import WHOLE, Node, SearchState

_MANY_COLUMNS, _MOST_SITE_COLUMNS = 3000, 3000
_QUICK_SECONDS, _ROUNDS_OF_CUTS = 1.0, 40
# Failures in a row that end a local search: from a rounding, and from the best values.
_BRIEFLY, _THOROUGHLY = 20, 150
# Against the tree's work, and as Simplex counts it.
_LEAST_SHARE, _MOST_SHARE, _WORK_OF_ROUNDING = 0.1, 0.5, 500_000
# The share of the gap that a local search must close to count as a success.
_NOTABLE = 0.05


class Heuristics:
    def __init__(self, state: SearchState, handover: Handover) -> None:
        self.state, self.handover = state, handover
        # The places among the branching columns of those that open and size the sites.
        self._places = np.flatnonzero(state.roles >= Role.SIZE)
        self._siting = state.branching[self._places]
        # Local search pays where nodes are slow.
        self._is_large = (
            len(state.program) > _MANY_COLUMNS
            and bool(state.program.sites)
            and len(self._siting) < _MOST_SITE_COLUMNS
        )
        # It knows no decisions but the sites'. Where there are others, it only makes a start.
        self._only_sites = len(self._siting) == state.program.integer.sum()
        self._improved_to = math.inf
        self._work = self._work_at_last_success = 0

    def try_design(self, start: Floats, watch: Watch) -> None:
        """`start` leaves open as NaN whatever is not known."""
        given, root = start[self.state.branching], self.state.root
        if not np.any((given < root.low) | (given > root.high)):
            low, high = (np.where(np.isnan(given), side, given) for side in (root.low, root.high))
            node = Node(-math.inf, low, high)
            self._dive(node, self.state.relax(node, watch), watch)

    def begin(self, node: Node, watch: Watch) -> Relaxed:
        """Bound the node that holds all designs of interest, and find values in it."""
        state = self.state
        if self._is_large and not self._work:
            self._plan_early(node, watch)
        relaxed = state.relax(node, watch.part(0.5), _ROUNDS_OF_CUTS)
        node.bound = max(node.bound, relaxed.bound)
        state.report(node.bound)
        if relaxed.values is None or node.bound >= state.cutoff:
            return relaxed
        if (
            self._is_large
            and self._only_sites
            and len(state.doubtful(relaxed.values[self._siting]))
        ):
            self._local.learn(relaxed, node.low, node.high, lasting=True)
            self._round(node, relaxed, watch.part(0.5))
            if state.values is not None:
                return relaxed
        self._dive(node, relaxed, watch)
        return relaxed

    def attend(self, node: Node, relaxed: Relaxed, watch: Watch) -> None:
        """Search locally: from the best values if they are new, and else from this node."""
        state = self.state
        while self._is_large and self._only_sites and self._is_due() and not watch.expired():
            if state.values is not None and state.objective < self._improved_to:
                self._improve(np.round(state.values[self._siting]), _THOROUGHLY, watch)
                self._improved_to = state.objective
            else:
                self._round(node, relaxed, watch)

    def _is_due(self) -> bool:
        """It gets more of the work while it finds better values, and little after."""
        tree = self.state.work
        return self._work < min(
            _LEAST_SHARE * tree + 2 * self._work_at_last_success, _MOST_SHARE * tree
        )

    @cached_property
    def _local(self) -> LocalSearch:
        state = self.state
        return LocalSearch(state.plain_relaxation, state.cost, state.bounds, self._siting)

    @cached_property
    def _rounding(self) -> Rounding:
        return Rounding(self.state.program, self._siting, self.state.stakes[self._places])

    def _plan_early(self, node: Node, watch: Watch) -> None:
        """If the first bound takes long, a good plan comes before it."""
        state, quick = self.state, watch.within(min(_QUICK_SECONDS, watch.remaining() / 12))
        node.bound = max(node.bound, state.relax(node, quick).bound)
        if not quick.expired():
            return
        if not self._only_sites:
            # From all sites down, since a design with room to spare is easy to complete.
            self._improve(self._local.rounded(node.high[self._places]), _BRIEFLY, watch)
        if self._only_sites or state.values is None:
            bounds = state.column_bounds(node)
            plain = state.plain_relaxation.solve(state.cost, *bounds, watch, lazy_rows=False)
            if plain.values is not None:
                self._round(node, plain, watch)

    def _round(self, node: Node, relaxed: Relaxed, watch: Watch) -> None:
        assert relaxed.values is not None
        state, bounds = self.state, (node.low[self._places], node.high[self._places])
        self._work += _WORK_OF_ROUNDING
        if (design := self._rounding.whole(relaxed, state.values, bounds, watch)) is not None:
            self._improve(design, _BRIEFLY, watch)
        if state.values is None:
            self._improve(self._local.rounded(relaxed.values[self._siting]), _BRIEFLY, watch)

    def _improve(self, design: Floats, patience: int, watch: Watch) -> None:
        state, simplex = self.state, self.state.plain_relaxation.simplex
        before, begun_at = state.objective, simplex.work
        if self._only_sites:
            for values in self._local.improvements(design, patience, watch):
                state.offer(values)
        else:
            self._complete(
                self._local.improvements(design, patience, watch.part(0.2).within(2)), watch
            )
        self._work += simplex.work - begun_at
        if before - state.objective > _NOTABLE * (state.objective - state.bound):
            self._work_at_last_success = self._work

    def _complete(self, improvements: Iterator[Floats], watch: Watch) -> None:
        """Links and assignments for the last design, or for the first if that one is too tight."""
        designs = [np.round(values[self._siting]) for values in improvements]
        start = np.full(len(self.state.cost), np.nan)
        for tried, design in enumerate(designs[-1:] + designs[:-1][:1]):
            if not tried or self.state.values is None:
                start[self._siting] = design
                self.try_design(start, watch)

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
            child = Node(node.bound, low, high, node.rough)
            if (relaxed := self.state.relax(child, watch)).values is not None:
                break
        return child, relaxed
