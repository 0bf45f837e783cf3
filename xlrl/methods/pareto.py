"""The trade-off between two objectives, by the ε-constraint method."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlrl.basics.problems import raise_errors, warning
from xlrl.basics.watch import relative_gap
from xlrl.methods.lexicographic import Ranker, resolution
from xlrl.methods.objectives import read_goals
from xlrl.methods.solution import Solution, Status
from xlrl.methods.study import Study
from xlrl.solving.formulation.goals import Ranked, sign
from xlrl.tables.findings import Findings

_MOST_POINTS = 1000


@dataclass(frozen=True)
class Point:
    objectives: dict[str, float]
    open: list[str]
    proven: bool


@dataclass(frozen=True)
class Front:
    """Best on the first objective first. `chosen` counts from 1."""

    names: tuple[str, str]
    points: list[Point]
    chosen: int

    def to_dict(self) -> dict[str, Any]:
        return {"points": [vars(point) for point in self.points], "chosen_point": self.chosen}


def pareto(study: Study) -> Solution:
    model, findings = study.model, Findings()
    goals = read_goals(model, findings, needed=2)
    raise_errors(findings.problems)
    first, second = goals[0].name, goals[1].name
    cheapest = study.cheapest(study.tight, share=0.25)
    if cheapest.plan is None:
        return study.concluded(cheapest)
    ranker = Ranker(study, cheapest.plan, [first, second])
    ends = ranker.run(
        [(f"Best {first}", [first, second], {}), (f"Best {second}", [second, first], {})], share=0.5
    )
    found = list(ends)
    if ends[0] and ends[1]:
        found += _between(ranker, ends[0], ends[1])
    complete = all(point and point.proven for point in found) and not study.watch.expired()
    fallback = Ranked(cheapest.plan, np.zeros(0), False, math.nan, {})
    points = _efficient(study, [point for point in found if point] or [fallback], (first, second))
    chosen, settings = round(model.settings["Chosen point"]), model.settings
    problems = []
    if not complete:
        message = "The whole front is not proven, so points may be missing."
        problems.append(study.unproven(message, "Allow it more time, or fewer points."))
    if chosen > len(points):
        message = (
            f"Chosen point is {chosen}, but the front has {len(points)}. The last one is written."
        )
        problems.append(warning(message, *settings.place("Chosen point")))
        chosen = len(points)
    front = [
        Point(p.plan.objectives, model.network.names_of(p.plan.design.open), p.proven)
        for p in points
    ]
    point, turn = points[chosen - 1], sign(model.description, first)
    bound = gap = None
    if point is not ends[1] and math.isfinite(point.bound):
        value = turn * point.plan.objectives[first]
        bound, gap = turn * min(turn * point.bound, value), relative_gap(value, turn * point.bound)
    status: Status = "optimal" if complete else "feasible"
    return Solution(
        status, model, point.plan, bound, gap, problems, Front((first, second), front, chosen)
    )


def _between(ranker: Ranker, first: Ranked, last: Ranked) -> list[Ranked | None]:
    """Optimize the first objective under ever tighter limits on the second."""
    model, order = ranker.study.model, ranker.names
    name, turn = order[1], sign(model.description, order[1])
    start, end = (point.plan.objectives[name] for point in (first, last))
    noise = resolution(name, [first, last])
    if turn * (start - end) <= noise:
        return []
    if (step := model.settings["Pareto step"]) is None:
        limits = np.linspace(start, end, round(model.settings["Pareto points"]))[1:-1].tolist()
        return ranker.run(
            [(f"Point with {name} of {limit:,.6g}", order, {name: limit}) for limit in limits], last
        )
    points: list[Ranked | None] = []
    while turn * ((limit := start - turn * max(step, 10 * noise)) - end) > noise:
        if len(points) == _MOST_POINTS:
            return [*points, None]
        (point,) = ranker.run([(f"Point {len(points) + 2}", order, {name: limit})], last)
        points.append(point)
        if point is None:
            break
        start = point.plan.objectives[name]
    return points


def _efficient(study: Study, points: Sequence[Ranked], names: tuple[str, str]) -> list[Ranked]:
    """Without any point that another one matches or beats on both objectives."""
    turned = np.array(
        [[sign(study.model.description, n) * p.plan.objectives[n] for n in names] for p in points]
    )
    noise = np.array([resolution(name, points) for name in names])
    kept: list[int] = []
    for index, values in enumerate(turned):
        if not any(np.all(turned[other] <= values + noise) for other in kept):
            kept = [other for other in kept if not np.all(values <= turned[other] + noise)] + [
                index
            ]
    return [points[index] for index in sorted(kept, key=lambda index: turned[index, 0])]
