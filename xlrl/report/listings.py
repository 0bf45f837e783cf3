"""The sheets that are plain tables: sites, flows, costs, a model's own, and problems."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from xlrl.cells import SHEET_ROWS
from xlrl.models.plan import Exhibit
from xlrl.network.ahp import CONSISTENT, preferences
from xlrl.problems import Problem
from xlrl.report import frames
from xlrl.report.layout import Link, Look, Page, Tint
from xlrl.report.run import Run
from xlrl.report.stack import Stack, number_format

PROBLEMS = "Result Problems"
FLOWS_PER_SHEET = SHEET_ROWS - 10
_DECISION_TINTS = {"Open": Tint.GOOD, "Keep": Tint.MARKED, "Close": Tint.BAD}


def _without_empty_columns(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.loc[:, (frame.notna() & (frame != "")).any() | frame.empty]


def sites_page(run: Run, sites: pd.DataFrame) -> Page:
    stack = Stack(
        "Result Sites",
        "Sites",
        "The decision for each facility, what it handles, and what it costs.",
    )
    if (sites["Currency"] == run.currency).all():
        sites = sites.drop(columns=["Currency", "Local cost"])
    sites = _without_empty_columns(sites).rename(columns={"Cost": run.labelled("Cost")})
    column = list(sites).index("Decision")
    tints = {
        (row, column): _DECISION_TINTS[d]
        for row, d in enumerate(sites["Decision"])
        if d in _DECISION_TINTS
    }
    stack.table(
        sites, {"Utilization": "0%"}, main=True, centered=["Decision", "Currency"], tints=tints
    )
    note = (
        "Cost is all that is paid at the site, closing included. Transport is on the Flows sheet."
    )
    if (
        "Utilization" in sites
        and np.isfinite(run.network.item_capacity[run.network.is_facility]).any()
    ):
        note += " Without an overall capacity, utilization is that of the fullest product."
    stack.say(note, Look.NOTE)
    return stack.page()


def flows_pages(run: Run, flows: pd.DataFrame) -> Iterator[Page]:
    titles = {name: run.labelled(name) for name in ("Cost", "Emissions")}
    titles["Distance"] = f"Distance ({run.model.settings['Distance unit']})"
    flows = _without_empty_columns(flows).rename(columns=titles)
    starts = range(0, max(len(flows), 1), FLOWS_PER_SHEET)
    for number, start in enumerate(starts, 1):
        title = f"Flows, part {number} of {len(starts)}" if len(starts) > 1 else "Flows"
        subtitle = "One row for each lane and product. A round trip has a row for each way."
        stack = Stack("Result Flows" + (f" {number}" if number > 1 else ""), title, subtitle)
        part = flows.iloc[start : start + FLOWS_PER_SHEET]
        fractions = "Quantity" in part and bool((part["Quantity"] < 0.95).any())
        stack.table(part, {"Quantity": "#,##0.0"} if fractions else {}, main=True)
        yield stack.page()


def costs_page(run: Run, costs: pd.DataFrame) -> Page:
    subtitle = f"Each component in {run.currency}." if run.currency else "Each component."
    if run.rival:
        subtitle += " Today is today's sites with the best flows."
    stack = Stack("Result Costs", "Costs", subtitle)
    table = pd.concat(
        [costs, pd.DataFrame([["Total", *costs.iloc[:, 1:].sum()]], columns=costs.columns)]
    )
    amounts = table["This plan"].tolist()
    formats = dict.fromkeys(("Today", "This plan"), number_format(amounts))
    if run.rival:
        table["Change %"] = table["Change"] / table["Today"].abs().replace(0, np.nan)
        formats |= {"Change": number_format(amounts, signed=True), "Change %": "+0.0%;-0.0%;0.0%"}
    stack.table(table, formats, total=True)
    if (costs["This plan"] < 0).any():
        stack.say("A negative amount is money earned or saved.", Look.NOTE)
    return stack.page()


def exhibit_pages(run: Run, exhibits: Sequence[Exhibit]) -> Iterator[Page]:
    for sheet in dict.fromkeys(exhibit.sheet for exhibit in exhibits):
        mine = [exhibit for exhibit in exhibits if exhibit.sheet == sheet]
        stack = Stack(f"Result {sheet}", sheet, f"{mine[-1].title}.")
        for exhibit in mine:
            titles = {"Tardiness": run.labelled("Tardiness")}
            stack.table(exhibit.frame.rename(columns=titles), exhibit.formats, main=len(mine) == 1)
        yield stack.page()


def priorities_page(run: Run) -> Page:
    groups = run.model.priorities
    stack = Stack(
        "Result Priorities",
        "Priorities",
        "The weights that follow from the judgements on Comparisons (AHP).",
    )
    rows = [
        (title, name, weight)
        for title, group in groups.items()
        for name, weight in group.weights.items()
    ]
    rows += [("Preference over all criteria", *entry) for entry in preferences(groups).items()]
    stack.table(pd.DataFrame(rows, columns=["Group", "Compared", "Weight"]), {"Weight": "0.0%"})
    ratios = [group.consistency_ratio for group in groups.values()]
    verdicts = [
        "Consistent" if ratio <= CONSISTENT else "Revise the judgements" for ratio in ratios
    ]
    frame = pd.DataFrame({"Group": list(groups), "Verdict": verdicts, "Consistency ratio": ratios})
    tints = {(row, 1): Tint.CAUTION for row, ratio in enumerate(ratios) if ratio > CONSISTENT}
    stack.table(frame, {"Consistency ratio": "0.000"}, tints=tints)
    stack.say(
        f"A ratio above {CONSISTENT} means that the judgements contradict each other.", Look.NOTE
    )
    return stack.page()


def problems_page(found: Sequence[Problem], subtitle: str, sheets: Sequence[str]) -> Page:
    """`sheets` are those that exist, and so can be linked to."""
    stack = Stack(
        PROBLEMS, "Problems" if found else "No problems", subtitle, widths=(11, 18, 9, 100)
    )
    ordered = sorted(found, key=lambda problem: problem.severity)
    frame = frames.problems(ordered)
    links = [
        Link(p.cell or "A1", p.sheet, p.cell or "A1") if p.sheet in sheets else None
        for p in ordered
    ]
    frame["Cell"] = pd.Series(links, dtype=object)
    tints = {
        (row, 0): Tint.BAD if p.severity == "error" else Tint.CAUTION
        for row, p in enumerate(ordered)
    }
    if found:
        stack.table(frame, main=True, tints=tints)
    return stack.page()
