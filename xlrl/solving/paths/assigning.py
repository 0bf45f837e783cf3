"""Inexact paths, as under single sourcing, still bound each design. Few designs survive that."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from xlrl.basics.watch import Watch
from xlrl.description.description import Description
from xlrl.description.design import Design
from xlrl.lp.answer import Tolerance
from xlrl.solving.criterion import Criterion
from xlrl.solving.outcomes import Found, Outcome
from xlrl.solving.paths.path_form import Paths
from xlrl.solving.paths.search import search_paths

# The true flows of one design, of interest only below the given cost.
Pricer = Callable[[Design, Tolerance, Watch, float], Outcome]
# One design is worth assigning for this many needs. Beyond that, the whole formulation is quicker.
_NEEDS_PER_DESIGN = 7


class Assigning:
    def __init__(self, price: Pricer, paths: Paths, tolerance: Tolerance, watch: Watch) -> None:
        self.price, self.paths, self.tolerance, self.watch = price, paths, tolerance, watch
        self.tries = max(sum(len(block.volume) for block in paths.blocks) // _NEEDS_PER_DESIGN, 3)
        self.best = Outcome()

    def search(self, description: Description, starts: Sequence[Design]) -> Outcome:
        """For the best design with split flows, then for any that could beat its true cost."""
        common = description, [self.paths], Criterion()
        watch = self.watch.silent()
        split = search_paths(*common, self.tolerance.times(0.5), starts, watch.part(0.4))
        self.best = Outcome(bound=split.bound)
        if split.design:
            watch = replace(watch, cancelled=lambda: self.tries < 0 or self.watch.cancelled())
            found = search_paths(*common, self.tolerance, [split.design], watch, self._assign)
            self.best = self.best.improved_by(Outcome(bound=found.bound))
        return self.best

    def _assign(self, split: Found, to_beat: float) -> Found:
        assert split.design is not None
        cutoff = self.tolerance.cutoff(to_beat)
        self.tries -= split.bound < cutoff
        if self.tries < 0 or split.bound >= cutoff:
            return Found(split.design, math.inf, split.bound)
        watch = self.watch.silent().part(0.5)
        outcome = self.price(split.design, self.tolerance.times(0.5), watch, cutoff)
        self.best = self.best.improved_by(Outcome(outcome.plan))
        self.watch.report(self.best.cost, self.best.bound)
        return Found(split.design, outcome.cost, max(split.bound, outcome.bound))
