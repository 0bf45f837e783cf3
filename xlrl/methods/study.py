"""What every method is given, and what it gives back."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, Literal, Protocol, TypeVar

from xlrl.basics.problems import Problem, error, warning
from xlrl.basics.watch import Watch, relative_gap
from xlrl.lp.answer import Tolerance
from xlrl.models.model import Model
from xlrl.models.plan import Plan
from xlrl.solving.aim import Outcome
from xlrl.solving.diagnosis import explain
from xlrl.solving.search import Planner
from xlrl.system.workers import Pool, as_finished

Status = Literal["optimal", "feasible", "infeasible", "stopped"]
Done = TypeVar("Done")

# Starting other processes takes about a second, so less work than this is quicker in place.
_WORTH_SPREADING = 3.0


class Detail(Protocol):
    """What a method found beyond its plan."""

    def to_dict(self) -> dict[str, Any]: ...


@dataclass(frozen=True)
class Solution:
    status: Status
    # The network that the plan is for.
    model: Model
    plan: Plan | None = None
    bound: float | None = None
    gap: float | None = None
    problems: Sequence[Problem] = ()
    detail: Detail | None = None
    # Set if the design cannot carry the unchanged inputs, and the plan is for this scenario.
    shown_scenario: str | None = None


@dataclass
class Study:
    """One run on one workbook. Without a `pool`, everything runs in this process."""

    model: Model
    watch: Watch
    pool: Pool | None = None
    problems: list[Problem] = field(default_factory=list)
    solve_seconds: float = 0.0

    @property
    def tolerance(self) -> Tolerance:
        return Tolerance(self.model.settings["Gap"])

    @property
    def tight(self) -> Tolerance:
        """For results that are differences of large numbers, or that later solves build on."""
        gap = self.tolerance.relative
        return Tolerance(min(gap, max(gap / 100, 1e-6)))

    @cached_property
    def planner(self) -> Planner:
        return Planner(self.model)

    @cached_property
    def today(self) -> Plan | None:
        """Today's sites with the best flows, if there are any and they can carry the volume."""
        if not self.model.network.open_today.any():
            return None
        design, watch = self.model.today(), self.watch.during("Costing today's network").part(0.25)
        outcome = self.planner.price(design, self.tight, watch)
        if outcome.infeasible:
            lead = "Today's sites cannot carry the volume, so there is no saving to show."
            causes = explain(self.model, watch.within(5), design)
            self.problems += as_warnings(lead, causes[:3])
        elif not self.tolerance.proves(outcome.cost, outcome.bound):
            message = (
                "Time ran short for costing today's network, so the saving is missing "
                "or overstated."
            )
            self.problems.append(warning(message, *self.model.settings.place("Time limit")))
        return outcome.plan

    def cheapest(self, tolerance: Tolerance, share: float = 1.0) -> Outcome:
        """The optimum of the unchanged inputs, in this share of the time that is left."""
        today, started = self.today, time.monotonic()
        watch = self.watch.during("Searching for the cheapest network").part(share)
        outcome = self.planner.optimize(tolerance, watch, today)
        self.solve_seconds = time.monotonic() - started
        return outcome

    def concluded(self, outcome: Outcome) -> Solution:
        """The solution whose plan and bound are those of a search for the lowest cost."""
        if outcome.plan is None:
            return self.without_plan(outcome.infeasible)
        status: Status = (
            "optimal" if self.tolerance.proves(outcome.cost, outcome.bound) else "feasible"
        )
        if not math.isfinite(outcome.bound):
            return Solution(status, self.model, outcome.plan)
        bound = float(outcome.bound)
        return Solution(status, self.model, outcome.plan, bound, relative_gap(outcome.cost, bound))

    def without_plan(self, infeasible: bool, causes: Sequence[Problem] = ()) -> Solution:
        if infeasible:
            self.problems.clear()  # that today's network fails too goes without saying
            causes = causes or explain(
                self.model, self.watch.during("Finding out why there is no plan")
            )
            return Solution("infeasible", self.model, problems=causes)
        message = "No plan was found within the Time limit. Raise it, or make the network smaller."
        if self.watch.cancelled():
            message = "The run was cancelled before any plan was found."
        return Solution(
            "stopped",
            self.model,
            problems=[error(message, *self.model.settings.place("Time limit"))],
        )

    def run_all(
        self, jobs: Sequence[tuple[str, Callable[[Watch], Done]]], watch: Watch, seconds_each: float
    ) -> list[Done | None]:
        """Named, independent jobs. One that there was no time for gives None."""
        results: list[Done | None] = [None] * len(jobs)
        pool = self.pool
        if pool and pool.starts_processes:
            worthwhile = len(jobs) > 1 and seconds_each * len(jobs) > _WORTH_SPREADING
            pool = pool if worthwhile and pool.width > 1 else None
        width = pool.width if pool else 1

        def begin(index: int) -> Watch:
            # Twice an even share: one hard job neither starves the rest nor is cut short early.
            share = min(2 * width / (len(jobs) - index + width), 1.0)
            return watch.during(f"{jobs[index][0]} ({index + 1} of {len(jobs)})").part(share)

        turns = (index for index in range(len(jobs)) if not watch.expired())
        if pool is None:
            for index in turns:
                results[index] = jobs[index][1](begin(index))
            return results
        sent = (partial(_timed, jobs[index][1], begin(index).remaining()) for index in turns)
        late = replace(watch, deadline=watch.deadline + 5)
        for index, future in as_finished(pool, sent, late.expired):
            results[index] = future.result()
        return results


def _timed(job: Callable[[Watch], Done], seconds: float) -> Done:
    return job(Watch().within(seconds))


def as_warnings(lead: str, causes: Sequence[Problem]) -> list[Problem]:
    return [warning(f"{lead} {cause.message}", cause.sheet, cause.cell) for cause in causes]
