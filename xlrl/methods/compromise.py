"""Fuzzy goal programming by weighted max-min (Ashayeri and Tuzkaya, 2011), with a second phase."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlrl.basics.problems import Problem, error, raise_errors
from xlrl.lp.program import Linear, dot, total
from xlrl.methods.lexicographic import Ranker, Request, resolution
from xlrl.methods.objectives import Goal, read_goals
from xlrl.methods.solution import Solution
from xlrl.methods.study import Study
from xlrl.models.model import Model
from xlrl.models.plan import Plan
from xlrl.solving.formulation.goals import Ranked, sign
from xlrl.tables.findings import Findings
from xlrl.tables.parsing.names import listing


@dataclass(frozen=True)
class Balance:
    """`payoff` has the objectives of the plan that is best on each goal."""

    goals: list[Goal]
    payoff: dict[str, dict[str, float]]
    memberships: dict[str, float]

    @property
    def level(self) -> float:
        """λ: the lowest membership for its weight."""
        return min(self.memberships[goal.name] / goal.weight for goal in self.goals if goal.weight)

    def to_dict(self) -> dict[str, Any]:
        weights = {goal.name: goal.weight for goal in self.goals}
        return {
            "lambda": self.level,
            "memberships": self.memberships,
            "weights": weights,
            "payoff": self.payoff,
        }


def compromise(study: Study) -> Solution:
    model, findings = study.model, Findings()
    typed = read_goals(model, findings, needed=2)
    raise_errors(findings.problems)
    study.problems += findings.problems
    cheapest = study.cheapest(study.tight, share=0.25)
    if cheapest.plan is None:
        return study.concluded(cheapest)
    names = [goal.name for goal in typed]
    ranker = Ranker(study, cheapest.plan, names)
    orders: list[Request] = [
        (f"Best {name}", [name, *(n for n in names if n != name)], {}) for name in names
    ]
    payoff = {
        name: row for name, row in zip(names, ranker.run(orders, share=0.6), strict=True) if row
    }
    known = [
        *(row.plan for row in payoff.values()),
        *([] if len(payoff) == len(names) else [cheapest.plan]),
    ]
    rows = list(payoff.values())
    goals = [_completed(model, goal, known, resolution(goal.name, rows)) for goal in typed]
    if causes := list(_out_of_reach(model, goals, payoff)):
        return study.without_plan(True, causes)
    acceptable = [row for row in payoff.values() if _is_acceptable(model, goals, row.plan)]
    start = max(acceptable, key=lambda row: _balance(goals, row.plan, payoff).level, default=None)
    found = _phases(ranker, goals, start)
    if found is None and not study.watch.expired():
        return study.without_plan(True, _in_conflict(model, typed))
    fallback = start.plan if start else cheapest.plan
    if found is None and not _is_acceptable(model, goals, fallback):
        return study.without_plan(False)
    plan = found.plan if found else fallback
    balance = _balance(goals, plan, payoff)
    bound = max(found.bound, balance.level) if found and math.isfinite(found.bound) else None
    gap = None if bound is None else (bound - balance.level) / (bound or 1.0)
    if (
        found
        and found.proven
        and gap is not None
        and gap * (bound or 1.0) <= max(10 * study.tolerance.relative, 1e-5)
        and len(payoff) == len(names)
        and all(row.proven for row in payoff.values())
    ):
        return Solution("optimal", model, plan, bound, gap, detail=balance)
    doubt = study.unproven("The payoff table and the compromise are not proven.")
    return Solution("feasible", model, plan, bound, gap, [doubt], balance)


def _completed(model: Model, goal: Goal, plans: Sequence[Plan], rounding: float) -> Goal:
    turn = sign(model.description, goal.name)
    ranked = sorted((plan.objectives[goal.name] for plan in plans), key=lambda value: turn * value)
    best = ranked[0] if math.isnan(goal.best) else goal.best
    worst = ranked[-1] if math.isnan(goal.worst) else goal.worst
    if turn * (worst - best) <= rounding:
        # A typed value beyond the derived one leaves no range: the objective is simply met.
        best = worst = worst if math.isnan(goal.best) else best
    return replace(goal, best=best, worst=worst, rounding=rounding)


def _membership(goal: Goal, value: float) -> float:
    if goal.best == goal.worst:
        return 1.0
    return min(max((value - goal.worst) / (goal.best - goal.worst), 0.0), 1.0)


def _balance(goals: list[Goal], plan: Plan, payoff: dict[str, Ranked]) -> Balance:
    memberships = {goal.name: _membership(goal, plan.objectives[goal.name]) for goal in goals}
    table = {
        name: {goal.name: row.plan.objectives[goal.name] for goal in goals}
        for name, row in payoff.items()
    }
    return Balance(goals, table, memberships)


def _falls_short(model: Model, goal: Goal, value: float) -> bool:
    return sign(model.description, goal.name) * (value - goal.worst) > goal.rounding / 100


def _is_acceptable(model: Model, goals: Sequence[Goal], plan: Plan) -> bool:
    return not any(_falls_short(model, goal, plan.objectives[goal.name]) for goal in goals)


def _phases(ranker: Ranker, goals: Sequence[Goal], start: Ranked | None) -> Ranked | None:
    """Maximize λ with weight · λ ≤ membership; then, holding λ, Σ weight · membership."""
    study = ranker.study
    watch = study.watch.during("Balancing the objectives")
    if watch.expired():
        return None
    problem = ranker.goals.get(watch)
    program, solver, weights = problem.program, problem.solver, np.array([g.weight for g in goals])
    level, memberships = (
        program.add_columns(1, high=1 / weights.max()),
        program.add_columns(len(goals)),
    )
    beyond_best: list[Linear] = []
    for goal, membership in zip(goals, memberships.tolist(), strict=True):
        turn, objective = problem.signs[goal.name], problem.objectives[goal.name]
        span, worst = turn * (goal.worst - goal.best), turn * goal.worst
        size = max(span, worst - objective.floor, 1e4 * objective.noise) or objective.typical
        value = solver.tame(objective, size)
        most = worst + goal.rounding / 100 + objective.noise
        program.require(value + dot([membership], span), high=most, unit=size / 1e3)
        program.require(dot(level, goal.weight) - dot([membership]), high=0)
        beyond_best.append((value - worst) * (1 / (span or size)))
    phases = [dot(level, -1.0), dot(memberships, -weights)]
    if study.model.network.inputs["Objectives"].filled("Best").any() or not weights.all():
        # A membership stops at 1, so a plan could still be improved at no loss.
        phases.append(total(beyond_best))
    # These are counted in memberships, so 1 is the size of what can change.
    objectives = [
        replace(found, floor=found.floor - 1, typical=1.0)
        for found in (solver.objective(phase, watch) for phase in phases)
    ]
    starts = []
    if start:
        reached = np.array([_membership(g, start.plan.objectives[g.name]) for g in goals])
        lowest = (reached[weights > 0] / weights[weights > 0]).min()
        starts.append(np.concatenate([start.values, [lowest], reached]))
    first, values, proven = problem.in_turn(objectives, study.tight, starts, watch)
    return None if values is None else problem.ranked(values, proven, -first.bound)


def _out_of_reach(
    model: Model, goals: Sequence[Goal], payoff: dict[str, Ranked]
) -> Iterator[Problem]:
    table = model.network.inputs["Objectives"]
    for row, goal in enumerate(goals):
        best = payoff.get(goal.name)
        if (
            best
            and best.proven
            and _falls_short(model, goal, value := best.plan.objectives[goal.name])
        ):
            message = (
                f"No plan has {goal.name} as good as its Worst of {goal.worst:,.10g}. "
                f"The best possible is {value:,.10g}. Relax it, or leave it blank."
            )
            yield error(message, *table.place(row, "Worst"))


def _in_conflict(model: Model, typed: Sequence[Goal]) -> list[Problem]:
    table = model.network.inputs["Objectives"]
    rows = [row for row, goal in enumerate(typed) if not math.isnan(goal.worst)] or [0]
    others = (
        ", while the others are no worse than in the payoff table" if len(rows) < len(typed) else ""
    )
    limits = listing(f"{typed[row].name} at {typed[row].worst:,.10g}" for row in rows)
    message = f"No one plan meets the Worst values together: {limits}{others}. Relax one of them."
    return [error(message, *table.place(row, "Worst")) for row in rows]
