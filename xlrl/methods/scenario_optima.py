"""Each scenario's own optimum, and what a given design costs there."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from xlrl.basics.arrays import Flags
from xlrl.basics.problems import Problem
from xlrl.basics.watch import Watch
from xlrl.description.design import Design
from xlrl.lp.answer import Tolerance
from xlrl.methods.jobs import run_jobs
from xlrl.methods.scenario_models import Case
from xlrl.methods.study import Study
from xlrl.models.model import Model
from xlrl.models.plan import Plan
from xlrl.solving.idle_sites import used_sites
from xlrl.solving.infeasibility.smallest_change import explain
from xlrl.solving.outcomes import Outcome
from xlrl.solving.planner import Planner


@dataclass(frozen=True)
class Costed:
    """A design in one scenario. An infinite cost is infeasible if it has causes, else unknown."""

    design: Design | None = None
    cost: float = math.inf
    bound: float = -math.inf
    causes: Sequence[Problem] = ()
    floor: float = 0.0
    # The nodes that its flows pass.
    used: Flags | None = None

    @property
    def known(self) -> float | None:
        return self.cost if self.cost < math.inf else None

    @property
    def rounding(self) -> float:
        return Tolerance(floor=self.floor).around(self.cost) if self.cost < math.inf else 0.0


def _costed(
    model: Model, outcome: Outcome, design: Design | None, causes: Sequence[Problem]
) -> Costed:
    used = used_sites(model.description, outcome.plan) if outcome.plan else None
    return Costed(design, outcome.cost, outcome.bound, causes, outcome.floor, used)


def cost_in(case: Case, design: Design, tolerance: Tolerance, watch: Watch) -> Costed:
    model = case.model()
    return _priced(model, Planner(model.description), design, tolerance, watch)[0]


def _priced(
    model: Model, planner: Planner, design: Design, tolerance: Tolerance, watch: Watch
) -> tuple[Costed, Plan | None]:
    outcome = planner.price(design, tolerance, watch.silent())
    causes = explain(model, watch.within(2), design)[:1] if outcome.infeasible else []
    return _costed(model, outcome, design, causes), outcome.plan


def _solve(
    case: Case, base: Design | None, outages: bool, tolerance: Tolerance, watch: Watch
) -> tuple[Costed, Costed]:
    model = case.model(outages)
    planner, of_base, start = Planner(model.description), Costed(), None
    if base and (outages or all(change.column != "Status" for change in case.scenario.changes)):
        of_base, start = _priced(model, planner, base, tolerance, watch.part(0.3))
    elif base:
        # The base design is already built, so a site that the scenario shuts is an outage to it.
        of_base = cost_in(case, base, tolerance, watch.part(0.3))
    best = planner.optimize(tolerance, watch, [start] if start else [])
    causes = explain(model, watch.within(10)) if best.infeasible else []
    return _costed(model, best, best.plan.design if best.plan else None, causes), of_base


@dataclass(frozen=True)
class Row:
    """One scenario: its optimum, the base design in it, and the plan's design in it."""

    name: str
    probability: float
    best: Costed
    base: Costed
    chosen: Costed
    best_open: list[str] | None
    proven: bool

    @property
    def regret(self) -> float | None:
        return _regret(self.chosen, self.best)

    @property
    def base_regret(self) -> float | None:
        return _regret(self.base, self.best)


def _regret(design: Costed, best: Costed) -> float | None:
    if design.known is None or best.known is None:
        return None
    difference = design.cost - best.cost
    return difference if abs(difference) > best.rounding else 0.0


@dataclass(frozen=True)
class ScenarioOptima:
    rows: list[Row]
    # The optimum of the unchanged inputs.
    base: Costed
    figures: dict[str, float | None] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        scenarios = [
            {
                "name": row.name,
                "probability": row.probability,
                "best_cost": row.best.known,
                "best_open": row.best_open,
                "cost": row.chosen.known,
                "regret": row.regret,
                "proven": row.proven,
            }
            for row in self.rows
        ]
        return {"scenarios": scenarios, **self.figures}


def solve_each(
    study: Study,
    cases: Sequence[Case],
    base: Design | None,
    outages: bool,
    tolerance: Tolerance,
    watch: Watch,
) -> list[Row]:
    """Each scenario's optimum, started from the base design."""
    jobs = [
        (f"Scenario {case.name}", partial(_solve, case, base, outages, tolerance)) for case in cases
    ]
    found = run_jobs(jobs, study.pool, watch)
    rows = []
    for case, pair in zip(cases, found, strict=True):
        best, of_base = pair or (Costed(), Costed())
        rows.append(
            row_of(
                study,
                Row(case.name, case.scenario.probability, best, of_base, of_base, None, False),
            )
        )
    return rows


def row_of(study: Study, row: Row) -> Row:
    """The row with what follows from its optimum filled in."""
    best = row.best
    names = study.model.network.names_of(best.design.open) if best.design else None
    return replace(
        row,
        best_open=names,
        proven=bool(best.causes) or study.tolerance.above(best.floor).proves(best.cost, best.bound),
    )
