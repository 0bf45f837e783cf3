"""A run as the object that --json prints."""

from xlrl.basics.json_answers import Answer, answer
from xlrl.report.inputs import inputs_json
from xlrl.report.run import Run


def as_json(run: Run) -> Answer:
    solution, network, plan = run.solution, run.network, run.solution.plan
    found = answer(solution.status, run.problems, **inputs_json(run))
    if plan:
        unchanged = solution.shown_scenario is None
        found |= {
            "total_cost": plan.cost if unchanged else None,
            "costs": plan.costs if unchanged else None,
            "open": network.names_of(plan.design.open),
            "objectives": plan.objectives if unchanged else None,
            "bound": solution.bound,
            "gap": solution.gap,
            "currency": run.currency or None,
        }
        if plan.design.machines:
            found["machines"] = {
                network.names[n]: count for n, count in plan.design.machines.items()
            }
    if network.open_today.any():
        found["baseline_cost"] = run.today.cost if run.today else None
    return found | (solution.detail.to_dict() if solution.detail else {})
