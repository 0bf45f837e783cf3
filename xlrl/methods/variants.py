"""The cheapest plan of one network, under one restriction after another."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from xlrl.basics.problems import Problem
from xlrl.basics.watch import Watch
from xlrl.description.description import Description
from xlrl.description.sites import Restriction
from xlrl.lp.answer import Tolerance
from xlrl.methods.jobs import run_jobs
from xlrl.methods.shared import Shared
from xlrl.methods.solution import Detail, Solution
from xlrl.methods.study import Study
from xlrl.models.model import Model
from xlrl.models.plan import Plan
from xlrl.solving.outcomes import Outcome
from xlrl.solving.planner import Planner
from xlrl.tables.inputs import Place
from xlrl.tables.parsing.names import listing

# A question that ran out of its share of the time gets more, if the others left some.
_ROUNDS = 3


@dataclass(frozen=True)
class Variant:
    """An answer. Without a plan it is `proven` that there is none, or else time ran out."""

    plan: Plan | None
    open: list[str] | None
    # Against the method's own plan; 0 where only rounding tells them apart.
    extra_cost: float | None
    proven: bool

    def to_dict(self) -> dict[str, Any]:
        cost = self.plan.cost if self.plan else None
        return {"cost": cost, "open": self.open, "proven": self.proven}


class Variants:
    """Gives the study a planner without the siting rules that stand in the `waived` cells.

    Every plan that turns up serves all the questions that it is an answer to.
    """

    def __init__(self, study: Study, waived: frozenset[Place] = frozenset()) -> None:
        self.study, self._planner = study, Shared(study.model, partial(_planner, waived))
        study.planner = self._planner.get(study.watch)
        self.unrestricted = study.cheapest(study.tight, share=0.25)
        if self.unrestricted.plan is None and not self.unrestricted.infeasible:
            self.unrestricted = study.cheapest(study.tight)
        self._plans = list(filter(None, [self.unrestricted.plan, study.cost_today().start]))
        self._bounds: dict[str, float] = {}

    def ask(self, questions: Mapping[str, Restriction]) -> None:
        """In this order. Each question's name is for the progress line, and for `outcome`."""
        study = self.study
        for _ in range(_ROUNDS):
            left = {n: r for n, r in questions.items() if not self._proven(self.outcome(n, r))}
            jobs = [
                (name, partial(_search, self._planner, study.tight, self._plans, restriction))
                for name, restriction in left.items()
            ]
            found = run_jobs(jobs, study.pool, study.watch)
            for name, outcome in zip(left, found, strict=True):
                if outcome:
                    self._bounds[name] = max(self._bounds.get(name, -math.inf), outcome.bound)
                    _remember(self._plans, outcome.plan)

    def outcome(self, name: str = "", restriction: Restriction | None = None) -> Outcome:
        """All that is known so far."""
        sites = self.study.planner.description.sites.restricted(restriction or Restriction())
        plans = sorted(self._plans, key=lambda plan: plan.cost)
        allowed = (plan for plan in plans if sites.allows(plan.design))
        plan = best = next(allowed, None)
        if best:
            # Of plans that cost the same, the first that was found stays.
            tied = (p for p in self._plans if self._extra_cost(p, best) == 0)
            plan = next(p for p in tied if sites.allows(p.design))
        bound = max(self._bounds.get(name, -math.inf), self.unrestricted.bound)
        return Outcome(plan, min(bound, plan.cost if plan else math.inf), self.unrestricted.floor)

    def variant(self, outcome: Outcome, against: Plan) -> Variant:
        plan, proven = outcome.plan, self._proven(outcome)
        if plan is None:
            return Variant(None, None, None, proven)
        names = self.study.model.network.names_of(plan.design.open)
        return Variant(plan, names, self._extra_cost(plan, against), proven)

    def concluded(self, best: Outcome, detail: Detail, unproven: list[str]) -> Solution:
        solution, problems = self.study.concluded(best), list[Problem]()
        if unproven:
            problems.append(self.study.unproven(f"These are not proven: {listing(unproven)}."))
        status = "feasible" if unproven else solution.status
        return replace(solution, status=status, problems=problems, detail=detail)

    def _extra_cost(self, plan: Plan, against: Plan) -> float:
        extra = plan.cost - against.cost
        rounding = Tolerance(floor=self.unrestricted.floor).around(against.cost)
        return extra if abs(extra) > rounding else 0.0

    def _proven(self, outcome: Outcome) -> bool:
        return outcome.infeasible or outcome.proven(self.study.tolerance)


def without_rules(model: Model, waived: Collection[Place]) -> Description:
    rules = [rule for rule in model.sites.rules if rule.place not in waived]
    return replace(model.description, sites=model.sites.with_rules(rules))


def _planner(waived: frozenset[Place], model: Model, watch: Watch) -> Planner:
    return Planner(without_rules(model, waived))


def _search(
    planner: Shared[Planner],
    tolerance: Tolerance,
    known: list[Plan],
    restriction: Restriction,
    watch: Watch,
) -> Outcome:
    """In this process, `known` grows from one job to the next."""
    outcome = planner.get(watch).optimize(tolerance, watch, known, restriction)
    _remember(known, outcome.plan)
    return outcome


def _remember(known: list[Plan], plan: Plan | None) -> None:
    if plan and not any(p.cost <= plan.cost and p.design.key == plan.design.key for p in known):
        known.append(plan)
