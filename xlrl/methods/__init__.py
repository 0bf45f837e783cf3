"""The methods. Each sees a model only through the interface that all models share."""

from collections.abc import Callable

from xlrl.methods import (
    alternatives,
    compromise,
    greenfield,
    icmp,
    lagrangian,
    optimize,
    pareto,
    roadmap,
    robust_and_expected,
    scenarios,
    sweep,
)
from xlrl.methods.solution import Solution
from xlrl.methods.study import Study

METHODS: dict[str, Callable[[Study], Solution]] = {
    "optimize": optimize.optimize,
    "evaluate": optimize.evaluate,
    "sweep": sweep.sweep,
    "alternatives": alternatives.alternatives,
    "roadmap": roadmap.roadmap,
    "greenfield": greenfield.greenfield,
    "scenarios": scenarios.scenarios,
    "robust": robust_and_expected.robust,
    "expected": robust_and_expected.expected,
    "pareto": pareto.pareto,
    "compromise": compromise.compromise,
    "icmp": icmp.icmp,
    "lagrangian": lagrangian.lagrangian,
}
