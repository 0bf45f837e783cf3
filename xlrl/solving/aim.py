"""What a search for one design over one or more scenarios minimizes, and what it finds."""

import math
from dataclasses import dataclass, field

import numpy as np

from xlrl.basics.arrays import Floats
from xlrl.lp.program import Expression, Program, total
from xlrl.models.plan import Design, Plan


@dataclass(frozen=True)
class Aim:
    """Σ weight · (cost − offset) over the scenarios; with no weights, the largest cost − offset."""

    weights: Floats | None = field(default_factory=lambda: np.ones(1))
    offsets: Floats = field(default_factory=lambda: np.zeros(1))

    def value(self, costs: Floats) -> float:
        if np.isinf(costs).any():
            return math.inf
        excess = costs - self.offsets
        return float(excess.max() if self.weights is None else self.weights @ excess)

    def objective(self, program: Program, costs: list[Expression], unit: float = 1.0) -> Expression:
        """The same in a program whose `costs` are counted in this `unit`."""
        excess = [
            cost - offset / unit for cost, offset in zip(costs, self.offsets.tolist(), strict=True)
        ]
        if self.weights is not None:
            return total(w * term for w, term in zip(self.weights.tolist(), excess, strict=True))
        largest = program.variable(-math.inf)
        for term in excess:
            program.require(term <= largest)
        return largest


@dataclass(frozen=True)
class Found:
    """The best design that a search saw, and a bound that no design can beat."""

    design: Design | None = None
    value: float = math.inf
    bound: float = -math.inf
    # The search leaves the rest to the formulation, which suits this input better.
    gave_up: bool = False

    @property
    def infeasible(self) -> bool:
        return self.bound == math.inf

    def improved_by(self, other: "Found") -> "Found":
        best = other if other.value <= self.value else self
        bound = max(self.bound, other.bound)
        return Found(best.design, best.value, min(bound, best.value) if best.design else bound)


@dataclass(frozen=True)
class Outcome:
    """The best plan found, if any, and a bound on the cost of every plan."""

    plan: Plan | None = None
    bound: float = -math.inf

    @property
    def infeasible(self) -> bool:
        return self.bound == math.inf

    @property
    def cost(self) -> float:
        return self.plan.cost if self.plan else math.inf
