"""A mixed-integer program as plain arrays, and HiGHS's own search for it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from xlrl.basics.arrays import Flags, Floats
from xlrl.lp.answer import Answer
from xlrl.lp.highs import Status, compressed, new_engine, run
from xlrl.lp.program import Entries, Program

ANY_NODES = 2**31 - 1
_FINISHED = (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt, Status.kSolutionLimit)


@dataclass(frozen=True)
class Mip:
    """Minimize constant + cost · columns, until it is within either gap of the bound."""

    cost: Floats
    constant: float
    low: Floats
    high: Floats
    integer: Flags
    matrix: Entries
    row_low: Floats
    row_high: Floats
    relative_gap: float = 0.0
    absolute_gap: float = 0.0
    # A whole solution. Never a part: while HiGHS completes one, it reports that part's bound.
    start: Floats | None = None
    cutoff: float = math.inf
    most_nodes: int = ANY_NODES


def mip_of(program: Program, cost: Floats, low: Floats, high: Floats) -> tuple[Mip, Flags]:
    """The program within these bounds, and which columns it keeps: those that need not be 0."""
    kept = (low != 0) | (high != 0)
    for columns, gates in program.gates:
        kept[columns[high[gates] == 0]] = False
    matrix = program.matrix.take(kept[program.matrix.columns])
    ends = np.array([low[matrix.columns], high[matrix.columns]]) * matrix.amounts
    least, most = (np.bincount(matrix.rows, side, program.height) for side in np.sort(ends, axis=0))
    rows = (least < program.row_low) | (most > program.row_high)
    matrix = matrix.take(rows[matrix.rows])
    renumbered = Entries(
        np.cumsum(rows)[matrix.rows] - 1, np.cumsum(kept)[matrix.columns] - 1, matrix.amounts
    )
    columns_ = cost[kept], 0.0, low[kept], high[kept], program.integer[kept]
    return Mip(*columns_, renumbered, program.row_low[rows], program.row_high[rows]), kept


def search(mip: Mip, seconds: float, go_on: Callable[[Answer], bool]) -> Answer:
    """`go_on` hears of all progress, and may stop the search."""
    if not len(mip.cost):
        empty = Answer(np.zeros(0), mip.constant, mip.constant)
        return Answer(bound=math.inf) if len(mip.row_low) else empty
    engine, best = _loaded(mip, seconds), Answer()

    def improved(event: Any) -> None:
        nonlocal best
        found = event.data_out
        best = Answer(np.array(found.mip_solution), found.objective_function_value, best.bound)

    def searching(event: Any) -> None:
        bound = event.data_out.mip_dual_bound
        bound = min(bound, mip.cutoff) if math.isfinite(bound) else -math.inf
        event.data_in.user_interrupt = not go_on(Answer(best.values, best.objective, bound))

    engine.cbMipImprovingSolution.subscribe(improved)
    engine.cbMipInterrupt.subscribe(searching)
    status, info = run(engine), engine.getInfo()
    if status in (Status.kInfeasible, Status.kUnboundedOrInfeasible, Status.kObjectiveBound):
        return Answer(bound=mip.cutoff)
    if status not in _FINISHED:
        return Answer(best.values, best.objective)
    if mip.integer.any():
        bound = info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else -math.inf
    else:
        bound = info.objective_function_value if status == Status.kOptimal else -math.inf
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        best = Answer(np.array(engine.getSolution().col_value), info.objective_function_value)
    return Answer(best.values, best.objective, min(bound, mip.cutoff))


def _loaded(mip: Mip, seconds: float) -> Any:
    engine = new_engine(
        time_limit=seconds,
        mip_rel_gap=mip.relative_gap,
        mip_abs_gap=mip.absolute_gap,
        mip_max_nodes=mip.most_nodes,
        mip_heuristic_run_feasibility_jump=False,
        objective_bound=mip.cutoff,
    )
    matrix, width = mip.matrix, len(mip.cost)
    engine.passModel(
        *(width, len(mip.row_low), len(matrix.rows), 1, 1, mip.constant),
        *(mip.cost, mip.low, mip.high, mip.row_low, mip.row_high),
        *compressed(matrix.columns, matrix.rows, matrix.amounts, width),
        mip.integer.astype(np.int32),
    )
    if mip.start is not None and mip.integer.any():
        engine.setSolution(width, np.arange(width, dtype=np.int32), mip.start)
    return engine
