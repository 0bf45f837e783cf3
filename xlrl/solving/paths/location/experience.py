"""What earlier questions about the same paths have taught. None of it depends on their rules."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from xlrl.basics.arrays import Floats
from xlrl.solving.paths.location.problem import Location
from xlrl.solving.paths.location.relaxation import Relaxation

_MOST_KEPT = 50


@dataclass(frozen=True)
class _Lesson:
    """The bound `base` + `values` @ design, in which the rows' multipliers have no part."""

    of_needs: Floats
    # By the row's coefficients, since each question has rows of its own.
    of_rows: dict[bytes, float]
    base: float
    values: Floats


class Experience:
    def __init__(self) -> None:
        self._lessons: deque[_Lesson] = deque(maxlen=_MOST_KEPT)
        # What each design that was priced costs at least.
        self.bounds: dict[bytes, float] = {}

    def learn(self, problem: Location, multipliers: Floats, weights: Floats) -> None:
        everywhere = np.ones(len(problem.nodes), dtype=bool)
        relaxation = Relaxation(problem, ~everywhere, everywhere)
        of_needs, rents = np.split(multipliers, [relaxation.rows.start])
        relaxed = relaxation.solve(np.append(of_needs, np.zeros(len(rents))), weights)
        of_rows = {row.tobytes(): rent for row, rent in zip(problem.rows, rents, strict=True)}
        self._lessons.append(_Lesson(of_needs, of_rows, relaxed.base, relaxed.values))

    def best_start(self, problem: Location) -> Floats | None:
        """The multipliers that bound this problem best. Any would be sound."""
        if not self._lessons:
            return None
        keys = [row.tobytes() for row in problem.rows]
        rents = np.array([[one.of_rows.get(key, 0.0) for key in keys] for one in self._lessons])
        values = np.array([one.values for one in self._lessons]) - rents @ problem.rows
        opened = (values < 0) & problem.may_open | problem.must_open
        bounds = [one.base for one in self._lessons] + rents @ problem.needed
        best = int(np.argmax(bounds + (values * opened).sum(axis=1)))
        return np.append(self._lessons[best].of_needs, rents[best])
