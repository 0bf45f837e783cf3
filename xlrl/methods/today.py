"""What today's network costs."""

import math
from dataclasses import dataclass, field

from xlrl.basics.problems import Problem, warning
from xlrl.basics.watch import Watch
from xlrl.lp.answer import Tolerance
from xlrl.models.compiling.as_served import as_served
from xlrl.models.model import Model
from xlrl.models.plan import Plan
from xlrl.solving.infeasibility.smallest_change import explain
from xlrl.solving.outcomes import Outcome
from xlrl.solving.planner import Planner


@dataclass(frozen=True)
class Today:
    """Today's sites, serving whom Served by says. Without a plan, `causes` may say why."""

    outcome: Outcome = field(default_factory=Outcome)
    # With the best flows. It is another plan than the outcome's only if Served by is filled.
    rerouted: Plan | None = None
    # The rerouted plan again, if it meets the service levels and minimums.
    start: Plan | None = None
    causes: list[Problem] = field(default_factory=list)
    remarks: list[Problem] = field(default_factory=list)

    @property
    def plan(self) -> Plan | None:
        return self.outcome.plan


def cost_today(
    model: Model, planner: Planner, tolerance: Tolerance, watch: Watch, patience: float = math.inf
) -> Today:
    """After `patience` seconds, a cost that is found but not yet proven will do."""
    if not model.network.open_today.any():
        return Today()
    if not model.network.inputs["Volumes"].filled("Served by").any():
        return _as_it_is(model, planner, tolerance, watch, patience)
    tied = Planner(as_served(model.description))
    served = _as_it_is(model, tied, tolerance, watch.part(0.6), patience)
    best = _as_it_is(model, planner, tolerance, watch, patience)
    return Today(served.outcome, best.plan, best.start, served.causes, served.remarks)


def _as_it_is(
    model: Model, planner: Planner, tolerance: Tolerance, watch: Watch, patience: float
) -> Today:
    """Today is a fact. A service level or a minimum that it cannot meet is waived."""
    design, description, remarks = model.today(), planner.description, []
    outcome = planner.price(design, tolerance, watch.part(0.8).content_after(patience))
    start, waived = outcome.plan, description.waiving(("service", "minimum"))
    if outcome.infeasible and len(waived.resources) < len(description.resources):
        outcome = Planner(waived).price(design, tolerance, watch.content_after(patience))
        for cause in (
            explain(model, watch.within(5), design, description)[:1] if outcome.plan else ()
        ):
            message = f"With today's sites: {cause.message} They are costed all the same."
            remarks.append(warning(message, cause.sheet, cause.cell))
    causes = explain(model, watch.within(5), design, waived) if outcome.bound == math.inf else []
    return Today(outcome, outcome.plan, start, causes, remarks)
