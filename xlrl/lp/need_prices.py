"""Good prices for the needs, when all other rows have theirs: docs/mathematics.md, "Clusters"."""

import numpy as np

from xlrl.basics.arrays import Floats, Ints, inner

_STEPS, _FAVOURITES = 40, 10
# How blurred a need's choice is at first and at last, and how fast the sites follow.
_FIRST_BLUR, _LAST_BLUR, _PACE = 1.0, 0.05, 0.3


def need_prices(
    costs: Floats,
    gates: Ints,
    volumes: Floats,
    gate_costs: Floats,
    bounds: tuple[Floats, Floats],
    openness: Floats,
    target: float,
) -> Floats:
    """Prices that raise Σ price + Σ (gate's cost − what its needs would pay it) · open.

    `costs` and `gates` have a line for each need. `target` is a little above the highest value,
    and `openness` is near the best for the relaxation.
    """
    order = np.argsort(costs, axis=1)[:, : _FAVOURITES + 1]
    costs = np.take_along_axis(costs, order, axis=1).T.copy()
    gates = np.take_along_axis(gates, order, axis=1).T.copy()
    # Up to this price, the options that are left out gain nothing.
    dearest = costs[-1] if order.shape[1] > _FAVOURITES else np.inf
    # At first, each need pays for the last option that it would have to use.
    filled = (np.cumsum(openness[gates], axis=0) < 1 - 1e-9) & np.isfinite(costs)
    last = np.minimum(filled.sum(axis=0), np.isfinite(costs).sum(axis=0) - 1)
    prices: Floats = costs[last, np.arange(len(volumes))]

    def by_gate(amounts: Floats) -> Floats:
        return np.bincount(gates.ravel(), amounts.ravel(), len(gate_costs)).astype(float)

    def judged(prices: Floats) -> tuple[float, Floats, Floats]:
        gains = prices - costs
        net = gate_costs - by_gate(np.maximum(gains, 0))
        return prices.sum() + inner(net, np.where(net < 0, bounds[1], bounds[0])), gains, net

    highest, gains, net = judged(best := prices)
    if (shortfall := (target - highest) / volumes.sum()) <= 0:
        return best
    reach, before = by_gate((gains >= 0) * volumes) + volumes.sum() / len(gate_costs), net
    for blur in shortfall * np.geomspace(_FIRST_BLUR, _LAST_BLUR, _STEPS):
        openness = np.clip(openness - _PACE * (2 * net - before) / (reach * blur), *bounds)
        served = (np.clip(gains / (blur * volumes) + 0.5, 0, 1) * openness[gates]).sum(axis=0)
        prices, before = np.minimum(prices + blur * volumes * (1 - served), dearest), net
        value, gains, net = judged(prices)
        if value > highest:
            highest, best = value, prices
    return best
