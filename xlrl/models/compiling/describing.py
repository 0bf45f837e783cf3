"""Routes, priced and tied together, with the site economics that every model has."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from graphlib import TopologicalSorter

import numpy as np
import pandas as pd

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.description.activities import NO_STOP, Activities, Charge, Draw, Stock, Yield, last_stops
from xlrl.description.description import Description
from xlrl.description.resources import Cover
from xlrl.description.sites import Sites
from xlrl.models.compiling.forbidden_lanes import forbid_dear_lanes
from xlrl.models.compiling.pricing import price, wants_distance
from xlrl.models.compiling.service import service_draws
from xlrl.models.compiling.site_limits import SiteLimits, tier_covers
from xlrl.models.routes import Routes
from xlrl.network.lanes import Atlas
from xlrl.network.network import Network
from xlrl.network.service_levels import ServiceLevel
from xlrl.tables.findings import Findings

UNSERVED = "Unserved volume"


def describe(
    atlas: Atlas,
    sites: Sites,
    given: Sequence[Routes],
    levels: Sequence[ServiceLevel],
    covers: Iterable[Cover],
    single_sourcing: bool,
    findings: Findings,
) -> Description:
    network, routes = atlas.network, _feeders_first(given)
    forbid_dear_lanes(atlas, sites, routes, findings)
    compiler = _Compiler(atlas, sites, routes, single_sourcing, findings)
    blocks = [block for one in routes for block in compiler.blocks(one)]
    atlas.forget()
    _drop_dead_ends(network, blocks)
    blocks = _with_service(network, blocks, levels)
    drawn_on = (draw.resource for block in blocks for draw in block.draws)
    defined = {"Cost", *(name for block in blocks for name in block.scores)}
    if atlas.gives("Emissions") or network.inputs["Nodes"].filled("Emissions").any():
        defined.add("Emissions")
    return Description(
        atlas,
        sites,
        blocks,
        compiler.volumes,
        list(dict.fromkeys([*drawn_on, *compiler.limits.standing])),
        [*tier_covers(network, blocks), *covers],
        [objective.name for objective in network.schema.objectives if objective.name in defined],
    )


def _feeders_first(given: Sequence[Routes]) -> list[Routes]:
    """The routes that have rows, and all the onward ones that they lead to."""
    feeders: dict[Routes, list[Routes]] = {routes: [] for routes in given if len(routes.node)}
    waiting = list(feeders)
    for routes in waiting:
        for feed in (feed for feed in routes.feeds if np.any(feed.rate)):
            waiting += [feed.onward] * (feed.onward not in feeders)
            feeders.setdefault(feed.onward, []).append(routes)
    return list(TopologicalSorter(feeders).static_order())


class _Numbering:
    """Counts from 0, and gives a label and key that come again the same number."""

    def __init__(self) -> None:
        self.count = 0
        self._known: dict[str, tuple[Ints, Ints]] = {}

    def of(self, label: str, keys: Ints) -> Ints:
        known, numbers = self._known.get(label, (keys[:0], keys[:0]))
        new = pd.unique(keys[~np.isin(keys, known)])
        known, numbers = np.append(known, new), np.append(numbers, self.count + np.arange(len(new)))
        self._known[label], self.count = (known, numbers), self.count + len(new)
        return numbers[pd.Index(known).get_indexer(pd.Index(keys))]


class _Compiler:
    """Takes routes in turn, each after those that feed it."""

    def __init__(
        self,
        atlas: Atlas,
        sites: Sites,
        routes: Sequence[Routes],
        single_sourcing: bool,
        findings: Findings,
    ) -> None:
        self.atlas, self.network, self.sites, self.findings = atlas, atlas.network, sites, findings
        self.single_sourcing, self.limits = single_sourcing, SiteLimits(sites)
        self.volumes = np.zeros(0)
        self._stocks = {f.onward: Stock(f.onward.label) for one in routes for f in one.feeds}
        # For each onward stock: where it can arise, and the most of each item in all.
        shape = len(self.network) + 1, len(self.network.items)
        self._arises: dict[Stock, Flags] = defaultdict(lambda: np.zeros(shape, dtype=bool))
        self._most: dict[Stock, Floats] = defaultdict(lambda: np.zeros(shape[1]))
        self._needs_by_key, self._groups = _Numbering(), _Numbering()

    def blocks(self, routes: Routes) -> list[Activities]:
        """The routes' own block, and one that leaves their needs unserved where that is allowed."""
        stock, node, item = self._stocks.get(routes), routes.node[:, None], routes.item[:, None]
        wanted = self._arises[stock][node, item] if stock else True
        prices = price(self.atlas, self.sites, routes, wanted, self.findings)
        loads = np.broadcast_to(np.asarray(routes.load, dtype=float), len(routes.node))
        bound = routes.bound if routes.volume is None else routes.volume[:, None]
        bound = self._most[stock][item] if stock else bound
        scores = dict(routes.scores)
        if prices.emissions is not None:
            scores["Emissions"] = prices.emissions
        if prices.distance is not None and wants_distance(self.network):
            scores["Distance"] = prices.distance
        own = [Yield(stock, node, item, -1.0)] if stock else []
        first_new = len(self.volumes)
        block = Activities(
            routes.label,
            routes.node,
            routes.item,
            self._needs(routes),
            routes.volume,
            routes.stops,
            loads,
            prices.cost,
            scores,
            routes.moves,
            routes.charges,
            [*own, *routes.yields, *self._feeds(routes, np.isfinite(prices.cost), bound)],
            [*routes.draws, *self.limits.draws(routes.stops, routes.item, loads)],
            routes.most,
            bound,
            routes.allowed,
            self._volume_rows(routes),
            routes.customer_leg,
            prices.distance,
            prices.too_far,
            self._sourcing_groups(routes),
            routes.paired,
            stock,
            routes.cheapest_only,
        )
        return [block, *self._unserved(block, first_new)]

    def _volume_rows(self, routes: Routes) -> Ints | None:
        if routes.volume is None or routes.rows is not None:
            return routes.rows
        return self.network.volume_rows(routes.node, routes.item)

    def _needs(self, routes: Routes) -> Ints | None:
        """Routes with one label share the need of a row of Volumes, and may each meet it."""
        if routes.volume is None or (rows := self._volume_rows(routes)) is None:
            return None
        # A need that has no row of Volumes is never shared.
        own = np.where(rows >= 0, rows, -1 - len(self.volumes) - np.arange(len(rows)))
        keys = own * len(self.network.items) + routes.item
        numbers = self._needs_by_key.of(routes.label, keys)
        self.volumes = np.append(
            self.volumes, np.zeros(self._needs_by_key.count - len(self.volumes))
        )
        self.volumes[numbers] = routes.volume
        return numbers

    def _sourcing_groups(self, routes: Routes) -> Ints | None:
        if not self.single_sourcing or routes.customer_leg is None:
            return None
        own = routes.node * len(self.network.items) + routes.item
        keys = own if routes.groups is None else routes.groups
        return self._groups.of(routes.sourced_with or routes.label, keys)

    def _feeds(self, routes: Routes, possible: Flags, bound: Floats | float) -> Iterable[Yield]:
        ends, most = last_stops(routes.stops), np.broadcast_to(bound, (len(routes.node), 1))[:, 0]
        order = np.argsort(routes.item, kind="stable")
        items, starts = np.unique(routes.item[order], return_index=True)
        for feed in (feed for feed in routes.feeds if np.any(feed.rate)):
            stock, rate = self._stocks[feed.onward], np.broadcast_to(feed.rate, len(routes.node))
            feeding = (possible & (rate > 0)[:, None])[order]
            item, option = np.nonzero(np.logical_or.reduceat(feeding, starts, axis=0))
            self._arises[stock][ends[option], items[item]] = True
            self._most[stock] += np.bincount(routes.item, most * rate, len(self._most[stock]))
            yield Yield(stock, ends[None, :], routes.item[:, None], rate[:, None])

    def _unserved(self, block: Activities, first_new: int) -> list[Activities]:
        if block.need is None or block.volume is None:
            return []
        cost = np.append(self.network.unserved_costs, np.nan)[block.volume_rows]
        if not len(rows := np.flatnonzero(~np.isnan(cost) & (block.need >= first_new))):
            return []
        node, volume, cost = block.node[rows], block.volume[rows], cost[rows, None]
        return [
            Activities(
                UNSERVED,
                node,
                block.item[rows],
                block.need[rows],
                volume,
                stops=np.array([[NO_STOP]]),
                load=np.zeros(len(rows)),
                cost=cost,
                scores={},
                moves=(),
                charges=[Charge(UNSERVED, node[:, None], cost)],
                yields=(),
                draws=(),
                most=np.inf,
                bound=volume[:, None],
                allowed=True,
                groups=None if block.groups is None else block.groups[rows],
            )
        ]


