"""All the result sheets of a run."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from xlrl.methods.compromise import Balance
from xlrl.methods.icmp import Matrices
from xlrl.methods.lagrangian import Bounds
from xlrl.methods.pareto import Front
from xlrl.methods.survey import Survey
from xlrl.report import frames, listings
from xlrl.report.chapter import Chapter
from xlrl.report.goals import compromise_chapter, pareto_chapter
from xlrl.report.heuristics import icmp_chapter, lagrangian_chapter
from xlrl.report.layout import Page
from xlrl.report.run import Run
from xlrl.report.scenarios import scenarios_chapter
from xlrl.report.summary import headline, summary_page, verdict

_CHAPTERS: dict[type, Callable[[Run, Any], Chapter]] = {
    Survey: scenarios_chapter,
    Front: pareto_chapter,
    Balance: compromise_chapter,
    Matrices: icmp_chapter,
    Bounds: lagrangian_chapter,
}


@dataclass(frozen=True)
class Report:
    words: list[str]
    tables: dict[str, pd.DataFrame]
    pages: list[Page]


def build_report(run: Run) -> Report:
    detail = run.solution.detail
    chapter = _CHAPTERS[type(detail)](run, detail) if detail else Chapter()
    sites, flows, costs = frames.sites(run), frames.flows(run), frames.costs(run)
    exhibits = run.model.exhibits(run.plan, run.rival)
    pages = [
        summary_page(run, costs, sites, chapter.sentences),
        *chapter.pages,
        listings.sites_page(run, sites),
        listings.costs_page(run, costs),
        *listings.exhibit_pages(run, exhibits),
        *listings.flows_pages(run, flows),
    ]
    if run.model.priorities:
        pages.append(listings.priorities_page(run))
    if run.problems:
        inputs = run.network.inputs
        sheets = [
            inputs.settings.name,
            *(o.sheet for t in inputs.tables.values() for o in t.origins.values()),
        ]
        subtitle = "None of these stopped the solve, but each may have affected its result."
        pages.append(listings.problems_page(run.problems, subtitle, sheets))
    tables = {"sites": sites, "flows": flows, "costs": costs, **chapter.tables}
    tables |= {exhibit.sheet.lower(): exhibit.frame for exhibit in exhibits}
    cost, proof = verdict(run)
    return Report([headline(run), cost, *chapter.sentences, proof], tables, pages)
