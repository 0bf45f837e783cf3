"""A smaller program in which needs with the same favourite options all go the same way."""

from dataclasses import dataclass

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.lp.program import NO_COLUMN, Entries, Program

# Fewer needs than this are quick as they are, and smaller clusters save too little.
_MANY_NEEDS, _NEEDS_PER_CLUSTER = 600, 4
# How many favourites a cluster may have in common, the finest first.
_DEPTHS = (4, 3, 2)


@dataclass(frozen=True)
class Needs:
    """A line for each need: its `columns` and their `options`, padded with NO_COLUMN."""

    rows: Ints
    volumes: Floats
    columns: Ints
    options: Ints

    @classmethod
    def of(cls, program: Program) -> "Needs":
        """The options of different scenarios or periods stay different."""
        columns, rows, options, volumes = map(np.concatenate, zip(*program.shares, strict=True))
        cases = len(program.shares)
        case = np.repeat(np.arange(cases), [len(shares.columns) for shares in program.shares])
        order = np.argsort(rows, kind="stable")
        need_rows, starts, need = np.unique(rows[order], True, True)
        place = np.arange(len(order)) - starts[need]
        tables = np.full((2, len(need_rows), place.max() + 1), NO_COLUMN)
        tables[:, need, place] = columns[order], (options * cases + case)[order]
        return cls(need_rows, volumes[order[starts]], *tables)

    def costs(self, cost: Floats) -> Floats:
        return np.where(self.columns == NO_COLUMN, np.inf, cost[self.columns])


class Clusters:
    """`column_of` has the column of `small` for each of `program`; `rows` goes the other way.

    Values that suit `small` suit `program`, so its optimum is too high, and is no bound.
    """

    def __init__(self, program: Program, needs: Needs, cluster: Ints) -> None:
        self.program, self.needs, self.small = program, needs, Program()
        need, place = np.nonzero(needs.columns != NO_COLUMN)
        shares, options = needs.columns[need, place], needs.options[need, place]
        keys = np.arange(len(program))
        keys[shares] = len(program) + cluster[need] * (options.max() + 1) + options
        _, self._leaders, self.column_of, counts = np.unique(keys, True, True, True)
        # An option that some of a cluster lack is closed to all of it.
        self._common, mine = np.ones(len(counts), dtype=bool), self.column_of[shares]
        self._common[mine] = counts[mine] == np.bincount(cluster)[cluster[need]]
        self.small.add_columns(len(counts), likely=np.bincount(self.column_of, program.likely) > 0)
        self._is_share, self._speaks = np.zeros((2, len(program)), dtype=bool)
        self._is_share[shares] = True
        self._speaks[shares] = np.isin(need, np.unique(cluster, return_index=True)[1])
        for columns, gates in program.gates:
            kept = (self._speaks | ~self._is_share)[columns]
            self.small.gates.append((self.column_of[columns[kept]], self.column_of[gates[kept]]))
        self.rows, self.own = np.zeros(0, np.intp), np.zeros(0, dtype=bool)
        self.catch_up()

    def catch_up(self) -> None:
        """With the program's new rows. A need's `own` rows are its equation and its gates, and of
        these the first need of each cluster speaks for all."""
        program, first = self.program, len(self.own)
        if first == program.height:
            return
        matrix = program.matrix.take(program.matrix.rows >= first)

        def rows_with(columns: Flags) -> Flags:
            return np.bincount(matrix.rows[columns[matrix.columns]], minlength=program.height) > 0

        self.own = np.append(self.own, (program.is_gate & rows_with(self._is_share))[first:])
        self.own[self.needs.rows] = True
        kept = ~self.own | rows_with(self._speaks)
        rows = first + np.flatnonzero(kept[first:])
        at, columns, amounts = matrix.take(kept[matrix.rows])
        merged = Entries(np.searchsorted(rows, at), self.column_of[columns], amounts)
        limits = program.row_low[rows], program.row_high[rows]
        self.small.add_rows(len(rows), [merged.merged()], *limits, program.lazy[rows], unit=1.0)
        self.rows = np.append(self.rows, rows)

    def bounds(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        return low[self._leaders], high[self._leaders] * self._common


def clustered(program: Program, cost: Floats) -> Clusters | None:
    """By as many favourites as still leaves few clusters. None if even two leave too many."""
    if program.equations < _MANY_NEEDS:
        return None
    needs = Needs.of(program)
    favourites = np.take_along_axis(needs.options, np.argsort(needs.costs(cost), axis=1), axis=1)
    for depth in _DEPTHS:
        kinds, cluster = np.unique(favourites[:, :depth], axis=0, return_inverse=True)
        if len(kinds) * _NEEDS_PER_CLUSTER <= len(needs.rows):
            return Clusters(program, needs, cluster.ravel())
    return None
