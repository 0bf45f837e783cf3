"""The questions that methods ask, each answered by a fast path if one applies, else by PuLP."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from xlrl.basics.watch import Watch
from xlrl.lp.answer import Tolerance
from xlrl.models.model import Model
from xlrl.models.plan import Design, Plan
from xlrl.solving import benders
from xlrl.solving.accounts import settle
from xlrl.solving.aim import Aim, Found, Outcome
from xlrl.solving.allocation import allocate
from xlrl.solving.flows import OutOfTime
from xlrl.solving.folding import Folding
from xlrl.solving.formulation import Formulation, formulated
from xlrl.solving.location.problem import locate
from xlrl.solving.location.search import search
from xlrl.solving.paths import Paths, fast_paths_allowed, reduce
from xlrl.solving.single_sourcing import search_single
from xlrl.solving.verification import WrongPlan


class Planner:
    """Finds plans for one network."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.folding = Folding(model)
        self.paths = reduce(self.folding) if fast_paths_allowed(model) else None

    def price(self, design: Design, tolerance: Tolerance, watch: Watch) -> Outcome:
        """The best flows through a design, whether or not the siting rules allow it."""
        if self.paths is None:
            return formulated(self.model, tolerance, watch, given=design)
        allocation = allocate(self.paths, design.open)
        if math.isinf(allocation.cost):
            return Outcome(bound=math.inf)
        flows = self.folding.complete(allocation.flows | self.paths.aside)
        plan = settle(self.model, design, flows, allocation.cost)
        return Outcome(plan, plan.cost)

    def optimize(self, tolerance: Tolerance, watch: Watch, start: Plan | None = None) -> Outcome:
        """The cheapest plan. It is no worse than `start`, if the rules allow that."""
        best = start if start and self.model.allows(start.design) else None
        starts, found = [best.design] if best else [], Found(gave_up=True)
        if self.paths:
            found = _fast_search(self.model, [self.paths], Aim(), tolerance, starts, watch)
        if found.design:
            best = self.price(found.design, tolerance, watch).plan
            if best is None or not self.model.allows(best.design):
                raise WrongPlan("its design breaks a limit")
        bound = found.bound
        if not self.paths and self.model.single_sourcing and fast_paths_allowed(self.model):
            outcome = search_single(self.folding, tolerance, watch)
            best, bound = _cheaper(best, outcome.plan), outcome.bound
        if (
            found.gave_up
            and not tolerance.proves(best.cost if best else math.inf, bound)
            and bound < math.inf
        ):
            outcome = formulated(self.model, tolerance, watch, start=best.design if best else None)
            best, bound = _cheaper(best, outcome.plan), max(bound, outcome.bound)
        if best is None:
            return Outcome(bound=bound)
        if bound > best.cost + 1e-5 * sum(map(abs, best.costs.values())) + 1e-5:
            raise WrongPlan("it costs less than the bound that was proven")
        best = without_idle_sites(self.model, best)
        return Outcome(best, min(bound, best.cost))


def _cheaper(one: Plan | None, other: Plan | None) -> Plan | None:
    return other if other and not (one and one.cost <= other.cost) else one


def without_idle_sites(model: Model, plan: Plan) -> Plan:
    """A candidate that costs nothing may come out open by chance, and then be advised."""
    used = {
        stop
        for stage, flow in zip(model.stages, plan.flows, strict=True)
        for stop in np.unique(stage.routes.stops[:, flow.option])
    }
    for node in np.flatnonzero(plan.design.open & ~model.network.open_today).tolist():
        if node in used:
            continue
        opened = plan.design.open & (np.arange(len(model.network)) != node)
        design = Design(opened, {n: m for n, m in plan.design.machines.items() if n != node})
        before, after = (
            sum(c.sum() for c in model.opening_charges(d).values()) for d in (plan.design, design)
        )
        if model.allows(design) and after <= before:
            plan = settle(model, design, plan.flows, plan.cost + after - before)
    return plan


def best_shared_design(
    cases: Sequence[Callable[[], Model]],
    aim: Aim,
    tolerance: Tolerance,
    starts: Sequence[Design],
    watch: Watch,
) -> Found:
    """One design for all the scenarios. They come as recipes, so that few are in memory at once."""
    first, found = cases[0](), Found(gave_up=True)
    reduced: list[Paths] = []
    for case in cases if fast_paths_allowed(first) else ():
        if watch.expired():
            return Found()
        if (paths := reduce(Folding(case()))) is None:
            break
        reduced.append(paths.sharing(reduced[0]) if reduced else paths)
    if len(reduced) == len(cases):
        found = _fast_search(first, reduced, aim, tolerance, starts, watch)
    if not found.gave_up:
        return found
    try:
        formulation = Formulation([case() for case in cases], watch)
    except OutOfTime:
        return found
    program = formulation.program
    objective = aim.objective(program, formulation.costs)
    answer = program.minimize(
        objective, watch, tolerance, formulation.start(found.design or next(iter(starts), None))
    )
    design = None if answer.values is None else formulation.read_design(answer.values)
    return found.improved_by(Found(design, answer.objective, answer.bound))


def _fast_search(
    model: Model,
    cases: Sequence[Paths],
    aim: Aim,
    tolerance: Tolerance,
    starts: Sequence[Design],
    watch: Watch,
) -> Found:
    location = locate(model, cases, aim)
    if location is None:
        return benders.search(model, cases, aim, tolerance, starts, watch)
    if not location.exact:
        return Found(gave_up=True)
    return search(location, cases, aim, tolerance, starts, watch)
