"""How one design is judged over one or more scenarios."""

import math
from dataclasses import dataclass, field

import numpy as np

from xlrl.basics.arrays import Floats
from xlrl.lp.program import Linear, Program, dot, total


@dataclass(frozen=True)
class Criterion:
    """Σ weight · (cost − offset) over the scenarios; with no weights, the largest cost − offset."""

    weights: Floats | None = field(default_factory=lambda: np.ones(1))
    offsets: Floats = field(default_factory=lambda: np.zeros(1))

    def value(self, costs: Floats) -> float:
        if np.isposinf(costs).any():
            return math.inf
        excess = costs - self.offsets
        if self.weights is None:
            return float(excess.max())
        return float(self.weights[self.weights > 0] @ excess[self.weights > 0])

    def objective(self, program: Program, costs: list[Linear], size: float, most: float) -> Linear:
        """The same in a program. No cost is more than `size` below its offset, and nothing
        with a value above `most` is of interest."""
        excess = [cost - offset for cost, offset in zip(costs, self.offsets.tolist(), strict=True)]
        if self.weights is not None:
            return total(term * w for w, term in zip(self.weights.tolist(), excess, strict=True))
        most = min(most, max(program.span(term)[1] for term in excess))
        largest = dot(program.add_columns(1, low=-1.0, high=max(most / size, 0) + 1), size)
        for term in excess:
            program.require(term - largest, high=0, unit=size / 1e3)
        return largest
