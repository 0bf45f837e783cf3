"""Rules on how many of a group of facilities may be open."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xlrl.basics.arrays import Flags, Ints
from xlrl.basics.problems import error, warning
from xlrl.network.network import Network
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Place
from xlrl.tables.parsing.values import Unreadable
from xlrl.tables.scenarios.filters import matching_rows


@dataclass(frozen=True)
class SitingRule:
    """`low` ≤ the number of open `nodes` ≤ `high`. The label completes "… allows at most 2"."""

    nodes: Ints
    low: float
    high: float
    label: str
    place: Place

    def holds(self, opened: Flags) -> bool:
        return bool(self.low <= opened[self.nodes].sum() <= self.high)


def read_limits(network: Network, findings: Findings) -> Iterator[SitingRule]:
    """A rule for each filled Min open and Max open on the Limits sheet."""
    table = network.inputs["Limits"]
    for row, (kind, where) in enumerate(zip(table["Type"], table["Where"], strict=True)):
        low, high = table["Min open"][row], table["Max open"][row]
        doubts: list[str] = []
        try:
            chosen = matching_rows(network.inputs, "Nodes", where, doubts)
        except Unreadable as reason:
            findings.add(error(str(reason), *table.place(row, "Where")))
            continue
        findings.extend(warning(doubt, *table.place(row, "Where")) for doubt in doubts)
        nodes = np.flatnonzero(chosen & (network.types == kind if kind else network.is_facility))
        if not len(nodes):
            message = "This limit matches no facility. Correct its Type or Where, or delete it."
            findings.add(error(message, *table.place(row, "Where" if where else "Type")))
        if low > high:
            message = f"Min open is {low:g}, above Max open of {high:g}. Correct one of them."
            findings.add(error(message, *table.place(row, "Min open")))
        label = f"The limit on {kind or 'all'} sites" + (f" with {where}" if where else "")
        if low > 0:
            yield SitingRule(nodes, round(low), math.inf, label, table.place(row, "Min open"))
        if high >= 0:
            yield SitingRule(nodes, 0, round(high), label, table.place(row, "Max open"))
