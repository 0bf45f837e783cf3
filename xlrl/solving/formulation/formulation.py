"""A design, and flows for each of one or more scenarios, with a solver for them."""

from collections.abc import Collection, Sequence

import numpy as np

from xlrl.basics.arrays import Floats
from xlrl.description.description import Description
from xlrl.description.design import Design
from xlrl.description.resources import Kind
from xlrl.lp.program import Linear, Program
from xlrl.lp.pulp_solvers import HIGHS, find_solver
from xlrl.lp.solver import Solver
from xlrl.models.plan import Plan
from xlrl.solving.checking.accounts import settle
from xlrl.solving.checking.verification import WrongPlan
from xlrl.solving.formulation.design_columns import DesignColumns
from xlrl.solving.formulation.flow_columns import FlowColumns
from xlrl.solving.formulation.limits import Limits
from xlrl.solving.obvious_choices import ObviousChoices
from xlrl.tables.inputs import Settings


def solver_for(program: Program, settings: Settings) -> Solver:
    return Solver(program, find_solver(settings["Solver"]) or HIGHS, settings["Fast paths"])


class Formulation:
    """The same arguments give the same columns, so one's answer can start another's search."""

    def __init__(
        self,
        cases: Sequence[Description],
        given: Design | None = None,
        objectives: Collection[str] = ("Cost",),
        soft: Collection[Kind] = (),
    ) -> None:
        self.cases, self.given, self.program = cases, given, Program()
        self.limits = Limits(self.program, soft)
        self.design = DesignColumns(self.limits, cases, given)
        self.program.sites = [self.design.states(node) for node in self.design.nodes.tolist()]
        self.flows: list[FlowColumns] = []
        # How many excesses there were after the design, and after each case.
        self.excess_counts = [len(self.limits.excesses)]
        for case in cases:
            self.flows.append(FlowColumns(self.design, ObviousChoices(case, objectives)))
            self.excess_counts.append(len(self.limits.excesses))
        self.solver = solver_for(self.program, cases[0].network.settings)

    def objective(self, name: str = "Cost", case: int = 0) -> Linear:
        return self.design.objective(name, self.cases[case].sites) + self.flows[case].objective(
            name
        )

    def start(self, design: Design) -> Floats:
        values = np.full(len(self.program), np.nan)
        self.design.write(design, values)
        return values

    def read_design(self, values: Floats) -> Design:
        design = self.design.read(values)
        if not self.given and not self.cases[0].sites.allows(design):
            raise WrongPlan("its design breaks a status or a limit")
        return design

    def plan(self, values: Floats) -> Plan:
        """The verified plan of the first case."""
        return plan_of(self.flows[0], self.read_design(values), values)


def plan_of(flows: FlowColumns, design: Design, values: Floats) -> Plan:
    values, description = flows.cleaned(values), flows.description
    claimed = flows.design.objective("Cost", description.sites) + flows.objective("Cost")
    complete = flows.choices.complete(flows.read(values))
    return settle(description, design, complete, claimed.value(values))
