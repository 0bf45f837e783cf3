"""The cheapest design, and the cost of today's."""

from xlrl.basics.problems import InputError, error, warning
from xlrl.methods.solution import Solution
from xlrl.methods.study import Study
from xlrl.methods.today import cost_today

# With so few, closing the last of the gap takes a fast path no time that anyone would notice.
_FEW_ROUTES = 3000


def optimize(study: Study) -> Solution:
    paths = study.planner.paths
    is_quick = (
        paths and paths.exact and sum(block.extra.size for block in paths.blocks) < _FEW_ROUTES
    )
    return study.concluded(study.cheapest(study.tight if is_quick else study.tolerance))


def evaluate(study: Study) -> Solution:
    """Exactly today's sites. They are a fact, so they are costed even if they break a limit."""
    model, design = study.model, study.model.today()
    if not design.open.any():
        message = "No site is open today. Set the Status of today's sites to Existing or Open."
        raise InputError(
            [error(message, *model.network.place(model.network.facilities[0], "Status"))]
        )
    watch = study.watch.during("Costing today's network")
    today = study.today = cost_today(model, study.planner, study.tight, watch)
    if today.outcome.infeasible:
        return study.without_plan(True, today.causes)
    study.problems += today.remarks
    for rule in (rule for rule in model.sites.rules if not rule.holds(design.open)):
        message = f"{rule.label} is not met by today's sites. They are costed all the same."
        study.problems.append(warning(message, *rule.place))
    return study.concluded(today.outcome)
