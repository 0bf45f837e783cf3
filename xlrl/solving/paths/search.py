"""The best design for paths: by branch and bound through one facility, by Benders through two."""

from collections.abc import Sequence
from dataclasses import replace

from xlrl.basics.watch import Watch
from xlrl.description.description import Description
from xlrl.description.design import Design
from xlrl.lp.answer import Tolerance
from xlrl.solving.criterion import Criterion
from xlrl.solving.outcomes import Found
from xlrl.solving.paths.benders import Benders
from xlrl.solving.paths.incumbent import Incumbent, Refiner
from xlrl.solving.paths.location.branching import Branching
from xlrl.solving.paths.location.experience import Experience
from xlrl.solving.paths.location.problem import locate
from xlrl.solving.paths.path_form import Paths


def search_paths(
    description: Description,
    cases: Sequence[Paths],
    criterion: Criterion,
    tolerance: Tolerance,
    starts: Sequence[Design],
    watch: Watch,
    refine: Refiner | None = None,
    experience: Experience | None = None,
) -> Found:
    """Among the designs that the description's sites allow. It may stop short of a proof."""
    incumbent = Incumbent(cases, criterion, watch, refine)
    search: Benders | Branching
    if location := locate(description.sites, cases, criterion):
        if not location.exact:
            return Found()
        for start in starts:
            incumbent.consider(start.open)
        search = Branching(
            location, criterion, incumbent, tolerance, watch, experience or Experience()
        )
        search.run()
    elif any(case.savings for case in cases):
        return Found()
    else:
        search = Benders(description, incumbent, tolerance, watch)
        search.run(starts)
    return replace(incumbent.best, bound=min(search.bound, incumbent.value))
