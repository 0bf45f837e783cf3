"""Lexicographic solves as independent jobs, for pareto and compromise."""

from collections.abc import Mapping, Sequence
from functools import partial

from xlrl.basics.arrays import Floats
from xlrl.basics.watch import Watch
from xlrl.description.design import Design
from xlrl.lp.answer import Tolerance
from xlrl.methods.jobs import run_jobs
from xlrl.methods.shared import Shared
from xlrl.methods.study import Study
from xlrl.models.model import Model
from xlrl.models.plan import Plan
from xlrl.solving.formulation.goals import Goals, Ranked

# A name for the progress line, the objectives in order, and limits on any of them.
Request = tuple[str, Sequence[str], Mapping[str, float]]
# With so few, the first solves gain more from each other's plans than from a worker with none.
_FEW_ROUTES = 3000


class Ranker:
    def __init__(self, study: Study, cheapest: Plan, names: Sequence[str]) -> None:
        self.study, self.cheapest, self.names = study, cheapest, names
        self.goals = Shared(study.model, partial(_goals, names))

    def run(
        self, requests: Sequence[Request], start: Ranked | None = None, share: float = 1.0
    ) -> list[Ranked | None]:
        study = self.study
        common = self.goals, study.tight, start.values if start else self.cheapest.design
        jobs = [(name, partial(_rank, *common, order, limits)) for name, order, limits in requests]
        pool = study.pool if start or study.model.description.route_count > _FEW_ROUTES else None
        return run_jobs(jobs, pool, study.watch.part(share))


def _goals(names: Sequence[str], model: Model, watch: Watch) -> Goals:
    return Goals(model.description, names, watch)


def _rank(
    goals: Shared[Goals],
    tolerance: Tolerance,
    start: Floats | Design,
    order: Sequence[str],
    limits: Mapping[str, float],
    watch: Watch,
) -> Ranked | None:
    return goals.get(watch).lexicographic(order, limits, tolerance, start, watch)


def resolution(name: str, points: Sequence[Ranked]) -> float:
    """Two values of an objective that are this close are one."""
    values = [point.plan.objectives[name] for point in points]
    spans = (abs(v - point.floors.get(name, v)) for v, point in zip(values, points, strict=True))
    return 1e-7 * max(spans, default=0.0) + 1e-11 * max(map(abs, values), default=0.0)
