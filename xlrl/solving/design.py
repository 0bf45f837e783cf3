"""The part of a formulation that is decided once, whatever the scenario."""

import math
from collections.abc import Sequence

import numpy as np

from xlrl.basics.arrays import Floats
from xlrl.basics.problems import Problem, error
from xlrl.lp.program import Expression, Limit, Program, dot, total
from xlrl.models.model import DesignVariables, Model
from xlrl.models.plan import Design
from xlrl.network.siting import SitingRule


def add_design(program: Program, cases: Sequence[Model], given: Design | None) -> DesignVariables:
    """Open or shut, within the statuses and siting rules; or else exactly as `given`."""
    model, network = cases[0], cases[0].network
    low, high = (given.open, given.open) if given else (network.must_open, network.may_open)
    design = DesignVariables(
        {
            node: program.variable(int(low[node]), int(high[node]), integer=True)
            for node in network.facilities.tolist()
        }
    )
    for rule in () if given else model.rules:
        count = total(design.open[node] for node in rule.nodes)
        if rule.low > 0:
            program.limit(rule.low - count, _limit(rule, -1))
        if rule.high < math.inf:
            program.limit(count - rule.high, _limit(rule, +1))
    model.add_design(program, design, cases, given)
    return design


def _limit(rule: SitingRule, direction: int) -> Limit:
    def explain(excess: float) -> Problem:
        said = (
            f"allows at most {rule.high:g}" if direction > 0 else f"asks for at least {rule.low:g}"
        )
        needed = (rule.high if direction > 0 else rule.low) + direction * round(excess)
        return error(f"{rule.label} {said} open. A plan exists with {needed:g}.", *rule.place)

    return Limit("siting", explain)


def design_cost(program: Program, design: DesignVariables, model: Model) -> Expression:
    """Opening costs + Σ closing cost · (1 − open) over today's sites."""
    closing = model.closing_costs()[list(design.open)]
    return (
        model.opening_cost(program, design)
        + float(closing.sum())
        - dot(design.open.values(), closing)
    )


def read_design(design: DesignVariables, values: Floats, nodes: int) -> Design:
    opened = np.zeros(nodes, dtype=bool)
    opened[list(design.open)] = values[Program.numbers(design.open.values())] > 0.5
    machines = {
        node: count
        for node, choices in design.machines.items()
        for count, number in zip(choices, Program.numbers(choices.values()), strict=True)
        if values[number] > 0.5
    }
    return Design(opened, machines)


def design_start(design: DesignVariables, start: Design, size: int) -> Floats:
    """Values for a solver to complete: the design's are set, all others are NaN."""
    values = np.full(size, np.nan)
    values[Program.numbers(design.open.values())] = start.open[list(design.open)]
    for node, choices in design.machines.items():
        if start.machines.get(node) in choices:
            values[Program.numbers(choices.values())] = [n == start.machines[node] for n in choices]
    return values
