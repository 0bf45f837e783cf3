"""When to open, resize and close."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from xlrl.basics.problems import InputError, Problem, error, warning
from xlrl.basics.watch import Watch, relative_gap
from xlrl.description.design import Design
from xlrl.lp.answer import Tolerance
from xlrl.lp.program import Linear
from xlrl.methods.jobs import run_jobs
from xlrl.methods.solution import Solution
from xlrl.methods.study import Study
from xlrl.models.model import Model, Recipe
from xlrl.models.plan import Plan
from xlrl.network.periods import discount_factors
from xlrl.solving.formulation.phases import PhasedFormulation
from xlrl.solving.infeasibility.plain_causes import obstacles
from xlrl.solving.infeasibility.smallest_change import smallest_violation
from xlrl.solving.outcomes import Outcome
from xlrl.solving.phased_planner import PhasedPlanner
from xlrl.solving.planner import Planner
from xlrl.solving.timeline import Phase, Timeline
from xlrl.tables.parsing.names import listing

# A period's own optimum is only a first guess.
_ROUGHLY = Tolerance(0.002)


@dataclass(frozen=True)
class Period:
    name: str
    years: int
    model: Model


@dataclass(frozen=True)
class Stage:
    """A period of the roadmap. `unchanged` is today's sites in it, if there are any."""

    period: Period
    plan: Plan
    one_off_cost: float
    present_cost: float
    unchanged: Outcome

    def to_dict(self) -> dict[str, Any]:
        network, design = self.period.model.network, self.plan.design
        return {
            "name": self.period.name,
            "cost": self.plan.running_cost,
            "open": network.names_of(design.open),
            "sizes": {network.names[node]: size for node, size in design.sizes.items()},
            "one_off_cost": self.one_off_cost,
            "present_cost": self.present_cost,
        }


@dataclass(frozen=True)
class Roadmap:
    stages: list[Stage]
    present_cost: float
    # The present cost of today's sites in every period, if they can carry them all.
    doing_nothing: float | None

    def to_dict(self) -> dict[str, Any]:
        return {
            "present_cost": self.present_cost,
            "baseline_present_cost": self.doing_nothing,
            "periods": [stage.to_dict() for stage in self.stages],
        }


def read_periods(model: Model) -> list[Period]:
    """Each period's model spreads its one-off costs over the period's own Length."""
    table, periods = model.network.typed["Periods"], []
    if not len(table):
        message = (
            "A roadmap needs periods. Add the sheet Periods, with a row for each: its name "
            "under Period, its Length in years, and the Growth of the volumes."
        )
        raise InputError([error(message, table.name, "A2")])
    for index, years in enumerate(map(round, np.nan_to_num(table["Length"], nan=1).tolist())):
        name = table["Period"][index]
        try:
            periods.append(Period(name, years, _recipe(model, index, years).model()))
        except InputError as fault:
            raise InputError(_in_period(name, fault.problems)) from None
    return periods


def period_obstacles(periods: Sequence[Period]) -> list[Problem]:
    """Plain reasons why there is no plan, in the first period that has any."""
    found = (_in_period(period.name, obstacles(period.model, None)) for period in periods)
    return next(filter(None, found), [])


def roadmap(study: Study) -> Solution:
    periods, known = read_periods(study.model), study.model.findings.problems
    for period in periods:
        new = [problem for problem in period.model.findings.problems if problem not in known]
        study.problems += _in_period(period.name, new)
        known = [*known, *new]
    # The plan is the first period's, whatever the setting Period says, and so is today's cost.
    study.model, study.planner = periods[0].model, Planner(periods[0].model.description)
    study.cost_today()
    timeline, watch = _timeline(periods), study.watch
    planner = PhasedPlanner(timeline, study.tolerance)
    unchanged = _unchanged(study, periods, planner)
    optima = _own_optima(study, periods)
    watch = watch.during("Searching for the cheapest roadmap")
    course = planner.optimize(planner.first_guess(optima, watch.part(0.4)), watch)
    if not course.plans and course.bound < math.inf:
        course = planner.optimize(planner.first_guess(optima, watch.overtime().within(1.5)), watch)
    if not course.plans:
        infeasible = course.bound == math.inf
        return study.without_plan(infeasible, _why(periods, timeline, watch) if infeasible else ())
    once = timeline.one_off_costs([plan.design for plan in course.plans])
    present, kept = timeline.present_costs(course.plans), [o.plan for o in unchanged if o.plan]
    detail = Roadmap(
        list(map(Stage, periods, course.plans, once, present, unchanged)),
        course.cost,
        timeline.present_cost(kept) if len(kept) == len(periods) else None,
    )
    proven = study.tolerance.above(course.floor).proves(course.cost, course.bound)
    solution = Solution(
        "optimal" if proven else "feasible", study.model, course.plans[0], detail=detail
    )
    if not math.isfinite(course.bound):
        return solution
    gap = relative_gap(course.cost, course.bound)
    return replace(solution, bound=course.bound, gap=gap, margin=course.cost - course.bound)


