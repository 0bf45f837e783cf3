"""Facility location as the Lagrangian search sees it. Sites are numbered among the facilities."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.description.sites import Sites
from xlrl.solving.criterion import Criterion
from xlrl.solving.paths.path_form import Paths


@dataclass(frozen=True)
class Market:
    """Needs (columns) that share the capacity of some sites (rows), in one scenario."""

    case: int
    sites: Ints
    # For the whole of a need.
    cost: Floats
    load: Floats
    capacity: Floats


@dataclass(frozen=True)
class Pair:
    """`amounts`, by scenario, are earned when `site` and one of `partners` are open."""

    site: int
    partners: Ints
    amounts: Floats


@dataclass(frozen=True)
class Location:
    nodes: Ints
    # By scenario and site, and by scenario.
    fixed: Floats
    constant: Floats
    markets: tuple[Market, ...]
    pairs: tuple[Pair, ...]
    # rows @ open ≥ needed: the siting rules, and enough capacity for each market.
    rows: Floats
    needed: Floats
    must_open: Flags
    may_open: Flags
    # The markets hold all the capacities, so the bound can reach the optimum.
    exact: bool
    # An amount of money of the size that decisions are about.
    typical: float
    node_count: int

    def among_nodes(self, sites: Flags) -> Flags:
        opened = np.zeros(self.node_count, dtype=bool)
        opened[self.nodes] = sites
        return opened


def locate(sites: Sites, cases: Sequence[Paths], criterion: Criterion) -> Location | None:
    """None if some route passes two facilities."""
    if any(len(block.stops) > 1 for case in cases for block in case.blocks):
        return None
    network, nodes = sites.network, sites.network.facilities
    site = np.full(len(network), -1)
    site[nodes] = np.arange(len(nodes))
    markets, exact = [], True
    pairs: dict[tuple[int, ...], Floats] = {}
    for index, case in enumerate(cases):
        for block in case.blocks:
            stops, cost = block.stops[0], block.extra * block.volume
            load, capacity = block.load * block.volume, case.capacity[stops]
            by_item, overall = (
                np.isfinite(capacity[:, :-1]).any(),
                np.isfinite(capacity[:, -1]).any(),
            )
            exact &= not (by_item and overall)
            for slot in np.unique(block.item) if by_item and not overall else [-1]:
                mine = block.item == slot if slot >= 0 else slice(None)
                part = np.ascontiguousarray(cost[:, mine])
                markets.append(Market(index, site[stops], part, load[mine], capacity[:, slot]))
        for saving in case.savings:
            key = (site[saving.node], *site[saving.partners])
            pairs.setdefault(key, np.zeros(len(cases)))[index] = saving.amount
    rows: dict[bytes, tuple[Floats, float]] = {}

    def require(among: Ints, coefficients: Floats | float, least: float) -> None:
        row = np.zeros(len(nodes))
        row[among] = coefficients
        rows[row.tobytes()] = row, max(least, rows.get(row.tobytes(), (row, -math.inf))[1])

    for rule in sites.rules:
        if rule.low > 0:
            require(site[rule.nodes], 1.0, rule.low)
        if rule.high < len(rule.nodes):
            require(site[rule.nodes], -1.0, -rule.high)
    for market in markets:
        volume = market.load.sum()
        capacity = np.minimum(market.capacity, volume)
        fewest = 1 + np.searchsorted(np.cumsum(np.sort(capacity)[::-1]), volume * (1 - 1e-9))
        require(market.sites, 1.0, float(fewest))
        if capacity.min() < capacity.max():
            require(market.sites, capacity / capacity.max(), volume * (1 - 1e-9) / capacity.max())
    return Location(
        nodes,
        np.array([case.fixed[nodes] for case in cases]),
        np.array([case.constant for case in cases]) - criterion.offsets,
        tuple(markets),
        tuple(Pair(key[0], np.array(key[1:]), amounts) for key, amounts in pairs.items()),
        np.array([row for row, _ in rows.values()]).reshape(len(rows), len(nodes)),
        np.array([least for _, least in rows.values()]),
        sites.must_open[nodes],
        sites.may_open[nodes],
        exact,
        cases[0].typical,
        len(network),
    )
