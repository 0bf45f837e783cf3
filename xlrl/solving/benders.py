"""Benders decomposition, for routes that pass more than one facility.

The master problem holds only the design. Each design that it proposes is priced by cheapest open
path, and those prices become cuts: lower bounds on the cost of flows under every other design.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.basics.watch import Watch
from xlrl.lp.answer import Tolerance
from xlrl.lp.program import Expression, Program, dot, total
from xlrl.models.model import Model
from xlrl.models.plan import Design
from xlrl.models.routes import NO_STOP
from xlrl.solving.aim import Aim, Found
from xlrl.solving.allocation import allocate, free_of_cost, uncapacitated_cost
from xlrl.solving.design import add_design, read_design
from xlrl.solving.paths import Block, Paths, open_options, option_prices

# More groups of needs give sharper cuts and a slower master.
_GROUPS = 40
_FEWEST_GROUPS = 4


def search(
    model: Model,
    cases: Sequence[Paths],
    aim: Aim,
    tolerance: Tolerance,
    starts: Sequence[Design],
    watch: Watch,
) -> Found:
    return _Search(model, cases, aim, tolerance, watch).run(starts)


class _Search:
    def __init__(
        self, model: Model, cases: Sequence[Paths], aim: Aim, tolerance: Tolerance, watch: Watch
    ) -> None:
        self.cases, self.aim, self.tolerance, self.watch = cases, aim, tolerance, watch
        self.nodes = len(model.network)
        self.master = Program()
        self.design = add_design(self.master, [model], None)
        # Money is counted in a unit that keeps the master's numbers near the solver's liking.
        self.unit = max(abs(cases[0].constant), np.abs(cases[0].fixed).max(), 1e-6) / 1e4
        groups = max(_GROUPS // len(cases), _FEWEST_GROUPS)
        self.groups = [_groups(case, groups, self.nodes) for case in cases]
        self.parts = [[self.master.variable() for _ in range(groups)] for _ in cases]
        self.flow_costs = [self.master.variable() for _ in cases]
        costs = []
        for case, parts, flow_cost in zip(cases, self.parts, self.flow_costs, strict=True):
            self.master.require(flow_cost >= total(parts))
            costs.append(self._linear(case.constant, -case.fixed, self.unit) + flow_cost)
        self.objective = aim.objective(self.master, costs, self.unit)
        self.found = Found()
        self.cut: set[tuple[bytes, int]] = set()
        self.settled: set[bytes] = set()

    def run(self, starts: Sequence[Design]) -> Found:
        for start in starts:
            if not self.watch.expired():
                self._study(start.open)
        while not self.watch.expired():
            near = self.tolerance.around(self.found.value if self.found.design else 0.0)
            closeness = Tolerance(absolute=near / 4 / self.unit)
            answer = self.master.minimize(self.objective, self.watch.silent(), closeness)
            self.found = self.found.improved_by(Found(bound=answer.bound * self.unit))
            self.watch.report(self.found.value, self.found.bound)
            if answer.values is None or self.tolerance.proves(self.found.value, self.found.bound):
                break
            opened = read_design(self.design, answer.values, self.nodes).open
            if opened.tobytes() in self.settled:
                # Its cuts are exact, so only rounding in the master is left. Its value is known.
                flips = np.where(opened, -1.0, 1.0)
                self.master.require(self._linear(opened.sum() - 1.0, -flips) >= 0)
            else:
                self._study(opened)
        return self.found

    def _study(self, opened: Flags) -> None:
        """Add this design's cuts; those of capacities only if it could be the best without them."""
        key = opened.tobytes()
        if any(self._cut_off_unserved(case, opened) for case in self.cases):
            return
        costs = np.array([uncapacitated_cost(case, opened) for case in self.cases])
        worst_first = np.argsort(self.aim.offsets - costs).tolist()
        fresh = [index for index in worst_first if (key, index) not in self.cut]
        # The largest regret is told by the few worst scenarios.
        for index in fresh[:3] if self.aim.weights is None else fresh:
            self.cut.add((key, index))
            constants, savings = _cuts(self.cases[index], opened, None, self.groups[index])
            for part, constant, saving in zip(self.parts[index], constants, savings, strict=False):
                if constant > 0:
                    self.master.require(
                        part >= self._linear(constant, np.minimum(saving, constant), self.unit)
                    )
        for index in worst_first:
            if self.aim.value(costs) >= self.found.value:
                break
            if self.watch.expired() and self.found.design:
                return
            costs[index] = self._price_capacity(index, opened)
        else:
            if (value := self.aim.value(costs)) < math.inf:
                self.found = self.found.improved_by(Found(Design(opened), value))
        self.settled.add(key)

    def _price_capacity(self, index: int, opened: Flags) -> float:
        case = self.cases[index]
        allocation = allocate(case, opened)
        if (prices := allocation.prices) is not None:
            fits = math.isfinite(allocation.cost)
            whole = np.zeros(self.nodes, dtype=np.intp)
            constants, savings = _cuts(case if fits else free_of_cost(case), opened, prices, whole)
            rents = (prices * np.where(prices > 0, case.capacity, 0)).sum(axis=1)[:-1]
            saving = np.minimum(savings[0] + rents, constants[0])
            if fits:
                self.master.require(
                    self.flow_costs[index] >= self._linear(constants[0], saving, self.unit)
                )
            else:
                self.master.require(self._linear(constants[0], saving, constants[0]) <= 0)
        return allocation.cost

    def _cut_off_unserved(self, case: Paths, opened: Flags) -> bool:
        """If a need has no open path, ask for one of the closed sites on its paths."""
        for block in case.blocks:
            unserved = ~np.isfinite(block.extra[open_options(block, opened)]).any(axis=0)
            if unserved.any():
                stops = block.stops[:, np.isfinite(block.extra[:, np.argmax(unserved)])]
                shut = (stops != NO_STOP) & ~opened[stops]
                wanted = set(np.where(shut[-1], stops[-1], stops[0]).tolist())
                self.master.require(total(self.design.open[node] for node in sorted(wanted)) >= 1)
                return True
        return False

    def _linear(self, constant: float, savings: Floats, unit: float = 1.0) -> Expression:
        """(constant − Σ savings · open) / unit."""
        nodes = [node for node in self.design.open if savings[node]]
        return float(constant / unit) - dot(
            (self.design.open[n] for n in nodes), savings[nodes] / unit
        )


