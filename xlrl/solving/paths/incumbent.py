"""The best design so far. Each design is priced once, and only as far as it could still win."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from xlrl.basics.arrays import Flags, Floats
from xlrl.basics.watch import Watch
from xlrl.description.design import Design
from xlrl.solving.criterion import Criterion
from xlrl.solving.outcomes import Found
from xlrl.solving.paths.allocation import Allocation, allocate, cost_at_prices, uncapacitated_cost
from xlrl.solving.paths.path_form import Paths

# From a design with split flows and the value to beat, to what it is truly worth.
Refiner = Callable[[Found, float], Found]


class Incumbent:
    """`on_allocation` hears of each scenario's flows as they are found."""

    def __init__(
        self,
        cases: Sequence[Paths],
        criterion: Criterion,
        watch: Watch,
        refine: Refiner | None = None,
    ) -> None:
        self.cases, self.criterion, self.watch, self.refine = cases, criterion, watch, refine
        self.best = Found()
        self.on_allocation: Callable[[int, Flags, Allocation], None] | None = None
        self._bounds: dict[bytes, float] = {}
        self._guesses: list[Floats | None] = [None] * len(cases)

    @property
    def value(self) -> float:
        return self.best.value

    def has_seen(self, opened: Flags) -> bool:
        return opened.tobytes() in self._bounds

    def consider(self, opened: Flags) -> float:
        """Returns a bound on this one design."""
        if not self.has_seen(opened):
            found = self._price(opened.copy())
            if self.refine and found.bound < self.value:
                found = self.refine(found, self.value)
            self._bounds[opened.tobytes()] = found.bound
            self.best = found if found.value < self.value else self.best
        return self._bounds[opened.tobytes()]

    def _price(self, opened: Flags) -> Found:
        """Capacities are weighed in the worst scenario first, until the design is beaten."""
        bounds = np.array([uncapacitated_cost(case, opened) for case in self.cases])
        costs, flows = np.full(len(bounds), math.inf), None
        for index in np.argsort(self.criterion.offsets - bounds).tolist():
            case, guess = self.cases[index], self._guesses[index]
            # The last design's prices often rule this one out, but a listener wants its own.
            if guess is not None and not self.on_allocation:
                bounds[index] = max(bounds[index], cost_at_prices(case, opened, guess))
            if self.criterion.value(bounds) >= self.value:
                break
            allocation = allocate(case, opened, self.watch, guess)
            costs[index], bounds[index], flows = allocation.cost, allocation.bound, allocation.flows
            if allocation.cost < math.inf:
                self._guesses[index] = allocation.prices
            if self.on_allocation:
                self.on_allocation(index, opened, allocation)
        value, bound = self.criterion.value(costs), self.criterion.value(bounds)
        return Found(Design(opened), value, bound, flows if len(bounds) == 1 else None)
