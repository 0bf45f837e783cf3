"""Why there is no plan, and the smallest change that would give one."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace

from xlrl.basics.problems import Problem, error
from xlrl.basics.watch import Watch
from xlrl.lp.answer import Tolerance
from xlrl.lp.program import Program, dot
from xlrl.models.model import Model
from xlrl.models.plan import Design
from xlrl.solving.flows import OutOfTime
from xlrl.solving.formulation import Formulation
from xlrl.solving.obstacles import obstacles

_SECONDS = 30
_MOST_NAMED = 12


def explain(model: Model, watch: Watch, given: Design | None = None) -> list[Problem]:
    return obstacles(model, given) or smallest_violation([model], [""], watch, given)


def smallest_violation(
    cases: Sequence[Model], names: Sequence[str], watch: Watch, given: Design | None = None
) -> list[Problem]:
    """Let the siting rules give way, then the capacities; and both, if neither alone will do."""
    watch = watch.overtime().within(_SECONDS).silent()
    kinds = ["siting", "capacity"] if cases[0].rules and not given else ["capacity"]
    ways = [way for kind in kinds if (way := _relaxed(cases, names, [kind], watch, given))]
    if not ways and len(kinds) > 1:
        ways = [_relaxed(cases, names, kinds, watch, given)]
    problems = [
        replace(problem, message=f"Or else: {problem.message}")
        if index and not position
        else problem
        for index, way in enumerate(ways)
        for position, problem in enumerate(way)
    ]
    message = (
        "The volumes, capacities and limits cannot all be met together, and the smallest change "
        "that would do was not found in time. Relax Limits or capacities, or raise Time limit."
    )
    return problems or [error(message, *cases[0].settings.place("Time limit"))]


def _relaxed(
    cases: Sequence[Model],
    names: Sequence[str],
    soft: Sequence[str],
    watch: Watch,
    given: Design | None,
) -> list[Problem]:
    try:
        formulation = Formulation(cases, watch, given, soft=soft)
    except OutOfTime:
        return []
    program = formulation.program
    variables, limits = [v for v, _ in program.excesses], [limit for _, limit in program.excesses]
    objective = dot(variables, (limit.weight for limit in limits))
    answer = program.minimize(objective, watch.part(0.6), Tolerance(1e-3)) if limits else None
    if answer is None or answer.values is None:
        return []
    problems = []
    for index, excess in enumerate(answer.values[Program.numbers(variables)].tolist()):
        if excess > 1e-6:
            problem = limits[index].explain(excess)
            case = bisect_right(formulation.excess_counts, index) - 1
            scenario = f"In scenario {names[case]}: " if case >= 0 and names[case] else ""
            problems.append(replace(problem, message=scenario + problem.message))
    if len(problems) > _MOST_NAMED:
        rest = problems[_MOST_NAMED:]
        problems[_MOST_NAMED:] = [
            replace(rest[0], message=f"{len(rest):,} more limits fall short.")
        ]
    return problems
