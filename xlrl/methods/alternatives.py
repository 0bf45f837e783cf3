"""What it costs to overrule the plan, site by site."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlrl.description.sites import Restriction
from xlrl.methods.solution import Solution
from xlrl.methods.study import Study
from xlrl.methods.variants import Variant, Variants
from xlrl.models.plan import Plan
from xlrl.network.network import Network


@dataclass(frozen=True)
class Reversals:
    """By the name of the site whose decision is reversed, the closest call first."""

    rows: dict[str, Variant]

    def to_dict(self) -> dict[str, Any]:
        return {"alternatives": [{"node": node} | row.to_dict() for node, row in self.rows.items()]}


def alternatives(study: Study) -> Solution:
    variants, network = Variants(study), study.model.network
    if (plan := variants.outcome().plan) is None:
        return study.concluded(variants.unrestricted)
    while True:
        questions = _reversed(network, plan)
        variants.ask(dict(questions.values()))
        # Where the first search stopped short, an alternative may be cheaper. Then it is the plan.
        if (best := variants.outcome()).plan is plan:
            break
        assert best.plan is not None
        plan = best.plan
    rows = {
        node: variants.variant(variants.outcome(*question), plan)
        for node, question in questions.items()
    }
    ordered = dict(sorted(rows.items(), key=lambda item: _closeness(item[1])))
    unproven = [node for node, row in ordered.items() if not row.proven]
    return variants.concluded(best, Reversals(ordered), unproven)


def _reversed(network: Network, plan: Plan) -> dict[str, tuple[str, Restriction]]:
    """The plan's own sites come first, since their stand-ins are the close calls among the rest."""
    free, names, opened = network.may_open & ~network.must_open, network.names, plan.design.open
    return {
        names[node]: (f"Without {names[node]}", Restriction(shut=(node,)))
        for node in np.flatnonzero(free & opened).tolist()
    } | {
        names[node]: (f"With {names[node]}", Restriction(opened=(node,)))
        for node in np.flatnonzero(free & ~opened).tolist()
    }


def _closeness(row: Variant) -> tuple[float, bool]:
    return math.inf if row.extra_cost is None else row.extra_cost, not row.proven
