"""One design for all scenarios: the smallest worst regret, or the lowest expected cost."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from xlrl.basics.arrays import Floats
from xlrl.basics.problems import Problem, error, raise_errors
from xlrl.description.design import Design
from xlrl.lp.answer import Tolerance
from xlrl.methods.jobs import run_jobs
from xlrl.methods.scenario_models import Case, required_cases
from xlrl.methods.scenario_optima import Costed, Row, ScenarioOptima, cost_in, row_of, solve_each
from xlrl.methods.scenarios import remarks
from xlrl.methods.solution import Solution, as_warnings
from xlrl.methods.study import Study
from xlrl.solving.criterion import Criterion
from xlrl.solving.formulation.formulation import Formulation
from xlrl.solving.idle_sites import leaner_designs
from xlrl.solving.infeasibility.smallest_change import explain, smallest_violation
from xlrl.solving.outcomes import Found, Outcome
from xlrl.solving.planner import Planner
from xlrl.solving.shared_design import best_shared_design

_DESIGN_COLUMNS = ("Max machines", "Machines available")
_MOST_STARTS = 8


def robust(study: Study) -> Solution:
    return _Hedge(study, "max_regret").solve()


def expected(study: Study) -> Solution:
    return _Hedge(study, "expected_cost").solve()


class _Hedge:
    """Solves each scenario on creation; `figure` names what is then minimized."""

    def __init__(self, study: Study, figure: str) -> None:
        self.study, self.figure, self.by_regret = study, figure, figure == "max_regret"
        self.cases = required_cases(study)
        raise_errors(problem for case in self.cases for problem in _design_changes(study, case))
        # Regret adds the gap of the optima to that of the search, so each gets half.
        self.tolerance = Tolerance(study.tight.relative / 2)
        self.base: Outcome = study.cheapest(self.tolerance, share=0.25)
        self.base_design = self.base.plan.design if self.base.plan else None
        watch = study.watch.part(0.5)
        self.rows = solve_each(study, self.cases, self.base_design, True, self.tolerance, watch)

    def solve(self) -> Solution:
        study, rows = self.study, self.rows
        if causes := [
            p for r in rows for p in as_warnings(f"Scenario {r.name} has no plan.", r.best.causes)
        ]:
            errors = [replace(cause, severity="error") for cause in causes]
            return replace(study.without_plan(True, errors), detail=self._optima(rows))
        if self.by_regret and any(row.best.known is None for row in rows):
            return self._base_instead()
        found = self._search()
        if found.infeasible:
            lead = "Each scenario has a plan, but no one design serves them all."
            cases = [case.description() for case in self.cases]
            leads = [f"In scenario {case.name}: " for case in self.cases]
            causes = smallest_violation(
                cases, leads, lambda soft: Formulation(cases, soft=soft), study.watch
            )
            return study.without_plan(True, [error(lead, *self.cases[0].scenario.place), *causes])
        if found.design is None or not (chosen := self._rows_with(found.design)):
            return self._base_instead()
        design, chosen = self._without_idle_sites(found.design, chosen)
        return self._with_plan(self._judged(chosen, found.bound), design)

    def _without_idle_sites(self, design: Design, rows: list[Row]) -> tuple[Design, list[Row]]:
        """A new site that no scenario uses goes, if that costs nothing."""
        used = np.any([row.chosen.used for row in rows if row.chosen.used is not None], axis=0)
        if not np.any(design.open & ~used & ~self.study.model.network.open_today):
            return design, rows
        every = [case.description().sites for case in self.cases]
        for leaner in list(leaner_designs(every, design, used))[-1:]:
            if costed := self._rows_with(leaner):
                return leaner, costed
        return design, rows

    def _criterion(self, rows: Sequence[Row]) -> Criterion:
        if self.by_regret:
            return Criterion(None, _costs(row.best for row in rows))
        return Criterion(np.array([row.probability for row in rows]), np.zeros(len(rows)))

    def _size(self) -> float:
        """The most that decisions can change the optimum of a scenario by."""
        known = [row.best for row in self.rows if row.best.known is not None]
        sizes = [max(best.cost - best.floor, 1e3 * best.rounding) for best in known]
        return max(sizes, default=0.0) or 1.0

    def _within(self, tolerance: Tolerance) -> Tolerance:
        """A share of what decisions can change: on average, or for regret at its largest."""
        if self.by_regret:
            rounding = max(row.best.rounding for row in self.rows)
            return Tolerance(tolerance.relative, tolerance.relative * self._size() + 2 * rounding)
        floors = np.array([row.best.floor for row in self.rows])
        return tolerance.above(self._criterion(self.rows).value(floors))

    def _search(self) -> Found:
        criterion, tolerance = self._criterion(self.rows), self._within(self.tolerance).times(0.9)
        of_base = criterion.value(_costs(row.base for row in self.rows))
        # No one design beats each scenario's own optimum, and the base design often matches them.
        least = criterion.value(np.array([row.best.bound for row in self.rows]))
        known = Found(
            self.base_design if of_base < math.inf else None, of_base, min(least, of_base)
        )
        if tolerance.proves(known.value, known.bound):
            return known
        dearest_first = sorted(self.rows, key=lambda row: -row.best.cost)
        designs = [self.base_design, *(row.best.design for row in dearest_first)]
        starts = list({design.key: design for design in designs if design}.values())[:_MOST_STARTS]
        watch = self.study.watch.during("Searching for one design for all scenarios").part(0.9)
        cases = [case.description for case in self.cases]
        return best_shared_design(cases, criterion, tolerance, self._size(), known, starts, watch)

    def _rows_with(self, design: Design) -> list[Row]:
        """The rows with this design's own best flows in each scenario; none if time ran out."""
        study, costed = self.study, [row.base for row in self.rows]
        if not (self.base_design and design.key == self.base_design.key):
            jobs = [
                (f"Costing scenario {c.name}", partial(cost_in, c, design, self.tolerance))
                for c in self.cases
            ]
            costed = [c or Costed() for c in run_jobs(jobs, study.pool, study.watch.overtime())]
        rows = []
        for row, chosen in zip(self.rows, costed, strict=True):
            if chosen.known is None:
                return []
            better = chosen.cost < row.best.cost - row.best.rounding
            best = (
                replace(chosen, bound=row.best.bound, floor=row.best.floor) if better else row.best
            )
            rows.append(row_of(study, replace(row, best=best, chosen=chosen)))
        return rows

    def _judged(self, rows: list[Row], bound: float) -> Solution:
        criterion, costs = self._criterion(rows), _costs(row.chosen for row in rows)
        value = at_most = scale = criterion.value(costs)
        if self.by_regret:
            # The optima are known only to their bounds, and the regret may be that much larger.
            at_most = float((costs - [row.best.bound for row in rows]).max())
            value = max(row.regret or 0.0 for row in rows)
            bound, scale = max(bound, 0.0), float(np.abs(criterion.offsets).max())
        gap = max(at_most - bound, 0.0) / (abs(scale) or 1.0)
        of_base = criterion.value(_costs(row.base for row in rows))
        figures = {
            self.figure: value,
            f"base_{self.figure}": of_base if of_base < math.inf else None,
        }
        return Solution(
            "optimal" if self._within(self.study.tolerance).proves(at_most, bound) else "feasible",
            self.study.model,
            bound=min(bound, value) if math.isfinite(bound) else None,
            gap=gap if math.isfinite(gap) else None,
            problems=list(remarks(self.study, self.cases, rows)),
            margin=max(at_most - bound, 0.0) if math.isfinite(gap) else None,
            detail=replace(self._optima(rows), figures=figures),
        )

    def _optima(self, rows: list[Row]) -> ScenarioOptima:
        return ScenarioOptima(
            rows, Costed(self.base_design, self.base.cost, self.base.bound), {self.figure: None}
        )

    def _with_plan(self, solution: Solution, design: Design) -> Solution:
        study, first = self.study, self.cases[0]
        watch = study.watch.overtime().during("Costing the design on the unchanged inputs")
        outcome = study.planner.price(design, self.tolerance, watch)
        if outcome.infeasible:
            lead = (
                "This design cannot carry the unchanged inputs, so its flows are shown for "
                f"{first.name}."
            )
            causes = as_warnings(lead, explain(study.model, watch, design)[:1])
            solution = replace(
                solution,
                model=first.model(),
                shown_scenario=first.name,
                problems=[*causes, *solution.problems],
            )
            outcome = Planner(solution.model.description).price(
                design, self.tolerance, study.watch.overtime()
            )
        return replace(solution, plan=outcome.plan) if outcome.plan else self._base_instead()

    def _base_instead(self) -> Solution:
        """What finished is kept, and is not passed off as the answer."""
        if self.base.plan is None:
            return self.study.without_plan(False)
        message = (
            "The search ended before one design for all scenarios was found. This is the "
            "cheapest plan found for the unchanged inputs."
        )
        problems = [self.study.unproven(message), *remarks(self.study, self.cases, self.rows)]
        return Solution(
            "feasible",
            self.study.model,
            self.base.plan,
            problems=problems,
            detail=self._optima(self.rows),
        )


def _costs(costed: Iterable[Costed]) -> Floats:
    return np.array([one.cost for one in costed])


def _design_changes(study: Study, case: Case) -> Iterator[Problem]:
    """One design serves all scenarios, so none of them may change what a design can be."""
    base, changes = study.model, case.scenario.changes
    suspects = [c for c in changes if c.sheet in ("Nodes", "Limits", "Settings")]
    if not suspects:
        return
    changed = case.model()
    statuses = (changed.network.statuses != base.network.statuses) & base.network.is_facility
    rules = [[(r.nodes.tolist(), r.low, r.high) for r in m.sites.rules] for m in (base, changed)]
    for change in suspects:
        if (
            change.column in _DESIGN_COLUMNS
            or change.sheet == "Limits"
            or (change.column == "Status" and statuses.any())
            or rules[0] != rules[1]
        ):
            message = (
                f"Scenario {case.name} changes {change.column}, and with it what a design may be. "
                "robust and expected choose one design for all scenarios; they can only take a "
                "Status of Closed, as an outage. Use the method scenarios, or remove this row."
            )
            yield error(message, *change.place)
