"""Any model as one PuLP problem: a design, and flows for each of one or more scenarios."""

from collections.abc import Collection, Sequence
from functools import cache

from xlrl.basics.arrays import Floats
from xlrl.basics.watch import Watch
from xlrl.lp.answer import Tolerance
from xlrl.lp.compat import find_solver
from xlrl.lp.program import Expression, Program, dot
from xlrl.models.model import Model
from xlrl.models.plan import Design, Plan
from xlrl.solving.accounts import settle
from xlrl.solving.aim import Outcome
from xlrl.solving.design import add_design, design_cost, design_start, read_design
from xlrl.solving.flows import Flows, OutOfTime
from xlrl.solving.folding import Folding
from xlrl.solving.verification import WrongPlan

_solver = cache(find_solver)


class Formulation:
    """Raises OutOfTime if the watch expires before it is written.

    The same arguments give the same variables in the same order, so the values of one
    formulation's answer can start another.
    """

    def __init__(
        self,
        cases: Sequence[Model],
        watch: Watch,
        given: Design | None = None,
        objectives: Collection[str] = ("Cost",),
        soft: Collection[str] = (),
    ) -> None:
        self.cases, self.given = cases, given
        self.program = Program(_solver(cases[0].settings["Solver"]) or "HiGHS", soft)
        self.design = add_design(self.program, cases, given)
        self.flows: list[Flows] = []
        self.costs: list[Expression] = []
        # How many of the program's excesses there were after the design, and after each case.
        self.excess_counts = [len(self.program.excesses)]
        for case in cases:
            flows = Flows(self.program, self.design, Folding(case, objectives), given, watch)
            self.flows.append(flows)
            self.costs.append(
                design_cost(self.program, self.design, case) + flows.objective("Cost")
            )
            self.excess_counts.append(len(self.program.excesses))

    def objective(self, name: str) -> Expression:
        """An objective in the first case."""
        if name == "Cost":
            return self.costs[0]
        expression = self.flows[0].objective(name)
        if name == "Emissions":
            at_sites = self.cases[0].network.node_values("Emissions")[list(self.design.open)]
            expression += dot(self.design.open.values(), at_sites)
        return expression

    def start(self, design: Design | None) -> Floats | None:
        return design_start(self.design, design, len(self.program)) if design else None

    def read_design(self, values: Floats) -> Design:
        design = read_design(self.design, values, len(self.cases[0].network))
        if not self.given and not self.cases[0].allows(design):
            raise WrongPlan("its design breaks a status or a limit")
        return design

    def plan(self, values: Floats) -> Plan:
        """The verified plan of the first case."""
        design, flows = self.read_design(values), self.flows[0]
        complete = flows.folding.complete(flows.read(values, design))
        return settle(self.cases[0], design, complete, self.program.value(self.costs[0], values))


def formulated(
    model: Model,
    tolerance: Tolerance,
    watch: Watch,
    given: Design | None = None,
    start: Design | None = None,
    below: float | None = None,
) -> Outcome:
    """The cheapest plan, among those of the `given` design and those `below` a cost."""
    try:
        formulation = Formulation([model], watch, given)
    except OutOfTime:
        return Outcome()
    program, cost = formulation.program, formulation.costs[0]
    if below is not None:
        program.require(cost <= below)
    answer = program.minimize(cost, watch, tolerance, formulation.start(start))
    if answer.values is None:
        return Outcome(bound=answer.bound)
    plan = formulation.plan(answer.values)
    # The plan's cost and the solver's differ by rounding; the gap is what was proven.
    return Outcome(plan, plan.cost - max(answer.objective - answer.bound, 0))
