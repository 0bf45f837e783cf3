"""From a workbook's cells to a result: the path that files, DataFrames and live books share."""

import math
import re
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from xlrl.cells import Grid, address
from xlrl.lp.compat import find_solver, installed_solvers
from xlrl.methods import METHODS
from xlrl.methods.cases import read_cases
from xlrl.methods.objectives import read_goals
from xlrl.methods.study import Study
from xlrl.models import MODELS, SCHEMAS
from xlrl.models.model import Model
from xlrl.problems import InputError, Problem, error, raise_errors, warning
from xlrl.report.run import Run
from xlrl.report.summary import FINGERPRINT, SUMMARY
from xlrl.solving.formulation import Formulation
from xlrl.solving.obstacles import obstacles
from xlrl.tables.findings import Findings
from xlrl.tables.fingerprint import fingerprint
from xlrl.tables.inputs import Inputs
from xlrl.tables.names import keyword, listing, quote, suggest
from xlrl.tables.reader import is_input_sheet, read_inputs
from xlrl.tables.scenarios import read_scenarios
from xlrl.watch import Watch
from xlrl.workers import Pool


def is_input(title: str) -> bool:
    return is_input_sheet(title, SCHEMAS)


def is_input_or_summary(title: str) -> bool:
    return is_input(title) or title.startswith(SUMMARY)


@dataclass(frozen=True)
class Request:
    """Inputs that have been read, and the method to run on them."""

    inputs: Inputs
    method: str

    @classmethod
    def read(cls, grids: Sequence[Grid], method: str | None = None) -> "Request":
        inputs = read_inputs(grids, SCHEMAS)
        asked = method or inputs.settings["Method"]
        return cls(
            inputs, next((name for name in METHODS if keyword(name) == keyword(asked)), asked)
        )

    def model(self) -> tuple[Model, list[Problem]]:
        """The model and the warnings, or else InputError with all that is wrong."""
        inputs, kind = self.inputs, MODELS[self.inputs.schema.model]
        findings = Findings(inputs.problems)
        findings.extend(kind.check(inputs))
        unsound = findings.failed
        findings.extend(self._setting_problems())
        try:
            # Unsound tables may not even be priced; sound ones add their own findings to the list.
            raise_errors(findings.problems if unsound else ())
            model = kind(inputs)
        except InputError as fault:
            raise InputError([*findings.problems, *fault.problems]) from None
        findings.extend(model.findings.problems)
        raise_errors(findings.problems)
        return model, findings.problems

    def _setting_problems(self) -> list[Problem]:
        schema, settings, found = self.inputs.schema, self.inputs.settings, []
        if self.method in METHODS and self.method not in schema.methods:
            models = listing(
                name for name, other in SCHEMAS.items() if self.method in other.methods
            )
            found.append(
                error(
                    f"The method {self.method} is only for {models}. Use optimize.",
                    *settings.place("Model"),
                )
            )
        elif self.method not in METHODS:
            found.append(
                error(
                    f"{quote(self.method)} is not a method. {suggest(self.method, schema.methods)}"
                )
            )
        if find_solver(settings["Solver"]) is None:
            message = (
                f"The solver {quote(settings['Solver'])} is not installed. Use one of: "
                f"{', '.join(installed_solvers())}."
            )
            found.append(error(message, *settings.place("Solver")))
        return found


def solve(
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


@dataclass(frozen=True)
class Checked:
    """Inputs without an error. `results` is None, "current" or "stale"."""

    problems: list[Problem]
    infeasible: bool
    results: str | None

    @property
    def verdict(self) -> str:
        if self.infeasible:
            return "The inputs can be read, but no plan can meet them."
        about = {"current": " The results are up to date.", "stale": " The results are stale."}
        return f"The inputs are ready to solve.{about.get(self.results or '', '')}"


def check(request: Request, grids: Sequence[Grid]) -> Checked:
    """Everything short of solving, for every method. Raises InputError as `solve` does."""
    model, problems = request.model()
    findings = Findings(problems)
    read_cases(model, findings, Watch())
    read_goals(model, findings, needed=2 if request.method in ("pareto", "compromise") else 0)
    raise_errors(findings.problems)
    causes = obstacles(model, model.today() if request.method == "evaluate" else None)
    results = None
    if stamp := _stamp(grids):
        results = "current" if stamp[0] == fingerprint(request.inputs) else "stale"
        if results == "stale":
            message = (
                "These results are stale: the inputs have changed since they were "
                "made. Solve again."
            )
            findings.add(warning(message, *stamp[1:]))
    return Checked([*causes, *findings.problems], bool(causes), results)


def _stamp(grids: Sequence[Grid]) -> tuple[str, str, str] | None:
    """The fingerprint on the summary that xlrl last wrote, and its sheet and cell."""
    ours = [grid for grid in grids if re.fullmatch(rf"{SUMMARY}( \(xlrl.*\))?", grid.name)]
    for grid in sorted(ours, key=lambda grid: grid.name == SUMMARY):
        for index, row in enumerate(grid.rows):
            if row and (found := re.search(rf"{FINGERPRINT} (\w+)", str(row[0]))):
                return found[1], grid.name, address(grid.top + index, grid.left)
    return None
