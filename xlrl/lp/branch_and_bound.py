"""Branch and bound over the design, on the sifted relaxation.

A program here has few design columns and very many flows, nearly all of them useless. HiGHS's own
search carries them all through every node. It gets what is left when this one does not settle soon.
"""

import heapq
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlrl.basics.arrays import Floats, inner
from xlrl.basics.watch import Watch
from xlrl.lp.handover import Handover
from xlrl.lp.heuristics import Heuristics
from xlrl.lp.pseudocosts import Pseudocosts
from xlrl.lp.relaxation import Relaxed
from xlrl.lp.search_state import WHOLE, Node, SearchState

_NODES_PER_CUT = 4
# How much a rough bound may be out, against the distance from it to the cutoff.
_BLUR_AT_ROOT, _BLUR = 0.3, 2.0


class BranchAndBound:
    """After `run`, the state has the best values, and `bound` holds for all.

    `near` then has every part of the tree that may hold values as good as those.
    """

    def __init__(self, state: SearchState, handover: Handover, pseudocosts: Pseudocosts) -> None:
        self.state, self.handover, self.pseudocosts = state, handover, pseudocosts
        self.heuristics = Heuristics(state, handover)
        self.nodes = 0
        self._queue: list[Node] = []
        # Those too near the cutoff for a rough bound. They wait, since a better plan may end them.
        self._blurred: list[Node] = []
        # Nodes that neither the simplex method nor a short search for assignments settled.
        self._stubborn: list[Node] = []
        self._closed: list[Node] = []
        self._lowest_closed = math.inf

    @property
    def bound(self) -> float:
        waiting = (node.bound for node in (*self._queue[:1], *self._blurred[:1], *self._stubborn))
        return min(self._lowest_closed, self.state.objective, self.state.useless, *waiting)

    @property
    def near(self) -> list[Node]:
        parts = (*self._closed, *self._queue, *self._blurred, *self._stubborn)
        return [node for node in parts if node.bound <= self.state.useless]

    def run(self, parts: Sequence[Node], watch: Watch) -> None:
        self._queue = [Node(-math.inf, part.low, part.high) for part in parts]
        size = len(self.state.cost)
        most_nodes, most_designs = max(400, size // 2), max(2, size // 1000)
        if len(parts) == 1:
            self._begin(self._queue[0], watch)
        while (queue := self._queue or self._blurred) and not watch.expired():
            if self.nodes > most_nodes or len(self.handover.assigned) > most_designs:
                break
            node: Node | None = heapq.heappop(queue)
            while node and not watch.expired():
                self.state.report(min(self.bound, node.bound))
                node = self._expand(node, watch)
            if node:
                heapq.heappush(self._queue, node)
        if not watch.expired():
            self._hand_over(watch)

    def _begin(self, root: Node, watch: Watch) -> None:
        """The tree starts rough, unless that blurs much of what there is to prove."""
        if self.state.rough_relaxation:
            root.rough = True
            root.rough = self._tells(self.heuristics.begin(root, watch), _BLUR_AT_ROOT)
        if not root.rough and root.bound < self.state.cutoff:
            self.heuristics.begin(root, watch)

    def _tells(self, rough: Relaxed, most_blur: float) -> bool:
        """The exact bound lies between a rough one and the cost of its values."""
        if rough.values is None:
            return False
        blur = inner(self.state.cost, rough.values) - rough.bound
        return blur < most_blur * (self.state.cutoff - rough.bound)

    def _close(self, node: Node) -> None:
        """It is done with if its bound says so, and is otherwise left for HiGHS."""
        if node.bound < self.state.cutoff:
            self._stubborn.append(node)
            return
        self._lowest_closed = min(self._lowest_closed, node.bound)
        if node.bound <= self.state.useless:
            self._closed.append(replace(node, basis=None))

    def _expand(self, node: Node, watch: Watch) -> Node | None:
        """Bound a node and split it. Returns the node to go on with."""
        state = self.state
        if node.bound >= state.cutoff:
            self._close(node)
            return None
        self.nodes += 1
        relaxed = state.relax(node, watch, int(self.nodes % _NODES_PER_CUT == 0))
        if node.made_by:
            place, before, bound = node.made_by
            gain = min(relaxed.bound, state.objective) - bound
            self.pseudocosts.learn(place, node.low[place] - before, gain)
        node = Node(max(node.bound, relaxed.bound), node.low, node.high, node.rough)
        if watch.expired():
            return node
        if relaxed.values is not None and node.bound < state.cutoff:
            self.heuristics.attend(node, relaxed, watch.part(0.5))
            node, design = self._tightened(node, relaxed), relaxed.values[state.branching]
            if len(doubtful := state.doubtful(design)):
                if not node.rough or self._tells(relaxed, _BLUR):
                    place = self.pseudocosts.best(doubtful, design)
                    return self._split(node, place, design[place])
            elif state.is_assigned(relaxed.values):
                state.offer(relaxed.values)
            else:
                return self._assign(node, relaxed, np.round(design), watch)
        if node.rough:
            queue = self._queue if relaxed.values is None else self._blurred
            heapq.heappush(queue, replace(node, rough=False))
        else:
            self._close(node)
        return None

    def _assign(self, node: Node, relaxed: Relaxed, design: Floats, watch: Watch) -> Node | None:
        """The design is whole but its assignments are not. Other designs may then be better."""
        free = np.flatnonzero(node.low < node.high)
        bound = self.handover.assign(design, relaxed, watch, finish=not len(free))
        if len(free) and node.bound < self.state.cutoff:
            place = free[np.lexsort((-design[free], -self.state.roles[free]))[0]]
            return self._split(node, int(place), design[place])
        self._close(node if len(free) else replace(node, bound=max(node.bound, bound)))
        return None

    def _tightened(self, node: Node, relaxed: Relaxed) -> Node:
        """Fix each column whose other value would cost more than the best that is known."""
        reduced = relaxed.reduced[self.state.branching]
        settled = (node.low < node.high) & (relaxed.bound + np.abs(reduced) > self.state.useless)
        low = np.where(settled & (reduced < 0), node.high, node.low)
        return replace(node, low=low, high=np.where(settled & (reduced > 0), node.low, node.high))

    def _split(self, node: Node, place: int, value: float) -> Node | None:
        here = np.arange(len(node.low)) == place
        made_by = (place, value, node.bound) if WHOLE < value < 1 - WHOLE else None
        down = replace(node, high=np.where(here, 0.0, node.high), made_by=made_by)
        up = replace(node, low=np.where(here, 1.0, node.low), made_by=made_by)
        first, second = (up, down) if value > 0.4 else (down, up)
        lowest = self._queue[0].bound if self._queue else node.bound
        second.basis = self.state.relaxation_of(node).simplex.basis()
        heapq.heappush(self._queue, second)
        # Going down keeps the simplex method warm, but only the lowest node raises the bound.
        if node.bound - lowest <= 0.6 * (self.state.cutoff - lowest):
            return first
        heapq.heappush(self._queue, replace(first, basis=second.basis))
        return None

    def _hand_over(self, watch: Watch) -> None:
        """All that is still open, as one box."""
        rest = [*self._queue, *self._blurred, *self._stubborn]
        self._queue, self._blurred, self._stubborn = [], [], []
        for node in rest:
            self._close(node)
        if live := self._stubborn:
            low: Floats = np.array([node.low for node in live]).min(axis=0)
            high: Floats = np.array([node.high for node in live]).max(axis=0)
            relaxed = self.state.relax(box := Node(-math.inf, low, high), watch)
            bound = self.handover.search(self._tightened(box, relaxed), relaxed, watch)
            self._stubborn = [replace(node, bound=max(node.bound, bound)) for node in live]
