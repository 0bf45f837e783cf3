"""A formulation whose objectives can be optimized in turn, limited and weighed."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xlrl.basics.arrays import Floats
from xlrl.basics.watch import Watch
from xlrl.lp.answer import Answer, Tolerance
from xlrl.lp.program import Expression
from xlrl.models.model import Model
from xlrl.models.plan import Plan
from xlrl.solving.flows import OutOfTime
from xlrl.solving.formulation import Formulation
from xlrl.solving.search import without_idle_sites

# An objective that is held may drift by this share. With split flows, any more would let the
# next objective gain noticeably at its expense.
HELD = 1e-9
# Objectives range from 0.6 to 10⁸. Each is scaled to about this, where the solver's absolute
# tolerances are far below HELD.
SCALE = 1e5


@dataclass(frozen=True)
class Ranked:
    """A plan that is best on some objectives in turn, with the solver's values that gave it."""

    plan: Plan
    values: Floats
    proven: bool
    # On the first objective, in its own terms.
    bound: float


class Goals:
    """Every objective is turned so that less is better. Raises OutOfTime as a Formulation does."""

    def __init__(self, model: Model, sizes: Mapping[str, float], watch: Watch) -> None:
        """`sizes` names the objectives, each with a typical value."""
        self.model, self.watch = model, watch
        self.formulation = Formulation([model], watch, objectives=sizes)
        self.program = self.formulation.program
        self.factors = {
            name: sign(model, name) * SCALE / (abs(size) or 1.0) for name, size in sizes.items()
        }
        self.scaled = {
            name: factor * self.formulation.objective(name) for name, factor in self.factors.items()
        }

    def no_worse_than(self, name: str, value: float) -> None:
        self.hold(self.scaled[name], self.factors[name] * value)

    def hold(self, expression: Expression, value: float) -> None:
        self.program.require(expression <= value + HELD * max(abs(value), SCALE / 100))

    def minimize(
        self, expression: Expression, tolerance: Tolerance, start: Floats | None
    ) -> Answer:
        return self.program.minimize(expression, self.watch.silent(), tolerance, start)

    def in_turn(
        self, expressions: Sequence[Expression], tolerance: Tolerance, start: Floats | None
    ) -> tuple[Answer, Floats | None, bool]:
        """Minimize each while holding those before it: the first answer, the last values, and
        whether all were proven."""
        answers: list[Answer] = []
        values = None
        for expression in expressions:
            answers.append(
                self.minimize(expression, tolerance, start if values is None else values)
            )
            if answers[-1].values is None:
                break
            values = answers[-1].values
            self.hold(expression, answers[-1].objective)
        near = Tolerance(tolerance.relative, 1e-7 * SCALE)
        return answers[0], values, all(near.proves(a.objective, a.bound) for a in answers)

    def plan(self, values: Floats) -> Plan:
        return without_idle_sites(self.model, self.formulation.plan(values))


def sign(model: Model, objective: str) -> int:
    return -1 if model.schema.objective(objective).maximized else 1


def lexicographic(
    model: Model,
    sizes: Mapping[str, float],
    order: Sequence[str],
    limits: Mapping[str, float],
    tolerance: Tolerance,
    start: Floats | Plan,
    watch: Watch,
) -> Ranked | None:
    """None if there is no plan within the limits, or none was found in time."""
    try:
        goals = Goals(model, sizes, watch)
    except OutOfTime:
        return None
    for name, value in limits.items():
        goals.no_worse_than(name, value)
    begin = goals.formulation.start(start.design) if isinstance(start, Plan) else start
    first, values, proven = goals.in_turn([goals.scaled[name] for name in order], tolerance, begin)
    if values is None:
        return None
    bound = first.bound / goals.factors[order[0]] if math.isfinite(first.bound) else math.nan
    return Ranked(goals.plan(values), values, proven, bound)
