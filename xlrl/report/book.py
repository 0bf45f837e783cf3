"""All the result sheets of a run."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from xlrl.methods.alternatives import Reversals
from xlrl.methods.compromise import Balance
from xlrl.methods.greenfield import NewSites
from xlrl.methods.icmp import Matrices
from xlrl.methods.lagrangian import Bounds
from xlrl.methods.pareto import Front
from xlrl.methods.roadmap import Roadmap
from xlrl.methods.scenario_optima import ScenarioOptima
from xlrl.methods.sweep import Curve
from xlrl.report.alternatives import alternatives_section
from xlrl.report.goals import compromise_section, pareto_section
from xlrl.report.greenfield import greenfield_section
from xlrl.report.heuristics import icmp_section, lagrangian_section
from xlrl.report.inputs import inputs_section
from xlrl.report.layout import Page
from xlrl.report.plan import plan_section
from xlrl.report.roadmap import roadmap_section
from xlrl.report.run import Run
from xlrl.report.scenarios import scenarios_section
from xlrl.report.section import Section
from xlrl.report.summary import summary_page
from xlrl.report.sweep import sweep_section
from xlrl.report.verdict import headline, verdict

_SECTIONS: dict[type, Callable[[Run, Any], Section]] = {
    Curve: sweep_section,
    Reversals: alternatives_section,
    Roadmap: roadmap_section,
    ScenarioOptima: scenarios_section,
    Front: pareto_section,
    Balance: compromise_section,
    Matrices: icmp_section,
    Bounds: lagrangian_section,
}


@dataclass(frozen=True)
class Report:
    words: list[str]
    tables: dict[str, pd.DataFrame]
    pages: list[Page]


def has_results(run: Run) -> bool:
    """A plan, or the places that greenfield gives instead of one."""
    return run.solution.status in ("optimal", "feasible")


def build_report(run: Run) -> Report:
    detail, inputs = run.solution.detail, inputs_section(run)
    if isinstance(detail, NewSites):
        section = greenfield_section(run, detail, inputs.sentences)
        return Report([*section.sentences], {**section.tables}, [*section.pages, *inputs.pages])
    section = _SECTIONS[type(detail)](run, detail) if detail else Section()
    plan = plan_section(run)
    sentences = [*plan.sentences, *section.sentences]
    summary = summary_page(
        run, plan.tables["costs"], plan.tables["sites"], sentences, inputs.sentences, section.proof
    )
    cost, proof = verdict(run, section.proof)
    return Report(
        [headline(run), cost, *sentences, proof],
        {**plan.tables, **section.tables, **inputs.tables},
        [summary, *section.pages, *plan.pages, *inputs.pages],
    )
