"""Reasons for infeasibility that need no solver."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from xlrl.basics.arrays import Flags, Floats
from xlrl.basics.problems import Problem, error
from xlrl.description.activities import Activities
from xlrl.description.description import Description
from xlrl.description.design import Design
from xlrl.models.compiling.site_limits import (
    amount,
    shortages,
    unavoidable_needs,
    unavoidable_types,
)
from xlrl.models.model import Model
from xlrl.tables.parsing.names import listing

_MOST_NAMED = 10


def obstacles(model: Model, given: Design | None) -> list[Problem]:
    """For any design, or for the one that is `given`."""
    return list(dict.fromkeys([*plain_causes(model.description, given), *model.obstacles(given)]))


def plain_causes(description: Description, given: Design | None) -> list[Problem]:
    network, sites = description.network, description.sites
    usable = network.working & (~network.is_facility | (given.open if given else sites.may_open))
    usable = np.append(usable, True)
    return [
        *(() if given else _rules_against_statuses(description)),
        *_unserved(description, usable),
    ] or [*_too_little_capacity(description, given), *_too_big_to_place(description, given, usable)]


def _rules_against_statuses(description: Description) -> Iterator[Problem]:
    network = description.network
    for rule in description.sites.rules:
        forced, possible = (
            rule.nodes[flags[rule.nodes]] for flags in (network.must_open, network.may_open)
        )
        if len(forced) > rule.high:
            cells = (
                f"{network.names[n]} ({'!'.join(map(str, network.place(n, 'Status')))})"
                for n in forced
            )
            message = (
                f"{rule.label} allows at most {rule.high:g} open, but {len(forced)} have the "
                f"Status Open: {listing(cells)}. Relax the one, or change the other."
            )
            yield error(message, *rule.place)
        if len(possible) < rule.low:
            message = (
                f"{rule.label} asks for at least {rule.low:g} open, but only {len(possible)} "
                "may open. Lower it, add sites, or change a Status from Closed."
            )
            yield error(message, *rule.place)


def _unserved(description: Description, usable: Flags) -> Iterator[Problem]:
    network, met = description.network, np.zeros(len(description.volumes), dtype=bool)
    blocks = [(block, block.need) for block in description.blocks if block.need is not None]
    for block, need in blocks:
        met[need[(block.possible & usable[block.stops].all(axis=0)).any(axis=1)]] = True
    for block, need in blocks:
        rows = np.flatnonzero(~met[need])
        met[need[rows]] = True
        nodes, firsts = np.unique(block.node[rows], return_index=True)
        for row in rows[firsts[:_MOST_NAMED]]:
            why = _why_unserved(
                description, block, row, np.asarray(usable[block.stops].all(axis=0))
            )
            yield error(why, *network.place(block.node[row]))
        if len(nodes) > _MOST_NAMED:
            more = (
                f"Nor can the {block.label} of {len(nodes) - _MOST_NAMED:,} more nodes be served."
            )
            yield error(more, *network.place(nodes[_MOST_NAMED]))


def _why_unserved(description: Description, block: Activities, row: int, passable: Flags) -> str:
    network = description.network
    name, item = network.names[block.node[row]], network.items[block.item[row]]
    what = f"its {block.label}" + (f" of {item}" if item else "")
    if not passable.any():
        return f"{name} has nowhere to send {what}: no site of the right type is, or may be, open."
    allowed = np.broadcast_to(block.allowed, block.shape)[row] & passable
    tied = ""
    if description.as_served and block.volume_rows is not None:
        tied = np.append(network.inputs["Volumes"]["Served by"], "")[block.volume_rows[row]]
    if not allowed.any() and tied:
        return f"{name} is Served by {tied}, which is not open today or cannot take {what}."
    if not allowed.any():
        return f"{name} has nowhere to send {what}: no site that may take them is in its country."
    name = f"{name}, which is Served by {tied}," if tied else name
    reachable, distance = allowed.copy(), np.full(len(allowed), np.nan)
    for move in block.moves:
        origin, end, units = (
            np.broadcast_to(values, block.shape)[row]
            for values in (move.origin, move.destination, move.units)
        )
        lanes = description.atlas.lanes(move.leg, origin, end)
        nearest = np.fmin.reduce(lanes.distance[reachable])
        reachable &= lanes.exists | (units == 0)
        if not reachable.any() and nearest > (
            longest := description.atlas.tariff.longest(move.leg)
        ):
            return (
                f"{name} has no lane on the leg {move.leg} for {what}: the shortest is "
                f"{nearest:,.1f} {network.settings['Distance unit']}, and the bands on Transport "
                f"end at {longest:,.10g}. Raise Up to, or add a band."
            )
        if not reachable.any():
            return (
                f"{name} has no lane on the leg {move.leg} for {what}. Give the nodes coordinates, "
                "or add a row on Distances."
            )
        if move.leg == block.customer_leg:
            distance = np.fmax(distance, lanes.distance)
    if block.too_far is not None and block.too_far[row, reachable].all():
        option, unit = (
            np.argmin(np.where(reachable, distance, np.inf)),
            network.settings["Distance unit"],
        )
        setting = "!".join(filter(None, network.settings.place("Max distance")))
        return (
            f"{name} has no lane within {network.settings['Max distance']:,.10g} {unit}. The "
            f"nearest site, {network.names[block.stops[0, option]]}, is {distance[option]:,.1f} "
            f"{unit} away. Raise Max distance ({setting}), or add a site."
        )
    for found in block.yields:
        node, items, rate = (
            np.broadcast_to(v, block.shape)[row, reachable]
            for v in (found.node, found.item, found.rate)
        )
        for onward in (b for b in description.blocks if b.onward_of is found.stock and rate.any()):
            rows = np.isin(onward.node, node) & np.isin(onward.item, items)
            if not onward.possible[rows].any():
                return (
                    f"{name} can reach a site with {what}, but from there nothing provides the "
                    f"{onward.label}. Check that node's Status, and its lanes."
                )
    return f"{name} has no complete route for {what}. Check the lanes onward from its sites."


def _too_little_capacity(description: Description, given: Design | None) -> Iterator[Problem]:
    """Compare what must pass each type of node with what the nodes of that type can take."""
    network = description.network
    loads: dict[str, Floats] = defaultdict(lambda: np.zeros(len(network.items)))
    labels: dict[str, dict[str, None]] = defaultdict(dict)
    for block, volume in unavoidable_needs(description.blocks):
        targets = [(block, volume * block.load)] + [
            (onward, volume * np.broadcast_to(found.rate, (len(volume), 1))[:, 0] * onward.load[:1])
            for found in block.yields
            for onward in description.blocks
            if onward.onward_of is found.stock and len(onward.node)
        ]
        for target, load in ((target, load) for target, load in targets if load.any()):
            for kind in unavoidable_types(network, target):
                np.add.at(loads[kind], block.item, load)
                labels[kind][target.label.partition(" (")[0]] = None
    for kind, load in loads.items():
        yield from shortages(
            description.sites, given, kind, listing(labels[kind]), load.sum(), load
        )


def _too_big_to_place(
    description: Description, given: Design | None, usable: Flags
) -> Iterator[Problem]:
    network, sites = description.network, description.sites
    capacity = sites.capacities(given) if given else sites.largest_capacity
    for block, volume in unavoidable_needs(description.blocks):
        if block.groups is None or not block.load.any():
            continue
        possible, first = block.possible & usable[block.stops].all(axis=0), block.stops[0]
        room = np.minimum(capacity[first], network.item_capacity[first][:, block.item].T)
        largest, load = np.where(possible, room, 0).max(axis=1), volume * block.load
        for row in np.flatnonzero(load > largest * (1 + 1e-9))[:_MOST_NAMED]:
            message = (
                f"{network.names[block.node[row]]} has {block.label} of {amount(load[row])} "
                f"that must go to a single site, and the largest that it can reach takes "
                f"{amount(largest[row])}. Raise that capacity, or let the volume split."
            )
            yield error(message, *network.place(block.node[row]))
