"""The incremental cost matrix procedure (Chen, Hsieh, Wu and Luo, 2009)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from xlrl.basics.arrays import Floats, Ints
from xlrl.basics.problems import Problem, error, raise_errors
from xlrl.description.activities import Flow
from xlrl.description.design import Design
from xlrl.methods.refusals import beyond_heuristics
from xlrl.methods.solution import Solution
from xlrl.methods.study import Study
from xlrl.models.compiling.pricing import amount_of
from xlrl.models.model import Model
from xlrl.solving.checking.accounts import settle
from xlrl.solving.infeasibility.plain_causes import obstacles
from xlrl.solving.obvious_choices import ObviousChoices
from xlrl.solving.outcomes import Outcome


@dataclass(frozen=True)
class Matrices:
    """Markets down and repair centers across; infinite where there is no lane."""

    markets: list[str]
    centers: list[str]
    transport: Floats
    repair: Floats
    factory: Floats
    picks: Ints
    # Some row was tied in C, so D and E were needed.
    tied: bool
    optimum: float | None = None

    def to_dict(self) -> dict[str, Any]:
        return {"optimal_cost": self.optimum}


def icmp(study: Study) -> Solution:
    model = study.model
    raise_errors(_refusals(model))
    if causes := obstacles(model, None):
        return study.without_plan(True, causes)
    if not model.description.blocks:
        return study.concluded(study.cheapest(study.tolerance))
    choices, returns = study.planner.choices, model.description.blocks[0]
    assert returns.volume is not None
    market, sites = pd.factorize(model.network.sites[returns.node])
    matrices = _matrices(choices, returns.volume, market, list(sites))
    options = matrices.picks[market]
    design = Design(np.isin(np.arange(len(model.network)), returns.stops[0, options]))
    flow = Flow(np.arange(len(options)), options, returns.volume)
    variable = choices.values(returns, "Cost")[flow.row, options] @ flow.quantity
    fixed = sum(amounts.sum() for amounts in model.sites.charges(design).values())
    plan = settle(model.description, design, choices.complete({0: flow}), float(variable + fixed))
    best = study.cheapest(study.tight)
    optimum = min(best.cost, plan.cost) if best.proven(study.tolerance) else None
    solution = study.concluded(Outcome(plan, min(best.bound, plan.cost), best.floor))
    return replace(solution, detail=replace(matrices, optimum=optimum))


def _matrices(choices: ObviousChoices, volume: Floats, market: Ints, sites: list[str]) -> Matrices:
    description, network = choices.description, choices.description.network
    returns, facilities = description.blocks[0], description.sites
    centers = returns.stops[0]

    def by_market(per_unit: Floats) -> Floats:
        sums = np.zeros((len(sites), len(centers)))
        np.add.at(sums, market, per_unit * volume[:, None])
        return sums

    repair = np.broadcast_to(amount_of(returns.charges[0], returns.item, facilities), returns.shape)
    home = np.array(sites, dtype=object)[:, None] == network.sites[centers]
    fixed = [facilities.cost_when_open(facilities.size(node, None)) for node in centers.tolist()]
    a = by_market(returns.cost - repair) + home * np.array(fixed)
    b, d = by_market(repair), np.zeros_like(a)
    for index, choice in choices.choice.items():
        factory = description.blocks[index]
        lanes_only = factory.cost - amount_of(factory.charges[0], factory.item, facilities)
        d = by_market(choices.fed(returns, factory, lanes_only[np.arange(len(choice)), choice]))
    for row in np.flatnonzero(np.isinf(a).all(axis=1)):
        message = f"No one center can serve all of {sites[row]}, as icmp needs. Use optimize."
        raise_errors([error(message, *network.place(returns.node[np.argmax(market == row)]))])

    def cheapest(costs: Floats) -> Any:
        least = costs.min(axis=1, keepdims=True)
        return costs <= least + 1e-9 * np.abs(least)

    in_c = cheapest(a + b)
    in_e = cheapest(np.where(in_c, a + b + d, np.inf))
    picks = np.argmax(in_e * (1 + home), axis=1)
    names = [
        ", ".join(dict.fromkeys(network.names[returns.node[market == row]]))
        for row in range(len(sites))
    ]
    return Matrices(
        names, list(network.names[centers]), a, b, d, picks, bool(in_c.sum(axis=1).max() > 1)
    )


def _refusals(model: Model) -> Iterator[Problem]:
    network, inputs = model.network, model.network.inputs
    yield from beyond_heuristics(model, "icmp")

    def refuse(what: str, place: tuple[str, str | None]) -> Problem:
        return error(f"icmp cannot weigh {what}. Use the method optimize, which can.", *place)

    for sheet, column in (
        ("Nodes", "Capacity"),
        ("Capacities", "Capacity"),
        ("Limits", "Min open"),
        ("Limits", "Max open"),
    ):
        if (filled := inputs[sheet].filled(column)).any():
            what = "Limits" if sheet == "Limits" else "capacities"
            yield refuse(what, inputs[sheet].place(np.argmax(filled), column))
    for node in np.flatnonzero(network.is_facility & np.isin(network.statuses, ("Open", "Closed")))[
        :1
    ]:
        yield refuse(f"the Status {network.statuses[node]}", network.place(node, "Status"))
    markets = set(network.sites[model.customers])
    for node in [node for node in network.facilities if network.sites[node] not in markets][:10]:
        yield refuse(
            f"{network.names[node]}, which has no market at its Site", network.place(node, "Site")
        )
