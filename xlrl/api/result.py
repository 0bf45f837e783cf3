"""What a solve gives a Python program."""

import os
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from xlrl.basics.problems import Problem
from xlrl.report.as_json import as_json
from xlrl.report.book import Report, build_report, has_results
from xlrl.report.layout import Page
from xlrl.report.run import Run


class Result:
    """The outcome of `xlrl.solve`. Without an answer, `problems` says why.

    greenfield has tables of its own, and no plan: no cost, open sites or flows.
    """

    def __init__(self, run: Run, write: Callable[[Path, Sequence[Page]], None]) -> None:
        self._run, self._write = run, write
        self._plan = run.solution.plan

    def __repr__(self) -> str:
        return f"<xlrl.Result {self.status}, total cost {self.total_cost}>"

    @cached_property
    def _report(self) -> Report:
        return (
            build_report(self._run)
            if has_results(self._run)
            else Report([str(p) for p in self.problems], {}, [])
        )

    @property
    def status(self) -> str:
        """optimal, feasible (not proven), infeasible, or stopped (no plan in time)."""
        return self._run.solution.status

    @property
    def problems(self) -> list[Problem]:
        """Warnings, and the causes of infeasibility."""
        return list(self._run.problems)

    @property
    def total_cost(self) -> float | None:
        return self._plan.cost if self._plan and not self._run.solution.shown_scenario else None

    @property
    def open(self) -> list[str]:
        """The sorted names of the open facilities."""
        return self._run.network.names_of(self._plan.design.open) if self._plan else []

    @property
    def summary(self) -> str:
        """The answer in words, as on the summary sheet."""
        return "\n".join(self._report.words)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Sites, flows and costs, and the tables that the model and the method add."""
        return dict(self._report.tables)

    @property
    def sites(self) -> pd.DataFrame:
        return self.tables.get("sites", pd.DataFrame())

    @property
    def flows(self) -> pd.DataFrame:
        return self.tables.get("flows", pd.DataFrame())

    @property
    def costs(self) -> pd.DataFrame:
        return self.tables.get("costs", pd.DataFrame())

    def to_dict(self) -> dict[str, Any]:
        """The object that `xlrl solve --json` prints."""
        return as_json(self._run)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the inputs and the result sheets as a workbook."""
        if not has_results(self._run):
            raise ValueError(f"There is no plan to save: the status is {self.status}.")
        self._write(Path(path), self._report.pages)
