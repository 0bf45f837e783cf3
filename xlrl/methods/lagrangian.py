"""Lagrangian relaxation as a heuristic with a bound (Ko, Ko and Chung)."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlrl.basics.arrays import Flags
from xlrl.basics.problems import raise_errors
from xlrl.basics.watch import Watch
from xlrl.description.design import Design
from xlrl.methods.refusals import beyond_heuristics
from xlrl.methods.solution import Solution
from xlrl.methods.study import Study
from xlrl.solving.criterion import Criterion
from xlrl.solving.idle_sites import without_idle_sites
from xlrl.solving.infeasibility.plain_causes import obstacles
from xlrl.solving.outcomes import Outcome
from xlrl.solving.paths.allocation import uncapacitated_cost
from xlrl.solving.paths.location.ascent import Ascent, first_multipliers
from xlrl.solving.paths.location.problem import Location, locate
from xlrl.solving.paths.location.relaxation import Relaxation
from xlrl.solving.paths.location.repair import repaired, roundings
from xlrl.solving.paths.path_form import Paths, as_paths

# The bound has stalled if it closes less than this share of the gap in so many steps.
_STALL_SHARE, _STALL_STEPS = 1e-3, 100


@dataclass(frozen=True)
class Bounds:
    """After each iteration: the best lower bound, and the cost of the best plan."""

    lower: list[float]
    upper: list[float]
    ending: str

    def to_dict(self) -> dict[str, Any]:
        pairs = zip(self.lower, self.upper, strict=True)
        return {
            "iterations": [
                {"bound": low, "cost": up if up < math.inf else None} for low, up in pairs
            ]
        }


def lagrangian(study: Study) -> Solution:
    model = study.model
    raise_errors(beyond_heuristics(model, "lagrangian"))
    start = study.cost_today().start
    watch = study.watch.during("Raising the Lagrangian bound")
    paths = as_paths(study.planner.choices, watch, any_range=True)
    problem = paths and locate(model.sites, [paths], Criterion())
    if (causes := obstacles(model, None)) or not paths or not problem:
        return study.without_plan(True, causes)
    floor = paths.constant + study.planner.design_floor
    best = _Plans(study, paths, problem, watch)
    best.outcome = Outcome(
        start if start and model.sites.allows(start.design) else None, floor=floor
    )
    relaxation = Relaxation(problem, problem.must_open, problem.may_open)
    if relaxation.is_hopeless() or floor == math.inf:
        return study.without_plan(True)
    ascent = Ascent(relaxation, *first_multipliers(problem), np.ones(1), 0.1)
    lower: list[float] = []
    upper: list[float] = []
    choice, ending = ascent.best.open, None
    while not ending:
        best.try_repairs(ascent, [choice, *(roundings(ascent) if len(lower) % 10 == 0 else ())])
        upper.append(best.outcome.cost)
        lower.append(min(ascent.best.bound, upper[-1]))
        watch.report(upper[-1], lower[-1])
        if not (ending := _ending(study, lower, replace(best.outcome, bound=lower[-1]))):
            relaxed = ascent.step(upper[-1])
            choice, ending = (relaxed.open, None) if relaxed else (choice, "the bound stalled")
    found = best.outcome
    if found.plan is None:
        # No choice could be repaired. An exact search finds a plan, or proves that there is none.
        found = study.cheapest(study.tolerance)
        ending = "no choice could be repaired, and optimize gave the plan"
        if found.plan is None:
            return study.concluded(found)
    plan = without_idle_sites(model.description, found.plan)
    upper[-1] = plan.cost
    solution = study.concluded(Outcome(plan, min(lower[-1], plan.cost), floor))
    return replace(solution, detail=Bounds(lower, upper, ending))


class _Plans:
    """Turns the relaxation's choices into plans, each once, and keeps the best."""

    def __init__(self, study: Study, paths: Paths, problem: Location, watch: Watch) -> None:
        self.study, self.paths, self.problem, self.watch = study, paths, problem, watch.silent()
        self.outcome, self._seen = Outcome(), set[bytes]()

    def try_repairs(self, ascent: Ascent, choices: list[Flags]) -> None:
        for sites in (s for choice in choices for s in repaired(ascent, choice, self.outcome.cost)):
            opened, study = self.problem.among_nodes(sites), self.study
            fresh = sites.tobytes() not in self._seen
            self._seen.add(sites.tobytes())
            if fresh and uncapacitated_cost(self.paths, opened) < self.outcome.cost:
                found = study.planner.price(Design(opened), study.tolerance, self.watch.part(0.25))
                self.outcome = self.outcome.improved_by(Outcome(found.plan))


def _ending(study: Study, lower: list[float], best: Outcome) -> str | None:
    cost = best.cost
    if best.proven(study.tolerance):
        return "the bounds met within Gap"
    if len(lower) >= study.model.settings["Iterations"]:
        return "it reached the number of Iterations"
    if study.watch.expired():
        return "it was cancelled or ran out of time"
    gain = lower[-1] - lower[-_STALL_STEPS] if len(lower) > _STALL_STEPS else math.inf
    return "the bound stalled" if gain < _STALL_SHARE * (cost - lower[-1]) < math.inf else None
