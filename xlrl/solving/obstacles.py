"""Reasons for infeasibility that need no solver."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from xlrl.basics.arrays import Flags, Floats
from xlrl.basics.problems import Problem, error
from xlrl.models.model import Model
from xlrl.models.plan import Design
from xlrl.models.routes import NO_STOP
from xlrl.models.stages import Stage
from xlrl.tables.parsing.names import listing

_MOST_NAMED = 10


def obstacles(model: Model, given: Design | None) -> list[Problem]:
    """For any design, or for the one that is `given`."""
    network = model.network
    usable = network.working & (~network.is_facility | (given.open if given else network.may_open))
    usable = np.append(usable, True)
    found = [
        *(() if given else _rules_against_statuses(model)),
        *(
            p
            for stage in model.stages
            if not stage.is_onward
            for p in _unserved(model, stage, usable)
        ),
    ]
    if not found:
        found = [*_too_little_capacity(model, usable), *_too_big_to_place(model, usable)]
    return list(dict.fromkeys([*found, *model.obstacles(given)]))


def _rules_against_statuses(model: Model) -> Iterator[Problem]:
    network = model.network
    for rule in model.rules:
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


def _unserved(model: Model, stage: Stage, usable: Flags) -> Iterator[Problem]:
    network, routes = model.network, stage.routes
    passable = np.asarray(usable[routes.stops].all(axis=0))
    needs = np.flatnonzero(~(np.isfinite(stage.prices.cost) & passable).any(axis=1))
    nodes, firsts = np.unique(routes.node[needs], return_index=True)
    for need in needs[firsts[:_MOST_NAMED]]:
        yield error(_why_unserved(model, stage, need, passable), *network.place(routes.node[need]))
    if len(nodes) > _MOST_NAMED:
        message = (
            f"Nor can the {routes.label} of {len(nodes) - _MOST_NAMED:,} more nodes be served."
        )
        yield error(message, *network.place(nodes[_MOST_NAMED]))


def _why_unserved(model: Model, stage: Stage, need: int, passable: Flags) -> str:
    network, routes = model.network, stage.routes
    name, item = network.names[routes.node[need]], network.items[routes.item[need]]
    what = f"its {routes.label}" + (f" of {item}" if item else "")
    if not passable.any():
        return f"{name} has nowhere to send {what}: no site of the right type is, or may be, open."
    allowed = np.broadcast_to(routes.allowed, routes.shape)[need] & passable
    if not allowed.any():
        return f"{name} has nowhere to send {what}: no site that may take them is in its country."
    reachable, distance = allowed.copy(), np.full(len(allowed), np.nan)
    for move in routes.moves:
        origin, end, units = (
            np.broadcast_to(values, routes.shape)[need]
            for values in (move.origin, move.destination, move.units)
        )
        lanes = model.atlas.lanes(move.leg, origin, end)
        reachable &= lanes.exists | (units == 0)
        if not reachable.any():
            return (
                f"{name} has no lane on the leg {move.leg} for {what}. Give the nodes coordinates, "
                "or add a row on Distances."
            )
        if move.leg == routes.customer_leg:
            distance = np.fmax(distance, lanes.distance)
    if stage.prices.too_far is not None and stage.prices.too_far[need, reachable].all():
        option, unit = (
            np.argmin(np.where(reachable, distance, np.inf)),
            model.settings["Distance unit"],
        )
        setting = "!".join(filter(None, model.settings.place("Max distance")))
        return (
            f"{name} has no lane within {model.settings['Max distance']:,.10g} {unit}. The nearest "
            f"site, {network.names[routes.stops[0, option]]}, is {distance[option]:,.1f} {unit} "
            f"away. Raise Max distance ({setting}), or add a site."
        )
    options = np.flatnonzero(reachable)
    for link in (link for link in stage.links if link.rate[need] > 0):
        onward = model.stages[link.stage]
        rows = link.row(routes, np.full(len(options), need), options)
        if not np.isfinite(onward.prices.cost[rows]).any():
            return (
                f"{name} can reach a site with {what}, but from there nothing provides the "
                f"{onward.routes.label}. Check that node's Status, and its lanes."
            )
    return f"{name} has no complete route for {what}. Check the lanes onward from its sites."


def _too_little_capacity(model: Model, usable: Flags) -> Iterator[Problem]:
    """Compare what must pass each type of node with what the nodes of that type can take."""
    network = model.network
    loads: dict[str, Floats] = defaultdict(lambda: np.zeros(len(network.items)))
    labels: dict[str, dict[str, None]] = defaultdict(dict)
    for stage in (stage for stage in model.stages if not stage.is_onward):
        onward = [(model.stages[link.stage], link.rate) for link in stage.links]
        for target, rate in [(stage, np.ones(1)), *onward]:
            stops = target.routes.stops
            weight = stage.routes.loads if target is stage else target.routes.loads[:1]
            for kind in set(network.types[stops[stops != NO_STOP]]):
                if ((network.types[stops] == kind) & (stops != NO_STOP)).any(
                    axis=0
                ).all() and weight.any():
                    np.add.at(loads[kind], stage.routes.item, stage.volume * rate * weight)
                    labels[kind][target.routes.label.partition(" (")[0]] = None
    for kind, load in loads.items():
        nodes = np.flatnonzero((network.types == kind) & usable[:-1])
        what = listing(labels[kind])
        if not len(nodes):
            continue
        if load.sum() > (capacity := network.capacity[nodes].sum()) * (1 + 1e-9):
            yield _shortage(what, load.sum(), kind, capacity, network.capacity_place(nodes[0]))
        capacities = network.item_capacity[nodes].sum(axis=0)
        for item in np.flatnonzero(load > capacities * (1 + 1e-9))[:_MOST_NAMED]:
            place = network.capacity_place(nodes[0], item)
            yield _shortage(
                f"{what} of {network.items[item] or 'the product'}",
                load[item],
                kind,
                capacities[item],
                place,
            )


def _shortage(
    what: str, load: float, kind: str, capacity: float, place: tuple[str, str | None]
) -> Problem:
    message = (
        f"The total of {what} is {_amount(load)}, but {kind} capacity is {_amount(capacity)}: "
        f"{_amount(load - capacity)} short. Add capacity or sites."
    )
    return error(message, *place)


def _amount(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".") if value >= 0.01 else f"{value:.2g}"


def _too_big_to_place(model: Model, usable: Flags) -> Iterator[Problem]:
    network = model.network
    for stage in model.stages if model.single_sourcing else ():
        routes = stage.routes
        if routes.customer_leg is None:
            continue
        possible = np.isfinite(stage.prices.cost) & usable[routes.stops].all(axis=0)
        first = routes.stops[0]
        room = np.minimum(network.capacity[first], network.item_capacity[first][:, routes.item].T)
        largest = np.where(possible, room, 0).max(axis=1)
        load = stage.volume * routes.loads
        needs = np.flatnonzero(load > largest * (1 + 1e-9))
        for need in needs[:_MOST_NAMED]:
            message = (
                f"{network.names[routes.node[need]]} has {routes.label} of {_amount(load[need])} "
                f"that must go to a single site, and the largest that it can reach takes "
                f"{_amount(largest[need])}. Raise that capacity, or let the volume split."
            )
            yield error(message, *network.place(routes.node[need]))
