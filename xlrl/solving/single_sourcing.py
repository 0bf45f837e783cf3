"""Single sourcing under capacities. Split flows bound each design, and few designs survive that."""

import math

from xlrl.basics.watch import Watch
from xlrl.lp.answer import Tolerance
from xlrl.models.model import Model
from xlrl.models.plan import Design
from xlrl.solving import benders
from xlrl.solving.aim import Aim, Outcome
from xlrl.solving.folding import Folding
from xlrl.solving.formulation import formulated
from xlrl.solving.location.problem import locate
from xlrl.solving.location.search import search
from xlrl.solving.paths import Paths, reduce

# One design is worth assigning for this many needs. Beyond that, the whole formulation is quicker.
_NEEDS_PER_DESIGN = 7


class _TooManyDesigns(Exception):
    pass


def search_single(folding: Folding, tolerance: Tolerance, watch: Watch) -> Outcome:
    """What is not proven here is left to the formulation."""
    model = folding.model
    if (paths := reduce(folding, relax=True)) is None:
        return Outcome()
    if (location := locate(model, [paths], Aim())) is None:
        return _best_split_design(model, paths, tolerance, watch)
    if folding.options or not location.exact:
        return Outcome()
    split = search(location, [paths], Aim(), tolerance, [], watch.silent().part(0.4))
    if split.design is None:
        return Outcome(bound=split.bound)
    best, floor = Outcome(), math.inf
    tries = max(sum(len(block.volume) for block in paths.blocks) // _NEEDS_PER_DESIGN, 3)

    def assign(design: Design, split_cost: float, to_beat: float) -> float:
        nonlocal best, floor, tries
        if (tries := tries - 1) < 0:
            raise _TooManyDesigns
        below = to_beat - tolerance.around(to_beat) if math.isfinite(to_beat) else None
        outcome = formulated(model, tolerance, watch.silent().part(0.5), design, below=below)
        floor = min(
            floor,
            max(split_cost, outcome.bound),
            math.inf if below is None else max(split_cost, below),
        )
        best = min(best, outcome, key=lambda found: found.cost)
        watch.report(best.cost, split.bound)
        return outcome.cost

    try:
        tree = search(location, [paths], Aim(), tolerance, [split.design], watch, assign)
    except _TooManyDesigns:
        return Outcome(best.plan, split.bound)
    return Outcome(best.plan, max(split.bound, min(tree.bound, floor)))


def _best_split_design(model: Model, paths: Paths, tolerance: Tolerance, watch: Watch) -> Outcome:
    """For routes through two facilities: the design that is best with split flows, assigned."""
    half = Tolerance(tolerance.relative / 2, tolerance.absolute / 2)
    split = benders.search(model, [paths], Aim(), half, [], watch.silent().part(0.3))
    if split.design is None:
        return Outcome(bound=split.bound)
    return Outcome(formulated(model, half, watch.silent(), split.design).plan, split.bound)
