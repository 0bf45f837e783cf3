"""Capacities and minimums as resources, and what they imply for each tier as a whole."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from xlrl.basics.arrays import Floats, Ints
from xlrl.basics.problems import Problem, error
from xlrl.description.activities import NO_ROW, NO_STOP, Activities, Draw
from xlrl.description.design import Design, Size
from xlrl.description.resources import CAPACITY, ITEM_CAPACITY, NO_SITE, Cover, Resource
from xlrl.description.sites import Sites
from xlrl.network.network import Network
from xlrl.tables.inputs import Place
from xlrl.tables.parsing.names import listing


def amount(value: float) -> str:
    """A volume in a message."""
    return f"{value:,.2f}".rstrip("0").rstrip(".") if abs(value) >= 0.1 else f"{value:.2g}"


class SiteLimits:
    """Each resource has a row for each node, or for each node and item."""

    def __init__(self, sites: Sites) -> None:
        self.sites, network = sites, sites.network
        self.network, width = network, len(network.items)
        owner = np.where(network.is_facility, np.arange(len(network)), NO_SITE)
        self._capped, self._floored = np.zeros((2, len(network) + 1), dtype=bool)
        self._capped[:NO_STOP] = np.isfinite(network.capacity)
        for node in np.flatnonzero(network.is_facility & network.working).tolist():
            sizes = [sites.size(node, n) for n in (sites.options(node) if sites.sized else [None])]
            self._capped[node] = any(size.capacity < np.inf for size in sizes)
            self._floored[node] = any(size.minimum > 0 for size in sizes)
        self.capacity = Resource(
            CAPACITY,
            "capacity",
            np.where(network.is_facility, 0.0, network.capacity),
            owner,
            self._over_capacity,
            lambda size: size.capacity,
        )
        self.item_capacity = Resource(
            ITEM_CAPACITY,
            "capacity",
            network.item_capacity.ravel(),
            np.repeat(owner, width),
            self._over_item_capacity,
        )
        self.minimum = Resource(
            "minimum throughput",
            "minimum",
            np.where(self._floored[:NO_STOP], 0.0, np.inf),
            owner,
            self._under_minimum,
            lambda size: -size.minimum,
        )

    @property
    def standing(self) -> list[Resource]:
        """Those that hold even if nothing draws on them."""
        return [self.minimum] if self._floored.any() else []

    def draws(self, stops: Ints, items: Ints, loads: Floats) -> Iterator[Draw]:
        network, load = self.network, loads[:, None]
        for stop in stops if loads.any() else ():
            if self._capped[stop].any():
                yield Draw(self.capacity, np.where(self._capped[stop], stop, NO_ROW), load)
            if self._floored[stop].any():
                yield Draw(self.minimum, np.where(self._floored[stop], stop, NO_ROW), -load)
            if np.isfinite(network.item_capacity[stop[stop != NO_STOP]]).any():
                rows = stop * len(network.items) + items[:, None]
                limited = (stop != NO_STOP) & np.isfinite(self.item_capacity.limit[rows])
                yield Draw(self.item_capacity, np.where(limited, rows, NO_ROW), load)

    def _over_capacity(self, node: int, excess: float) -> Problem:
        name, sizes = self.network.names[node], self.sites.sizes(node)
        limits = {size.name: size.capacity for size in sizes if size.capacity < np.inf}
        size = max(limits, key=limits.__getitem__, default=None)
        message = _needs_more(name, limits.get(size, np.inf), "", excess)
        if len(set(limits.values())) > 1:
            message = (
                f"{name} would need {amount(excess)} more than the capacity of its size "
                f"({_by_size(limits)})."
            )
        return error(message, *self.network.size_place(node, size, "Capacity"))

    def _over_item_capacity(self, row: int, excess: float) -> Problem:
        network = self.network
        node, item = divmod(row, len(network.items))
        what = f" for {network.items[item]}" if network.items[item] else ""
        message = _needs_more(network.names[node], network.item_capacity[node, item], what, excess)
        return error(message, *network.capacity_place(node, item))

    def _under_minimum(self, node: int, excess: float) -> Problem:
        limits = {size.name: size.minimum for size in self.sites.sizes(node) if size.minimum}
        size = min(limits, key=limits.__getitem__)
        least = _by_size(limits) if len(set(limits.values())) > 1 else f"{limits[size]:,.10g}"
        message = (
            f"{self.network.names[node]} has a Min throughput of {least}, and falls "
            f"{amount(excess)} short of it. Lower it by that much."
        )
        return error(message, *self.network.size_place(node, size, "Min throughput"))


def _by_size(limits: Mapping[Any, float]) -> str:
    return listing((f"{limit:,.10g} as {size}" for size, limit in limits.items()), word="or")


def _needs_more(name: str, capacity: float, what: str, excess: float) -> str:
    more = f"{np.ceil(round(excess, 6)):,.0f}" if capacity >= 10 else amount(excess)
    return f"{name} has a capacity of {capacity:,.10g}{what}, and would need {more} more."


def unavoidable_loads(network: Network, blocks: Sequence[Activities]) -> dict[str, Floats]:
    """By type of node and by item: the throughput of the needs that have no way around the type."""
    loads: dict[str, Floats] = defaultdict(lambda: np.zeros(len(network.items)))
    for block, volume in unavoidable_needs(blocks):
        for kind in unavoidable_types(network, block):
            np.add.at(loads[kind], block.item, volume * block.load)
    return loads


def unavoidable_types(network: Network, block: Activities) -> list[str]:
    """The types of node that every option of the block stops at."""
    types = np.append(network.types, "")[block.stops]
    return [k for k in dict.fromkeys(types.ravel()) if k and (types == k).any(axis=0).all()]


def unavoidable_needs(blocks: Sequence[Activities]) -> Iterator[tuple[Activities, Floats]]:
    """Each block of needs, with the volume of those that no other block can meet."""
    needs = np.concatenate([np.zeros(0, np.intp), *(b.need for b in blocks if b.need is not None)])
    ways = np.bincount(needs)
    for block in blocks:
        if block.need is not None and block.volume is not None:
            yield block, block.volume * (ways[block.need] == 1)


def tier_covers(network: Network, blocks: Sequence[Activities]) -> Iterator[Cover]:
    for kind, load in unavoidable_loads(network, blocks).items():
        yield from covers_of_tier(network, kind, float(load.sum()), load)


def covers_of_tier(network: Network, kind: str, total: float, by_item: Floats) -> Iterator[Cover]:
    """The open sites of a type can take all that must pass them, in all and of each item."""
    nodes = network.usable(kind)
    if total > 0 and network.is_facility[nodes].any():
        yield Cover(nodes, lambda size: size.capacity, total)
        limited = np.isfinite(network.item_capacity[nodes]).any(axis=0)
        for item in np.flatnonzero((by_item > 0) & limited).tolist():
            yield Cover(nodes, partial(_room_for, network, item), float(by_item[item]))


def _room_for(network: Network, item: int, size: Size) -> float:
    return min(size.capacity, float(network.item_capacity[size.node, item]))


def shortages(
    sites: Sites, given: Design | None, kind: str, what: str, total: float, by_item: Floats
) -> Iterator[Problem]:
    """Where the nodes of a type, or those of the `given` design, cannot take their load."""
    network = sites.network
    usable = network.working & (~network.is_facility | (given.open if given else sites.may_open))
    nodes = np.flatnonzero((network.types == kind) & usable)
    if not len(nodes):
        if total > 0:
            message = (
                f"The total of {what} at the type {kind} is {amount(total)}, but no site of that "
                "type is, or may be, open. Change a Status, or add a site."
            )
            yield error(message, *network.place(np.argmax(network.types == kind), "Status"))
        return

    def shortage(what: str, load: float, capacity: float, place: Place) -> Problem:
        message = (
            f"The total of {what} is {amount(load)}, but {kind} capacity is {amount(capacity)}: "
            f"{amount(load - capacity)} short. Add capacity or sites."
        )
        return error(message, *place)

    capacity = (sites.capacities(given) if given else sites.largest_capacity)[nodes].sum()
    if total > capacity * (1 + 1e-9):
        yield shortage(what, total, capacity, capacity_place(sites, int(nodes[0]), given))
    capacities = network.item_capacity[nodes].sum(axis=0)
    for item in np.flatnonzero(by_item > capacities * (1 + 1e-9))[:10]:
        named = f"{what} of {network.items[item] or 'the product'}"
        yield shortage(
            named, by_item[item], capacities[item], network.capacity_place(nodes[0], item)
        )


def capacity_place(sites: Sites, node: int, given: Design | None = None) -> Place:
    """That of the node's size in the design, or else of its largest."""
    size = given.sizes.get(node) if given else None
    if size is None and sites.sized:
        size = max(sites.sizes(node), key=lambda size: size.capacity).name
    return sites.network.size_place(node, size, "Capacity")
