"""What every method is given, and the steps that most of them share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from xlrl.basics.problems import Problem, warning
from xlrl.basics.watch import Watch, relative_gap
from xlrl.lp.answer import Tolerance
from xlrl.methods.solution import Solution, Status, as_warnings
from xlrl.methods.today import Today, cost_today
from xlrl.models.model import Model
from xlrl.solving.infeasibility.smallest_change import explain
from xlrl.solving.outcomes import Outcome
from xlrl.solving.planner import Planner
from xlrl.system.workers import Pool

_TOO_FAR_APART = (
    "There was time enough, but the solver's precision ran out. The usual cause is figures "
    "millions of times apart in one column: bring them closer, or raise Gap."
)


@dataclass
class Study:
    """One run on one workbook. Without a `pool`, everything runs in this process."""

    model: Model
    watch: Watch
    pool: Pool | None = None
    problems: list[Problem] = field(default_factory=list)
    # None until `cost_today` has run.
    today: Today | None = None

    def __post_init__(self) -> None:
        self.planner = Planner(self.model.description)
        gap = self.model.settings["Gap"]
        self.tolerance = Tolerance(gap)
        # For results that are differences of large numbers, or that later solves build on.
        self.tight = Tolerance(min(gap, max(gap / 100, 1e-6)))

    def cost_today(self) -> Today:
        """Solves once, and notes why the saving is missing or doubtful."""
        if self.today is None:
            opened = self.model.network.open_today.any()
            watch = self.watch.during("Costing today's network") if opened else self.watch
            # It is only for comparison, and its proof can be far harder than the search itself.
            patience, watch = max(watch.remaining() / 30, 5), watch.part(0.25)
            self.today = today = cost_today(self.model, self.planner, self.tight, watch, patience)
            lead = "Today's sites cannot carry the volume, so there is no saving to show."
            self.problems += [*as_warnings(lead, today.causes[:3]), *today.remarks]
            if opened and not today.causes and not today.outcome.proven(self.tolerance):
                message = (
                    "The cost of today's network is not proven, so the saving is missing "
                    "or overstated."
                )
                self.problems.append(self.unproven(message))
        return self.today

    def unproven(self, message: str, remedy: str = "Allow it more time.") -> Problem:
        """A warning that goes on to say why. The `remedy` is for a lack of time."""
        if self.watch.cancelled():
            why, setting = "The run was cancelled.", "Time limit"
        elif self.watch.cut_short():
            why, setting = f"Time ran short. {remedy}", "Time limit"
        else:
            why, setting = _TOO_FAR_APART, "Gap"
        return warning(f"{message} {why}", *self.model.settings.place(setting))

    def cheapest(self, tolerance: Tolerance, share: float = 1.0) -> Outcome:
        """The optimum of the unchanged inputs, in this share of the time that is left."""
        start = self.cost_today().start
        watch = self.watch.during("Searching for the cheapest network").part(share)
        return self.planner.optimize(tolerance, watch, [start] if start else [])

    def concluded(self, outcome: Outcome) -> Solution:
        """The solution whose plan and bound are those of a search for the lowest cost."""
        if outcome.plan is None:
            return self.without_plan(outcome.infeasible)
        status: Status = "optimal" if outcome.proven(self.tolerance) else "feasible"
        if not math.isfinite(outcome.bound):
            return Solution(status, self.model, outcome.plan)
        bound = float(min(outcome.bound, outcome.cost))
        gap, margin = relative_gap(outcome.cost, bound), outcome.cost - bound
        return Solution(status, self.model, outcome.plan, bound, gap, margin=margin)

    def without_plan(self, infeasible: bool, causes: Sequence[Problem] = ()) -> Solution:
        if infeasible:
            self.problems.clear()  # that today's network fails too goes without saying
            causes = causes or explain(
                self.model, self.watch.during("Finding out why there is no plan")
            )
            return Solution("infeasible", self.model, problems=causes)
        why = self.unproven("No plan was found.", "Raise Time limit, or make the network smaller.")
        return Solution("stopped", self.model, problems=[replace(why, severity="error")])
