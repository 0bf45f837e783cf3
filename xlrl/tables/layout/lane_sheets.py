"""Lanes from several sheets, such as Distances, Times and Lane costs, as one table."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from xlrl.basics.arrays import Ints
from xlrl.schema import Sheet
from xlrl.tables.inputs import Table
from xlrl.tables.joining import stacked
from xlrl.tables.parsing.names import fold


def join_lanes(sheet: Sheet, tables: Sequence[Table]) -> Table:
    """Each table gets its own ways back first, so a triangle may go with a full matrix.

    A way back yields to a figure that another table has for that very direction.
    """
    if len(tables) == 1:
        return tables[0]
    parts = [_both_ways(table) for table in tables]
    implied = np.concatenate(
        [np.arange(len(both)) >= len(table) for both, table in zip(parts, tables, strict=True)]
    )
    joined = stacked(parts)
    lanes = pd.factorize(_lane_codes(joined["From"], joined["To"], joined["Leg"])[0])[0]
    for column in (column.name for column in sheet.columns if column.kind.numeric):
        filled, typed = joined.filled(column), np.zeros(len(joined), dtype=bool)
        if not (filled & ~implied).any():
            continue
        typed[lanes[filled & ~implied]] = True
        yielding = filled & implied & typed[lanes]
        joined = joined.with_column(column, np.where(yielding, np.nan, joined[column]))
        if column == "Unit cost" and (origin := joined.origins.get("Currency")):
            joined = joined.with_column("Currency", np.where(yielding, "", joined["Currency"]))
            origin = replace(origin, rows=np.where(yielding, 0, origin.rows))
            joined = replace(joined, origins={**joined.origins, "Currency": origin})
    return joined


def ways_back(table: Table) -> Ints:
    """For each row, the row of the opposite direction, or -1."""
    there, back = _lane_codes(table["From"], table["To"], table["Leg"])
    keys, firsts = np.unique(there, return_index=True)
    found = pd.Index(keys).get_indexer(pd.Index(back))
    return np.where(found >= 0, firsts[found], -1)


def _both_ways(table: Table) -> Table:
    one_way = np.flatnonzero(ways_back(table) < 0)
    both = table.take(np.concatenate([np.arange(len(table)), one_way]))
    for end, other in (("From", "To"), ("To", "From")):
        both = both.with_column(end, np.concatenate([table[end], table[other][one_way]]))
    return both


def _lane_codes(starts: NDArray[Any], stops: NDArray[Any], legs: NDArray[Any]) -> tuple[Ints, Ints]:
    """A number for each lane, and that of its way back."""
    codes, names = pd.factorize(np.concatenate([starts, stops]))
    codes = pd.factorize(np.array([fold(name) for name in names], dtype=object))[0][codes]
    start, stop = np.split(codes, 2)
    leg = pd.factorize(np.where(legs == "All", "", legs))[0] * len(names) ** 2
    return leg + start * len(names) + stop, leg + stop * len(names) + start
