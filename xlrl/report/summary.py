"""The one page that a director reads."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from xlrl.basics.version import VERSION
from xlrl.report.bridge import add_bridge
from xlrl.report.layout import Chart, ChartKind, Color, Look, Page, Series
from xlrl.report.map.plans import add_map, has_map
from xlrl.report.page_builder import PageBuilder, column_of, number_format
from xlrl.report.run import Run
from xlrl.report.verdict import headline, verdict
from xlrl.schema.methods import METHODS

SUMMARY = "Result Summary"
# `xlrl check` finds the fingerprint by these words.
FINGERPRINT = "Inputs fingerprint"


def summary_page(
    run: Run,
    costs: pd.DataFrame,
    sites: pd.DataFrame,
    sentences: Sequence[str],
    cautions: Sequence[str],
    proof: str = "",
) -> Page:
    builder = PageBuilder(
        SUMMARY, run.model.schema.title, f"{METHODS[run.method]}.", widths=(44, 21, 21, 21)
    )
    builder.say(headline(run), Look.ANSWER)
    cost, proof = verdict(run, proof)
    for sentence in (cost, *sentences):
        builder.say(sentence)
    builder.say(proof, Look.BODY if run.solution.status == "optimal" else Look.WARNING)
    for caution in cautions:
        builder.say(caution, Look.WARNING)
    builder.gap()
    _add_figures(builder, run)
    if len(costs):
        add_bridge(builder, costs, run)
    if has_map(run):
        add_map(builder, run)
    else:
        _add_throughput_chart(builder, sites)
    if count := len(run.problems):
        builder.say(
            f"{count} {'warning is' if count == 1 else 'warnings are'} listed on the "
            "Problems sheet.",
            Look.NOTE,
        )
    builder.say(
        f"xlrl {VERSION}, model {run.model.schema.model}, method {run.method}. Solved "
        f"{run.finished:%Y-%m-%d %H:%M} in {run.seconds:,.1f} s. {FINGERPRINT} {run.fingerprint}.",
        Look.NOTE,
    )
    return builder.page(one_page=True)


def _figures(run: Run) -> Iterator[tuple[str, list[float], bool]]:
    """Each figure's name, its value today and in the plan, and whether it is a share."""
    network, plans = run.network, [plan for plan in (run.rival, run.plan) if plan]
    for name in run.plan.objectives:
        title = run.labelled("Total cost" if name == "Cost" else name, name)
        yield (
            title,
            [plan.objectives[name] for plan in plans],
            run.model.schema.objective(name).is_share,
        )
    for kind in dict.fromkeys(network.types[network.is_facility]):
        yield (
            f"{_plural(kind)} open",
            [int(plan.design.open[network.types == kind].sum()) for plan in plans],
            False,
        )
    if run.plan.design.machines:
        yield "Machines", [sum(plan.design.machines.values()) for plan in plans], False
    legs = run.model.customer_legs
    near = [plan.lanes[plan.lanes["leg"].isin(legs)] for plan in plans]
    if all(len(lanes) and lanes["distance"].notna().all() for lanes in near):
        means = [float(np.average(lanes["distance"], weights=lanes["quantity"])) for lanes in near]
        yield f"Average distance served ({run.model.settings['Distance unit']})", means, False


def _plural(kind: str) -> str:
    if re.search("[^aeiou]y$", kind):
        return f"{kind[:-1]}ies"
    return kind + ("es" if re.search("(ss|x|ch|sh)$", kind) else "" if kind[-1:] == "s" else "s")


def _add_figures(builder: PageBuilder, run: Run) -> None:
    rows, formats = [], {}
    for row, (name, values, is_share) in enumerate(_figures(run)):
        rows.append([name, *values, *([values[1] - values[0]] if run.rival else [])])
        for column in range(1, len(rows[-1])):
            plain = number_format(values, signed=column == 3)
            formats[row, column] = (
                ("+0.0%;-0.0%;0" if column == 3 else "0.0%") if is_share else plain
            )
    titles = (
        ["Key figures", "Today", "This plan", "Change"]
        if run.rival
        else ["Key figures", "This plan"]
    )
    builder.table(pd.DataFrame(rows, columns=titles), cell_formats=formats)


def _add_throughput_chart(builder: PageBuilder, sites: pd.DataFrame) -> None:
    """In the map's place, for a network without coordinates."""
    busiest = sites[sites["Throughput"] > 0].nlargest(15, "Throughput")
    if len(busiest):
        table = builder.data(
            ["Facility", "Throughput"], busiest[["Facility", "Throughput"]].to_numpy().tolist()
        )
        series = Series("Throughput", column_of(table, 0), column_of(table, 1), Color.NAVY)
        builder.add(
            Chart(
                ChartKind.BARS,
                "Throughput of the busiest sites",
                builder.room(6 + len(busiest)),
                [series],
            )
        )
        builder.say("Give the nodes coordinates to get a map here.", Look.NOTE)
