"""What each option costs and emits, from its moves and charges, and which options are possible."""

from dataclasses import dataclass

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.basics.problems import InputError, error, warning
from xlrl.description.activities import Amounts, Charge, Handling, Move
from xlrl.description.sites import Sites
from xlrl.models.routes import Routes
from xlrl.network.lanes import Atlas, Lanes
from xlrl.network.network import Network
from xlrl.network.tariff import RATES
from xlrl.tables.findings import Findings

# Needs times options in one block: beyond this the arrays alone outgrow a laptop.
_MOST_OPTIONS = 40_000_000


@dataclass(frozen=True)
class Prices:
    """For one unit, without its onward needs. An impossible option costs infinity."""

    cost: Floats
    emissions: Floats | None
    # One way on the customer's leg, if anything asks for it.
    distance: Floats | None
    too_far: Flags | None


def refuse_if_too_many(atlas: Atlas, needs: int, options: int) -> None:
    if needs * options > _MOST_OPTIONS:
        message = (
            f"This network has {needs * options:,} possible routes, and the most is "
            f"{_MOST_OPTIONS:,}. Group customers or products, or drop some candidate sites."
        )
        raise InputError([error(message, *atlas.network.place(0))])


def price(
    atlas: Atlas, sites: Sites, routes: Routes, wanted: Flags | bool, findings: Findings
) -> Prices:
    """Only the `wanted` options must have complete figures; the others are impossible."""
    refuse_if_too_many(atlas, *routes.shape)
    network = atlas.network
    possible = np.broadcast_to(routes.allowed, routes.shape) & wanted
    legs = [(move, atlas.lanes(move.leg, move.origin, move.destination)) for move in routes.moves]
    for move, lanes in legs:
        possible &= lanes.exists | (np.asarray(move.units) == 0)
    near = [(move, lanes) for move, lanes in legs if move.leg == routes.customer_leg]
    too_far = distance = None
    if (longest := network.settings["Max distance"]) is not None:
        too_far = np.zeros(routes.shape, dtype=bool)
        for move, lanes in near:
            _report_gap(
                atlas, move, lanes, possible & np.isnan(lanes.distance), "Distance", findings
            )
            too_far |= possible & (lanes.distance > longest * (1 + 1e-12))
        possible &= ~too_far
    if near and (len(network.inputs["Service"]) or wants_distance(network)):
        move, lanes = near[0]
        _report_gap(atlas, move, lanes, possible & np.isnan(lanes.distance), "Distance", findings)
        distance = np.nan_to_num(lanes.distance)

    def along_lanes(column: str) -> Floats:
        amounts = np.zeros(routes.shape)
        for move, lanes in legs:
            values = lanes.value(column)
            if (unknown := np.isnan(values)).any():
                needed = possible & unknown & (np.asarray(move.units) != 0)
                _report_gap(atlas, move, lanes, needed, column, findings)
                values[unknown] = 0.0
            amounts += values * (move.units * move.size)
        return amounts

    cost = along_lanes("Unit cost")
    emissions = along_lanes("Emissions") if atlas.gives("Emissions") else None
    if emissions is not None and network.settings["Carbon price"]:
        cost += emissions * network.settings["Carbon price"]
    for charge in routes.charges:
        cost += amount_of(charge, routes.item, sites)
    cost[~possible] = np.inf
    return Prices(cost, emissions, distance, too_far)


def wants_distance(network: Network) -> bool:
    return "Distance" in network.inputs["Objectives"]["Objective"]


def amount_of(charge: Charge | Handling, items: Ints, sites: Sites) -> Amounts:
    """At a site with sizes, the Unit cost is that of the cheapest."""
    if isinstance(charge, Charge):
        return charge.amount
    return np.asarray(sites.net_unit_costs[charge.node, items[:, None]] * charge.units)


def travel_time(
    atlas: Atlas, leg: str, origin: Ints, destination: Ints, findings: Findings
) -> Floats:
    """One way. A leg without any times takes none, with a warning; one with gaps is an error."""
    lanes = atlas.lanes(leg, origin, destination)
    times = lanes.value("Time")
    _report_gap(
        atlas,
        Move(leg, origin, destination),
        lanes,
        lanes.exists & np.isnan(times),
        "Time",
        findings,
    )
    return np.nan_to_num(times)


def _report_gap(
    atlas: Atlas, move: Move, lanes: Lanes, lacking: Flags, column: str, findings: Findings
) -> None:
    if not lacking.any():
        return
    network, spot = atlas.network, np.unravel_index(np.argmax(lacking), lacking.shape)
    origin, end, row = (
        int(np.broadcast_to(values, lacking.shape)[spot])
        for values in (move.origin, move.destination, lanes.rows)
    )
    lane = f"The lane from {network.names[origin]} to {network.names[end]}"
    distance = np.broadcast_to(lanes.distance, lacking.shape)[spot]
    typed = ~np.isnan(atlas.typed(column)[lanes.pair_rows])
    asked = column
    if column == "Distance":
        asking = "Service" if len(network.inputs["Service"]) else "the objective Distance"
        asking = asking if network.settings["Max distance"] is None else "Max distance"
        message = f"{lane} has no distance, and {asking} needs one. Fill it in."
    elif atlas.tariff.has_rate(move.leg, column) and np.isnan(distance):
        message = f"{lane} has neither a Distance nor its own {column}. Fill in one of them."
        asked = "Distance"
    elif row >= 0 and typed.any():
        message = f"{lane} has no {column}. Fill it in, or give a {RATES[column]} on Transport."
    else:
        transport, row = network.inputs["Transport"], -1
        rows = np.flatnonzero(np.isin(transport["Leg"], (move.leg, "All")))
        rows = rows[np.argsort(transport.filled(RATES[column])[rows], kind="stable")]
        place = transport.place(rows[0], RATES[column]) if len(rows) else (transport.name, "A1")
        message = (
            f"The leg {move.leg} has no {RATES[column]}. Give it one on Transport, "
            f"or give each of its lanes a {column} on Distances."
        )
    if row >= 0:
        place = atlas.table.place(row, asked)
    # Cost is never taken as 0. Nor is one lane's time among others: that lane would win unfairly.
    if column == "Emissions" or (column == "Time" and not typed.any()):
        findings.add(warning(f"{message} Until then it counts as 0.", *place))
    else:
        findings.add(error(message, *place))
