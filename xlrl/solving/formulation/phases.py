"""A design and flows for each of several periods, tied by what may change between them."""

from collections.abc import Collection, Sequence

import numpy as np

from xlrl.basics.arrays import Floats
from xlrl.description.design import Design, SizeName
from xlrl.description.resources import Kind
from xlrl.lp.program import Linear, Program, Role, dot, total
from xlrl.models.plan import Plan
from xlrl.solving.checking.verification import WrongPlan
from xlrl.solving.formulation.design_columns import DesignColumns
from xlrl.solving.formulation.flow_columns import FlowColumns
from xlrl.solving.formulation.formulation import plan_of, solver_for
from xlrl.solving.formulation.limits import Limits
from xlrl.solving.obvious_choices import ObviousChoices
from xlrl.solving.timeline import Timeline


class PhasedFormulation:
    def __init__(self, timeline: Timeline, soft: Collection[Kind] = ()) -> None:
        self.timeline, self.today, self.program = timeline, timeline.today, Program()
        self.phases = phases = timeline.phases
        self.limits, every = Limits(self.program, soft), [p.description.sites for p in phases]
        self.designs: list[DesignColumns] = []
        self.flows: list[FlowColumns] = []
        self.excess_counts, costs = [0], []
        for index, phase in enumerate(phases):
            sites, design = (
                every[index],
                DesignColumns(self.limits, [phase.description], offered=every),
            )
            self.designs.append(design)
            self.flows.append(FlowColumns(design, ObviousChoices(phase.description)))
            self.excess_counts.append(len(self.limits.excesses))
            fixed = design.sum_over(design.nodes, sites, sites.yearly_cost) - design.savings(sites)
            costs.append((fixed + self.flows[-1].objective("Cost")) * phase.yearly_weight)
            changes = (self._change(index, node) for node in design.nodes.tolist())
            costs.append(total(changes) * phase.one_off_weight)
        self.present_cost = total(costs)
        self.solver = solver_for(self.program, phases[0].description.network.settings)

    def _change(self, index: int, node: int) -> Linear:
        """A site of today's only closes, and any other only opens. Returns the one-off cost."""
        design, sites = self.designs[index], self.phases[index].description.sites
        was_open, now = bool(self.today.open[node]), dot(design.open[[node]])
        before = dot(self.designs[index - 1].open[[node]]) if index else Linear(constant=was_open)
        changed = before - now if was_open else now - before
        frozen = index < self.timeline.first_change[node]
        if index or frozen:
            self.program.require(changed, low=0, high=0 if frozen else np.inf)
        if frozen and node in self.today.sizes:
            self.program.require(dot([design.choices[node][self.today.sizes[node]]]), low=1)
        closing = changed * float(sites.closing_costs[node])
        if not index:
            return closing + design.sum_over(np.array([node]), sites, sites.cost_to_open)
        opening = {sites.size(node, name).opening_cost for name in design.choices[node]}
        if len(opening) > 1:
            return closing + self._resizing(index, node)
        return closing + changed * (max(opening, default=0.0) * (not was_open))

    def _resizing(self, index: int, node: int) -> Linear:
        """A column for each step from one size, or from shut, to another; they add up both ways."""
        sites, ends = self.phases[index].description.sites, []
        for design in self.designs[index - 1 : index + 1]:
            states: dict[SizeName, Linear] = {None: dot(design.open[[node]], -1.0) + 1.0}
            ends.append(states | {name: dot([c]) for name, c in design.choices[node].items()})
        shape = len(ends[0]), len(ends[1])
        steps = self.program.add_columns(shape[0] * shape[1], Role.SIZE, continuous=True).reshape(
            shape
        )
        for lines, states in zip((steps, steps.T), ends, strict=True):
            for line, state in zip(lines, states.values(), strict=True):
                self.program.require(dot(line) - state, 0, 0)
        costs = np.zeros(shape)
        for row, old in enumerate(ends[0]):
            before = Design(np.full(node + 1, old is not None), {} if old is None else {node: old})
            costs[row, 1:] = [
                sites.cost_to_open(sites.size(node, new), before) for new in list(ends[1])[1:]
            ]
        return dot(steps.ravel(), costs.ravel())

    def start(self, designs: Sequence[Design]) -> Floats:
        values = np.full(len(self.program), np.nan)
        for columns, design in zip(self.designs, designs, strict=True):
            columns.write(design, values)
        return values

    def plans(self, values: Floats) -> list[Plan]:
        """Each period's verified plan. Its one-off costs are counted from today, as in any plan."""
        designs = [columns.read(values) for columns in self.designs]
        if not self.timeline.allows(designs):
            raise WrongPlan("a site changes when it may not, or a design breaks a status or limit")
        return [plan_of(f, design, values) for f, design in zip(self.flows, designs, strict=True)]
