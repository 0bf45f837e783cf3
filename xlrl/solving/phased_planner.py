"""The plans of all periods together: first by rules of thumb, and then by the formulation."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlrl.basics.watch import Watch
from xlrl.description.design import Design
from xlrl.lp.answer import Tolerance
from xlrl.models.plan import Plan
from xlrl.solving.checking.verification import WrongPlan
from xlrl.solving.formulation.phases import PhasedFormulation
from xlrl.solving.outcomes import Outcome
from xlrl.solving.planner import Planner
from xlrl.solving.timeline import Timeline


@dataclass(frozen=True)
class Course:
    """A plan for each period, or none at all. The figures are present costs."""

    plans: Sequence[Plan] = ()
    cost: float = math.inf
    bound: float = -math.inf
    floor: float = 0.0


class PhasedPlanner:
    def __init__(self, timeline: Timeline, tolerance: Tolerance) -> None:
        self.timeline, self.tolerance = timeline, tolerance
        self._planners = [Planner(phase.description) for phase in timeline.phases]
        self._priced: dict[object, Outcome] = {}

    def price(self, index: int, design: Design, watch: Watch) -> Outcome:
        """The best flows through a design in one period."""
        known = self._priced.get(key := (index, design.key), Outcome())
        if not (known.plan or known.infeasible):
            self._priced[key] = self._planners[index].price(design, self.tolerance, watch.silent())
        return self._priced[key]

    def first_guess(self, optima: Sequence[Design | None], watch: Watch) -> Course:
        """The best of some simple courses, made of today's design and the periods' own optima."""
        best = Course()
        for designs in _simple_courses(self.timeline, optima):
            plans: list[Plan] = []
            for index, design in enumerate(designs if self.timeline.allows(designs) else ()):
                share = min(2 / (len(designs) - index + 1), 1.0)
                if not (plan := self.price(index, design, watch.part(share)).plan):
                    break
                plans.append(plan)
            # Pricing settles the sizes that were left open, so the rules are looked at again.
            whole = len(plans) == len(designs) and self.timeline.allows([p.design for p in plans])
            if whole and self._course(plans).cost < best.cost:
                best = self._course(plans)
                watch.report(best.cost)
        return best

    def optimize(self, known: Course, watch: Watch) -> Course:
        """It is no dearer than the `known` course."""
        best = known if watch.expired() else self._formulated(known, watch)
        if not best.plans:
            return best
        lean = self._course(self.timeline.without_idle_sites(best.plans))
        return replace(lean, bound=min(best.bound, lean.cost), floor=min(best.floor, lean.cost))

    def _course(self, plans: Sequence[Plan]) -> Course:
        return Course(plans, self.timeline.present_cost(plans))

    def _formulated(self, known: Course, watch: Watch) -> Course:
        formulation = PhasedFormulation(self.timeline)
        objective = formulation.solver.objective(formulation.present_cost, watch)
        starts = [formulation.start([plan.design for plan in known.plans])] if known.plans else []
        tolerance = self.tolerance.above(objective.floor)
        answer = formulation.solver.minimize(objective, watch, tolerance, starts)
        best, bound = known, answer.bound
        if answer.values is not None:
            found = self._course(formulation.plans(answer.values))
            claimed = formulation.present_cost.value(answer.values)
            if not abs(found.cost - claimed) <= self._rounding(found):
                raise WrongPlan(
                    f"the solver says that its present cost is {claimed}, "
                    f"and the tables say {found.cost}"
                )
            # The plans' cost and the solver's differ by rounding; the gap is what was proven.
            bound = found.cost - (answer.objective - answer.bound)
            best = found if found.cost < known.cost else known
        if best.plans and bound > best.cost + self._rounding(best):
            raise WrongPlan("it costs less than the bound that was proven")
        return replace(best, bound=bound, floor=objective.floor)

    def _rounding(self, course: Course) -> float:
        timeline = self.timeline
        closing = sum(np.abs(p.description.sites.closing_costs).sum() for p in timeline.phases)
        gross = sum(
            phase.yearly_weight * sum(map(abs, plan.costs.values()))
            for phase, plan in zip(timeline.phases, course.plans, strict=True)
        )
        once = sum(timeline.one_off_costs([plan.design for plan in course.plans]))
        return float(1e-6 * (gross + once) + 1e-12 * closing)


def _simple_courses(timeline: Timeline, optima: Sequence[Design | None]) -> Iterator[list[Design]]:
    """Keep today's sites; hold one period's optimum throughout; or follow all the optima."""
    count, known = len(optima), list(filter(None, optima))
    yield [timeline.today] * count
    if known:
        held = (known[n] for n in (-1, len(known) // 2, 0))
        for design in {design.key: design for design in held}.values():
            yield _in_time(timeline, [design] * count)
    if len(known) == count:
        yield _in_time(timeline, known)


def _in_time(timeline: Timeline, wanted: Sequence[Design]) -> list[Design]:
    """A site opens when it is first wanted and closes after it is last wanted, if it may."""
    today, opens = timeline.today, np.array([design.open for design in wanted])
    sizes = {**today.sizes, **{n: size for d in wanted[::-1] for n, size in d.sizes.items()}}
    designs = []
    for index, design in enumerate(wanted):
        frozen = index < timeline.first_change
        opened = np.where(today.open, opens[index:].any(axis=0), opens[: index + 1].any(axis=0))
        opened = np.where(frozen, today.open, opened)
        sizes |= design.sizes
        now = sizes | {node: size for node, size in today.sizes.items() if frozen[node]}
        designs.append(Design(opened, {node: size for node, size in now.items() if opened[node]}))
    return designs
