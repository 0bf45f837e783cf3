"""From the sites that a relaxation likes to a design that could work."""

import numpy as np

from xlrl.basics.arrays import Flags, Floats
from xlrl.solving.location.relaxation import Relaxation


def repair(relaxation: Relaxation, opened: Flags, dislike: Floats) -> Flags | None:
    """Open or shut the fewest and likeliest sites until all needs have a site and all rows hold."""
    problem = relaxation.problem
    opened = opened & relaxation.may_open | relaxation.must_open
    movable = relaxation.may_open & ~relaxation.must_open
    for market in relaxation.markets:
        lonely = np.flatnonzero(
            np.isinf(market.cost[opened[market.sites]].min(axis=0, initial=np.inf))
        )
        while len(lonely):
            able = np.isfinite(market.cost[:, lonely[0]])
            row = np.argmin(np.where(able, dislike[market.sites], np.inf))
            opened[market.sites[row]], movable[market.sites[row]] = True, False
            lonely = lonely[np.isinf(market.cost[row, lonely])]
    while np.any(short := problem.rows @ opened < problem.needed - 1e-9):
        row = problem.rows[np.argmax(short)]
        helpful = movable & np.where(opened, row < 0, row > 0)
        if not helpful.any():
            return None
        site = np.argmin(np.where(helpful, np.where(opened, -dislike, dislike), np.inf))
        opened[site], movable[site] = not opened[site], False
    return opened
