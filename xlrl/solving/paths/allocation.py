"""The cheapest flows through a given design, with a bound that does not rest on the LP's word.

Each need takes its cheapest open option. Only if that breaks a capacity is there an LP.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from xlrl.basics.arrays import Flags, Floats
from xlrl.basics.watch import Watch
from xlrl.description.activities import Flow, last_stops
from xlrl.solving.paths.diversions import Diversions
from xlrl.solving.paths.path_form import Paths, open_options, option_prices

_MOST_RAISES = 6


@dataclass(frozen=True)
class Allocation:
    """With an infinite bound, any `prices` prove that capacity is short."""

    cost: float
    bound: float
    flows: dict[int, Flow] = field(default_factory=dict)
    # In the shape of Paths.capacity; None where no capacity binds.
    prices: Floats | None = None


def uncapacitated_cost(paths: Paths, opened: Flags) -> float:
    """A quick bound on `allocate`."""
    return cost_at_prices(paths, opened, None)


def cost_at_prices(paths: Paths, opened: Flags, prices: Floats | None) -> float:
    """Also a bound on `allocate`, whatever the prices of the capacities."""
    return paths.design_cost(opened) + _flow_bound(paths, opened, prices)


def _flow_bound(paths: Paths, opened: Flags, prices: Floats | None) -> float:
    """Σ volume · cheapest option at these prices − Σ price · capacity, for any prices ≥ 0."""
    bound = 0.0
    for block in paths.blocks:
        options = open_options(block, opened)
        extra = block.extra[options]
        extra = extra if prices is None else extra + option_prices(block, prices, options)
        bound += float(extra.min(axis=0, initial=np.inf) @ block.volume)
    return bound if prices is None else bound - float(rents(paths, prices) @ opened)


def rents(paths: Paths, prices: Floats) -> Floats:
    """By node: what its capacities are worth at these prices."""
    return np.asarray((prices * np.where(prices > 0, paths.capacity, 0)).sum(axis=1)[:-1])


def allocate(paths: Paths, opened: Flags, watch: Watch, guess: Floats | None = None) -> Allocation:
    """`guess` is prices that suited a similar design; they only save time."""
    if math.isinf(bound := uncapacitated_cost(paths, opened)):
        return Allocation(math.inf, math.inf)
    direct = Diversions(paths, opened, None)
    if not direct.overloaded:
        return Allocation(bound, bound, direct.flows())
    if (proof := _plain_shortage(paths, opened)) is not None:
        return Allocation(math.inf, math.inf, prices=proof)
    problem = direct if guess is None else Diversions(paths, opened, guess)
    penalty, design_cost = (
        problem.widest_spread() * 4 + problem.price_unit,
        paths.design_cost(opened),
    )
    for attempt in range(_MOST_RAISES):
        fits = problem.solve(penalty * 100**attempt, watch)
        bound = max(bound, design_cost + _flow_bound(paths, opened, problem.prices))
        if fits:
            flows = problem.flows()
            cost = design_cost + sum(
                float(b.extra[flows[b.index].option, flows[b.index].row] @ flows[b.index].quantity)
                for b in paths.blocks
            )
            return Allocation(cost, min(bound, cost), flows, problem.prices)
        if watch.expired():
            break
        if not attempt and (proof := _shortage(paths, opened, watch)) is not None:
            return Allocation(math.inf, math.inf, prices=proof)
    return Allocation(math.inf, bound)


def _plain_shortage(paths: Paths, opened: Flags) -> Floats | None:
    """Prices that prove it, if all routes' last stops together are too small. An LP is slow to."""
    ends, load = np.zeros(len(opened), dtype=bool), np.zeros(paths.capacity.shape[1])
    for block in paths.blocks:
        ends[last_stops(block.stops)] = True
        np.add.at(load, block.item, block.load * block.volume)
    load[-1] = load.sum()
    offered = paths.capacity[:-1][ends & opened].sum(axis=0)
    filled = np.divide(offered, load, out=np.ones(len(load)), where=load > 0)
    if filled.min() > 1 - 1e-6:
        return None
    prices = np.zeros(paths.capacity.shape)
    prices[np.flatnonzero(ends), np.argmin(filled)] = 1.0
    return prices


def _shortage(paths: Paths, opened: Flags, watch: Watch) -> Floats | None:
    """Prices at which the volume, free of cost, would pay more than all capacity is worth."""
    free = free_of_cost(paths)
    problem = Diversions(free, opened, None)
    if not problem.overloaded or problem.solve(problem.price_unit, watch) or problem.prices is None:
        return None
    margin = 1e-11 * float(rents(free, problem.prices) @ opened)
    return problem.prices if _flow_bound(free, opened, problem.prices) > margin else None


def free_of_cost(paths: Paths) -> Paths:
    """The same options at no cost, to ask only whether the volume fits."""
    blocks = (replace(b, extra=np.where(np.isinf(b.extra), np.inf, 0.0)) for b in paths.blocks)
    return replace(paths, blocks=tuple(blocks))