def _recipe(model: Model, period: int, years: int) -> Recipe:
    recipe, settings = model.recipe, model.network.typed.settings
    settings = replace(settings, values={**settings.values, "Years": years})
    circumstances = replace(recipe.circumstances, period=period)
    return Recipe(recipe.kind, replace(recipe.inputs, settings=settings), circumstances)


def _in_period(name: str, problems: Sequence[Problem]) -> list[Problem]:
    return [replace(p, message=f"In period {name}: {p.message}") for p in problems]


def _timeline(periods: Sequence[Period]) -> Timeline:
    network, phases, year = periods[0].model.network, [], 0
    for period in periods:
        factors = discount_factors(network.settings["Discount rate"], year, period.years)
        phases.append(Phase(period.model.description, float(factors.sum()), float(factors[0])))
        year += period.years
    position = {period.name: index for index, period in enumerate(periods)}
    first_change = [position.get(name, 0) for name in network.inputs["Nodes"]["Not before"]]
    return Timeline(phases, np.array(first_change, dtype=np.intp))


def _own_optima(study: Study, periods: Sequence[Period]) -> list[Design | None]:
    """The last period's is found first: where volume grows, it can carry all the others."""
    horizon = sum(period.years for period in periods)
    jobs = [
        (f"Period {period.name} alone", partial(_own_optimum, _recipe(study.model, index, horizon)))
        for index, period in enumerate(periods)
    ]
    return run_jobs(jobs[::-1], study.pool, study.watch.part(0.25))[::-1]


def _own_optimum(recipe: Recipe, watch: Watch) -> Design | None:
    plan = Planner(recipe.model().description).optimize(_ROUGHLY, watch.silent()).plan
    return plan.design if plan else None


def _unchanged(study: Study, periods: Sequence[Period], planner: PhasedPlanner) -> list[Outcome]:
    """Today's sites are a fact, so a service level or a minimum that they cannot meet is waived."""
    today, outcomes = planner.timeline.today, []
    if not today.open.any():
        return [Outcome()] * len(periods)
    watch = study.watch.during("Costing today's sites in each period").part(0.25)
    waived = []
    for index, period in enumerate(periods):
        own, description = watch.part(1 / (len(periods) - index)), period.model.description
        outcome, lenient = (
            planner.price(index, today, own),
            description.waiving(("service", "minimum")),
        )
        if outcome.infeasible and len(lenient.resources) < len(description.resources):
            outcome = Planner(lenient).price(today, study.tolerance, own.silent())
            waived += [period.name] if outcome.plan else []
        outcomes.append(outcome)
    if waived:
        message = (
            f"Today's sites miss a service level or a minimum in {listing(waived)}. "
            "Doing nothing is costed all the same."
        )
        study.problems.append(
            warning(message, *study.model.network.typed["Periods"].place(0, "Period"))
        )
    if not all(o.infeasible or o.proven(study.tolerance) for o in outcomes):
        message = "The cost of doing nothing is not proven, so the saving is missing or overstated."
        study.problems.append(study.unproven(message))
    return outcomes


def _why(periods: Sequence[Period], timeline: Timeline, watch: Watch) -> list[Problem]:
    watch = watch.during("Finding out why there is no plan")
    return period_obstacles(periods) or [
        *_too_late(timeline, watch.overtime().within(10).silent()),
        *smallest_violation(
            [phase.description for phase in timeline.phases],
            [f"In period {period.name}: " for period in periods],
            partial(PhasedFormulation, timeline),
            watch,
        ),
    ]


def _too_late(timeline: Timeline, watch: Watch) -> list[Problem]:
    if not timeline.first_change.any():
        return []
    solver = PhasedFormulation(replace(timeline, first_change=timeline.first_change * 0)).solver
    if solver.minimize(solver.objective(Linear(), watch), watch, _ROUGHLY).values is None:
        return []
    network, held = timeline.phases[0].description.network, np.flatnonzero(timeline.first_change)
    message = (
        f"Not before holds back {listing(network.names[held])}. "
        "A roadmap exists if they may change sooner."
    )
    return [error(message, *network.place(held[0], "Not before"))]
