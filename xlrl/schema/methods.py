"""The methods, each with the question that it answers."""

METHODS = {
    "optimize": "The cheapest network, and what it saves against today's",
    "evaluate": "What today's sites cost, with the best flows",
    "scenarios": "The best network for each scenario, side by side",
    "robust": "The one network whose worst regret over the scenarios is smallest",
    "expected": "The one network that is cheapest on average over the scenarios",
    "pareto": "The trade-off between the first two objectives",
    "compromise": "One network that balances all the objectives by their weights",
    "icmp": "The incremental cost matrix heuristic, with its matrices",
    "lagrangian": "The Lagrangian heuristic, with its bounds",
}
HEURISTICS = ("icmp", "lagrangian")
