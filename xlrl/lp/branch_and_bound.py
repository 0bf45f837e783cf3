"""Branch and bound over the design, on the sifted relaxation.

A program here has few design columns and very many flows, nearly all of them useless. HiGHS's own
search carries them all through every node. It gets what is left when this one does not settle soon.
"""

import heapq
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from xlrl.basics.arrays import Floats, Ints, inner
from xlrl.basics.watch import Watch
from xlrl.lp.answer import Answer, Tolerance
from xlrl.lp.local_search import LocalSearch
from xlrl.lp.program import Role
from xlrl.lp.pseudocosts import Pseudocosts
from xlrl.lp.relaxation import Relaxation, Relaxed

# HiGHS's search within column bounds, given a cutoff and the most nodes.
Handover = Callable[[Floats, Floats, float, int, Watch], Answer]

_WHOLE = 1e-9
_MANY_COLUMNS, _FEW_NODES, _PATIENCE = 3000, 20, 150
_QUICK_SECONDS = 1.0
_ROOT_CUT_ROUNDS, _NODES_PER_CUT = 40, 4
_ANY_NODES = 2**31 - 1


@dataclass(order=True)
class Node:
    """The designs whose branching columns lie between `low` and `high`."""

    bound: float
    low: Floats = field(compare=False)
    high: Floats = field(compare=False)
    # The branching that made it: the column's place, its value before, and the bound before.
    made_by: tuple[int, float, float] | None = field(default=None, compare=False)


