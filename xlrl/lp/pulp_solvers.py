"""A program in PuLP 3 or 4, for its other solvers and its file formats."""

import math
import os
import tempfile
import warnings
from collections.abc import Iterable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from xlrl.basics.watch import Watch
from xlrl.lp.answer import Answer
from xlrl.lp.mip import Mip
from xlrl.lp.mip_process import search_unheard

HIGHS = "HiGHS"
_CBC = ("PULP_CBC_CMD", "COIN_CMD")


def installed_solvers() -> list[str]:
    import pulp

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        return list(pulp.listSolvers(onlyAvailable=True))


@cache
def find_solver(name: str) -> str | None:
    """PuLP's name for an installed solver. CBC has another in each release."""
    if name.casefold() == HIGHS.casefold():
        return HIGHS
    wanted = _CBC if name.upper() in ("CBC", *_CBC) else (name.upper(), f"{name.upper()}_CMD")
    return next((solver for solver in installed_solvers() if solver.upper() in wanted), None)


def write(mip: Mip, path: Path) -> None:
    """As MPS if the name ends so, else as LP."""
    problem, _ = _problem(mip)
    (problem.writeMPS if path.suffix.lower() == ".mps" else problem.writeLP)(str(path))


def solve_with(name: str, mip: Mip, watch: Watch) -> Answer:
    with tempfile.TemporaryDirectory(dir=_plain_folder(), ignore_cleanup_errors=True) as scratch:
        found = search_unheard(partial(_solve, name, scratch), mip, watch)
    # A solver that was interrupted may claim anything.
    return replace(found, bound=-math.inf) if watch.expired() else found


def _solve(name: str, scratch: str, mip: Mip, seconds: float, tell: object) -> Answer:
    """These solvers give no bound, so it is derived from the gap at which they finished."""
    import pulp

    watch = Watch().within(seconds)
    problem, variables = _problem(mip)
    options: dict[str, float] = {}
    if math.isfinite(seconds):
        options["timeLimit"] = max(1, math.ceil(watch.remaining()))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        try:
            solver = pulp.getSolver(name, msg=False, gapRel=mip.relative_gap, **options)
        except TypeError:
            solver = pulp.getSolver(name, msg=False, **options)
        solver.tmpDir = scratch
        try:
            outcome = problem.solve(solver)
        except pulp.PulpSolverError:
            if watch.expired():
                return Answer()
            raise
    if hasattr(outcome, "has_solution"):
        status = outcome.status.name
        found, finished = outcome.has_solution, status in ("Optimal", "GapLimit")
    else:
        # PuLP 3 calls a run that was cut short "Optimal"; only sol_status tells them apart.
        status = pulp.LpStatus[outcome]
        finished = problem.sol_status == pulp.LpSolutionOptimal
        found = finished or problem.sol_status == pulp.LpSolutionIntegerFeasible
    if not found:
        return (
            Answer(bound=math.inf) if status == "Infeasible" and not watch.expired() else Answer()
        )
    values = np.array([variable.varValue or 0.0 for variable in variables])
    objective = float(mip.cost @ values + mip.constant)
    slack = mip.relative_gap * abs(objective) if problem.isMIP() else 0.0
    proven = finished and not watch.expired()
    return Answer(values, objective, objective - slack if proven else -math.inf)


def _plain_folder() -> str | None:
    """PuLP splits CBC's command line at spaces, even those in the path of its scratch files."""
    folders = (tempfile.gettempdir(), os.environ.get("PUBLIC", ""), "/tmp", "/var/tmp")
    return next((f for f in folders if f.split() == [f] and os.access(f, os.W_OK)), None)


def _problem(mip: Mip) -> tuple[Any, list[Any]]:
    """Variables are named by their number, never after a planner's text."""
    import pulp

    def weighted_sum(terms: Iterable[tuple[Any, float]]) -> Any:
        return getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)(
            list(terms), 0.0
        )

    problem = pulp.LpProblem("xlrl", pulp.LpMinimize)
    shapes = zip(mip.low.tolist(), mip.high.tolist(), mip.integer.tolist(), strict=True)
    variables = [
        problem.add_variable(f"x{n}", low, high, pulp.LpInteger if whole else pulp.LpContinuous)
        for n, (low, high, whole) in enumerate(shapes)
    ]
    # Solvers and file formats drop an objective's constant, and some a row without variables.
    one = problem.add_variable("one", 1, 1)
    order = np.argsort(mip.matrix.rows, kind="stable")
    ends = np.searchsorted(mip.matrix.rows[order], np.arange(1, len(mip.row_low) + 1))
    limits = zip(mip.row_low.tolist(), mip.row_high.tolist(), strict=True)
    for members, (low, high) in zip(np.split(order, ends), limits, strict=False):
        _, columns, amounts = mip.matrix.take(members)
        row = weighted_sum(zip((variables[c] for c in columns), amounts.tolist(), strict=True))
        if not len(members):
            problem.addConstraint(one <= int(low <= 0 <= high))
        elif low == high:
            problem.addConstraint(row == low)
        else:
            if low > -math.inf:
                problem.addConstraint(row >= low)
            if high < math.inf:
                problem.addConstraint(row <= high)
    costs = [cost or 1e-30 for cost in (*mip.cost.tolist(), mip.constant)]
    problem.setObjective(weighted_sum(zip([*variables, one], costs, strict=True)))
    return problem, variables
