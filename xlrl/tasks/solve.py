"""From a workbook's cells to a result: the path that files, DataFrames and live books share."""

import math
import time
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from xlrl.basics.problems import InputError, error, warning
from xlrl.basics.watch import Watch
from xlrl.methods import METHODS
from xlrl.methods.study import Study
from xlrl.report.run import Run
from xlrl.solving.formulation import Formulation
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
    study = Study(model, replace(watch, deadline=started + limit), pool)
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
        solution = METHODS[request.method](study)
    except InputError as fault:
        raise InputError([*problems, *fault.problems]) from None
    problems = list(dict.fromkeys([*solution.problems, *study.problems, *problems]))
    today = study.today if solution.plan else None
    return Run(
        request.method,
        solution,
        today,
        problems,
        fingerprint(request.inputs),
        datetime.now(),
        time.monotonic() - started,
    )


def write_model(request: Request, path: Path) -> None:
    """The PuLP formulation of the unchanged inputs, with cost as its objective."""
    if path.suffix.lower() not in (".lp", ".mps"):
        raise InputError([error(f"{path} must end in .lp or .mps.")])
    model, _ = request.model()
    formulation = Formulation(
        [model], Watch(), model.today() if request.method == "evaluate" else None
    )
    formulation.program.write(formulation.costs[0], path)
