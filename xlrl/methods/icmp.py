"""The incremental cost matrix procedure (Chen, Hsieh, Wu and Luo, 2009)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from xlrl.basics.arrays import Floats, Ints
from xlrl.basics.problems import Problem, error, raise_errors
from xlrl.methods.study import Solution, Study
from xlrl.models.model import Model
from xlrl.models.plan import Design, Flow
from xlrl.solving.accounts import settle
from xlrl.solving.aim import Outcome
from xlrl.solving.folding import Folding
from xlrl.solving.obstacles import obstacles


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
    folding, returns = Folding(model), model.stages[0]
    market, sites = pd.factorize(model.network.sites[returns.routes.node])
    matrices = _matrices(folding, market, list(sites))
    options = matrices.picks[market]
    design = Design(np.isin(np.arange(len(model.network)), returns.routes.stops[0, options]))
    flow = Flow(np.arange(len(options)), options, returns.volume)
    variable = folding.values(0, "Cost")[flow.need, options] @ flow.quantity
    fixed = (
        model.network.site_cost("Fixed cost") @ design.open + model.closing_costs() @ ~design.open
    )
    plan = settle(model, design, folding.complete({0: flow}), float(variable + fixed))
    best = study.cheapest(study.tight)
    optimum = min(best.cost, plan.cost) if study.tolerance.proves(best.cost, best.bound) else None
    solution = study.concluded(Outcome(plan, min(best.bound, plan.cost)))
    return replace(solution, detail=replace(matrices, optimum=optimum))


def _matrices(folding: Folding, market: Ints, sites: list[str]) -> Matrices:
    model, network = folding.model, folding.model.network
    returns = model.stages[0]
    routes, centers = returns.routes, returns.routes.stops[0]

    def by_market(per_unit: Floats) -> Floats:
        sums = np.zeros((len(sites), len(centers)))
        np.add.at(sums, market, per_unit * returns.volume[:, None])
        return sums

    repair = np.broadcast_to(routes.charges[0].amount, routes.shape)
    home = np.array(sites, dtype=object)[:, None] == network.sites[centers]
    a = by_market(returns.prices.cost - repair) + home * network.site_cost("Fixed cost")[centers]
    b, d = by_market(repair), np.zeros_like(a)
    for link in returns.links:
        factory, choice = model.stages[link.stage], folding.choice[link.stage]
        lanes_only = factory.prices.cost - factory.routes.charges[0].amount
        d = by_market(link.spread(routes, lanes_only[np.arange(len(choice)), choice]))
    for row in np.flatnonzero(np.isinf(a).all(axis=1)):
        message = f"No one center can serve all of {sites[row]}, as icmp needs. Use optimize."
        raise_errors([error(message, *network.place(routes.node[np.argmax(market == row)]))])

    def cheapest(costs: Floats) -> Any:
        return costs <= costs.min(axis=1, keepdims=True) * (1 + 1e-9)

    in_c = cheapest(a + b)
    in_e = cheapest(np.where(in_c, a + b + d, np.inf))
    picks = np.argmax(in_e * (1 + home), axis=1)
    names = [
        ", ".join(dict.fromkeys(network.names[routes.node[market == row]]))
        for row in range(len(sites))
    ]
    return Matrices(
        names, list(network.names[centers]), a, b, d, picks, bool(in_c.sum(axis=1).max() > 1)
    )


def _refusals(model: Model) -> Iterator[Problem]:
    network, inputs = model.network, model.network.inputs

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
    markets = set(network.sites[model.stages[0].routes.node]) if model.stages else set()
    for node in [node for node in network.facilities if network.sites[node] not in markets][:10]:
        yield refuse(
            f"{network.names[node]}, which has no market at its Site", network.place(node, "Site")
        )
