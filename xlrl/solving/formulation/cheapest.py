"""The cheapest plan by the formulation, again and again under different restrictions."""

import math
from collections.abc import Sequence

from xlrl.basics.watch import Watch
from xlrl.description.description import Description
from xlrl.description.design import Design
from xlrl.description.sites import Restriction
from xlrl.lp.answer import Tolerance
from xlrl.lp.objective import Objective
from xlrl.lp.program import dot
from xlrl.solving.formulation.formulation import Formulation
from xlrl.solving.outcomes import Outcome


class CheapestPlan:
    def __init__(self, description: Description, given: Design | None = None) -> None:
        self.formulation, self.sites = Formulation([description], given), description.sites
        self._objective: Objective | None = None
        self._count_rows: dict[bytes, int] = {}

    def objective(self, watch: Watch) -> Objective:
        objective = self._objective or self.formulation.solver.objective(
            self.formulation.objective(), watch
        )
        # One that was cut short is sound, but its floor is too low to keep.
        self._objective = self._objective or (None if watch.expired() else objective)
        return objective

    def design_floor(self) -> float:
        """The design's part of the floor, against shutting everything."""
        cost = self.formulation.design.objective("Cost", self.sites)
        return self.formulation.program.span(cost)[0] - self.sites.cost_of_shutting_all

    def search(
        self,
        tolerance: Tolerance,
        watch: Watch,
        starts: Sequence[Design] = (),
        restriction: Restriction | None = None,
        below: float = math.inf,
    ) -> Outcome:
        formulation, restriction = self.formulation, restriction or Restriction()
        program, opens, objective = (
            formulation.program,
            formulation.design.open,
            self.objective(watch),
        )
        fixed = {int(opens[node]): 1.0 for node in restriction.opened}
        fixed |= {int(opens[node]): 0.0 for node in restriction.shut}
        if count := restriction.count:
            if (key := count.nodes.tobytes()) not in self._count_rows:
                self._count_rows[key] = program.require(dot(opens[count.nodes]))
            program.limit_row(self._count_rows[key], count.low, count.high)
        begin = [formulation.start(design) for design in starts]
        answer = formulation.solver.minimize(objective, watch, tolerance, begin, fixed, below=below)
        for row in self._count_rows.values():
            program.limit_row(row)
        if answer.values is None:
            return Outcome(bound=answer.bound)
        plan = formulation.plan(answer.values)
        # The plan's cost and the solver's differ by rounding; the gap is what was proven.
        return Outcome(plan, plan.cost - (answer.objective - answer.bound))
