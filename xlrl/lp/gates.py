"""The binaries without which a column is 0, and what that is worth to a bound."""

from typing import NamedTuple

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints, inner
from xlrl.lp.program import NO_COLUMN, Program


class Gains(NamedTuple):
    """The `least` of reduced · columns; the `columns` that gain, and the gate that each needs."""

    least: float
    columns: Ints
    gates: Ints


class Gates:
    """`table` has each column's gates, one to a line."""

    def __init__(self, program: Program) -> None:
        used = np.zeros(len(program), np.intp)
        self.table = np.full((1, len(program)), NO_COLUMN)
        for columns, gates in program.gates:
            if used[columns].max(initial=0) == len(self.table):
                self.table = np.vstack([self.table, np.full(len(program), NO_COLUMN)])
            self.table[used[columns], columns] = gates
            used[columns] += 1

    def passable(self, high: Floats, columns: Ints | slice = slice(None)) -> Flags:
        gates = self.table[:, columns]
        return np.asarray(((gates == NO_COLUMN) | (high[gates] > 0)).all(axis=0))

    def collect(self, reduced: Floats, low: Floats, high: Floats) -> Gains:
        """Adds each gated column's gain to its gate in `reduced`: it cannot be had without it.

        Of several gates, the one that is most firmly shut takes it.
        """
        gaining = np.flatnonzero(reduced < 0)
        gates = self.table[:, gaining]
        gates = np.where(low[gates] > 0, NO_COLUMN, gates)
        firmness = np.where(high[gates] > 0, reduced[gates], np.inf)
        firmest = np.where(gates == NO_COLUMN, -np.inf, firmness).argmax(axis=0)
        gates = gates[firmest, np.arange(len(gaining))]
        gated = gates != NO_COLUMN
        np.add.at(reduced, gates[gated], (reduced[gaining] * high[gaining])[gated])
        ends = np.where(reduced < 0, high, low)
        ends[gaining[gated]] = 0.0
        return Gains(inner(reduced, ends), gaining, gates)
