"""What each option costs and emits, from its moves and charges, and which options are possible."""

from dataclasses import dataclass

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.basics.problems import InputError, error, warning
from xlrl.models.routes import Move, Routes
from xlrl.network.lanes import RATES, Atlas, Lanes
from xlrl.tables.findings import Findings

# Needs times options in one block: beyond this the arrays alone outgrow a laptop.
_MOST_OPTIONS = 40_000_000


@dataclass(frozen=True)
class Prices:
    """For one unit, without its onward needs. An impossible option costs infinity."""

    cost: Floats
    emissions: Floats | None
    too_far: Flags | None


def refuse_if_too_many(atlas: Atlas, needs: int, options: int) -> None:
    if needs * options > _MOST_OPTIONS:
        message = (
            f"This network has {needs * options:,} possible routes, and the most is "
            f"{_MOST_OPTIONS:,}. Group customers or products, or drop some candidate sites."
        )
        raise InputError([error(message, *atlas.network.place(0))])


def price(atlas: Atlas, routes: Routes, wanted: Flags | bool, findings: Findings) -> Prices:
    """Only the `wanted` options must have complete figures; the others are impossible."""
    refuse_if_too_many(atlas, *routes.shape)
    possible = np.broadcast_to(routes.allowed, routes.shape) & wanted
    legs = [(move, atlas.lanes(move.leg, move.origin, move.destination)) for move in routes.moves]
    for move, lanes in legs:
        possible &= lanes.exists | (np.asarray(move.units) == 0)
    too_far = None
    if (longest := atlas.network.settings["Max distance"]) is not None:
        too_far = np.zeros(routes.shape, dtype=bool)
        for move, lanes in legs:
            if move.leg == routes.customer_leg:
                distance = lanes.distance
                _report_gap(atlas, move, lanes, possible & np.isnan(distance), "Distance", findings)
                too_far |= possible & (distance > longest * (1 + 1e-12))
        possible &= ~too_far

    def along_lanes(column: str) -> Floats:
        amounts = np.zeros(routes.shape)
        for move, lanes in legs:
            values = lanes.value(column)
            if (unknown := np.isnan(values)).any():
                needed = possible & unknown & (np.asarray(move.units) != 0)
                _report_gap(atlas, move, lanes, needed, column, findings)
                values[unknown] = 0.0
            amounts += values * move.units
        return amounts

    cost = along_lanes("Unit cost")
    for charge in routes.charges:
        cost += charge.amount
    cost[~possible] = np.inf
    return Prices(cost, along_lanes("Emissions") if atlas.gives("Emissions") else None, too_far)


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
    typed = ~np.isnan(atlas.typed(column)[lanes.pair_rows])
    asked = column
    if column == "Distance":
        message = f"{lane} has no distance, and Max distance needs one. Fill it in."
    elif not np.isnan(atlas.rate(move.leg, RATES[column])):
        message = f"{lane} has neither a Distance nor its own {column}. Fill in one of them."
        asked = "Distance"
    elif row >= 0 and typed.any():
        message = f"{lane} has no {column}. Fill it in, or give a {RATES[column]} on Transport."
    else:
        transport, row = network.inputs["Transport"], -1
        rows = np.flatnonzero(np.isin(transport["Leg"], (move.leg, "All")))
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
