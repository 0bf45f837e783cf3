"""Lanes that a planner has forbidden by typing a price such as 999999999."""

from collections.abc import Sequence

import numpy as np

from xlrl.basics.problems import warning
from xlrl.description.sites import Sites
from xlrl.models.compiling.pricing import amount_of
from xlrl.models.routes import Routes
from xlrl.network.lanes import Atlas
from xlrl.tables.findings import Findings

_TIMES_ANY_LANE, _TIMES_ANY_CHARGE = 1e4, 100
FORBIDDEN = (
    f"This lane costs over {_TIMES_ANY_LANE:,.0f} times as much as an ordinary one, "
    "so it is taken as forbidden."
)


def forbid_dear_lanes(
    atlas: Atlas, sites: Sites, blocks: Sequence[Routes], findings: Findings
) -> None:
    """They must dwarf every other lane, every charge for a unit, and all that the sites cost."""
    network = atlas.network
    if not len(atlas.table) or network.circumstances.keeps_dear_lanes:
        return
    moves = [
        move for routes in blocks for move in routes.moves if routes.shape[0] * routes.shape[1]
    ]
    legs = [atlas.lanes(move.leg, move.origin, move.destination) for move in moves]
    priced = [lanes.pair_values("Unit cost") for lanes in legs]
    costs = np.concatenate([np.zeros(0), *(cost[cost > 0] for cost in priced)])
    if not len(costs) or costs.max() < _TIMES_ANY_LANE * costs.min():
        return
    costs = np.unique(costs)
    dear = costs[1:][costs[1:] >= _TIMES_ANY_LANE * costs[:-1]]
    if not len(dear := dear[dear > _dearest_alternative(sites, blocks)]):
        return
    rows = np.unique(
        np.concatenate(
            [lanes.pair_rows[c >= dear[0]] for lanes, c in zip(legs, priced, strict=True)]
        )
    )
    if rows[0] < 0:
        return  # some of them are that dear by the rates, which nobody meant as a ban
    atlas.forbidden_from = float(dear[0])
    column = "Unit cost" if atlas.table.filled("Unit cost")[rows[0]] else "Distance"
    others = f" So are those of {len(rows) - 1:,} more rows." if len(rows) > 1 else ""
    message = f"{FORBIDDEN}{others}"
    findings.add(warning(message, *atlas.table.place(rows[0], column)))


def _dearest_alternative(sites: Sites, blocks: Sequence[Routes]) -> float:
    """For one unit: the most that a charge, or a design spread over the smallest need, comes to."""
    network = sites.network
    free = np.flatnonzero(network.may_open).tolist()
    design = sum(
        max((abs(sites.cost_of_choosing(size)) for size in sites.sizes(node)), default=0.0)
        for node in free
        if not network.must_open[node] or len(sites.options(node)) > 1
    )
    volumes = [routes.volume.min() for routes in blocks if routes.volume is not None]
    charges = [
        np.abs(amount_of(charge, routes.item, sites)).max(initial=0.0)
        for routes in blocks
        for charge in routes.charges
    ]
    dearest = np.nanmax([0.0, *charges, *network.unserved_costs])
    return float(max(design / min(volumes, default=1.0), _TIMES_ANY_CHARGE * dearest))
