"""A design and its flows, costed from the tables without the solver or its coefficients."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from xlrl.basics.arrays import Floats, Ints
from xlrl.models.model import Model
from xlrl.models.plan import Design, Flow, Plan
from xlrl.models.routes import NO_STOP
from xlrl.solving.verification import WrongPlan, verify

LANE_COLUMNS = ("leg", "origin", "destination", "item", "quantity", "distance", "cost", "emissions")


def settle(model: Model, design: Design, flows: Sequence[Flow], claimed: float) -> Plan:
    """The verified plan. Raises WrongPlan if it breaks a rule or its cost is not as `claimed`."""
    network = model.network
    charges = model.opening_charges(design) | {
        "Closing costs": model.closing_costs() * ~design.open
    }
    objectives = dict.fromkeys(model.objectives, 0.0)
    throughput = np.zeros((len(network), len(network.items)))
    for stage, flow in zip(model.stages, flows, strict=True):
        routes = stage.routes
        for charge in routes.charges:
            amounts = flow.quantity * flow.pick(charge.amount, routes.shape)
            nodes = flow.pick(charge.node, routes.shape).astype(np.intp)
            np.add.at(charges.setdefault(charge.component, np.zeros(len(network))), nodes, amounts)
        for name, score in routes.scores.items():
            objectives[name] += float(flow.quantity @ flow.pick(score, routes.shape))
        for stops in routes.stops[:, flow.option]:
            there = stops != NO_STOP
            load = flow.quantity * routes.loads[flow.need]
            np.add.at(throughput, (stops[there], routes.item[flow.need[there]]), load[there])
    lanes = _lanes(model, flows)
    costs = {name: float(amounts.sum()) for name, amounts in charges.items()}
    for leg in model.schema.legs:
        costs[f"Transport: {leg}"] = float(lanes["cost"].to_numpy()[lanes["leg"] == leg].sum())
    objectives["Cost"] = sum(costs.values())
    if "Emissions" in objectives:
        at_sites = network.node_values("Emissions") @ design.open
        objectives["Emissions"] = float(lanes["emissions"].sum() + at_sites)
    node_costs: Floats = np.sum(list(charges.values()), axis=0)
    costs = {name: amount for name, amount in costs.items() if amount}
    plan = Plan(design, tuple(flows), costs, objectives, node_costs, throughput, lanes)
    verify(model, plan)
    if not abs(plan.cost - claimed) <= 1e-5 * sum(map(abs, costs.values())) + 1e-5:
        raise WrongPlan(f"the solver says that it costs {claimed}, and the tables say {plan.cost}")
    return plan


def _lanes(model: Model, flows: Sequence[Flow]) -> pd.DataFrame:
    network = model.network
    shape = (len(network), len(network), len(network.items))
    kinds = pd.factorize(network.types)[0]
    # By leg and type of origin, so that a lookup spans customers × sites and not all nodes squared.
    moved: dict[tuple[int, int], list[tuple[Ints, Floats]]] = {}
    for stage, flow in zip(model.stages, flows, strict=True):
        routes = stage.routes
        for move in routes.moves:
            origin, end = (
                flow.pick(n, routes.shape).astype(np.intp) for n in (move.origin, move.destination)
            )
            lane = np.ravel_multi_index((origin, end, routes.item[flow.need]), shape)
            units = flow.quantity * flow.pick(move.units, routes.shape)
            for kind in np.unique(kinds[origin[units > 0]]).tolist():
                mine = (units > 0) & (kinds[origin] == kind)
                key = (model.schema.legs.index(move.leg), kind)
                moved.setdefault(key, []).append((lane[mine], units[mine]))
    parts = []
    for (position, _), pieces in sorted(moved.items()):
        leg = model.schema.legs[position]
        keys, at = np.unique(np.concatenate([lane for lane, _ in pieces]), return_inverse=True)
        quantity = np.bincount(at, np.concatenate([units for _, units in pieces]))
        origin, end, item = np.unravel_index(keys.astype(np.intp), shape)
        lanes = model.atlas.lanes(leg, origin, end)
        cost, emissions = lanes.value("Unit cost"), np.nan_to_num(lanes.value("Emissions"))
        legs = np.full(len(keys), leg, dtype=object)
        parts.append(
            (
                legs,
                origin,
                end,
                item,
                quantity,
                lanes.distance,
                quantity * cost,
                quantity * emissions,
            )
        )
    columns = map(np.concatenate, zip(*parts, strict=True)) if parts else [np.zeros(0, np.intp)] * 8
    return pd.DataFrame(dict(zip(LANE_COLUMNS, columns, strict=True)))
