"""The cheapest network for each number of sites."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from xlrl.basics.arrays import Ints
from xlrl.basics.problems import InputError, Problem, error, warning
from xlrl.description.sites import Restriction
from xlrl.methods.solution import Solution
from xlrl.methods.study import Study
from xlrl.methods.variants import Variant, Variants, without_rules
from xlrl.models.model import Model
from xlrl.models.plan import Plan
from xlrl.network.siting import SitingRule, read_limits
from xlrl.solving.infeasibility.plain_causes import plain_causes
from xlrl.solving.infeasibility.smallest_change import explain
from xlrl.solving.outcomes import Outcome
from xlrl.tables.findings import Findings

_BEYOND_CHEAPEST = 20


@dataclass(frozen=True)
class Curve:
    """By the number of open sites among the `counted`. The plan has `chosen` of them."""

    counted: Ints
    rows: dict[int, Variant]
    chosen: int
    # A plan with a number that was not asked for, if that is cheaper still.
    beyond: Plan | None

    def to_dict(self) -> dict[str, Any]:
        return {"counts": [{"count": count} | row.to_dict() for count, row in self.rows.items()]}


def _counted(model: Model) -> Ints:
    network, kind = model.network, model.settings["Sweep type"]
    if not len(nodes := np.flatnonzero(network.types == kind) if kind else network.facilities):
        message = f"No node has the type {kind}. Choose another Sweep type, or clear it."
        raise InputError([error(message, *model.settings.place("Sweep type"))])
    return nodes


def _giving_way(model: Model) -> list[SitingRule]:
    """The rows of Limits that count the same sites."""
    counted = _counted(model)
    return [r for r in read_limits(model.network, Findings()) if np.array_equal(r.nodes, counted)]


def sweep_obstacles(model: Model) -> list[Problem]:
    """Plain reasons why no number of sites has a plan."""
    description = without_rules(model, {rule.place for rule in _giving_way(model)})
    return plain_causes(description, None)


def sweep(study: Study) -> Solution:
    model, counted, limits = study.model, _counted(study.model), _giving_way(study.model)
    variants = Variants(study, frozenset(rule.place for rule in limits))
    if (cheapest := variants.unrestricted.plan) is None:
        infeasible, watch = variants.unrestricted.infeasible, study.watch
        causes = explain(model, watch, variant=study.planner.description) if infeasible else []
        return study.without_plan(infeasible, causes)
    middle, place = int(cheapest.design.open[counted].sum()), model.settings.place("Sweep to")
    last = min(round(model.settings["Sweep to"] or middle + _BEYOND_CHEAPEST), len(counted))
    questions = {
        n: (site_count(n), Restriction(count=SitingRule(counted, n, n, "The sweep", place)))
        for n in range(1, last + 1)
    }
    # Those that matter most come first, and each follows a neighbour.
    order = sorted(questions, key=lambda n: (abs(n - middle) > 1, n < middle, abs(n - middle)))
    variants.ask(dict(questions[n] for n in order))
    outcomes = {n: variants.outcome(*question) for n, question in questions.items()}
    best, bound = variants.outcome().plan, min(outcome.bound for outcome in outcomes.values())
    assert best is not None
    rows = {n: variants.variant(outcome, best) for n, outcome in outcomes.items()}
    costed = {n: row.extra_cost for n, row in rows.items() if row.extra_cost is not None}
    if not costed:
        message = (
            f"No plan has between 1 and {last} of these sites open. The cheapest network has "
            f"{middle}. Raise Sweep to, or check each Status and the Limits."
        )
        return study.without_plan(all(r.proven for r in rows.values()), [error(message, *place)])
    chosen = min(costed, key=lambda n: (costed[n], abs(n - middle)))
    plan = outcomes[chosen].plan
    assert plan is not None
    for rule in (rule for rule in limits if not rule.holds(plan.design.open)):
        message = f"{rule.label} gives way in a sweep, and this plan does not keep to it."
        study.problems.append(warning(message, *rule.place))
    rows = {n: variants.variant(outcome, plan) for n, outcome in outcomes.items()}
    return variants.concluded(
        Outcome(plan, bound, variants.unrestricted.floor),
        Curve(counted, rows, chosen, best if costed[chosen] else None),
        [site_count(n) for n, row in rows.items() if not row.proven],
    )


def site_count(count: int) -> str:
    return "1 site" if count == 1 else f"{count} sites"
