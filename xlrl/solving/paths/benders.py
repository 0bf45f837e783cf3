"""Benders decomposition, for routes that pass more than one facility.

The master problem holds only the design. Each design that it proposes is priced by cheapest open
path, and those prices become cuts: lower bounds on the cost of flows under every other design.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlrl.basics.arrays import Flags, Floats
from xlrl.basics.watch import Watch
from xlrl.description.description import Description
from xlrl.description.design import Design
from xlrl.lp.answer import Tolerance
from xlrl.lp.program import Linear, Program, dot
from xlrl.lp.solver import Solver
from xlrl.solving.formulation.design_columns import DesignColumns
from xlrl.solving.formulation.limits import Limits
from xlrl.solving.paths.allocation import Allocation, free_of_cost, rents, uncapacitated_cost
from xlrl.solving.paths.benders_cuts import missing_sites, need_groups, path_cuts
from xlrl.solving.paths.incumbent import Incumbent
from xlrl.solving.paths.path_form import Paths

# More groups of needs give sharper cuts and a slower master.
_GROUPS, _FEWEST_GROUPS = 40, 4
# The largest regret is told by the few worst scenarios.
_WORST = 3


class Benders:
    """After `run`, the `incumbent` has the best design and `bound` holds for all designs."""

    def __init__(
        self, description: Description, incumbent: Incumbent, tolerance: Tolerance, watch: Watch
    ) -> None:
        self.incumbent, self.tolerance, self.watch = incumbent, tolerance, watch
        self.cases, self.criterion = incumbent.cases, incumbent.criterion
        self.master = _Master(description, self.cases)
        incumbent.on_allocation = self.master.cut_by_capacities
        self.bound = -math.inf
        self._cut: set[tuple[bytes, int]] = set()
        # The lowest bound among the designs that the master may no longer propose.
        self._excluded = math.inf

    def run(self, starts: Sequence[Design]) -> None:
        for start in starts:
            if not self.watch.expired():
                self._examine(start.open)
        master, watch = self.master, self.watch.silent()
        size = max(master.size, *(self.criterion.offsets - master.floors))
        sum_ = self.criterion.objective(master.program, master.costs, size, self.incumbent.value)
        objective = master.solver.objective(sum_, watch)
        while not watch.expired():
            value = self.incumbent.value
            near = self.tolerance.around(value) if value < math.inf else master.size * 1e-3
            answer = master.solver.minimize(objective, watch, Tolerance(absolute=near / 4))
            self.bound = max(self.bound, min(answer.bound, self._excluded))
            self.watch.report(value, min(self.bound, value))
            if answer.values is None or answer.bound >= self.tolerance.cutoff(value):
                break
            opened = master.design.read(answer.values).open
            if self.incumbent.has_seen(opened) and not self._cut_by_paths(opened):
                self._excluded = min(self._excluded, self.incumbent.consider(opened))
                master.exclude(opened)
            else:
                self._examine(opened)

    def _examine(self, opened: Flags) -> None:
        for case in self.cases:
            if (wanted := missing_sites(case, opened)) is not None:
                self.master.program.require(dot(self.master.design.open[wanted]), low=1)
                return
        self._cut_by_paths(opened)
        self.incumbent.consider(opened)

    def _cut_by_paths(self, opened: Flags) -> bool:
        """False if this design has given all its cuts."""
        key = opened.tobytes()
        costs = np.array([uncapacitated_cost(case, opened) for case in self.cases])
        worst_first = np.argsort(self.criterion.offsets - costs).tolist()
        fresh = [index for index in worst_first if (key, index) not in self._cut]
        for index in fresh[:_WORST] if self.criterion.weights is None else fresh:
            self._cut.add((key, index))
            self.master.cut_by_paths(index, opened)
        return bool(fresh)


class _Master:
    """The design, and for each scenario and group of needs a column for the cost of its flows."""

    def __init__(self, description: Description, cases: Sequence[Paths]) -> None:
        self.cases, self.program, self.size = cases, Program(), cases[0].typical
        self.design = DesignColumns(Limits(self.program), [replace(description, covers=())])
        self.solver = Solver(self.program)
        count, nodes = max(_GROUPS // len(cases), _FEWEST_GROUPS), self.design.nodes
        self.groups = [need_groups(case, count, len(description.network)) for case in cases]
        self.parts: list[list[Linear]] = []
        self.flow_costs: list[Linear] = []
        self.costs: list[Linear] = []
        for case in cases:
            dearest = sum(
                float(b.extra.max(axis=0, where=b.extra < np.inf, initial=0.0) @ b.volume)
                for b in case.blocks
            )
            *parts, whole = self.program.add_columns(count + 1, high=dearest / self.size).tolist()
            self.program.require(dot(parts) - dot([whole]), high=0)
            self.parts.append([dot([part], self.size) for part in parts])
            self.flow_costs.append(dot([whole], self.size))
            fixed = dot(self.design.open[nodes], case.fixed[nodes]) + case.constant
            self.costs.append(fixed + self.flow_costs[-1])
        self.floors = np.array([self.program.span(cost)[0] for cost in self.costs])

    def _at_least(self, column: Linear, constant: float, savings: Floats) -> None:
        """column ≥ constant − Σ saving · open. No site needs to save more than there is."""
        nodes = self.design.nodes
        saved = dot(self.design.open[nodes], np.minimum(savings[nodes], constant))
        if constant > 0:
            self.program.require(column + saved, low=constant)

    def cut_by_paths(self, index: int, opened: Flags) -> None:
        constants, savings = path_cuts(self.cases[index], opened, None, self.groups[index])
        for part, constant, saving in zip(self.parts[index], constants, savings, strict=False):
            self._at_least(part, constant, saving)

    def cut_by_capacities(self, index: int, opened: Flags, allocation: Allocation) -> None:
        """At the capacities' prices, opening a site also saves the rent of its capacity."""
        if (prices := allocation.prices) is None:
            return
        case, fits = self.cases[index], allocation.bound < math.inf
        whole = np.zeros(len(opened), dtype=np.intp)
        constants, savings = path_cuts(case if fits else free_of_cost(case), opened, prices, whole)
        column = self.flow_costs[index] if fits else Linear()
        self._at_least(column, constants[0], savings[0] + rents(case, prices))

    def exclude(self, opened: Flags) -> None:
        """At least one site differs from this design."""
        mine = opened[self.design.nodes]
        flipped = dot(self.design.open[self.design.nodes], np.where(mine, -1.0, 1.0))
        self.program.require(flipped, low=1.0 - mine.sum())
