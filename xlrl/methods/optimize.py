"""The cheapest design, and the cost of today's."""

from xlrl.basics.problems import InputError, error, warning
from xlrl.methods.study import Solution, Study
from xlrl.solving.diagnosis import explain

# With so few, closing the last of the gap takes a fast path no time that anyone would notice.
_FEW_ROUTES = 3000


def optimize(study: Study) -> Solution:
    paths = study.planner.paths
    is_quick = paths is not None and sum(block.extra.size for block in paths.blocks) < _FEW_ROUTES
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
    outcome = study.planner.price(design, study.tight, watch)
    study.today = outcome.plan
    if outcome.infeasible:
        return study.without_plan(True, explain(model, watch, design))
    for rule in (rule for rule in model.rules if not rule.holds(design.open)):
        message = f"{rule.label} is not met by today's sites. They are costed all the same."
        study.problems.append(warning(message, *rule.place))
    return study.concluded(outcome)
