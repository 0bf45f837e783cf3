"""A formulation whose objectives can be optimized in turn, limited and weighed."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from xlrl.basics.arrays import Floats
from xlrl.basics.watch import Watch
from xlrl.description.description import Description
from xlrl.description.design import Design
from xlrl.lp.answer import Tolerance
from xlrl.lp.objective import Objective
from xlrl.lp.solver import HELD, Solved
from xlrl.models.plan import Plan
from xlrl.solving.formulation.formulation import Formulation
from xlrl.solving.idle_sites import without_idle_sites


@dataclass(frozen=True)
class Ranked:
    """A plan that is best on some objectives in turn, with the solver's values that gave it."""

    plan: Plan
    values: Floats
    proven: bool
    # On the first objective, in its own terms.
    bound: float
    # By objective: the best that it could be if nothing else counted, at most.
    floors: Mapping[str, float]


def sign(description: Description, objective: str) -> int:
    return -1 if description.network.schema.objective(objective).maximized else 1


class Goals:
    """Every objective is turned so that less is better."""

    def __init__(self, description: Description, names: Sequence[str], watch: Watch) -> None:
        self.description, self.formulation = description, Formulation([description], None, names)
        self.program, self.solver = self.formulation.program, self.formulation.solver
        self.signs = {name: sign(description, name) for name in names}
        self.objectives = {
            name: self.solver.objective(self.formulation.objective(name) * turn, watch)
            for name, turn in self.signs.items()
        }
        self._rows: dict[tuple[int, int], tuple[int, float]] = {}
        self._limits: list[tuple[Objective, float, int]] = []
        self._known: list[Floats] = []

    def hold(self, objective: Objective, value: float) -> None:
        """Until the end of the `holding` block. Rows of about one size are used again."""
        above = value - objective.floor
        size = above if above > 1e4 * objective.noise else objective.typical
        if (key := (id(objective), round(math.log10(size) / 2))) not in self._rows:
            sum_ = self.solver.tame(objective, size)
            self._rows[key] = self.program.require(sum_, unit=size / 1e3), sum_.constant
        row, constant = self._rows[key]
        limit = value + HELD * max(above, 0.0) + objective.noise
        self.program.limit_row(row, high=limit - constant)
        self._limits.append((objective, limit, row))

    def _within_limits(self, values: Floats) -> bool:
        """At the true costs. The rows have the dearest ones capped."""
        return all(
            objective.value(values)
            <= limit + 1e-6 * max(limit - objective.floor, objective.typical)
            for objective, limit, _ in self._limits
        )

    @contextmanager
    def holding(self) -> Iterator[None]:
        try:
            yield
        finally:
            while self._limits:
                self.program.limit_row(self._limits.pop()[2])

    def in_turn(
        self,
        objectives: Sequence[Objective],
        tolerance: Tolerance,
        starts: Sequence[Floats],
        watch: Watch,
    ) -> tuple[Solved, Floats | None, bool]:
        """Minimize each while holding those before it: the first answer, the last values, and
        whether all were proven."""
        answers: list[Solved] = []
        values, proven = None, True
        for objective in objectives:
            near, within = answers[-1].near if answers else None, tolerance.above(objective.floor)
            begin = starts if values is None else [values]
            answers.append(
                self.solver.minimize(objective, watch.silent(), within, begin, among=near)
            )
            proven &= answers[-1].proven
            if (found := answers[-1].values) is None or not self._within_limits(found):
                proven = False
                break
            values = found
            self.hold(objective, answers[-1].objective)
        return answers[0], values, proven

    def lexicographic(
        self,
        order: Sequence[str],
        limits: Mapping[str, float],
        tolerance: Tolerance,
        start: Floats | Design,
        watch: Watch,
    ) -> Ranked | None:
        """None if there is no plan within the limits, or none was found in time."""
        objectives = [self.objectives[name] for name in order]
        if watch.expired() or any(o.floor == math.inf for o in objectives):
            return None
        with self.holding():
            for name, value in limits.items():
                self.hold(self.objectives[name], self.signs[name] * value)
            known = [*self._known, *([] if isinstance(start, Design) else [start])]
            fitting = [v for v in known if all(o.value(v) <= most for o, most, _ in self._limits)]
            starts = (
                [self.formulation.start(start)] if isinstance(start, Design) and not fitting else []
            )
            first, values, proven = self.in_turn(objectives, tolerance, fitting or starts, watch)
        if values is None:
            return None
        self._known.append(values)
        return self.ranked(values, proven, first.bound * self.signs[order[0]])

    def ranked(self, values: Floats, proven: bool, bound: float) -> Ranked:
        plan = without_idle_sites(self.description, self.formulation.plan(values))
        floors = {name: o.floor * self.signs[name] for name, o in self.objectives.items()}
        return Ranked(plan, values, proven, bound, floors)
