"""An objective with its unavoidable part taken out, in a unit that suits a solver."""

import math
from dataclasses import dataclass

import numpy as np

from xlrl.basics.arrays import Floats, inner
from xlrl.basics.watch import Watch
from xlrl.lp.program import Linear, Program, Role
from xlrl.lp.relaxation import Relaxation

# To a solver, what decisions can change is always about this large.
SIZE = 1e4
# No coefficient is shown to a solver as more than this many times that, unless a plan needs it.
WIDEST = 1e4


@dataclass(frozen=True)
class Objective:
    """`given`, or for any feasible values just as well: constant + cost · values.

    Nothing is below `floor`. `typical` guesses how far above it the optimum is.
    """

    given: Linear
    cost: Floats
    constant: float
    floor: float
    typical: float
    noise: float

    def value(self, values: Floats) -> float:
        return inner(self.cost, values[: len(self.cost)]) + self.constant

    def capped(self, program: Program, most: float) -> tuple[Floats, float]:
        """Costs and a constant that never overstate, and are exact if no dear column is used."""
        cost = np.append(self.cost, np.zeros(len(program) - len(self.cost)))
        capped = np.clip(cost, -most, most)
        ends = np.where(cost > 0, program.low, program.high)
        return capped, self.constant + inner(cost - capped, ends)


def without_constants(given: Linear, relaxation: Relaxation, watch: Watch) -> Objective:
    """The floor is the cheapest flows if the design were free, plus the cheapest design.

    The prices of the equations in the first part move all that is unavoidable into the constant.
    """
    program = relaxation.program
    cost, fixed = given.dense(len(program)), program.low == program.high
    constant = given.constant + float(cost[fixed] @ program.low[fixed])
    cost[fixed] = 0.0
    design = program.roles >= Role.SIZE
    flows = _least(relaxation, np.where(design, 0.0, cost), watch)
    sites = _least(Relaxation(program.among(design)), cost[design], watch)
    cost = flows.cost + np.where(design, cost, 0.0)
    sizes = [np.abs(part[part != 0]) for part in (cost[design], cost[program.likely & ~design])]
    equations = max(program.equations, 1)
    typical = sum(
        n * float(np.median(s)) for n, s in zip((1, equations), sizes, strict=True) if len(s)
    )
    smallest = np.abs(given.coefficients[given.coefficients != 0]).min(initial=math.inf)
    noise = 1e-14 * abs(constant) + 1e-13 * (flows.gross + sites.gross)
    noise += 1e-10 * smallest if smallest < math.inf else 0.0
    floor = constant + flows.floor + sites.floor
    return Objective(given, cost, constant + flows.constant, floor, typical or 1.0, noise)


@dataclass(frozen=True)
class _Least:
    floor: float
    cost: Floats
    constant: float
    gross: float


def _least(relaxation: Relaxation, given: Floats, watch: Watch) -> _Least:
    """Solved again in a finer unit for as long as taking out the prices makes the costs smaller."""
    program, cost, constant = relaxation.program, given, 0.0
    floor = float(np.where(cost < 0, program.high, program.low) @ cost)
    unit, gross, equations = math.inf, 0.0, program.row_low == program.row_high
    for _ in range(4):
        sizes = np.abs(cost[program.likely & (cost != 0)])
        finer = float(np.median(sizes)) if len(sizes) else float(np.abs(cost).max(initial=0.0))
        if not 0 < finer < unit / 100:
            break
        unit = finer
        scaled = np.minimum(cost / unit, 1e15)
        found = relaxation.solve(scaled, program.low, program.high, watch, lazy_rows=False)
        floor = max(floor, constant + unit * found.bound)
        if found.values is None:
            break
        gross = float(np.abs(given) @ np.abs(found.values))
        prices = np.where(equations, found.prices * unit, 0.0)
        charged = program.matrix.priced(prices, len(program))
        cost = np.where(np.abs(cost - charged) > 1e-14 * np.abs(charged), cost - charged, 0.0)
        constant += float(prices[equations] @ program.row_low[equations])
    return _Least(floor, cost, constant, gross)
