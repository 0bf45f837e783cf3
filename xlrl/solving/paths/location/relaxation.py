"""The problem without "every need is served": each site is then a continuous knapsack."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.solving.paths.location.problem import Location, Market

_CERTAIN = 1e30


@dataclass(frozen=True)
class Relaxed:
    """No design costs less than `base` + `values` @ design. That is least for `open`."""

    bound: float
    base: float
    values: Floats
    open: Flags
    # How far each need is from being served once, then each row from being met.
    shortfall: Floats
    # The relaxed value of `open` in each scenario.
    by_case: Floats

    @property
    def if_flipped(self) -> Floats:
        """By site: the bound on the designs that differ from `open` there."""
        return self.bound + np.abs(self.values)


class Relaxation:
    """For the designs between `must_open` and `may_open`.

    Its multipliers are one for each need, market after market, then one for each row.
    """

    def __init__(self, problem: Location, must_open: Flags, may_open: Flags) -> None:
        self.problem, self.must_open, self.may_open = problem, must_open, may_open
        self.markets = [_among(market, may_open) for market in problem.markets]
        ends = np.cumsum([0, *(len(market.load) for market in self.markets)]).tolist()
        self.spans = [slice(start, end) for start, end in pairwise(ends)]
        self.rows = slice(ends[-1], None)
        self._lean = np.where(must_open, -_CERTAIN, np.where(may_open, 0.0, _CERTAIN))
        pairs = [
            pair for pair in problem.pairs if may_open[pair.site] and may_open[pair.partners].any()
        ]
        width = max((len(pair.partners) for pair in pairs), default=1)
        self._pair_sites = np.array([pair.site for pair in pairs], dtype=np.intp)
        self._partners = np.array(
            [np.resize(pair.partners, width) for pair in pairs], dtype=np.intp
        )
        self._amounts = np.array([pair.amounts for pair in pairs])

    def is_hopeless(self) -> bool:
        """Whether some need or row is out of reach of every design here."""
        problem = self.problem
        most = np.where(problem.rows > 0, self.may_open, self.must_open) * problem.rows
        return bool(np.any(most.sum(axis=1) < problem.needed - 1e-9)) or any(
            np.isinf(market.cost.min(axis=0, initial=np.inf)).any() for market in self.markets
        )

    def solve(self, multipliers: Floats, weights: Floats) -> Relaxed:
        problem = self.problem
        site_values, constants, fillings = problem.fixed.copy(), problem.constant.copy(), []
        for market, span in zip(self.markets, self.spans, strict=True):
            gains, rows, needs, shares = _fill(market, multipliers[span])
            site_values[market.case, market.sites] += gains
            constants[market.case] += multipliers[span].sum()
            fillings.append((rows, needs, shares))
        rents = multipliers[self.rows]
        values = weights @ site_values - rents @ problem.rows
        if len(self._pair_sites):
            self._share_savings(values, self._amounts @ weights)
        opened = (values < 0) & self.may_open | self.must_open
        shortfall = np.empty(len(multipliers))
        for market, span, (rows, needs, shares) in zip(
            self.markets, self.spans, fillings, strict=True
        ):
            taken = opened[market.sites][rows] * shares
            shortfall[span] = 1 - np.bincount(needs, taken, len(market.load))
        shortfall[self.rows] = problem.needed - problem.rows @ opened
        base = float(weights @ constants + rents @ problem.needed)
        by_case = constants + site_values @ opened
        return Relaxed(base + float(values @ opened), base, values, opened, shortfall, by_case)

    def _share_savings(self, values: Floats, amounts: Floats) -> None:
        """Split each saving between a site and its partners so that their values are closest.

        Any split gives a valid bound. This one gives what choosing among none, either and both
        would, since neither can then open for the saving without the other.
        """
        leaning = values + self._lean
        difference = leaning[self._pair_sites] - leaning[self._partners].min(axis=1)
        own = np.clip((difference + amounts) / 2, 0, amounts)
        values[self._pair_sites] -= own
        for column, partners in enumerate(self._partners.T):
            repeated = (self._partners[:, :column] == partners[:, None]).any(axis=1)
            np.subtract.at(values, partners, (amounts - own) * ~repeated)


def _among(market: Market, may_open: Flags) -> Market:
    keep = may_open[market.sites]
    if keep.all():
        return market
    return Market(
        market.case, market.sites[keep], market.cost[keep], market.load, market.capacity[keep]
    )


def _fill(market: Market, rewards: Floats) -> tuple[Floats, Ints, Ints, Floats]:
    """Each site takes the needs that reward it most for their load, until it is full.

    Returns what each site gains, then the site, need and share of all that was taken.
    """
    sites, count = market.cost.shape
    spots = np.flatnonzero(market.cost < rewards)
    rows = spots // count
    needs = spots - rows * count
    gains = market.cost.ravel()[spots] - rewards[needs]
    shares = np.ones(len(spots))
    if np.isfinite(market.capacity).any():
        loads = market.load[needs]
        overfull = np.bincount(rows, loads, sites) > market.capacity
        if overfull.any():
            # Only the sites whose capacity binds are sorted.
            tight = np.flatnonzero(overfull[rows] & (loads > 0))
            tight = tight[np.argsort(gains[tight] / loads[tight])]
            tight = tight[np.argsort(rows[tight].astype(np.min_scalar_type(sites)), kind="stable")]
            at, load = rows[tight], loads[tight]
            totals = np.bincount(at, load, sites)
            room = (market.capacity + np.cumsum(totals) - totals)[at] - np.cumsum(load) + load
            shares[tight] = np.clip(room / load, 0, 1)
            gains *= shares
    return np.bincount(rows, gains, sites).astype(float), rows, needs, shares
