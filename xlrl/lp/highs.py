"""HiGHS as a linear program that can grow and change between solves, and that stops when told."""

import math
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import highspy
import numpy as np

from xlrl.basics.arrays import Floats, Ints
from xlrl.basics.watch import Watch
from xlrl.lp.program import Entries, joined

Status = highspy.HighsModelStatus
# The simplex method resumes where it was, so it is run in spells with a look at the watch between.
_SPELL = 0.5
# Steepest-edge weights would be worked out afresh whenever the program grows.
_DEVEX = 1
# Of starting a solve and reading its answer. A step's work is 1 for each row.
_WORK_PER_COLUMN = 10


class Ending(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()
    CUT_OFF = auto()
    UNFINISHED = auto()


@dataclass
class Basis:
    """Where the simplex method stood, when the program had this size."""

    statuses: Any
    width: int
    height: int


def new_engine(**options: Any) -> Any:
    engine = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        engine.setOptionValue(name, value)
    return engine


def run(engine: Any) -> Any:
    """HiGHS keeps a scheduler for each thread. It refuses one with another number of workers, and
    on Windows one that is left can hang the thread's end. So each run has its own."""
    highspy.Highs.resetGlobalScheduler(True)
    try:
        engine.run()
    finally:
        highspy.Highs.resetGlobalScheduler(True)
    return engine.getModelStatus()


def compressed(major: Ints, minor: Ints, amounts: Floats, count: int) -> tuple[Any, Any, Floats]:
    """Entries as HiGHS takes them: where each of `count` lines starts, its places and amounts."""
    order = np.argsort(major, kind="stable")
    starts = np.searchsorted(major[order], np.arange(count))
    return starts.astype(np.int32), minor[order].astype(np.int32), amounts[order]


class Simplex:
    """Entries count the new rows, or the new columns, from 0."""

    def __init__(self) -> None:
        # A stand-in for the time that it has taken, which is the same on every machine.
        self.work = 0
        self._engine = new_engine(
            presolve="off",
            solver="simplex",
            primal_feasibility_tolerance=1e-9,
            simplex_dual_edge_weight_strategy=_DEVEX,
        )

    def add_columns(self, cost: Floats, low: Floats, high: Floats, matrix: Entries) -> None:
        lines = compressed(matrix.columns, matrix.rows, matrix.amounts, len(cost))
        _accepted(self._engine.addCols(len(cost), cost, low, high, len(matrix.rows), *lines))

    def add_rows(self, low: Floats, high: Floats, matrix: Entries | None = None) -> None:
        matrix = matrix or joined([])
        lines = compressed(matrix.rows, matrix.columns, matrix.amounts, len(low))
        _accepted(self._engine.addRows(len(low), low, high, len(matrix.rows), *lines))

    def set_costs(self, cost: Floats) -> None:
        self._engine.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)

    def set_bounds(self, columns: Ints, low: Floats, high: Floats) -> None:
        self._engine.changeColsBounds(len(columns), columns.astype(np.int32), low, high)

    def set_row_bounds(self, row: int, low: float, high: float) -> None:
        self._engine.changeRowBounds(row, low, high)

    def solve(self, watch: Watch, cutoff: float = math.inf) -> Ending:
        """It may stop as soon as the objective is sure to exceed `cutoff`."""
        engine, afresh = self._engine, False
        endings = {
            Status.kOptimal: Ending.OPTIMAL,
            Status.kModelEmpty: Ending.OPTIMAL,
            Status.kInfeasible: Ending.INFEASIBLE,
            Status.kUnbounded: Ending.UNFINISHED,
            Status.kObjectiveBound: Ending.CUT_OFF,
        }
        engine.setOptionValue("objective_bound", cutoff)
        self.work += _WORK_PER_COLUMN * engine.getNumCol()
        while not watch.expired():
            spell = min(_SPELL, watch.remaining())
            engine.setOptionValue("time_limit", engine.getRunTime() + spell)
            status, steps = run(engine), engine.getInfoValue("simplex_iteration_count")[1]
            self.work += steps * engine.getNumRow()
            if status in endings:
                return endings[status]
            if status != Status.kTimeLimit:
                if afresh:
                    break
                afresh = True
                engine.clearSolver()
        return Ending.UNFINISHED

    def solution(self) -> tuple[Floats, Floats]:
        """The columns' values and the rows' prices, as far as the last solve got."""
        engine = self._engine
        found = engine.getSolution()
        return (
            _finite(found.col_value if found.value_valid else [0.0] * engine.getNumCol()),
            _finite(found.row_dual if found.dual_valid else [0.0] * engine.getNumRow()),
        )

    def basis(self) -> Basis:
        engine = self._engine
        return Basis(engine.getBasis(), engine.getNumCol(), engine.getNumRow())

    def resume_from(self, basis: Basis) -> None:
        """Columns that are newer than the basis start at 0, and newer rows slack."""
        engine, given, status = self._engine, basis.statuses, highspy.HighsBasisStatus
        if not given.valid:
            return
        if columns := engine.getNumCol() - basis.width:
            given.col_status += [status.kLower] * columns
        if rows := engine.getNumRow() - basis.height:
            given.row_status += [status.kBasic] * rows
        basis.width, basis.height = basis.width + columns, basis.height + rows
        engine.setBasis(given)

    def ray(self) -> Floats | None:
        """After an infeasible solve, the rows' prices that show it."""
        _, exists, prices = self._engine.getDualRay()
        return np.array(prices) if exists and np.any(prices) else None


def _finite(numbers: list[float]) -> Floats:
    array = np.fromiter(numbers, float, len(numbers))
    return array if np.isfinite(array).all() else np.nan_to_num(array)


def _accepted(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused a part of the program.")
