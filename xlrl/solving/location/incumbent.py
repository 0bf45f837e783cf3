"""The best design so far. Each design is priced once, and only if its bound lets it win."""

import math
from collections.abc import Callable

import numpy as np

from xlrl.basics.arrays import Flags
from xlrl.solving.location.ascent import Ascent
from xlrl.solving.location.repair import repair

# The true value of a design, or anything from the second argument up if it is no better.
Pricer = Callable[[Flags, float], float]


class Incumbent:
    def __init__(self, price: Pricer) -> None:
        self.open: Flags | None = None
        self.value = math.inf
        self._price = price
        self._seen: set[bytes] = set()

    def consider(self, opened: Flags) -> None:
        if opened.tobytes() not in self._seen:
            self._seen.add(opened.tobytes())
            if (value := self._price(opened, self.value)) < self.value:
                self.open, self.value = opened.copy(), value

    def consider_repaired(self, ascent: Ascent, opened: Flags) -> None:
        best = ascent.best
        dislike = best.values / (np.abs(best.values).max() + 1e-9) / 100 - ascent.openness
        design = repair(ascent.relaxation, opened, dislike)
        if design is not None and best.base + best.values @ design < self.value:
            self.consider(design)

    def round(self, ascent: Ascent) -> None:
        """Try the sites that are most open on average, as many as are open on average."""
        ranks = np.argsort(np.argsort(-ascent.openness))
        self.consider_repaired(ascent, ranks < round(ascent.openness.sum()))
        self.consider_repaired(ascent, ascent.openness > 0.5)
        self.consider_repaired(ascent, ascent.best.open)
