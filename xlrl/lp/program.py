"""A mixed-integer program under construction. Every column has finite bounds."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlrl.basics.arrays import Flags, Floats, Ints

NO_COLUMN = -1


class Role(IntEnum):
    """What a column decides. From SIZE up it is part of the design; the highest branches first."""

    FLOW = 0
    ASSIGNMENT = 1
    LINK = 2
    SIZE = 3
    SIZE_STEP = 4
    SITE = 5


@dataclass(frozen=True)
class Linear:
    """constant + Σ coefficient · column. A column may stand more than once."""

    columns: Ints = field(default_factory=lambda: np.zeros(0, np.intp))
    coefficients: Floats = field(default_factory=lambda: np.zeros(0))
    constant: float = 0.0

    def __add__(self, other: "Linear | float") -> "Linear":
        return total([self, other if isinstance(other, Linear) else Linear(constant=other)])

    def __sub__(self, other: "Linear | float") -> "Linear":
        return self + other * -1.0

    def __mul__(self, factor: float) -> "Linear":
        return Linear(self.columns, self.coefficients * factor, self.constant * factor)

    def value(self, values: Floats) -> float:
        return float(values[self.columns] @ self.coefficients + self.constant)

    def dense(self, width: int) -> Floats:
        return np.bincount(self.columns, self.coefficients, width).astype(float)


def dot(columns: Ints | Iterable[int], coefficients: Floats | float = 1.0) -> Linear:
    at = np.asarray(columns if isinstance(columns, np.ndarray) else list(columns), dtype=np.intp)
    return Linear(at, np.broadcast_to(np.asarray(coefficients, dtype=float), at.shape))


def total(terms: Iterable[Linear]) -> Linear:
    parts = [Linear(), *terms]
    return Linear(
        np.concatenate([part.columns for part in parts]),
        np.concatenate([part.coefficients for part in parts]),
        float(sum(part.constant for part in parts)),
    )


class Entries(NamedTuple):
    """A sparse matrix: `amounts[k]` stands in `rows[k]` and `columns[k]`."""

    rows: Ints
    columns: Ints
    amounts: Floats

    def take(self, chosen: Flags | Ints) -> "Entries":
        return Entries(self.rows[chosen], self.columns[chosen], self.amounts[chosen])

    def times(self, values: Floats, height: int) -> Floats:
        return np.bincount(self.rows, self.amounts * values[self.columns], height).astype(float)

    def priced(self, prices: Floats, width: int) -> Floats:
        return np.bincount(self.columns, self.amounts * prices[self.rows], width).astype(float)

    def merged(self) -> "Entries":
        """With each row and column in one entry, and no zeros."""
        width = int(self.columns.max(initial=0)) + 1
        keys, at = np.unique(self.rows * width + self.columns, return_inverse=True)
        amounts = np.bincount(at, self.amounts, len(keys)).astype(float)
        return Entries(keys // width, keys % width, amounts).take(amounts != 0)


def entries(rows: Ints | int, columns: Ints | int, amounts: Floats | float = 1.0) -> Entries:
    down, across, values = np.broadcast_arrays(np.atleast_1d(rows), columns, amounts)
    return Entries(
        np.asarray(down, np.intp), np.asarray(across, np.intp), np.asarray(values, float)
    )


def joined(parts: Iterable[Entries]) -> Entries:
    nothing = entries(np.zeros(0, np.intp), 0)
    return Entries(*map(np.concatenate, zip(nothing, *parts, strict=True)))


class Shares(NamedTuple):
    """Columns that add up to 1 in their need's row, which stands for so much volume.

    Those with the same number in `options` take the same way, each for its own need.
    """

    columns: Ints
    rows: Ints
    options: Ints
    volumes: Floats


# The largest coefficient of each row. Solvers' tolerances are absolute, so they need a known size.
_ROW_SIZE = 100.0


class Program:
    """Columns and rows are known by their numbers.

    A search starts from the `likely` columns and the rows that are not `lazy`, and takes in the
    others when they matter. A column's `gates` are binaries without which it is 0.
    """

    def __init__(self) -> None:
        self.low, self.high, self.row_low, self.row_high, self.row_unit = np.zeros((5, 0))
        self.integer, self.likely, self.lazy, self.is_gate = np.zeros((4, 0), dtype=bool)
        self.roles = np.zeros(0, np.int8)
        self.gates: list[tuple[Ints, Ints]] = []
        self.shares: list[Shares] = []
        # For each site: its design columns, and a line of their values for each way it can be.
        self.sites: list[tuple[Ints, Floats]] = []
        # Each finds a sum that no solution takes above 0 but the given values do, if it can.
        self.cutters: list[Callable[[Floats], Linear | None]] = []
        self._parts: list[Entries] = []

    def __len__(self) -> int:
        return len(self.low)

    @property
    def height(self) -> int:
        return len(self.row_low)

    @property
    def equations(self) -> int:
        return int((self.row_low == self.row_high).sum())

    @property
    def matrix(self) -> Entries:
        if len(self._parts) != 1:
            self._parts = [joined(self._parts)]
        return self._parts[0]

    def add_columns(
        self,
        count: int,
        role: Role = Role.FLOW,
        low: Floats | Flags | float = 0.0,
        high: Floats | Flags | float = 1.0,
        likely: Flags | bool = True,
        continuous: bool = False,
    ) -> Ints:
        """All but flows are integer, unless they are `continuous`."""
        first = len(self)
        self.low, self.high = _longer(self.low, low, count), _longer(self.high, high, count)
        self.roles, self.likely = (
            _longer(self.roles, role, count),
            _longer(self.likely, likely, count),
        )
        self.integer = _longer(self.integer, role > Role.FLOW and not continuous, count)
        return np.arange(first, len(self))

    def add_rows(
        self,
        count: int,
        parts: Iterable[Entries],
        low: Floats | float = -np.inf,
        high: Floats | float = np.inf,
        lazy: Flags | bool = False,
        unit: float | None = None,
    ) -> Ints:
        """low ≤ Σ amount · column ≤ high. The `parts` count these rows from 0, and do not overlap.

        Each row is stored in a unit of its own: the given one, or else by its largest entry.
        """
        first, matrix = self.height, joined(parts)
        if not matrix.amounts.all():
            matrix = matrix.take(matrix.amounts != 0)
        largest = np.zeros(count)
        np.maximum.at(largest, matrix.rows, np.abs(matrix.amounts))
        # A row without entries is true or false by the sign of its limit alone.
        limit = np.abs(np.where(np.isfinite(high), high, np.where(np.isfinite(low), low, 0.0)))
        largest = np.where(largest > 0, largest, np.where(limit > 0, limit, 1.0))
        units = np.broadcast_to(unit or largest / _ROW_SIZE, count)
        self._parts.append(
            Entries(matrix.rows + first, matrix.columns, matrix.amounts / units[matrix.rows])
        )
        self.row_low = _longer(self.row_low, low / units, count)
        self.row_high = _longer(self.row_high, high / units, count)
        self.row_unit, self.lazy = (
            _longer(self.row_unit, units, count),
            _longer(self.lazy, lazy, count),
        )
        self.is_gate = _longer(self.is_gate, False, count)
        return np.arange(first, self.height)

    def require(
        self, sum_: Linear, low: float = -np.inf, high: float = np.inf, unit: float | None = None
    ) -> int:
        row = entries(0, sum_.columns, sum_.coefficients).merged()
        return int(self.add_rows(1, [row], low - sum_.constant, high - sum_.constant, unit=unit)[0])

    def add_gates(self, layers: Sequence[tuple[Ints, Ints, Ints]], lazy: bool = True) -> None:
        """Σ column ≤ gate, over the columns that have a group and a gate in common.

        Each layer has some columns, none of them twice, with their gates and their groups.
        """
        nothing = [np.zeros(0, np.intp)] * 3
        columns, gates, groups = map(np.concatenate, zip(nothing, *layers, strict=True))
        keys, first, rows = np.unique(groups * len(self) + gates, True, True)
        parts = [entries(rows, columns), entries(np.arange(len(keys)), gates[first], -1.0)]
        added = self.add_rows(len(keys), parts, high=0.0, lazy=lazy, unit=1.0)
        self.is_gate[added] = True
        self.gates += [(columns, gates) for columns, gates, _ in layers if len(columns)]

    def cut_off(self, values: Floats) -> bool:
        """Add the cutters' rows. False if they have none for these values."""
        if cuts := list(filter(None, (cutter(values) for cutter in self.cutters))):
            parts = (entries(row, cut.columns, cut.coefficients) for row, cut in enumerate(cuts))
            limits = -np.array([cut.constant for cut in cuts])
            self.add_rows(len(cuts), [joined(parts).merged()], high=limits, lazy=True)
        return bool(cuts)

    def limit_row(self, row: int, low: float = -np.inf, high: float = np.inf) -> None:
        self.row_low[row], self.row_high[row] = low / self.row_unit[row], high / self.row_unit[row]

    def admits(self, values: Floats, within: float = 1e-6) -> bool:
        """Whether the rows hold. A solver that struggles with its numbers may say so wrongly."""
        sums, slack = self.matrix.times(values, self.height), within * _ROW_SIZE
        return bool(np.all((sums >= self.row_low - slack) & (sums <= self.row_high + slack)))

    def span(self, sum_: Linear) -> tuple[float, float]:
        """The least and the most that the columns' bounds allow."""
        ends = np.array([self.low[sum_.columns], self.high[sum_.columns]]) * sum_.coefficients
        return (
            float(ends.min(axis=0).sum() + sum_.constant),
            float(ends.max(axis=0).sum() + sum_.constant),
        )

    def rows_within(self, columns: Flags) -> Flags:
        """The rows that have no other columns than these."""
        matrix = self.matrix
        others = np.bincount(matrix.rows[~columns[matrix.columns]], minlength=self.height)
        return np.asarray(others == 0)

    def among(self, columns: Flags) -> "Program":
        """The relaxation that keeps only these columns, and the rows that have no other."""
        matrix, part, rows = self.matrix, Program(), self.rows_within(columns)
        kept = matrix.take(rows[matrix.rows])
        part.add_columns(int(columns.sum()), low=self.low[columns], high=self.high[columns])
        renumbered = Entries(
            np.cumsum(rows)[kept.rows] - 1, np.cumsum(columns)[kept.columns] - 1, kept.amounts
        )
        part.add_rows(
            int(rows.sum()), [renumbered], self.row_low[rows], self.row_high[rows], unit=1
        )
        return part


def _longer(array: NDArray[Any], values: object, count: int) -> NDArray[Any]:
    return np.concatenate([array, np.broadcast_to(np.asarray(values, array.dtype), count)])
