"""Rows for the limits that a planner set, which can be made to give way."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

import numpy as np

from xlrl.basics.arrays import Floats
from xlrl.basics.problems import Problem
from xlrl.description.resources import Kind
from xlrl.lp.program import Entries, Linear, Program, entries, joined


@dataclass(frozen=True)
class Excess:
    """A limit is exceeded by `unit` times the value of `column`."""

    column: int
    unit: float
    weight: float
    explain: Callable[[float], Problem]


class Limits:
    """Limits whose kind is in `soft` may be exceeded, and `excesses` has the amounts."""

    def __init__(self, program: Program, soft: Collection[Kind] = ()) -> None:
        self.program, self.soft = program, soft
        self.excesses: list[Excess] = []

    def add(
        self,
        parts: Sequence[Entries],
        high: Floats,
        kind: Kind,
        explain: Sequence[Callable[[float], Problem]],
        weight: float = 1.0,
    ) -> None:
        """Σ amount · column ≤ high, for each row."""
        matrix, count = joined(parts).merged(), len(high)
        parts = [matrix]
        if kind in self.soft:
            most = np.bincount(matrix.rows, np.maximum(matrix.amounts, 0), count) + np.abs(high)
            columns = self.program.add_columns(count)
            parts.append(entries(np.arange(count), columns, -most.astype(float)))
            self.excesses += map(Excess, columns.tolist(), most.tolist(), [weight] * count, explain)
        self.program.add_rows(count, parts, high=high)

    def add_one(
        self, sum_: Linear, high: float, kind: Kind, explain: Callable[[float], Problem]
    ) -> None:
        self.add([entries(0, sum_.columns, sum_.coefficients)], np.array([high]), kind, [explain])
