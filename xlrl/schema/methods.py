"""The methods, each with the question that it answers."""

METHODS = {
    "optimize": "Which network is cheapest?",
    "evaluate": "What does today's network cost?",
    "sweep": "How many sites should we have?",
    "alternatives": "What would it cost to decide a site the other way?",
    "roadmap": "When should we open, resize and close?",
    "greenfield": "Where would new sites go, if they could be anywhere?",
    "scenarios": "Which network is best in each scenario?",
    "robust": "Which network would we regret least, whatever comes?",
    "expected": "Which network is cheapest on average over the scenarios?",
    "pareto": "What is the trade-off between two objectives?",
    "compromise": "Which network best balances all our objectives?",
    "icmp": "What does the incremental cost matrix heuristic find?",
    "lagrangian": "What does the Lagrangian heuristic find?",
}
HEURISTICS = ("icmp", "lagrangian")
