"""The Objectives sheet, as pareto and compromise use it."""

import math
from dataclasses import dataclass

import numpy as np

from xlrl.basics.problems import error, warning
from xlrl.models.model import Model
from xlrl.network.ahp import OBJECTIVES
from xlrl.solving.formulation.goals import sign
from xlrl.tables.findings import Findings
from xlrl.tables.parsing.names import listing

_NEEDS = {
    "Emissions": "emission factors on Transport, Distances or Nodes",
    "Distance": "lanes to the customers",
    "Tardiness": "the setting Promised time",
    "Preference": "a Preference for the repair centers, or Comparisons of them",
    "Utilization": "a Capacity for every repair center",
}


@dataclass(frozen=True)
class Goal:
    """A row of Objectives. The weights add up to 1; a blank `best` or `worst` is NaN."""

    name: str
    weight: float
    best: float
    worst: float
    # Two of its values that are this close are one.
    rounding: float = 0.0


def read_goals(model: Model, findings: Findings, needed: int = 0) -> list[Goal]:
    table = model.network.inputs["Objectives"]
    names = list(table["Objective"])
    if len(names) < needed:
        message = (
            f"This method needs at least {needed} rows on Objectives. "
            f"The data defines {listing(model.objectives)}."
        )
        findings.add(error(message, table.name, "A2"))
    for row, name in enumerate(names):
        if name not in model.objectives:
            message = (
                f"The objective {name} needs {_NEEDS.get(name, 'volumes')}. "
                "Add that, or delete this row."
            )
            findings.add(error(message, *table.place(row, "Objective")))
        if sign(model.description, name) * (table["Best"][row] - table["Worst"][row]) > 0:
            better = "More" if sign(model.description, name) < 0 else "Less"
            message = f"Best is worse than Worst. {better} {name} is better, so swap them."
            findings.add(error(message, *table.place(row, "Best")))
    weights = _weights(model, findings) if names else []
    rows = zip(names, weights, table["Best"].tolist(), table["Worst"].tolist(), strict=True)
    return [Goal(*row) for row in rows]


def _weights(model: Model, findings: Findings) -> list[float]:
    table, derived = model.network.inputs["Objectives"], model.priorities.get(OBJECTIVES)
    typed, weights = table.filled("Weight"), table["Weight"]
    remedy = "Give every objective a Weight, or none."
    if typed.any() and derived:
        message = (
            "The typed weights win over those derived from Comparisons. Clear them to use those."
        )
        findings.add(warning(message, *table.place(np.argmax(typed), "Weight")))
    elif derived:
        weights = np.array([derived.weights.get(name, math.nan) for name in table["Objective"]])
        remedy = f"Compare it with the others in the group {OBJECTIVES} on Comparisons."
    elif not typed.any():
        weights = np.ones(len(table))
    for row in np.flatnonzero(np.isnan(weights)):
        message = f"{table['Objective'][row]} has no weight. {remedy}"
        findings.add(error(message, *table.place(row, "Weight")))
    if weights.sum() == 0:
        findings.add(error("The weights are all 0. Raise at least one.", *table.place(0, "Weight")))
    return [float(weight) for weight in weights / (weights.sum() or 1.0)]
