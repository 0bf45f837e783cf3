"""When to look for good values, and how: by diving, or by rounding and local search."""

import math
from functools import cached_property

import numpy as np

from xlrl.basics.arrays import Floats, inner
from xlrl.basics.watch import Watch
from xlrl.lp.diving import Diving
from xlrl.lp.handover import Handover
from xlrl.lp.local_search import LocalSearch
from xlrl.lp.program import Role
from xlrl.lp.relaxation import Relaxed
from xlrl.lp.rounding import Rounding
from xlrl.lp.search_state import Node, SearchState

_MANY_COLUMNS, _MOST_SITE_COLUMNS = 3000, 3000
_QUICK_SECONDS, _ROUNDS_OF_CUTS = 1.0, 40
# Failures in a row that end a local search: from a rounding, and from the best values.
_BRIEFLY, _THOROUGHLY = 20, 150
# Against the tree's work, and as Simplex counts it.
_LEAST_SHARE, _MOST_SHARE, _WORK_OF_ROUNDING = 0.1, 0.4, 500_000


class Heuristics:
    def __init__(self, state: SearchState, handover: Handover) -> None:
        self.state, self.diving = state, Diving(state, handover)
        # The columns that open and size the sites, and their places among the branching ones.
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
        self._first_bound, self._work = -math.inf, 0
        self._improved_to = self._best_promise = math.inf

    def begin(self, node: Node, watch: Watch) -> Relaxed:
        """Bound the node that holds all designs of interest, and find values in it."""
        state = self.state
        # A rough bound comes sooner than a plan without it would.
        if self._is_large and not (node.rough or self._work):
            self._plan_early(node, watch)
        relaxed = state.relax(node, watch.part(0.5), _ROUNDS_OF_CUTS)
        node.bound = self._first_bound = max(node.bound, relaxed.bound)
        state.report(node.bound)
        if relaxed.values is None or node.bound >= state.cutoff:
            return relaxed
        is_fractional = len(state.doubtful(relaxed.values[state.branching])) > 0
        if rounds := self._is_large and self._only_sites and is_fractional:
            self._local.learn(relaxed, node.low, node.high, lasting=True)
            self._round(node, relaxed, _BRIEFLY, watch.part(0.5))
        if not rounds or state.values is None:
            self.diving.dive(node, relaxed, watch)
        return relaxed

    def attend(self, node: Node, relaxed: Relaxed, watch: Watch) -> None:
        """Round the node if it promises more than any before, and search locally if it is time."""
        state = self.state
        if relaxed.values is None or not (self._is_large and self._only_sites):
            return
        design = relaxed.values[self._siting]
        promise = relaxed.bound + inner(self._rounding.stakes, np.minimum(design, 1 - design))
        if promise < min(self._best_promise, state.objective):
            self._best_promise = promise
            self._round(node, relaxed, 0, watch)
        while self._is_due() and not watch.expired():
            if state.values is not None and state.objective < self._improved_to:
                self._improve(np.round(state.values[self._siting]), _THOROUGHLY, watch)
                self._improved_to = state.objective
            else:
                self._round(node, relaxed, _BRIEFLY, watch, near=state.values)

    def _is_due(self) -> bool:
        """Its share of the work falls as the tree closes the gap, and so finds the best itself."""
        state = self.state
        closed = (state.bound - self._first_bound) / max(state.objective - self._first_bound, 1e-9)
        left = 1 - closed if 0 <= closed <= 1 else 1.0
        return self._work < max(_MOST_SHARE * left**4, _LEAST_SHARE) * state.work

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
                self._round(node, plain, _BRIEFLY, watch)

    def _round(
        self, node: Node, relaxed: Relaxed, patience: int, watch: Watch, near: Floats | None = None
    ) -> None:
        assert relaxed.values is not None
        bounds = node.low[self._places], node.high[self._places]
        self._work += _WORK_OF_ROUNDING
        if (design := self._rounding.whole(relaxed, near, bounds, watch)) is not None:
            self._improve(design, patience, watch)
        if self.state.values is None:
            self._improve(self._local.rounded(relaxed.values[self._siting]), patience, watch)

    def _improve(self, design: Floats, patience: int, watch: Watch) -> None:
        simplex = self.state.plain_relaxation.simplex
        begun_at = simplex.work
        if self._only_sites:
            for values in self._local.improvements(design, patience, watch):
                self.state.offer(values)
        else:
            found = self._local.improvements(design, patience, watch.part(0.2).within(2))
            self._complete([np.round(values[self._siting]) for values in found], watch)
        self._work += simplex.work - begun_at

    def _complete(self, designs: list[Floats], watch: Watch) -> None:
        """Links and assignments for the last design, or for the first if that one is too tight."""
        start = np.full(len(self.state.cost), np.nan)
        for design in designs[-1:] + designs[:-1][:1]:
            start[self._siting] = design
            self.diving.complete(start, watch)
            if self.state.values is not None:
                return
