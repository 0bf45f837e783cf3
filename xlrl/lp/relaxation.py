"""A program's linear relaxation, solved by sifting and bounded by its dual values.

The simplex method sees only a working set of columns and rows. Whatever prices it gives, finished
or not, yield a bound for the whole program: docs/mathematics.md, "The bound from prices".
"""

import math
from dataclasses import dataclass

import numpy as np

from xlrl.basics.arrays import Floats, Ints, inner, lowest_of_each
from xlrl.basics.watch import Watch
from xlrl.lp.gates import Gains, Gates
from xlrl.lp.highs import Ending, Simplex
from xlrl.lp.program import NO_COLUMN, Entries, Program, joined

_ATTRACTIVE, _VIOLATED = -1e-8, 1e-8
_FEW = 50


@dataclass(frozen=True)
class Relaxed:
    """Nothing costs less than `bound` + Σ |reduced| · (distance from the cheaper end of a column).

    `values` obey every row that was asked for. They are optimal unless time ran out.
    """

    bound: float
    reduced: Floats
    prices: Floats
    values: Floats | None = None


class Relaxation:
    """The program may gain columns and rows, and change its rows' limits, between solves."""

    def __init__(self, program: Program) -> None:
        self.program, self.simplex = program, Simplex()
        # The working set in the simplex method's order, and each column's and row's place in it.
        self._columns, self._rows, self._column_at, self._row_at = np.zeros((4, 0), np.intp)
        self._cost, self._low, self._high, self._row_low, self._row_high = np.zeros((5, 0))
        self._in_rows = self._lazy_in_columns = joined([])
        self._gates, self._families = Gates(Program()), np.zeros(0, np.intp)

    def solve(
        self,
        cost: Floats,
        low: Floats,
        high: Floats,
        watch: Watch,
        cutoff: float = math.inf,
        lazy_rows: bool = True,
    ) -> Relaxed:
        """Within these column bounds. It stops without values once the bound reaches `cutoff`."""
        self._catch_up(cost, low, high)
        best, early = Relaxed(-math.inf, cost, np.zeros(self.program.height)), cutoff
        feasible: Floats | None = None
        failures = 0
        while best.bound < cutoff:
            ending = self.simplex.solve(watch, early + 1e-9 * abs(early))
            if ending is Ending.INFEASIBLE:
                failures += 1
                if self._mend_or_refute(cost, low, high, failures):
                    continue
                return Relaxed(math.inf, best.reduced, best.prices)
            working, prices = self.simplex.solution()
            found, gains = self._bounded(cost, low, high, self._spread(prices))
            best = found if found.bound >= best.bound - 1e-9 else best
            if ending is Ending.UNFINISHED or best.bound >= cutoff:
                break
            columns, rows = self._attractive(gains, found.reduced, high), np.zeros(0, np.intp)
            if ending is Ending.OPTIMAL:
                values = low.copy()
                values[self._columns] = np.clip(working, self._low, self._high)
                rows = self._violated(values) if lazy_rows else rows
                feasible = feasible if len(rows) else values
                if not len(columns) and not len(rows):
                    return Relaxed(found.bound, found.reduced, found.prices, values)
            elif not len(columns):
                early = math.inf
            self._take_in(columns, rows, cost, low, high)
        return Relaxed(
            best.bound, best.reduced, best.prices, None if best.bound >= cutoff else feasible
        )

    def _catch_up(self, cost: Floats, low: Floats, high: Floats) -> None:
        program, width, height = self.program, len(self._column_at), len(self._row_at)
        if (width, height) != (len(program), program.height):
            self._column_at = np.append(self._column_at, np.full(len(program) - width, -1))
            self._row_at = np.append(self._row_at, np.full(program.height - height, -1))
            if width != len(program):
                self._gates, self._families = Gates(program), _families(program)
            columns = width + np.flatnonzero(program.likely[width:])
            self._take_in(columns, height + np.flatnonzero(~program.lazy[height:]), cost, low, high)
            self._index()
        if len(needed := np.flatnonzero((low != 0) & (self._column_at < 0))):
            self._take_in(needed, np.zeros(0, np.intp), cost, low, high)
        if not np.array_equal(mine := cost[self._columns], self._cost):
            self._cost = mine
            self.simplex.set_costs(mine)
        passable = self._gates.passable(high, self._columns)
        lows, highs = low[self._columns] * passable, high[self._columns] * passable
        changed = np.flatnonzero((lows != self._low) | (highs != self._high))
        self.simplex.set_bounds(changed, lows[changed], highs[changed])
        self._low, self._high = lows, highs
        lows, highs = program.row_low[self._rows], program.row_high[self._rows]
        for row in np.flatnonzero((lows != self._row_low) | (highs != self._row_high)).tolist():
            self.simplex.set_row_bounds(row, lows[row], highs[row])
        self._row_low, self._row_high = lows, highs

    def _index(self) -> None:
        """The entries that pricing needs, and those that finding violated rows needs."""
        matrix = self.program.matrix
        working = self._row_at[matrix.rows] >= 0
        self._in_rows = matrix.take(working)
        self._lazy_in_columns = matrix.take(~working & (self._column_at[matrix.columns] >= 0))

    def _take_in(self, columns: Ints, rows: Ints, cost: Floats, low: Floats, high: Floats) -> None:
        program, matrix = self.program, self.program.matrix
        if len(columns):
            first = len(self._columns)
            self._column_at[columns] = first + np.arange(len(columns))
            new = matrix.take(np.flatnonzero((self._column_at >= first)[matrix.columns]))
            at = self._row_at[new.rows]
            placed = Entries(at, self._column_at[new.columns] - first, new.amounts).take(at >= 0)
            self.simplex.add_columns(cost[columns], low[columns], high[columns], placed)
            self._lazy_in_columns = joined([self._lazy_in_columns, new.take(at < 0)])
            self._columns = np.append(self._columns, columns)
            self._cost = np.append(self._cost, cost[columns])
            self._low = np.append(self._low, low[columns])
            self._high = np.append(self._high, high[columns])
        if len(rows):
            first = len(self._rows)
            self._row_at[rows] = first + np.arange(len(rows))
            new = matrix.take(np.flatnonzero((self._row_at >= first)[matrix.rows]))
            at = self._column_at[new.columns]
            placed = Entries(self._row_at[new.rows] - first, at, new.amounts).take(at >= 0)
            self.simplex.add_rows(program.row_low[rows], program.row_high[rows], placed)
            self._in_rows = joined([self._in_rows, new])
            waiting = self._lazy_in_columns
            self._lazy_in_columns = waiting.take(self._row_at[waiting.rows] < 0)
            self._rows = np.append(self._rows, rows)
            self._row_low = np.append(self._row_low, program.row_low[rows])
            self._row_high = np.append(self._row_high, program.row_high[rows])

    def _spread(self, prices: Floats) -> Floats:
        """The working rows' prices for all rows, without any of a sign that its limits forbid."""
        limited = np.isfinite(np.where(prices > 0, self._row_low, self._row_high))
        spread = np.zeros(self.program.height)
        spread[self._rows] = np.where(limited, prices, 0.0)
        return spread

    def _bounded(
        self, cost: Floats, low: Floats, high: Floats, prices: Floats
    ) -> tuple[Relaxed, Gains]:
        reduced = cost - self._in_rows.priced(prices, len(cost))
        gains = self._gates.collect(reduced, low, high)
        worth = limits_worth(prices[self._rows], self._row_low, self._row_high)
        return Relaxed(worth + gains.least, reduced, prices), gains

    def _attractive(self, gains: Gains, reduced: Floats, high: Floats) -> Ints:
        """The best columns outside the working set, but none whose gate would stay shut anyway."""
        _, gaining, gates = gains
        passable = (gates == NO_COLUMN) | ((reduced[gates] < 0) & (high[gates] > 0))
        wanted = (self._column_at[gaining] < 0) & (reduced[gaining] < _ATTRACTIVE)
        columns: Ints = gaining[passable & wanted & (high[gaining] > 0)]
        return self._best_of_each_family(columns, reduced, 2)

    def _best_of_each_family(self, columns: Ints, merit: Floats, count: int) -> Ints:
        if len(columns) <= _FEW:
            return columns
        return columns[lowest_of_each(self._families[columns], merit[columns], count)]

    def _violated(self, values: Floats) -> Ints:
        """Lazy rows have only an upper limit."""
        sums = self._lazy_in_columns.times(values, self.program.height)
        return np.flatnonzero((sums > self.program.row_high + _VIOLATED) & (self._row_at < 0))

    def _mend_or_refute(self, cost: Floats, low: Floats, high: Floats, failures: int) -> bool:
        """Take in columns that could make the working set feasible. False if there are none.

        The simplex method's ray tells of one shortfall at a time. So needs with hardly any option
        get their cheapest too, and after many failures all needs do.
        """
        passable = (high > 0) & self._gates.passable(high)
        usable = helpful = passable & (self._column_at < 0)
        if usable.any() and (ray := self.simplex.ray()) is not None:
            prices = self._spread(ray / np.abs(ray).max())
            proof, _ = self._bounded(np.zeros(len(cost)), low, high, prices)
            if proof.bound > 1e-7:
                return False
            helpful = usable & (proof.reduced < -1e-9)
        options = np.bincount(self._families, passable & ~usable)[self._families]
        wanted = helpful | (usable & (options < 1 + failures // 3))
        columns = np.flatnonzero(wanted if helpful.any() else usable)
        columns = self._best_of_each_family(columns, cost, 2)
        self._take_in(columns, np.zeros(0, np.intp), cost, low, high)
        return bool(len(columns))


def _families(program: Program) -> Ints:
    """For each column, a number that it shares with its rivals: that of its first equation."""
    matrix, families = program.matrix, program.height + np.arange(len(program))
    equations = matrix.take((program.row_low == program.row_high)[matrix.rows])
    np.minimum.at(families, equations.columns, equations.rows)
    return families


def limits_worth(prices: Floats, low: Floats, high: Floats) -> float:
    """Σ price · limit over rows, for prices whose signs suit the limits."""
    return inner(prices, np.where(prices > 0, low, np.where(prices < 0, high, 0.0)))
