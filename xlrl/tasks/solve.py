"""From a workbook's cells to a result: the path that files, DataFrames and live books share."""

import math
import time
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from xlrl.basics.problems import InputError, Problem, error, warning
from xlrl.basics.watch import Watch
from xlrl.lp.mip import mip_of
from xlrl.lp.pulp_solvers import write
from xlrl.methods import METHODS
from xlrl.methods.greenfield import GREENFIELD
from xlrl.methods.study import Study
from xlrl.methods.today import Today
from xlrl.models.compiling.as_served import as_served
from xlrl.models.compiling.forbidden_lanes import FORBIDDEN
from xlrl.models.model import Model
from xlrl.report.run import Run
from xlrl.solving.formulation.formulation import Formulation
from xlrl.system.workers import Pool
from xlrl.tables.findings import Findings
from xlrl.tables.fingerprint import fingerprint
from xlrl.tables.scenarios.scenario_set import read_scenarios
from xlrl.tasks.request import Request


def solve_request(
    request: Request,
    watch: Watch,
    time_limit: float | None = None,
    pool: Pool | None = None,
    started: float | None = None,
) -> Run:
    """The time limit runs from `started`, on the monotonic clock, or else from now."""
    started = started or time.monotonic()
    if time_limit is not None and not 0 < time_limit <= math.inf:
        raise InputError([error("The time limit must be a number of seconds above 0.")])
    model, problems = request.model()
    limit = time_limit or model.settings["Time limit"]
    watch = replace(watch, deadline=started + limit)
    if request.method not in ("scenarios", "robust", "expected"):
        unused = Findings()
        read_scenarios(request.inputs, unused)
        aside = "This method does not use scenarios, but:"
        problems += [
            warning(f"{aside} {p.message}", p.sheet, p.cell)
            for p in unused.problems
            if p.severity == "error"
        ]
    try:
        study = Study(model, watch, pool)
        solution = METHODS[request.method](study)
        if solution.status == "infeasible" and model.atlas.forbidden_from < math.inf:
            study = Study(_with_dear_lanes(model), watch, pool)
            solution = METHODS[request.method](study)
            problems = [_needed_after_all(problem) for problem in problems]
    except InputError as fault:
        raise InputError([*problems, *fault.problems]) from None
    today = study.cost_today() if solution.plan else Today()
    problems = list(dict.fromkeys([*solution.problems, *study.problems, *problems]))
    return Run(
        request.method,
        solution,
        today.plan,
        problems,
        fingerprint(request.inputs),
        datetime.now(),
        time.monotonic() - started,
        today.rerouted,
    )


def _with_dear_lanes(model: Model) -> Model:
    circumstances = replace(model.network.circumstances, keeps_dear_lanes=True)
    return replace(model.recipe, circumstances=circumstances).model()


def _needed_after_all(problem: Problem) -> Problem:
    message = (
        "This lane is so dear that it looks forbidden, but no plan does without such lanes. "
        "They count at their price: check Result Flows for them."
    )
    return replace(problem, message=message) if problem.message.startswith(FORBIDDEN) else problem


def write_model(request: Request, path: Path) -> None:
    """The PuLP formulation of the unchanged inputs, with cost as its objective."""
    if path.suffix.lower() not in (".lp", ".mps"):
        raise InputError([error(f"{path} must end in .lp or .mps.")])
    if request.method == GREENFIELD:
        raise InputError([error("greenfield has no formulation to write. Choose another method.")])
    model, _ = request.model()
    given = model.today() if request.method == "evaluate" else None
    formulation = Formulation([as_served(model.description) if given else model.description], given)
    program, cost = formulation.program, formulation.objective()
    mip, _ = mip_of(program, cost.dense(len(program)), program.low, program.high)
    write(replace(mip, constant=cost.constant), path)
