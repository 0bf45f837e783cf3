"""One design for several scenarios."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from xlrl.basics.watch import Watch
from xlrl.description.description import Description
from xlrl.description.design import Design
from xlrl.lp.answer import Tolerance
from xlrl.solving.criterion import Criterion
from xlrl.solving.formulation.formulation import Formulation
from xlrl.solving.obvious_choices import ObviousChoices
from xlrl.solving.outcomes import Found
from xlrl.solving.paths.path_form import Paths, as_paths, fast_paths_allowed
from xlrl.solving.paths.search import search_paths
from xlrl.solving.planner import Planner

# Scenarios come as the means to make them, so that few are in memory at once.
Cases = Sequence[Callable[[], Description]]


def best_shared_design(
    cases: Cases,
    criterion: Criterion,
    tolerance: Tolerance,
    size: float,
    known: Found,
    starts: Sequence[Design],
    watch: Watch,
) -> Found:
    """`size` is the most that decisions can change a scenario's optimum by."""
    first = cases[0]()
    if reduced := _as_paths(first, cases, watch):
        allowed = [start for start in starts if first.sites.allows(start)]
        found = search_paths(first, reduced, criterion, tolerance, allowed, watch)
        known = found.improved_by(known)
    if known.infeasible or tolerance.proves(known.value, known.bound) or watch.expired():
        return known
    descriptions, unit = [first, *(case() for case in cases[1:])], math.inf
    # Regret is counted in a unit near its own size, which only a first answer tells.
    for attempt in range(4):
        if attempt and (watch.expired() or max(size, known.value) > unit / 100):
            break
        wanted = max(size, known.value)
        found, unit = _formulated(descriptions, criterion, tolerance, wanted, known, starts, watch)
        if criterion.weights is not None or found.design is None:
            return found.improved_by(known)
        suited = max(size, found.value) > unit / 100
        known = (found if suited else replace(found, bound=-math.inf)).improved_by(known)
    return known


def _formulated(
    cases: Sequence[Description],
    criterion: Criterion,
    tolerance: Tolerance,
    unit: float,
    known: Found,
    starts: Sequence[Design],
    watch: Watch,
) -> tuple[Found, float]:
    """Also gives the unit, which it guesses if that is infinite."""
    formulation = Formulation(cases)
    solver, true = formulation.solver, [formulation.objective("Cost", n) for n in range(len(cases))]
    costs = true
    if criterion.weights is None:
        plain = [solver.objective(cost, watch) for cost in true]
        if any(objective.floor == math.inf for objective in plain):
            return Found(bound=math.inf), unit
        unit = unit if unit < math.inf else max(objective.typical for objective in plain)
        costs = [solver.tame(objective, unit) for objective in plain]
    sum_ = criterion.objective(formulation.program, costs, unit, known.value)
    begin = [formulation.start(design) for design in filter(None, [known.design, *starts[:3]])]
    answer = solver.minimize(solver.objective(sum_, watch), watch, tolerance, begin)
    if answer.values is None:
        return Found(bound=answer.bound), unit
    design, value = formulation.read_design(answer.values), answer.objective
    found = np.array([cost.value(answer.values) for cost in true])
    if criterion.value(found) > value + tolerance.around(value) / 100:
        # Where a scenario is not the worst, its flows may be careless with costs that were capped.
        late = watch.overtime().silent()
        priced = [Planner(case).price(design, Tolerance(), late).cost for case in cases]
        value = criterion.value(np.minimum(found, priced))
    return Found(design, value, min(answer.bound, value)), unit


def _as_paths(first: Description, cases: Cases, watch: Watch) -> list[Paths]:
    """Of all the scenarios, or of none."""
    reduced: list[Paths] = []
    for case in cases if fast_paths_allowed(first) else ():
        paths = (
            None
            if watch.expired()
            else as_paths(ObviousChoices(case() if reduced else first), watch)
        )
        if paths is None or not paths.exact:
            return []
        reduced.append(paths.sharing(reduced[0]) if reduced else paths)
    return reduced
