"""Distances, Times and Lane costs as one table."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from xlrl.basics.arrays import Ints
from xlrl.basics.problems import error
from xlrl.schema import Sheet
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Origin, Table, blank_frame
from xlrl.tables.parsing.names import fold
from xlrl.tables.parsing.units import Unit


def join_lanes(sheet: Sheet, tables: Sequence[Table], findings: Findings) -> Table:
    """Each table gets its own ways back first, so a triangle may go with a full matrix."""
    parts = [_both_ways(table) for table in tables]
    keys = {name: np.concatenate([part[name] for part in parts]) for name in sheet.key}
    lanes = pd.factorize(_lane_codes(keys["From"], keys["To"], keys["Leg"])[0])[0]
    firsts = np.unique(lanes, return_index=True)[1]
    columns = {name: values[firsts] for name, values in keys.items()}
    origins: dict[str, Origin] = {}
    signs: dict[str, NDArray[Any]] = {}
    units: dict[str, Unit] = {}
    ends = np.cumsum([len(part) for part in parts])
    for part, rows in zip(parts, np.split(lanes, ends[:-1]), strict=True):
        source = np.full(len(firsts), -1)
        source[rows] = np.arange(len(rows))
        moved = part.take(source)
        origins = {end: moved.origins[end] for end in ("From", "To")} | origins
        for name in part.origins.keys() - set(sheet.key):
            given = np.flatnonzero(part.filled(name))
            if not len(given):
                continue
            if name in origins:
                message = f"{name} is given here and on {origins[name].sheet}. Keep only one."
                findings.add(error(message, *part.place(given[0], name)))
            blank = "" if part[name].dtype == object else np.nan
            columns[name], origins[name] = (
                np.where(source >= 0, moved[name], blank),
                moved.origins[name],
            )
            clashes = given[columns[name][rows[given]] != part[name][given]]
            findings.each(
                part, name, clashes, lambda _: "This lane stands twice. Keep one of them."
            )
        signs |= moved.signs
        units |= moved.units
    frame = blank_frame(sheet, len(firsts), columns)
    return Table(parts[0].name, frame, origins, signs=signs, units=units)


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
