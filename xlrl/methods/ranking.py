"""Lexicographic solves as independent jobs, for pareto and compromise."""

import time
from collections.abc import Mapping, Sequence
from functools import partial

from xlrl.basics.arrays import Floats
from xlrl.basics.watch import Watch
from xlrl.lp.answer import Tolerance
from xlrl.methods.study import Study
from xlrl.models.model import Model
from xlrl.models.plan import Plan
from xlrl.solving.goals import Ranked, lexicographic
from xlrl.tables.inputs import Inputs

# A name for the progress line, the objectives in order, and limits on any of them.
Request = tuple[str, Sequence[str], Mapping[str, float]]


class Ranker:
    def __init__(self, study: Study, cheapest: Plan, names: Sequence[str]) -> None:
        self.study, self.cheapest, self.names = study, cheapest, names
        self.sizes = {name: cheapest.objectives[name] for name in names}
        self.seconds_each = study.solve_seconds * len(names)

    def run(
        self, requests: Sequence[Request], start: Ranked | None = None, share: float = 1.0
    ) -> list[Ranked | None]:
        study, began = self.study, time.monotonic()
        model = study.model
        common = (
            type(model),
            model.network.inputs,
            self.sizes,
            study.tight,
            start.values if start else self.cheapest,
        )
        jobs = [(name, partial(_rank, *common, order, limits)) for name, order, limits in requests]
        found = study.run_all(jobs, study.watch.part(share), self.seconds_each)
        self.seconds_each = max(self.seconds_each, (time.monotonic() - began) / max(len(jobs), 1))
        return found


def _rank(
    kind: type[Model],
    inputs: Inputs,
    sizes: Mapping[str, float],
    tolerance: Tolerance,
    start: Floats | Plan,
    order: Sequence[str],
    limits: Mapping[str, float],
    watch: Watch,
) -> Ranked | None:
    return lexicographic(kind(inputs), sizes, order, limits, tolerance, start, watch)
