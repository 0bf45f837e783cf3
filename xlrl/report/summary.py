"""The one page that a director reads."""

from collections.abc import Sequence

import pandas as pd

from xlrl.basics.version import VERSION
from xlrl.report.bridge import add_bridge
from xlrl.report.key_figures import add_key_figures
from xlrl.report.layout import Chart, ChartKind, Color, Look, Page, Series
from xlrl.report.map.plans import add_map, has_map
from xlrl.report.page_builder import PageBuilder, column_of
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
        SUMMARY, run.model.schema.title, METHODS[run.method], widths=(44, 21, 21, 21)
    )
    builder.say(headline(run), Look.ANSWER)
    cost, proof = verdict(run, proof)
    for sentence in (cost, *sentences):
        builder.say(sentence)
    builder.say(proof, Look.BODY if run.solution.status == "optimal" else Look.WARNING)
    for caution in cautions:
        builder.say(caution, Look.WARNING)
    builder.gap()
    add_key_figures(builder, run)
    if len(costs):
        add_bridge(builder, costs, run)
    if has_map(run):
        add_map(builder, run)
    else:
        _add_throughput_chart(builder, sites)
    add_footer(builder, run)
    return builder.page(one_page=True)


def add_footer(builder: PageBuilder, run: Run) -> None:
    if count := len(run.problems):
        builder.say(
            f"{count} {'warning is' if count == 1 else 'warnings are'} listed on the "
            "Problems sheet.",
            Look.NOTE,
        )
    builder.say(
        f"xlrl {VERSION}, model {run.network.schema.model}, method {run.method}. Solved "
        f"{run.finished:%Y-%m-%d %H:%M} in {run.seconds:,.1f} s. {FINGERPRINT} {run.fingerprint}.",
        Look.NOTE,
    )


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
