"""Each scenario's optimum, side by side."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from xlrl.basics.problems import Problem, warning
from xlrl.methods.scenario_models import Case, required_cases
from xlrl.methods.scenario_optima import Costed, Row, ScenarioOptima, solve_each
from xlrl.methods.solution import Solution, as_warnings
from xlrl.methods.study import Study
from xlrl.tables.parsing.names import listing


def scenarios(study: Study) -> Solution:
    cases = required_cases(study)
    base = study.cheapest(study.tight, share=min(2 / (len(cases) + 1), 0.5))
    solution = study.concluded(base)
    if base.plan is None and not base.infeasible:
        return solution
    design = base.plan.design if base.plan else None
    rows = solve_each(study, cases, design, outages=False, tolerance=study.tight, watch=study.watch)
    proven = all(row.proven for row in rows)
    return replace(
        solution,
        status="feasible" if base.plan and not proven else solution.status,
        problems=[*solution.problems, *remarks(study, cases, rows)],
        detail=ScenarioOptima(rows, Costed(design, base.cost, base.bound)),
    )


def remarks(study: Study, cases: Sequence[Case], rows: Sequence[Row]) -> Iterator[Problem]:
    """Where a figure is missing or unproven, and why."""
    for case, row in zip(cases, rows, strict=True):
        if row.proven and (row.base_regret or 0) < min(row.best.bound - row.best.cost, 0):
            message = (
                f"The base design is cheaper in {row.name} than that scenario's optimum, "
                "because it does not keep to the scenario's statuses or limits."
            )
            yield warning(message, *case.scenario.place)
        if row.best.causes:
            yield from as_warnings(f"Scenario {row.name} has no plan.", row.best.causes)
        else:
            yield from as_warnings(
                f"The base design cannot serve scenario {row.name}.", row.base.causes
            )
    if names := [row.name for row in rows if not row.proven]:
        yield study.unproven(f"The optimum is not proven in: {listing(names)}.")
