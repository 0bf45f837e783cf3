"""Everything short of solving: the problems, and whether the results are current."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from xlrl.basics.cells import Grid, address
from xlrl.basics.problems import Problem, raise_errors, warning
from xlrl.basics.watch import Watch
from xlrl.methods.cases import read_cases
from xlrl.methods.objectives import read_goals
from xlrl.report.summary import FINGERPRINT, SUMMARY
from xlrl.solving.obstacles import obstacles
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
