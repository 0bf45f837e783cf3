"""A run as the object that --json prints."""

from xlrl.basics.arrays import Flags, Floats
from xlrl.basics.json_answers import Answer, answer
from xlrl.report.inputs import inputs_json
from xlrl.report.run import Run
from xlrl.report.savings import savings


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
        if run.model.sites.sized:
            sizes = plan.design.sizes.items()
            found["sizes"] = {network.names[n]: size for n, size in sizes if isinstance(size, str)}
        found |= savings(run) | _customers(run)
    # greenfield costs nothing, so a null would wrongly say that today has no plan.
    if network.open_today.any() and run.method != "greenfield":
        found["baseline_cost"] = run.today.cost if run.today else None
        found["baseline_costs"] = run.today.costs if run.today else None
    return found | (solution.detail.to_dict() if solution.detail else {})


def _customers(run: Run) -> Answer:
    if run.solution.shown_scenario:
        return {"cost_to_serve": None, "unallocated_cost": None}
    service = run.service

    def by_name(amounts: Floats, nodes: Flags) -> dict[str, float]:
        return dict(zip(run.network.names[nodes], amounts[nodes].tolist(), strict=True))

    return {
        "cost_to_serve": by_name(service.cost, run.model.customers),
        "unallocated_cost": service.unallocated,
        "unserved": by_name(service.unserved, service.unserved > 0),
    }
