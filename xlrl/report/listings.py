"""The plan's sheets that are plain tables: sites, flows, costs, and a model's own."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from xlrl.basics.cells import SHEET_ROWS
from xlrl.models.plan import Exhibit
from xlrl.report.layout import Look, Page, Tint
from xlrl.report.page_builder import PageBuilder, number_format
from xlrl.report.run import Run

FLOWS_PER_SHEET = SHEET_ROWS - 10
_DECISION_TINTS = {"Open": Tint.GOOD, "Keep": Tint.MARKED, "Close": Tint.BAD}


def without_empty_columns(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.loc[:, (frame.notna() & (frame != "")).any() | frame.empty]


def sites_page(run: Run, sites: pd.DataFrame) -> Page:
    builder = PageBuilder(
        "Result Sites",
        "Sites",
        "The decision for each facility, what it handles, and what it costs.",
    )
    if (sites["Currency"] == run.currency).all():
        sites = sites.drop(columns=["Currency", "Local cost"])
    sites = without_empty_columns(sites).rename(columns={"Cost": run.labelled("Cost")})
    column = list(sites).index("Decision")
    for name in ("Size", "Size today"):
        if name in sites:
            sites.insert(column + 1, name, sites.pop(name))
    tints = {
        (row, column): _DECISION_TINTS[d]
        for row, d in enumerate(sites["Decision"])
        if d in _DECISION_TINTS
    }
    if "Size" in sites and "Size today" in sites:
        resized = (sites["Decision"] == "Keep") & (sites["Size"] != sites["Size today"])
        tints |= {(row, column + 2): Tint.GOOD for row in np.flatnonzero(resized).tolist()}
    builder.table(
        sites, {"Utilization": "0%"}, main=True, centered=["Decision", "Currency"], tints=tints
    )
    note = (
        "Cost is all that is paid at the site, closing included. Transport is on the Flows sheet."
    )
    if "Utilization" in sites:
        note += " Utilization is that of the site's tightest limit."
    builder.say(note, Look.NOTE)
    return builder.page()


def flows_pages(run: Run, flows: pd.DataFrame) -> Iterator[Page]:
    titles = {name: run.labelled(name) for name in ("Cost", "Emissions")}
    titles["Distance"] = f"Distance ({run.model.settings['Distance unit']})"
    flows = without_empty_columns(flows).rename(columns=titles)
    starts = range(0, max(len(flows), 1), FLOWS_PER_SHEET)
    for number, start in enumerate(starts, 1):
        title = f"Flows, part {number} of {len(starts)}" if len(starts) > 1 else "Flows"
        subtitle = "One row for each lane and product. A round trip has a row for each way."
        builder = PageBuilder(
            "Result Flows" + (f" {number}" if number > 1 else ""), title, subtitle
        )
        part = flows.iloc[start : start + FLOWS_PER_SHEET]
        fractions = "Quantity" in part and bool((part["Quantity"] < 0.95).any())
        builder.table(part, {"Quantity": "#,##0.0"} if fractions else {}, main=True)
        yield builder.page()


def costs_page(run: Run, costs: pd.DataFrame) -> Page:
    subtitle = f"Each component in {run.currency}." if run.currency else "Each component."
    builder = PageBuilder("Result Costs", "Costs", subtitle + run.about_today)
    table = pd.concat(
        [costs, pd.DataFrame([["Total", *costs.iloc[:, 1:].sum()]], columns=costs.columns)]
    )
    amounts = table["This plan"].tolist()
    formats = dict.fromkeys(("Today", "This plan"), number_format(amounts))
    if run.rival:
        table["Change %"] = table["Change"] / table["Today"].abs().replace(0, np.nan)
        formats |= {"Change": number_format(amounts, signed=True), "Change %": "+0.0%;-0.0%;0.0%"}
    builder.table(table, formats, total=True)
    if (costs["This plan"] < 0).any():
        builder.say("A negative amount is money earned or saved.", Look.NOTE)
    if run.plan.outlay and (years := round(run.model.settings["Years"])) > 1:
        builder.say(f"Opening and closing costs are spread over {years} years.", Look.NOTE)
    return builder.page()


def exhibit_pages(run: Run, exhibits: Sequence[Exhibit]) -> Iterator[Page]:
    for sheet in dict.fromkeys(exhibit.sheet for exhibit in exhibits):
        mine = [exhibit for exhibit in exhibits if exhibit.sheet == sheet]
        builder = PageBuilder(f"Result {sheet}", sheet, f"{mine[-1].title}.")
        for exhibit in mine:
            if len(mine) > 1:
                builder.say(exhibit.title, Look.HEADING)
            titles = {"Tardiness": run.labelled("Tardiness")}
            builder.table(
                without_empty_columns(exhibit.frame).rename(columns=titles),
                exhibit.formats,
                main=len(mine) == 1,
            )
        yield builder.page()
