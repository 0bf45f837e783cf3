"""The methods. Each sees a model only through the interface that all models share."""

from collections.abc import Callable

from xlrl.methods import (
    alternatives,
    compromise,
    greenfield,
    hedging,
    icmp,
    lagrangian,
    optimize,
    pareto,
    roadmap,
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
    "robust": hedging.robust,
    "expected": hedging.expected,
    "pareto": pareto.pareto,
    "compromise": compromise.compromise,
    "icmp": icmp.icmp,
    "lagrangian": lagrangian.lagrangian,
}
