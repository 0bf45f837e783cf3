"""From a fractional design to a whole one that keeps the rules."""

from dataclasses import replace

import numpy as np

from xlrl.basics.arrays import Floats, Ints
from xlrl.basics.watch import Watch
from xlrl.lp.mip import mip_of, search
from xlrl.lp.program import Program
from xlrl.lp.relaxation import Relaxed

# The share of its stake by which a column's fractional value sways the choice.
_SLIGHTLY, _FIRMLY = 0.05, 0.3
_MOST_NODES = 100


class Rounding:
    """Where capacity is tight, filling each tier is a knapsack problem, which a dive gets wrong."""

    def __init__(self, program: Program, design: Ints, stakes: Floats) -> None:
        self.design, self.stakes = design, stakes
        is_design = np.isin(np.arange(len(program)), design)
        self._rules = program.among(is_design)
        self._rules.integer[:] = True
        self._random = np.random.default_rng(0)
        self._rule_entries = program.matrix.take(
            program.rows_within(is_design)[program.matrix.rows]
        )

    def whole(
        self, relaxed: Relaxed, near: Floats | None, bounds: tuple[Floats, Floats], watch: Watch
    ) -> Floats | None:
        """The cheapest if flows cost what the relaxation's prices say, leaning towards its values.

        With values to stay `near` it leans half towards those, and by chance, to vary them.
        """
        assert relaxed.values is not None
        # The rules are kept here, so their prices are taken back. Some may be newer than those.
        rules = self._rule_entries.take(self._rule_entries.rows < len(relaxed.prices))
        cost = relaxed.reduced + rules.priced(relaxed.prices, len(relaxed.reduced))
        leaning = _SLIGHTLY * (relaxed.values[self.design] - 0.5)
        if near is not None:
            between = (relaxed.values + near)[self.design] / 2
            leaning = _FIRMLY * (between - self._random.random(len(between)))
        cost = cost[self.design] - self.stakes * leaning
        mip, kept = mip_of(self._rules, cost, *bounds)
        mip = replace(mip, most_nodes=_MOST_NODES, relative_gap=1e-6)
        found = search(mip, watch.remaining(), lambda _: not watch.expired()).values
        if found is None:
            return None
        design = np.zeros(len(cost))
        design[kept] = np.round(found)
        return design
