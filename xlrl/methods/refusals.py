"""The site economics that the two published heuristics have no place for."""

from collections.abc import Iterator

import numpy as np

from xlrl.basics.problems import Problem, error
from xlrl.models.model import Model


def beyond_heuristics(model: Model, method: str) -> Iterator[Problem]:
    inputs = model.network.inputs
    for sheet, column, rows, what in (
        ("Sizes", "Size", inputs["Sizes"].filled("Size"), "Sizes"),
        ("Nodes", "Min throughput", inputs["Nodes"]["Min throughput"] > 0, "a Min throughput"),
        ("Volumes", "Unserved cost", inputs["Volumes"].filled("Unserved cost"), "an Unserved cost"),
        ("Service", "Within", inputs["Service"].filled("Within"), "a service level"),
        ("Service", "Average", inputs["Service"].filled("Average"), "a service level"),
    ):
        if rows.any():
            message = f"{method} cannot weigh {what}. Use the method optimize, which can."
            yield error(message, *inputs[sheet].place(np.argmax(rows), column))