def _drop_dead_ends(network: Network, blocks: Sequence[Activities]) -> None:
    """An activity is impossible if nothing can take what it yields, or give what it consumes."""
    shape, changed = (2, len(network) + 1, len(network.items)), True
    while changed:
        able: dict[Stock, Flags] = defaultdict(lambda: np.zeros(shape, dtype=bool))
        spots = [
            (b, found, _spots(found, shape)) for b in blocks for found in b.yields if b.cost.size
        ]
        for block, found, at in spots:
            able[found.stock].ravel()[
                np.broadcast_to(at, block.shape)[block.possible & (found.rate != 0)]
            ] = True
        changed = False
        for block, found, at in spots:
            stranded = (able[found.stock] & ~able[found.stock][::-1]).ravel()
            if stranded.any() and (dead := stranded[at] & (found.rate != 0) & block.possible).any():
                block.cost[dead], changed = np.inf, True


def _spots(found: Yield, shape: tuple[int, int, int]) -> Ints:
    """Places in a flattened table by whether it is yielded or consumed, by node and by item."""
    by_item = (np.asarray(found.rate) > 0) * shape[1] * shape[2] + found.item
    return np.asarray(by_item + found.node % shape[1] * shape[2])


def _with_service(
    network: Network, blocks: Sequence[Activities], levels: Sequence[ServiceLevel]
) -> list[Activities]:
    added: dict[Activities, list[Draw]] = defaultdict(list)
    near = [block for block in blocks if block.customer_leg and block.volume_rows is not None]
    for level in levels:
        picked = [(block, np.append(level.picks, False)[block.volume_rows]) for block in near]
        for block, draw in service_draws(network, level, picked):
            added[block].append(draw)
    return [replace(block, draws=[*block.draws, *added[block]]) for block in blocks]
