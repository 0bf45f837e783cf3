"""From the sites that a relaxation likes to a design that could work."""

from collections.abc import Iterator

import numpy as np

from xlrl.basics.arrays import Flags, Floats
from xlrl.solving.paths.location.ascent import Ascent
from xlrl.solving.paths.location.relaxation import Relaxation


def repaired(ascent: Ascent, opened: Flags, below: float) -> Iterator[Flags]:
    """The design that this choice of sites leads to, if its bound is `below` that value."""
    best = ascent.best
    dislike = best.values / (np.abs(best.values).max() or 1.0) / 100 - ascent.openness
    design = _repair(ascent.relaxation, opened, dislike)
    if design is not None and best.base + best.values @ design < below:
        yield design


def roundings(ascent: Ascent) -> list[Flags]:
    """The sites that are most open on average, as many as are open on average; and two more."""
    ranks = np.argsort(np.argsort(-ascent.openness))
    return [ranks < round(ascent.openness.sum()), ascent.openness > 0.5, ascent.best.open]


def _repair(relaxation: Relaxation, opened: Flags, dislike: Floats) -> Flags | None:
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
