"""Everything short of solving: the problems, and whether the results are current."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from xlrl.basics.cells import Grid, address
from xlrl.basics.problems import Problem, raise_errors, warning
from xlrl.basics.watch import Watch
from xlrl.methods.greenfield import GREENFIELD
from xlrl.methods.objectives import read_goals
from xlrl.methods.roadmap import period_obstacles, read_periods
from xlrl.methods.scenario_models import read_cases
from xlrl.methods.sweep import sweep_obstacles
from xlrl.models.model import Model
from xlrl.report.summary import FINGERPRINT, SUMMARY
from xlrl.solving.infeasibility.plain_causes import obstacles
from xlrl.tables.findings import Findings
from xlrl.tables.fingerprint import fingerprint
from xlrl.tasks.request import Request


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


def check_request(request: Request, grids: Sequence[Grid]) -> Checked:
    """Everything short of solving, for every method. Raises InputError as `solve` does."""
    model, problems = request.model()
    findings = Findings(problems)
    causes = [] if request.method == GREENFIELD else _check_for_a_plan(model, request, findings)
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


def _check_for_a_plan(model: Model, request: Request, findings: Findings) -> list[Problem]:
    """Returns the plain reasons why there is none."""
    read_cases(model, findings, Watch())
    read_goals(model, findings, needed=2 if request.method in ("pareto", "compromise") else 0)
    raise_errors(findings.problems)
    if request.method == "roadmap":
        return period_obstacles(read_periods(model))
    if request.method == "sweep":
        return sweep_obstacles(model)
    return obstacles(model, model.today() if request.method == "evaluate" else None)


def _stamp(grids: Sequence[Grid]) -> tuple[str, str, str] | None:
    """The fingerprint on the summary that xlrl last wrote, and its sheet and cell."""
    ours = [grid for grid in grids if re.fullmatch(rf"{SUMMARY}( \(xlrl.*\))?", grid.name)]
    for grid in sorted(ours, key=lambda grid: grid.name == SUMMARY):
        for index, row in enumerate(grid.rows):
            if row and (found := re.search(rf"{FINGERPRINT} (\w+)", str(row[0]))):
                return found[1], grid.name, address(grid.top + index, grid.left)
    return None
