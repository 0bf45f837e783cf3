"""What a solver gives back."""

import math
from dataclasses import dataclass

from xlrl.basics.arrays import Floats


@dataclass(frozen=True)
class Answer:
    """The best values found, if any, and a bound that nothing can beat."""

    values: Floats | None = None
    objective: float = math.inf
    bound: float = -math.inf

    @property
    def infeasible(self) -> bool:
        return self.bound == math.inf


INFEASIBLE = Answer(bound=math.inf)


@dataclass(frozen=True)
class Tolerance:
    """A search may stop once it is this close to its bound, by either measure."""

    relative: float = 0.0
    absolute: float = 0.0

    def around(self, value: float) -> float:
        # Below a billionth, a difference is rounding.
        return max(max(self.relative, 1e-9) * abs(value), self.absolute, 1e-9)

    def proves(self, value: float, bound: float) -> bool:
        return math.isfinite(value) and bool(value - bound <= self.around(value) * (1 + 1e-6))
