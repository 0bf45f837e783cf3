"""Why there is no plan, and the smallest change that would give one."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from xlrl.basics.problems import Problem, error
from xlrl.basics.watch import Watch
from xlrl.description.description import Description
from xlrl.description.design import Design
from xlrl.description.resources import Kind
from xlrl.lp.answer import Tolerance
from xlrl.lp.program import dot
from xlrl.models.model import Model
from xlrl.solving.formulation.formulation import Formulation
from xlrl.solving.formulation.phases import PhasedFormulation
from xlrl.solving.infeasibility.plain_causes import plain_causes

_SECONDS = 30
_MOST_NAMED = 12
# The same question with limits of these kinds made soft.
Softened = Callable[[Sequence[Kind]], Formulation | PhasedFormulation]


def explain(
    model: Model, watch: Watch, given: Design | None = None, variant: Description | None = None
) -> list[Problem]:
    """Of the model's description, or of a `variant` of it."""
    description = variant or model.description
    plain = list(dict.fromkeys([*plain_causes(description, given), *model.obstacles(given)]))
    return plain or smallest_violation(
        [description], [""], lambda soft: Formulation([description], given, soft=soft), watch, given
    )


def smallest_violation(
    cases: Sequence[Description],
    leads: Sequence[str],
    softened: Softened,
    watch: Watch,
    given: Design | None = None,
) -> list[Problem]:
    """Let each kind of limit give way alone; and all together, if none alone will do.

    What is said of a case starts with its lead, such as "In scenario Boom: ".
    """
    watch = watch.overtime().within(_SECONDS).silent()
    present = {resource.kind for case in cases for resource in case.resources}
    present |= {quota.kind for quota in cases[0].sites.quotas()}
    order: tuple[Kind, ...] = ("service", "minimum", "siting", "capacity")
    kinds = [
        k for k in order if k in present or (k == "siting" and cases[0].sites.rules and not given)
    ]
    ways = [way for kind in kinds if (way := _relaxed(softened, [kind], leads, watch))]
    if not ways and len(kinds) > 1:
        ways = [_relaxed(softened, kinds, leads, watch)]
    problems = [
        replace(problem, message=f"Or else: {problem.message}")
        if index and not position
        else problem
        for index, way in enumerate(ways)
        for position, problem in enumerate(way)
    ]
    if problems:
        return problems
    network = cases[0].network
    if watch.expired():
        message = (
            "The volumes, capacities and limits cannot all be met together, and the smallest "
            "change that would do was not found in time. Relax them, or raise Time limit."
        )
        return [error(message, *network.settings.place("Time limit"))]
    message = (
        "The volumes cannot all be carried, whatever the capacities: the lanes and the sites that "
        "may be open do not fit together. Check Distances, Max distance, Sourcing and each Status."
    )
    return [error(message, *network.place(0))]


def _relaxed(
    softened: Softened, soft: Sequence[Kind], leads: Sequence[str], watch: Watch
) -> list[Problem]:
    if watch.expired() or not (excesses := (formulation := softened(soft)).limits.excesses):
        return []
    columns, units = np.array([e.column for e in excesses]), np.array([e.unit for e in excesses])
    solver, watch = formulation.solver, watch.part(0.6)
    objective = solver.objective(dot(columns, units * [e.weight for e in excesses]), watch)
    values = solver.minimize(objective, watch, Tolerance(1e-4)).values
    problems = []
    for index in () if values is None else np.flatnonzero(values[columns] > 1e-10).tolist():
        assert values is not None
        problem = excesses[index].explain(float(values[columns[index]] * units[index]))
        case = bisect_right(formulation.excess_counts, index) - 1
        problems.append(
            replace(problem, message=(leads[case] if case >= 0 else "") + problem.message)
        )
    if len(rest := problems[_MOST_NAMED:]) > 1:
        problems[_MOST_NAMED:] = [
            replace(rest[0], message=f"{len(rest):,} more limits fall short.")
        ]
    return problems
