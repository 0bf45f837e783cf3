"""The JSON object for a workbook that gave no result, and the exit status of any."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from xlrl.basics.problems import Problem

Answer = dict[str, Any]

FAILED = 1
EXIT_STATUS = {"optimal": 0, "feasible": 0, "valid": 0, "invalid": 2, "infeasible": 3, "stopped": 3}


def answer(status: str, problems: Iterable[Problem], **more: Any) -> Answer:
    return {"status": status, "problems": [asdict(problem) for problem in problems], **more}
