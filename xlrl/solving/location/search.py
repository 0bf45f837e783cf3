"""Branch and bound over designs, each priced by its cheapest split flows."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from xlrl.basics.arrays import Flags, Floats
from xlrl.basics.watch import Watch
from xlrl.lp.answer import Tolerance
from xlrl.models.plan import Design
from xlrl.solving.aim import Aim, Found
from xlrl.solving.allocation import allocate, uncapacitated_cost
from xlrl.solving.location.branching import Branching
from xlrl.solving.location.problem import Location
from xlrl.solving.paths import Paths

# From a design, its value with split flows and the value to beat, to its true value.
Refiner = Callable[[Design, float, float], float]


def search(
    location: Location,
    cases: Sequence[Paths],
    aim: Aim,
    tolerance: Tolerance,
    starts: Sequence[Design],
    watch: Watch,
    refine: Refiner | None = None,
) -> Found:
    guesses: list[Floats | None] = [None] * len(cases)

    def design_of(sites: Flags) -> Design:
        opened = np.zeros(len(cases[0].fixed), dtype=bool)
        opened[location.nodes] = sites
        return Design(opened)

    def price(sites: Flags, cutoff: float) -> float:
        design = design_of(sites)
        costs = np.array([uncapacitated_cost(case, design.open) for case in cases])
        for index in np.argsort(aim.offsets - costs).tolist():
            if aim.value(costs) >= cutoff:
                break
            allocation = allocate(cases[index], design.open, guesses[index])
            costs[index] = allocation.cost
            if math.isfinite(allocation.cost):
                guesses[index] = allocation.prices
        value = aim.value(costs)
        return refine(design, value, cutoff) if refine and value < cutoff else value

    tree = Branching(location, aim, price, tolerance, watch)
    finished = tree.run([start.open[location.nodes] for start in starts])
    best = tree.incumbent
    design = None if best.open is None else design_of(best.open)
    return Found(design, best.value, tree.bound, gave_up=not finished)
