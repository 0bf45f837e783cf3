"""The questions that methods ask, each answered by a fast path if one applies, else by PuLP."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlrl.arrays import Flags, Floats
from xlrl.lp.answer import Tolerance
from xlrl.models.model import Model
from xlrl.models.plan import Design, Plan
from xlrl.solving import benders
from xlrl.solving.accounts import settle
from xlrl.solving.aim import Aim, Found
from xlrl.solving.allocation import allocate, uncapacitated_cost
from xlrl.solving.flows import OutOfTime
from xlrl.solving.folding import Folding
from xlrl.solving.formulation import Formulation
from xlrl.solving.location.branching import Branching
from xlrl.solving.location.problem import locate
from xlrl.solving.paths import Paths, fast_paths_allowed, reduce
from xlrl.solving.verification import WrongPlan
from xlrl.watch import Watch


@dataclass(frozen=True)
class Outcome:
    """The best plan found, if any, and a bound on the cost of every plan."""

    plan: Plan | None = None
    bound: float = -math.inf

    @property
    def infeasible(self) -> bool:
        return self.bound == math.inf

    @property
    def cost(self) -> float:
        return self.plan.cost if self.plan else math.inf


class Planner:
    """Finds plans for one network."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.folding = Folding(model)
        self.paths = reduce(self.folding) if fast_paths_allowed(model) else None

    def price(self, design: Design, tolerance: Tolerance, watch: Watch) -> Outcome:
        """The best flows through a design, whether or not the siting rules allow it."""
        if self.paths is None:
            return self._formulated(tolerance, watch, given=design)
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
        if found.gave_up:
            outcome = self._formulated(tolerance, watch, start=best.design if best else None)
            bound = max(bound, outcome.bound)
            best = outcome.plan if not best or outcome.cost < best.cost else best
        if best is None:
            return Outcome(bound=bound)
        if bound > best.cost + 1e-5 * sum(map(abs, best.costs.values())) + 1e-5:
            raise WrongPlan("it costs less than the bound that was proven")
        best = without_idle_sites(self.model, best)
        return Outcome(best, min(bound, best.cost))

    def _formulated(
        self,
        tolerance: Tolerance,
        watch: Watch,
        given: Design | None = None,
        start: Design | None = None,
    ) -> Outcome:
        try:
            formulation = Formulation([self.model], watch, given)
        except OutOfTime:
            return Outcome()
        answer = formulation.program.minimize(
            formulation.costs[0], watch, tolerance, formulation.start(start)
        )
        if answer.values is None:
            return Outcome(bound=answer.bound)
        plan = formulation.plan(answer.values)
        # The plan's cost and the solver's differ by rounding; the gap is what was proven.
        return Outcome(plan, plan.cost - max(answer.objective - answer.bound, 0))


def without_idle_sites(model: Model, plan: Plan) -> Plan:
    """A candidate that costs nothing may come out open by chance. Nobody should be told to open it."""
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
    guesses: list[Floats | None] = [None] * len(cases)

    def widen(sites: Flags) -> Flags:
        opened = np.zeros(len(model.network), dtype=bool)
        opened[location.nodes] = sites
        return opened

    def price(sites: Flags, cutoff: float) -> float:
        opened = widen(sites)
        costs = np.array([uncapacitated_cost(case, opened) for case in cases])
        for index in np.argsort(aim.offsets - costs).tolist():
            if aim.value(costs) >= cutoff:
                break
            allocation = allocate(cases[index], opened, guesses[index])
            costs[index] = allocation.cost
            if math.isfinite(allocation.cost):
                guesses[index] = allocation.prices
        return aim.value(costs)

    tree = Branching(location, aim, price, tolerance, watch)
    finished = tree.run([start.open[location.nodes] for start in starts])
    best = tree.incumbent
    found = Found(None if best.open is None else Design(widen(best.open)), best.value, tree.bound)
    return replace(found, gave_up=not finished)
