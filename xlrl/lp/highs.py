"""HiGHS, with a true bound, progress, and a stop that is obeyed."""

import math
import os
import threading
import time
from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.basics.watch import Watch
from xlrl.lp.answer import INFEASIBLE, Answer, Tolerance

_Status = highspy.HighsModelStatus
_THREAD = "xlrl-highs"
# HiGHS does not look up during presolve or a long LP. After this it is left to itself.
_PATIENCE = 1.5


def still_running() -> bool:
    """Whether a solve that was given up on is still at work; Python cannot exit cleanly then."""
    return any(thread.name == _THREAD for thread in threading.enumerate())


class Highs:
    """A linear program that can grow between solves."""

    def __init__(self) -> None:
        self.engine = highspy.Highs()
        self.engine.setOptionValue("output_flag", False)
        self.integer: Flags = np.zeros(0, dtype=bool)

    def add_columns(
        self,
        cost: Floats,
        low: Floats,
        high: Floats,
        entries: tuple[Ints, Ints, Floats] | None = None,
        integer: Flags | None = None,
    ) -> None:
        """`entries` are the columns' starts, and their rows and coefficients."""
        count, first = len(cost), len(self.integer)
        starts, rows, values = entries or (
            np.zeros(count, np.intp),
            np.zeros(0, np.intp),
            np.zeros(0),
        )
        self.engine.addCols(count, cost, low, high, len(rows), _int32(starts), _int32(rows), values)
        self.integer = np.append(
            self.integer, np.zeros(count, bool) if integer is None else integer
        )
        whole = first + np.flatnonzero(self.integer[first:])
        if len(whole):
            self.engine.changeColsIntegrality(
                len(whole), _int32(whole), np.ones(len(whole), np.uint8)
            )

    def add_rows(
        self, low: Floats, high: Floats, entries: tuple[Ints, Ints, Floats] | None = None
    ) -> None:
        count = len(low)
        starts, columns, values = entries or (
            np.zeros(count, np.intp),
            np.zeros(0, np.intp),
            np.zeros(0),
        )
        status = self.engine.addRows(
            count, low, high, len(columns), _int32(starts), _int32(columns), values
        )
        if status == highspy.HighsStatus.kError:
            raise OverflowError("The solver cannot take numbers this large.")

    def set_objective(self, cost: Floats, constant: float = 0.0) -> None:
        self.engine.changeColsCost(len(cost), _int32(np.arange(len(cost))), cost)
        self.engine.changeObjectiveOffset(constant)

    def solve_small(self) -> tuple[Floats, Floats]:
        """The values and row prices of a quick LP that is known to have an optimum."""
        self.engine.setOptionValue("presolve", "off")
        self.engine.run()
        if self.engine.getModelStatus() != _Status.kOptimal:
            self.engine.clearSolver()
            self.engine.setOptionValue("presolve", "on")
            self.engine.run()
        if (status := self.engine.getModelStatus()) != _Status.kOptimal:
            raise RuntimeError(f"HiGHS could not solve a flow problem: {status}")
        solution = self.engine.getSolution()
        return np.array(solution.col_value), np.array(solution.row_dual)

    def minimize(self, watch: Watch, tolerance: Tolerance, start: Floats | None = None) -> Answer:
        """`start` may leave values open as NaN."""
        engine = self.engine
        engine.setOptionValue("mip_rel_gap", tolerance.relative)
        engine.setOptionValue("mip_abs_gap", max(tolerance.absolute, 1e-9))
        if start is not None and self.integer.any():
            given = np.flatnonzero(~np.isnan(start))
            engine.setSolution(len(given), _int32(given), start[given])
        answer = self._run(watch)
        if answer.values is None or not self.integer.any() or watch.expired():
            return answer
        return self._polished(answer, answer.values, watch)

    def _run(self, watch: Watch) -> Answer:
        engine = self.engine
        engine.setOptionValue("time_limit", engine.getRunTime() + watch.remaining())
        search = _Search(engine)
        if not search.finish(watch):
            return search.best
        status, info = engine.getModelStatus(), engine.getInfo()
        if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
            return INFEASIBLE
        if status not in (_Status.kOptimal, _Status.kTimeLimit, _Status.kInterrupt):
            raise RuntimeError(f"HiGHS failed: {engine.modelStatusToString(status)}")
        if self.integer.any():
            bound = info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else -math.inf
        else:
            bound = info.objective_function_value if status == _Status.kOptimal else -math.inf
        if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return Answer(bound=bound)
        return Answer(
            np.array(engine.getSolution().col_value), info.objective_function_value, bound
        )

    def _polished(self, answer: Answer, values: Floats, watch: Watch) -> Answer:
        """A site that is open by a millionth lets flow leak. Round, and find the flows again."""
        whole = np.flatnonzero(self.integer)
        rounded = np.round(values[whole])
        if np.abs(values[whole] - rounded).max() < 1e-10:
            return answer
        fixed = Highs()
        fixed.engine.passModel(self.engine.getLp())
        columns = _int32(whole)
        fixed.engine.changeColsIntegrality(len(whole), columns, np.zeros(len(whole), np.uint8))
        fixed.engine.changeColsBounds(len(whole), columns, rounded, rounded)
        clean = fixed._run(watch.silent())
        return (
            answer if clean.values is None else Answer(clean.values, clean.objective, answer.bound)
        )


class _Search:
    """One run in a thread of its own, so that this one can report and can give up."""

    def __init__(self, engine: Any) -> None:
        self.engine, self.best, self.stop = engine, Answer(), False

    def finish(self, watch: Watch) -> bool:
        engine = self.engine
        hooks: Sequence[tuple[Any, Any]] = (
            (engine.cbMipImprovingSolution, self._improved),
            (engine.cbMipInterrupt, self._searching),
        )
        for hook, listener in hooks:
            hook.subscribe(listener)
        if os.environ.get("OMP_NUM_THREADS") == "1":
            # This is one of several workers, which share the cores between them. Only a new
            # thread may ask: HiGHS refuses a count that differs from a thread's first.
            engine.setOptionValue("threads", 1)
        thread = threading.Thread(target=engine.run, name=_THREAD, daemon=True)
        thread.start()
        give_up = math.inf
        while thread.is_alive():
            thread.join(0.1)
            watch.report(self.best.objective, self.best.bound)
            if not self.stop and watch.expired():
                self.stop, give_up = True, time.monotonic() + _PATIENCE
            if thread.is_alive() and time.monotonic() > give_up:
                return False
        for hook, listener in hooks:
            hook.unsubscribe(listener)
        return True

    def _improved(self, event: Any) -> None:
        found = event.data_out
        self.best = Answer(
            np.array(found.mip_solution), found.objective_function_value, self.best.bound
        )

    def _searching(self, event: Any) -> None:
        event.data_in.user_interrupt = self.stop
        if math.isfinite(bound := event.data_out.mip_dual_bound):
            self.best = Answer(self.best.values, self.best.objective, bound)


def _int32(indexes: Ints) -> Any:
    return indexes.astype(np.int32)