class BranchAndBound:
    """After `run`, `best` has the best values and a bound on all.

    `near` then holds every part of the tree that may have values as good as those, within `slack`.
    """

    def __init__(
        self,
        relaxation: Relaxation,
        plain_relaxation: Relaxation,
        cost: Floats,
        bounds: tuple[Floats, Floats],
        tolerance: Tolerance,
        handover: Handover,
        pseudocosts: Pseudocosts,
        slack: float = 0.0,
    ) -> None:
        program = relaxation.program
        self.relaxation, self.cost, self.bounds = relaxation, cost, bounds
        self.tolerance, self.handover, self.pseudocosts = tolerance, handover, pseudocosts
        self.plain_relaxation, self._least_slack = plain_relaxation, slack
        self.branching = np.flatnonzero(program.integer & (program.roles >= Role.LINK))
        self.assigning = np.flatnonzero(program.integer & (program.roles < Role.LINK))
        self.roles = program.roles[self.branching]
        self.values: Floats | None = None
        self.objective = math.inf
        # Nothing from this value up is of interest, even before anything is found.
        self.ceiling = math.inf
        self.queue = [self.root]
        self.closed: list[Node] = []
        self.nodes = 0
        self._assigned: dict[bytes, float] = {}
        # Nodes that neither the simplex method nor a short search for assignments settled.
        self._stubborn: list[Node] = []
        self._floor = self._improved = math.inf
        self._root_relaxed: Relaxed | None = None
        self._in_hand: Node | None = None

    @property
    def root(self) -> Node:
        return Node(-math.inf, self.bounds[0][self.branching], self.bounds[1][self.branching])

    @property
    def cutoff(self) -> float:
        return min(self.tolerance.cutoff(self.objective), self.ceiling)

    @property
    def slack(self) -> float:
        above = self.objective - self.tolerance.floor
        return max(self._least_slack, 1e-8 * above if above < math.inf else 0.0)

    @cached_property
    def _local(self) -> LocalSearch:
        return LocalSearch(self.plain_relaxation, self.cost, self.bounds, self.branching)

    @property
    def _useless(self) -> float:
        """What is worse than this does not even tie with the best."""
        return min(self.objective, self.ceiling) + self.slack

    @property
    def best(self) -> Answer:
        waiting = (node.bound for node in (*self.queue[:1], *self._stubborn, self._in_hand) if node)
        return Answer(
            self.values, self.objective, min(self._floor, self.objective, self._useless, *waiting)
        )

    @property
    def near(self) -> list[Node]:
        parts = (*self.closed, *self.queue, *self._stubborn)
        return [node for node in parts if node.bound <= self._useless]

    def offer(self, values: Floats) -> None:
        if (objective := inner(self.cost, values)) < self.objective:
            self.values, self.objective = values, objective

    def try_design(self, start: Floats, watch: Watch) -> None:
        """`start` leaves open as NaN whatever is not known."""
        given, root = start[self.branching], self.root
        if not np.any((given < root.low) | (given > root.high)):
            known = ~np.isnan(given)
            low, high = np.where(known, given, root.low), np.where(known, given, root.high)
            self._dive(Node(-math.inf, low, high), watch)

    def run(self, parts: Sequence[Node], watch: Watch, report: Callable[[Answer], None]) -> None:
        self.queue = [Node(-math.inf, part.low, part.high) for part in parts]
        size = len(self.cost)
        most_nodes, most_designs = max(400, size // 2), max(2, size // 1000)
        self._report = report
        if len(parts) == 1:
            if self._searches_locally:
                self._plan_early(self.queue[0], watch)
            self._dive(self.queue[0], watch, report)
        while self.queue and not watch.expired():
            if self.nodes > most_nodes or len(self._assigned) > most_designs:
                break
            if (
                self._searches_locally
                and self.nodes > _FEW_NODES
                and self.objective < self._improved
            ):
                assert self.values is not None
                self._improve(self.values[self.branching], watch.part(0.5))
            self._in_hand = heapq.heappop(self.queue)
            while self._in_hand and not watch.expired():
                report(self.best)
                self._in_hand = self._expand(self._in_hand, watch)
            if self._in_hand:
                heapq.heappush(self.queue, self._in_hand)
                self._in_hand = None
        if not watch.expired():
            self._hand_over(watch)

    @property
    def _searches_locally(self) -> bool:
        """It pays where nodes are slow, and it knows no decisions but the sites'."""
        program = self.relaxation.program
        plain = not len(self.assigning) and not np.any(self.roles == Role.LINK)
        return (
            plain
            and len(program) > _MANY_COLUMNS
            and 0 < len(self.branching) < 3000
            and bool(program.sites)
        )

    def _plan_early(self, node: Node, watch: Watch) -> None:
        """If the first bound takes long, a good plan comes before it."""
        quick = watch.within(min(_QUICK_SECONDS, watch.remaining() / 8))
        node.bound = self._relax(node, quick).bound
        if quick.expired():
            plain = self.plain_relaxation.solve(
                self.cost, *self._full(node), watch, lazy_rows=False
            )
            if plain.values is not None:
                self._improve(
                    self._local.fuller(plain.values[self.branching]),
                    watch.within(max(5, watch.remaining() / 3)),
                )

    def _improve(self, design: Floats, watch: Watch) -> None:
        def found(values: Floats) -> None:
            self.offer(values)
            self._report(self.best)

        if self._root_relaxed:
            self._local.learn(self._root_relaxed, self.root.low, self.root.high, lasting=True)
            self._root_relaxed = None
        self._local.improve(np.round(design), _PATIENCE, watch, found)
        self._improved = self.objective

    def _full(self, node: Node) -> tuple[Floats, Floats]:
        low, high = self.bounds[0].copy(), self.bounds[1].copy()
        low[self.branching], high[self.branching] = node.low, node.high
        return low, high

    def _relax(self, node: Node, watch: Watch) -> Relaxed:
        # A little beyond the best value, so that a node which ties with it is known to.
        cutoff = self._useless + self.slack
        return self.relaxation.solve(self.cost, *self._full(node), watch, cutoff)

    def _cut_and_relax(self, node: Node, watch: Watch, rounds: int) -> Relaxed:
        relaxed = self._relax(node, watch)
        first = relaxed.bound
        for _ in range(rounds):
            if relaxed.values is None or not self.relaxation.program.cut_off(relaxed.values):
                break
            before, relaxed = relaxed, self._relax(node, watch)
            if relaxed.values is None and watch.expired():
                return before
            if relaxed.bound - before.bound < 0.01 * (relaxed.bound - first):
                break
        return relaxed

    def _close(self, node: Node) -> None:
        self._floor = min(self._floor, node.bound)
        if node.bound <= self._useless:
            self.closed.append(node)

    def _expand(self, node: Node, watch: Watch) -> Node | None:
        """Bound a node and split it. Returns the child to go on with."""
        if node.bound >= self.cutoff:
            self._close(node)
            return None
        self.nodes += 1
        relaxed = self._cut_and_relax(node, watch, int(self.nodes % _NODES_PER_CUT == 0))
        if node.made_by:
            place, before, bound = node.made_by
            gain = min(relaxed.bound, self.objective) - bound
            self.pseudocosts.learn(self.branching[place], node.low[place] - before, gain)
        node = Node(max(node.bound, relaxed.bound), node.low, node.high)
        if watch.expired():
            return node
        if node.bound >= self.cutoff:
            self._close(node)
            return None
        if relaxed.values is None:
            self._stubborn.append(node)
            return None
        node, design = self._tightened(node, relaxed), relaxed.values[self.branching]
        doubtful = np.flatnonzero(np.abs(design - np.round(design)) > _WHOLE)
        if len(doubtful):
            doubtful = doubtful[self.roles[doubtful] == self.roles[doubtful].max()]
            place = doubtful[self.pseudocosts.best(self.branching[doubtful], design[doubtful])]
            return self._split(node, int(place), design[place])
        free = np.flatnonzero(node.low < node.high)
        if self._is_whole(relaxed.values):
            self.offer(relaxed.values)
        else:
            bound = self._assign(np.round(design), relaxed, watch, finish=not len(free))
            if len(free) and node.bound < self.cutoff:
                place = free[np.lexsort((-design[free], -self.roles[free]))[0]]
                return self._split(node, int(place), design[place])
            node.bound = node.bound if len(free) else max(node.bound, bound)
            if node.bound < self.cutoff:
                self._stubborn.append(node)
                return None
        self._close(node)
        return None

    def _is_whole(self, values: Floats) -> bool:
        assigned = values[self.assigning]
        return bool(np.all(np.abs(assigned - np.round(assigned)) <= _WHOLE))

    def _tightened(self, node: Node, relaxed: Relaxed) -> Node:
        """Fix each column whose other value would cost more than the best that is known."""
        reduced = relaxed.reduced[self.branching]
        settled = (node.low < node.high) & (relaxed.bound + np.abs(reduced) > self._useless)
        low = np.where(settled & (reduced < 0), node.high, node.low)
        return Node(node.bound, low, np.where(settled & (reduced > 0), node.low, node.high))

    def _split(self, node: Node, place: int, value: float) -> Node | None:
        here = np.arange(len(node.low)) == place
        made_by = (place, value, node.bound) if _WHOLE < value < 1 - _WHOLE else None
        down = Node(node.bound, node.low, np.where(here, 0.0, node.high), made_by)
        up = Node(node.bound, np.where(here, 1.0, node.low), node.high, made_by)
        first, second = (up, down) if value > 0.4 else (down, up)
        lowest = self.queue[0].bound if self.queue else node.bound
        heapq.heappush(self.queue, second)
        # Going down keeps the simplex method warm, but only the lowest node raises the bound.
        if node.bound - lowest <= 0.6 * (self.cutoff - lowest):
            return first
        heapq.heappush(self.queue, first)
        return None

    def _dive(
        self, node: Node, watch: Watch, report: Callable[[Answer], None] | None = None
    ) -> None:
        """A quick plan: open the sites that are most open, a few at a time, until all is whole."""
        relaxed = self._cut_and_relax(node, watch.part(0.5), _ROOT_CUT_ROUNDS)
        node.bound = max(node.bound, relaxed.bound)
        if np.array_equal(node.low, self.root.low) and np.array_equal(node.high, self.root.high):
            self._root_relaxed = relaxed
        step = 0
        while relaxed.values is not None and relaxed.bound < self.cutoff:
            if report:
                report(self.best)
            design = relaxed.values[self.branching]
            doubtful = np.flatnonzero(np.abs(design - np.round(design)) > _WHOLE)
            if not len(doubtful):
                if self._is_whole(relaxed.values):
                    self.offer(relaxed.values)
                else:
                    self._assign(np.round(design), relaxed, watch, finish=False)
                return
            doubtful = doubtful[self.roles[doubtful] == self.roles[doubtful].max()]
            ranked = doubtful[np.argsort(-design[doubtful], kind="stable")]
            chosen = ranked[: max(1, int((design[ranked] > 0.7).sum()), step // 8)]
            node, relaxed = self._rounded(node, design, chosen, watch)
            step += 1

    def _rounded(
        self, node: Node, design: Floats, chosen: Ints, watch: Watch
    ) -> tuple[Node, Relaxed]:
        """With all the `chosen` columns at 1; or else the first alone, at 1 or at 0."""
        for places, value in (
            (chosen, 1.0),
            *([(chosen[:1], 1.0)] * (len(chosen) > 1)),
            (chosen[:1], 0.0),
        ):
            low, high = np.maximum(node.low, design > 1 - _WHOLE), node.high.copy()
            low[places] = high[places] = value
            child = Node(node.bound, low, high)
            if (relaxed := self._relax(child, watch)).values is not None:
                break
        return child, relaxed

    def _assign(self, design: Floats, relaxed: Relaxed, watch: Watch, finish: bool) -> float:
        """Whole assignments for one design, which HiGHS finds. Returns the design's bound."""
        key = (design > 0.5).tobytes()
        if key not in self._assigned or (finish and self._assigned[key] < self.cutoff):
            low, high = self._full(Node(relaxed.bound, design, design))
            nodes = 50 if key not in self._assigned else 2000
            found = self._handed(low, high, relaxed, nodes, watch.part(0.3))
            self._assigned[key] = max(found, self._assigned.get(key, -math.inf))
        return self._assigned[key]

    def _handed(
        self, low: Floats, high: Floats, relaxed: Relaxed, nodes: int, watch: Watch
    ) -> float:
        """HiGHS's search, without the assignments that the relaxation rules out. Gives a bound."""
        ceiling = self._useless
        too_dear = relaxed.bound + relaxed.reduced[self.assigning] > ceiling
        high[self.assigning[too_dear]] = low[self.assigning[too_dear]]
        found = self.handover(low, high, ceiling + self.slack, nodes, watch)
        if found.values is not None:
            self.offer(found.values)
        return min(found.bound, np.nextafter(ceiling, math.inf))

    def _hand_over(self, watch: Watch) -> None:
        """All that is still open, as one box."""
        rest, self.queue, self._stubborn = [*self.queue, *self._stubborn], [], []
        live = [node for node in rest if node.bound < self.cutoff]
        for node in rest:
            if node.bound >= self.cutoff:
                self._close(node)
        if live:
            low: Floats = np.array([node.low for node in live]).min(axis=0)
            high: Floats = np.array([node.high for node in live]).max(axis=0)
            box = Node(min(node.bound for node in live), low, high)
            relaxed = self._relax(box, watch)
            self._in_hand = box = self._tightened(box, relaxed)
            bound = self._handed(*self._full(box), relaxed, _ANY_NODES, watch)
            self._in_hand = None
            for node in live:
                self._close(replace(node, bound=max(node.bound, bound)))
