"""The methods. Each sees a model only through the interface that all models share."""

from collections.abc import Callable

from xlrl.methods import compromise, hedging, icmp, lagrangian, optimize, pareto, scenarios
from xlrl.methods.solution import Solution
from xlrl.methods.study import Study

METHODS: dict[str, Callable[[Study], Solution]] = {
    "optimize": optimize.optimize,
    "evaluate": optimize.evaluate,
    "scenarios": scenarios.scenarios,
    "robust": hedging.robust,
    "expected": hedging.expected,
    "pareto": pareto.pareto,
    "compromise": compromise.compromise,
    "icmp": icmp.icmp,
    "lagrangian": lagrangian.lagrangian,
}
