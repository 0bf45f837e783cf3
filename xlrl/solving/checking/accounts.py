"""A design and its flows, costed from the tables without the solver or its coefficients."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from xlrl.basics.arrays import Floats, Ints
from xlrl.description.activities import NO_STOP, Charge, Flow
from xlrl.description.description import Description
from xlrl.description.design import Design
from xlrl.description.sites import CARBON, CLOSING, OPENING
from xlrl.models.plan import Plan
from xlrl.solving.checking.verification import WrongPlan, verify

LANE_COLUMNS = ("leg", "origin", "destination", "item", "quantity", "distance", "cost", "emissions")
REVENUE = "Revenue"


def settle(description: Description, design: Design, flows: Sequence[Flow], claimed: float) -> Plan:
    """The verified plan. Raises WrongPlan if it breaks a rule or its cost is not as `claimed`."""
    network, sites = description.network, description.sites
    charges = sites.charges(design) | _charges(description, design, flows)
    lanes, throughput = _lanes(description, flows), _throughput(description, flows)
    costs = {name: float(amounts.sum()) for name, amounts in charges.items()}
    for leg in network.schema.legs:
        costs[f"Transport: {leg}"] = float(lanes["cost"].to_numpy()[lanes["leg"] == leg].sum())
    on_lanes = float(lanes["emissions"].sum())
    costs[CARBON] += on_lanes * network.settings["Carbon price"]
    emissions = on_lanes + float(network.node_values("Emissions") @ design.open)
    known = {"Cost": sum(costs.values()), "Emissions": emissions}
    objectives = {
        name: known[name] if name in known else _score(description, name, design, flows, throughput)
        for name in description.objectives
    }
    plan = Plan(
        design,
        tuple(flows),
        {name: amount for name, amount in costs.items() if amount},
        objectives,
        np.sum(list(charges.values()), axis=0),
        throughput,
        sites.capacities(design),
        lanes,
        outlay=float(sum(amounts.sum() for amounts in sites.one_off_costs(design).values())),
        running_cost=sum(
            amount for name, amount in costs.items() if name not in (OPENING, CLOSING)
        ),
    )
    verify(description, plan)
    gross = sum(map(abs, costs.values()))
    if not abs(plan.cost - claimed) <= 1e-6 * gross + 1e-12 * np.abs(sites.closing_costs).sum():
        raise WrongPlan(f"the solver says that it costs {claimed}, and the tables say {plan.cost}")
    return plan


def _charges(description: Description, design: Design, flows: Sequence[Flow]) -> dict[str, Floats]:
    """Each component that is paid for a unit, by node."""
    network = description.network
    unit_cost, revenue = description.sites.unit_costs(design), network.cost("Unit revenue")
    charges: dict[str, Floats] = defaultdict(lambda: np.zeros(len(network)))
    for block, flow in zip(description.blocks, flows, strict=True):
        for charge in block.charges:
            nodes = flow.pick(charge.node, block.shape)
            if isinstance(charge, Charge):
                amounts = flow.quantity * flow.pick(charge.amount, block.shape)
            else:
                units, items = (
                    flow.quantity * flow.pick(charge.units, block.shape),
                    block.item[flow.row],
                )
                amounts = units * unit_cost[nodes, items]
                np.subtract.at(charges[REVENUE], nodes, units * revenue[nodes, items])
            np.add.at(charges[charge.component], nodes, amounts)
    return charges


def _throughput(description: Description, flows: Sequence[Flow]) -> Floats:
    throughput = np.zeros((len(description.network) + 1, len(description.network.items)))
    for block, flow in zip(description.blocks, flows, strict=True):
        for stops in block.stops[:, flow.option]:
            np.add.at(
                throughput, (stops, block.item[flow.row]), flow.quantity * block.load[flow.row]
            )
    return throughput[:NO_STOP]


def _score(
    description: Description, name: str, design: Design, flows: Sequence[Flow], throughput: Floats
) -> float:
    score = sum(
        float(flow.quantity @ flow.pick(block.values(name), block.shape))
        for block, flow in zip(description.blocks, flows, strict=True)
    )
    for size in description.sites.chosen(design):
        if (rates := description.sites.per_unit(name, size)) is not None:
            score += float(rates @ throughput[size.node])
    return float(score)


def _lanes(description: Description, flows: Sequence[Flow]) -> pd.DataFrame:
    network, legs = description.network, description.network.schema.legs
    shape = (len(network), len(network), len(network.items))
    kinds = pd.factorize(network.types)[0]
    # By leg and type of origin, so that a lookup spans customers × sites and not all nodes squared.
    moved: dict[tuple[int, int], list[tuple[Ints, Floats, Floats]]] = defaultdict(list)
    for block, flow in zip(description.blocks, flows, strict=True):
        for move in block.moves if len(flow.row) else ():
            origin, end, units, size = (
                flow.pick(values, block.shape)
                for values in (move.origin, move.destination, move.units, move.size)
            )
            lane = np.ravel_multi_index((origin, end, block.item[flow.row]), shape)
            units = flow.quantity * units
            for kind in np.unique(kinds[origin[units > 0]]).tolist():
                mine = (units > 0) & (kinds[origin] == kind)
                moved[legs.index(move.leg), kind].append((lane[mine], units[mine], size[mine]))
    parts = []
    for (position, _), pieces in sorted(moved.items()):
        lane, units, size = map(np.concatenate, zip(*pieces, strict=True))
        keys, at = np.unique(lane, return_inverse=True)
        quantity, bulk = np.bincount(at, units), np.bincount(at, units * size)
        origin, end, item = np.unravel_index(keys.astype(np.intp), shape)
        lanes = description.atlas.lanes(legs[position], origin, end)
        cost = np.where(lanes.exists, lanes.value("Unit cost"), np.nan)
        emissions = np.nan_to_num(lanes.value("Emissions"))
        leg = np.full(len(keys), legs[position], dtype=object)
        parts.append(
            (leg, origin, end, item, quantity, lanes.distance, bulk * cost, bulk * emissions)
        )
    columns = map(np.concatenate, zip(*parts, strict=True)) if parts else [np.zeros(0, np.intp)] * 8
    return pd.DataFrame(dict(zip(LANE_COLUMNS, columns, strict=True)))
