"""Whole values from a relaxation, by fixing what it nearly wants and relaxing again."""

import math

import numpy as np

from xlrl.basics.arrays import Floats, Ints
from xlrl.basics.watch import Watch
from xlrl.lp.handover import Handover
from xlrl.lp.relaxation import Relaxed
from xlrl.lp.search_state import WHOLE, Node, SearchState


class Diving:
    def __init__(self, state: SearchState, handover: Handover) -> None:
        self.state, self.handover = state, handover

    def complete(self, start: Floats, watch: Watch) -> None:
        """`start` leaves open as NaN whatever is not known."""
        given, root = start[self.state.branching], self.state.root
        if not np.any((given < root.low) | (given > root.high)):
            low, high = (np.where(np.isnan(given), side, given) for side in (root.low, root.high))
            node = Node(-math.inf, low, high)
            self.dive(node, self.state.relax(node, watch), watch)

    def dive(self, node: Node, relaxed: Relaxed, watch: Watch) -> None:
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
