"""Lagrangian relaxation as a heuristic with a bound (Ko, Ko and Chung)."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlrl.basics.arrays import Flags
from xlrl.methods.study import Solution, Study
from xlrl.models.plan import Design
from xlrl.solving.aim import Aim, Outcome
from xlrl.solving.allocation import uncapacitated_cost
from xlrl.solving.location.ascent import Ascent, first_multipliers
from xlrl.solving.location.incumbent import Incumbent
from xlrl.solving.location.problem import locate
from xlrl.solving.location.relaxation import Relaxation
from xlrl.solving.obstacles import obstacles
from xlrl.solving.paths import reduce
from xlrl.solving.search import without_idle_sites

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
    model, today = study.model, study.today
    watch = study.watch.during("Raising the Lagrangian bound")
    paths = reduce(study.planner.folding, relax=True)
    problem = paths and locate(model, [paths], Aim())
    if (causes := obstacles(model, None)) or not paths or not problem:
        return study.without_plan(True, causes)
    best = Outcome(today if today and model.allows(today.design) else None)

    def price(sites: Flags, cutoff: float) -> float:
        nonlocal best
        opened = np.isin(np.arange(len(model.network)), problem.nodes[sites])
        if uncapacitated_cost(paths, opened) >= min(cutoff, best.cost):
            return math.inf
        outcome = study.planner.price(Design(opened), study.tolerance, watch.silent().part(0.25))
        best = min(best, outcome, key=lambda found: found.cost)
        return outcome.cost

    relaxation = Relaxation(problem, problem.must_open, problem.may_open)
    ascent = Ascent(relaxation, *first_multipliers(problem), np.ones(1), 0.1)
    incumbent, choice = Incumbent(price), ascent.best.open
    lower: list[float] = []
    upper: list[float] = []
    while True:
        incumbent.consider_repaired(ascent, choice)
        if len(lower) % 10 == 0:
            incumbent.round(ascent)
        lower.append(min(ascent.best.bound, best.cost))
        upper.append(best.cost)
        watch.report(best.cost, lower[-1])
        if ending := _ending(study, lower, best.cost):
            break
        if (relaxed := ascent.step(best.cost)) is None:
            ending = "the bound stalled"
            break
        choice = relaxed.open
    if best.plan is None:
        # No choice could be repaired. An exact search finds a plan, or proves that there is none.
        best, ending = (
            study.cheapest(study.tolerance),
            "no choice could be repaired, and optimize gave the plan",
        )
        if best.plan is None:
            return study.concluded(best)
    plan = without_idle_sites(model, best.plan)
    upper[-1] = plan.cost
    solution = study.concluded(Outcome(plan, min(lower[-1], plan.cost)))
    return replace(solution, detail=Bounds(lower, upper, ending))


def _ending(study: Study, lower: list[float], cost: float) -> str | None:
    if study.tolerance.proves(cost, lower[-1]):
        return "the bounds met within Gap"
    if len(lower) >= study.model.settings["Iterations"]:
        return "it reached the number of Iterations"
    if study.watch.expired():
        return "it was cancelled or ran out of time"
    gain = lower[-1] - lower[-_STALL_STEPS] if len(lower) > _STALL_STEPS else math.inf
    return "the bound stalled" if gain < _STALL_SHARE * (cost - lower[-1]) < math.inf else None