def _groups(case: Paths, count: int, nodes: int) -> Ints:
    """A group for each node with needs. Those of one block, which share their paths, stay close."""
    ordered = list(
        dict.fromkeys(n for block in case.blocks for n in np.unique(block.node).tolist())
    )
    groups = np.zeros(nodes, dtype=np.intp)
    groups[ordered] = np.arange(len(ordered)) * count // max(len(ordered), 1)
    return groups


def _cuts(case: Paths, opened: Flags, prices: Floats | None, groups: Ints) -> tuple[Floats, Floats]:
    """By group: its cost under this design, and the most that opening each site could save."""
    count = int(groups.max()) + 1
    constants, savings = np.zeros(count), np.zeros((count, len(opened)))
    for block in case.blocks:
        priced = block.extra if prices is None else block.extra + option_prices(block, prices)
        paid = priced[open_options(block, opened)].min(axis=0)
        group = groups[block.node]
        constants += np.bincount(group, paid * block.volume, count)
        for node, gain in _gains(block, opened, np.maximum(paid - priced, 0)):
            savings[:, node] += np.bincount(group, gain * block.volume, count)
    return constants, savings


def _gains(block: Block, opened: Flags, gains: Floats) -> Iterator[tuple[int, Floats]]:
    """Credit closed sites so that those on each path together cover what the path would gain."""
    first, last = block.stops[0], block.stops[-1]
    first_shut, last_shut = ~opened[first], (last != NO_STOP) & (last != first) & ~opened[last]
    useful = gains.any(axis=1)
    alone = np.where(useful & (first_shut != last_shut), np.where(first_shut, first, last), -1)
    credit = {node: gains[alone == node].max(axis=0) for node in set(alone.tolist()) - {-1}}
    for option in np.flatnonzero(useful & first_shut & last_shut):
        rest = gains[option] - credit.get(last[option], 0.0)
        credit[first[option]] = np.maximum(credit.get(first[option], 0.0), rest)
    yield from credit.items()
