"""What a solver gives back, and when that is good enough."""

import math
from dataclasses import dataclass, replace

from xlrl.basics.arrays import Floats

# Below these shares, of what can change and of the whole, a difference is rounding.
_FINEST, _ROUNDING = 1e-8, 1e-13


@dataclass(frozen=True)
class Answer:
    """The best values found, if any, and a bound that nothing can beat."""

    values: Floats | None = None
    objective: float = math.inf
    bound: float = -math.inf

    @property
    def infeasible(self) -> bool:
        return self.bound == math.inf

    def improved_by(self, other: "Answer") -> "Answer":
        """The better values and the better bound of two answers to one question."""
        best = other if other.objective < self.objective else self
        return Answer(
            best.values, best.objective, min(max(self.bound, other.bound), best.objective)
        )


INFEASIBLE = Answer(bound=math.inf)


@dataclass(frozen=True)
class Tolerance:
    """A search may stop once it is this close to its bound, by either measure.

    `relative` is a share of what lies above `floor`, the part of a value that nothing can avoid;
    or of the whole value, counted from `zero`, where revenue makes that the smaller.
    """

    relative: float = 0.0
    absolute: float = 0.0
    floor: float = 0.0
    zero: float = 0.0

    def above(self, floor: float) -> "Tolerance":
        return replace(self, floor=floor)

    def times(self, factor: float) -> "Tolerance":
        return replace(self, relative=self.relative * factor, absolute=self.absolute * factor)

    def around(self, value: float) -> float:
        rounding = _ROUNDING * max(abs(value), abs(self.floor))
        share = max(self.relative, _FINEST) * min(value - self.floor, abs(value - self.zero))
        return max(share, _FINEST / 1000 * (value - self.floor), self.absolute, rounding)

    def cutoff(self, value: float) -> float:
        """Whatever has a bound of this or more cannot improve on `value` by enough to matter."""
        return value - self.around(value) if math.isfinite(value) else value

    def proves(self, value: float, bound: float) -> bool:
        return math.isfinite(value) and bool(value - bound <= self.around(value) * (1 + 1e-3))
