"""All that differs between PuLP 3 and PuLP 4, and PuLP's solvers other than HiGHS."""

import math
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pulp

from xlrl.basics.watch import Watch
from xlrl.lp.answer import INFEASIBLE, Answer, Tolerance

_PULP_4 = hasattr(pulp.LpAffineExpression, "from_list")
_CBC = ("PULP_CBC_CMD", "COIN_CMD")


def weighted_sum(terms: Iterable[tuple[Any, float]], constant: float = 0.0) -> Any:
    """Σ coefficient · variable, for variables that differ from each other."""
    if _PULP_4:
        return pulp.LpAffineExpression.from_list(list(terms), constant)
    return pulp.LpAffineExpression(list(terms), constant)


def installed_solvers() -> list[str]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        return list(pulp.listSolvers(onlyAvailable=True))


def find_solver(name: str) -> str | None:
    """PuLP's name for an installed solver. CBC has another in each release."""
    if name.casefold() == "highs":
        return "HiGHS"
    wanted = _CBC if name.upper() in ("CBC", *_CBC) else (name.upper(), f"{name.upper()}_CMD")
    return next((solver for solver in installed_solvers() if solver.upper() in wanted), None)


def solve_with(
    name: str, problem: Any, variables: Sequence[Any], watch: Watch, tolerance: Tolerance
) -> Answer:
    """These solvers give no bound, so it is derived from the gap at which they finished."""
    options: dict[str, float] = {}
    if math.isfinite(watch.deadline):
        options["timeLimit"] = max(1, math.ceil(watch.remaining()))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        try:
            solver = pulp.getSolver(name, msg=False, gapRel=tolerance.relative, **options)
        except TypeError:
            solver = pulp.getSolver(name, msg=False, **options)
        try:
            outcome = problem.solve(solver)
        except pulp.PulpSolverError:
            if watch.expired():
                return Answer()
            raise
    if _PULP_4:
        status = outcome.status.name
        found, finished = outcome.has_solution, status in ("Optimal", "GapLimit")
    else:
        # PuLP 3 calls a run that was cut short "Optimal"; only sol_status tells them apart.
        status = pulp.LpStatus[outcome]
        finished = problem.sol_status == pulp.LpSolutionOptimal
        found = finished or problem.sol_status == pulp.LpSolutionIntegerFeasible
    if not found:
        return INFEASIBLE if status == "Infeasible" and not watch.expired() else Answer()
    values = np.array([variable.varValue or 0.0 for variable in variables])
    objective = float(problem.objective.value())
    slack = tolerance.relative * abs(objective) if problem.isMIP() else 0.0
    proven = finished and not watch.expired()
    return Answer(values, objective, objective - slack if proven else -math.inf)
