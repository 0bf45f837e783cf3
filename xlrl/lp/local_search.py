"""Better designs by changing one site or two at a time.

Each design that is tried yields a linear bound on all designs. Together these rule out most
neighbours unseen, and say which of the rest to try first.
"""

import math
from collections.abc import Iterator

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.basics.watch import Watch
from xlrl.lp.relaxation import Relaxation, Relaxed

_KEPT_BOUNDS, _MOST_PAIRED = 60, 300


class LocalSearch:
    """Its `relaxation` takes in no lazy rows, which a settled design does not need."""

    def __init__(
        self, relaxation: Relaxation, cost: Floats, bounds: tuple[Floats, Floats], design: Ints
    ) -> None:
        program = relaxation.program
        self.relaxation, self.cost, self.bounds, self.design = relaxation, cost, bounds, design
        is_design = np.isin(np.arange(len(cost)), design)
        rules = program.among(is_design)
        self._rules = np.zeros((rules.height, len(design)))
        self._rules[rules.matrix.rows, rules.matrix.columns] = rules.matrix.amounts
        self._limits = rules.row_low - 1e-9, rules.row_high + 1e-9
        # A move puts one site into one of its states.
        moves = [
            (site, np.searchsorted(design, columns), state)
            for site, (columns, states) in enumerate(program.sites)
            for state in states
            if np.all((bounds[0][columns] <= state) & (state <= bounds[1][columns]))
        ]
        self._sites = np.array([site for site, _, _ in moves], dtype=np.intp)
        self._touched, self._states = np.zeros((2, len(moves), len(design)), dtype=np.float32)
        for move, (_, places, state) in enumerate(moves):
            self._touched[move, places], self._states[move, places] = 1, state
        self._lasting: list[tuple[float, Floats]] = []
        self._recent: list[tuple[float, Floats]] = []
        self._tried: set[bytes] = set()

    def learn(self, relaxed: Relaxed, low: Floats, high: Floats, lasting: bool = False) -> None:
        """From a relaxation within these bounds on the design."""
        if math.isfinite(relaxed.bound):
            slopes = relaxed.reduced[self.design]
            base = relaxed.bound - float(slopes @ np.where(slopes < 0, high, low))
            (self._lasting if lasting else self._recent).append((base, slopes))
            del self._recent[:-_KEPT_BOUNDS]

    def evaluate(self, design: Floats, cutoff: float, watch: Watch) -> Relaxed:
        low, high = self.bounds[0].copy(), self.bounds[1].copy()
        low[self.design] = high[self.design] = design
        relaxed = self.relaxation.solve(self.cost, low, high, watch, cutoff, lazy_rows=False)
        self._tried.add((design > 0.5).tobytes())
        self.learn(relaxed, design, design)
        return relaxed

    def rounded(self, partial: Floats) -> Floats:
        """Each site that a fractional design uses at all, in the last of its states."""
        design = np.ceil(partial - 1e-9)
        for site in np.unique(self._sites).tolist():
            mine = np.flatnonzero(self._sites == site)
            places = self._touched[mine[0]] > 0
            move = mine[-1] if design[places].any() else mine[0]
            design[places] = self._states[move, places]
        return design

    def improvements(self, design: Floats, patience: int, watch: Watch) -> Iterator[Floats]:
        """Ever better values, until no neighbour can be better or `patience` in a row were not."""
        best = self.evaluate(design, math.inf, watch)
        while best.values is not None:
            yield best.values
            design, value = np.round(best.values[self.design]), best.bound
            best = self._better_neighbour(design, value - 1e-7 * abs(value) - 1e-6, patience, watch)

    def _better_neighbour(
        self, design: Floats, cutoff: float, patience: int, watch: Watch
    ) -> Relaxed:
        changes = (self._states - self._touched * design).astype(float)
        real = np.flatnonzero(changes.any(axis=1))
        changes, sites = changes[real], self._sites[real]
        for paired in (False, True):
            if paired and len(changes) > _MOST_PAIRED:
                likeliest = np.argsort(self._at_least(design, changes, False)[:, 0])[:_MOST_PAIRED]
                changes, sites = changes[likeliest], sites[likeliest]
            least = self._at_least(design, changes, paired)
            least[~self._obey_rules(design, changes, paired)] = math.inf
            if paired:
                least[(sites[:, None] == sites) | np.tri(len(sites), dtype=bool)] = math.inf
            while patience > 0 and least.size and least.min() < cutoff and not watch.expired():
                one, other = np.unravel_index(least.argmin(), least.shape)
                least[one, other] = math.inf
                neighbour = design + changes[one] + changes[other] * paired
                if (neighbour > 0.5).tobytes() in self._tried:
                    continue
                if (relaxed := self.evaluate(neighbour, cutoff, watch)).values is not None:
                    return relaxed
                patience -= 1
                if math.isfinite(relaxed.bound):
                    np.maximum(least, _spread(self._recent[-1], design, changes, paired), out=least)
        return Relaxed(math.inf, np.zeros(0), np.zeros(0))

    def _at_least(self, design: Floats, changes: Floats, paired: bool) -> Floats:
        least = np.full((len(changes), len(changes) if paired else 1), -math.inf)
        for bound in (*self._lasting, *self._recent):
            np.maximum(least, _spread(bound, design, changes, paired), out=least)
        return least

    def _obey_rules(self, design: Floats, changes: Floats, paired: bool) -> Flags:
        obeys = np.ones((len(changes), len(changes) if paired else 1), dtype=bool)
        for rule, low, high in zip(self._rules, *self._limits, strict=True):
            if (changes @ rule).any():
                sums = _spread((0.0, rule), design, changes, paired)
                obeys &= (low <= sums) & (sums <= high)
        return obeys


def _spread(linear: tuple[float, Floats], design: Floats, changes: Floats, paired: bool) -> Floats:
    """A linear function's value after each change, or after each pair of changes."""
    base, slopes = linear
    effects = changes @ slopes
    return np.asarray(base + slopes @ design + effects[:, None] + (effects if paired else 0.0))
