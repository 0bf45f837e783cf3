"""What a search finds. Whenever it stops, its bound holds; an infinite one means infeasible."""

import math
from dataclasses import dataclass, replace

from xlrl.description.activities import Flow
from xlrl.description.design import Design
from xlrl.lp.answer import Tolerance
from xlrl.models.plan import Plan


@dataclass(frozen=True)
class Found:
    """The best design that was seen, and a bound that no design can beat."""

    design: Design | None = None
    value: float = math.inf
    bound: float = -math.inf
    # The design's flows by block, where there is a single scenario and they are at hand.
    flows: dict[int, Flow] | None = None

    @property
    def infeasible(self) -> bool:
        return self.bound == math.inf

    def improved_by(self, other: "Found") -> "Found":
        best = other if other.value <= self.value else self
        return replace(best, bound=min(max(self.bound, other.bound), best.value))


@dataclass(frozen=True)
class Outcome:
    """The best plan found, if any; a bound on every plan; and what no decision can avoid."""

    plan: Plan | None = None
    bound: float = -math.inf
    floor: float = 0.0

    @property
    def infeasible(self) -> bool:
        return self.bound == math.inf

    @property
    def cost(self) -> float:
        return self.plan.cost if self.plan else math.inf

    def proven(self, tolerance: Tolerance) -> bool:
        return tolerance.above(self.floor).proves(self.cost, self.bound)

    def improved_by(self, other: "Outcome") -> "Outcome":
        plan = other.plan if other.cost < self.cost else self.plan
        return Outcome(plan, max(self.bound, other.bound), self.floor)
