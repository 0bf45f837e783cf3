"""The one page that a director reads."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from xlrl.report.frames import decisions
from xlrl.report.layout import Chart, ChartKind, Color, Look, Page, Series, Value
from xlrl.report.map import add_map
from xlrl.report.run import Run, percent
from xlrl.report.stack import Stack, column_of, number_format
from xlrl.schema.settings import METHODS
from xlrl.tables.names import listing
from xlrl.version import VERSION

SUMMARY = "Result Summary"
# `xlrl check` finds the fingerprint by these words.
FINGERPRINT = "Inputs fingerprint"
_MOST_BARS = 10


def headline(run: Run) -> str:
    """What to do."""
    network, decided = run.network, decisions(run)
    named = {
        d: network.names_of(network.is_facility & (decided == d)) for d in ("Open", "Close", "Keep")
    }
    if run.method == "evaluate":
        return f"Today's network: {listing(named['Keep'])}."
    if not named["Open"] and not named["Close"]:
        return (
            f"Keep today's sites: {listing(named['Keep'])}." if named["Keep"] else "Open no site."
        )
    return "\n".join(f"{verb} {listing(names)}." for verb, names in named.items() if names)


def verdict(run: Run) -> list[str]:
    """What it costs and saves, and how sure that is."""
    cost, solution = run.plan.cost, run.solution
    sentence = f"The total cost is {run.money(cost)}"
    if solution.shown_scenario:
        sentence = (
            "It cannot carry the unchanged inputs. "
            f"In {solution.shown_scenario} it costs {run.money(cost)}"
        )
    elif run.rival and abs(saving := run.rival.cost - cost) > 1e-9 * abs(cost):
        share = f" ({percent(abs(saving / run.rival.cost))})" if run.rival.cost > 0 else ""
        words = "a saving of {}{} against" if saving > 0 else "{}{} more than"
        sentence += (
            f", {words.format(run.money(abs(saving)), share)} today's sites with the best flows"
        )
    elif run.rival:
        sentence += ", the same as today's"
    elif run.network.open_today.any() and run.today is None:
        sentence += ". Today's sites could not be costed for this volume, so no saving is shown"
    return [f"{sentence}.", _proof(run)]


def _proof(run: Run) -> str:
    solution = run.solution
    measure = {"robust": "worst regret", "expected": "expected cost", "compromise": "balance"}.get(
        run.method, "cost"
    )
    if solution.status == "optimal":
        if run.method == "evaluate":
            return "The flows are proven to be the best for these sites."
        if run.method == "pareto":
            return (
                "This plan is proven efficient: "
                "no plan is better on one objective without being worse on the other."
            )
        gap = solution.gap or 0.0
        within = "" if gap < 1e-8 else f" by more than {percent(max(gap, 1e-6))}"
        basis = " of total cost" if within and run.method == "robust" else ""
        return f"This plan is proven optimal: no plan improves on its {measure}{within}{basis}."
    if run.method in ("scenarios", "pareto", "compromise") or solution.gap is None:
        return "This result is not proven: the run ended early, and a better plan may exist."
    return (
        "This plan is not proven to be the best: "
        f"another could improve on its {measure} by up to {percent(solution.gap)}."
    )


def summary_page(
    run: Run, costs: pd.DataFrame, sites: pd.DataFrame, sentences: Sequence[str]
) -> Page:
    stack = Stack(
        SUMMARY, run.model.schema.title, f"{METHODS[run.method]}.", widths=(44, 21, 21, 21)
    )
    stack.say(headline(run), Look.ANSWER)
    cost, proof = verdict(run)
    for sentence in (cost, *sentences):
        stack.say(sentence)
    stack.say(proof, Look.BODY if run.solution.status == "optimal" else Look.WARNING)
    stack.gap()
    _add_figures(stack, run)
    if len(costs):
        _add_cost_chart(stack, run, costs)
    if not add_map(stack, run):
        _add_throughput_chart(stack, sites)
    if count := len(run.problems):
        stack.say(
            f"{count} {'warning is' if count == 1 else 'warnings are'} listed on the "
            "Problems sheet.",
            Look.NOTE,
        )
    stack.say(
        f"xlrl {VERSION}, model {run.model.schema.model}, method {run.method}. Solved "
        f"{run.finished:%Y-%m-%d %H:%M} in {run.seconds:,.1f} s. {FINGERPRINT} {run.fingerprint}.",
        Look.NOTE,
    )
    return stack.page(one_page=True)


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
            f"{kind}s open",
            [int(plan.design.open[network.types == kind].sum()) for plan in plans],
            False,
        )
    if run.plan.design.machines:
        yield "Machines", [sum(plan.design.machines.values()) for plan in plans], False
    legs = {stage.routes.customer_leg for stage in run.model.stages}
    near = [plan.lanes[plan.lanes["leg"].isin(legs)] for plan in plans]
    if all(len(lanes) and lanes["distance"].notna().all() for lanes in near):
        means = [float(np.average(lanes["distance"], weights=lanes["quantity"])) for lanes in near]
        yield f"Average distance served ({run.model.settings['Distance unit']})", means, False


def _add_figures(stack: Stack, run: Run) -> None:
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
    stack.table(pd.DataFrame(rows, columns=titles), cell_formats=formats)


def _add_cost_chart(stack: Stack, run: Run, costs: pd.DataFrame) -> None:
    amounts = costs.drop(columns="Change", errors="ignore").set_index("Component")
    if len(amounts) > _MOST_BARS:
        large = amounts.index.isin(amounts.abs().max(axis=1).nlargest(_MOST_BARS - 1).index)
        amounts = pd.concat([amounts[large], amounts[~large].sum().to_frame("Other").T])
    rows: list[list[Value]] = amounts.reset_index().to_numpy().tolist()
    table = stack.data(["Component", *amounts], rows)
    colors = {"Today": Color.GREY, "This plan": Color.BLUE}
    series = [
        Series(str(name), column_of(table, 0), column_of(table, n), colors[str(name)])
        for n, name in enumerate(amounts, 1)
    ]
    area = stack.room(min(6 + round(1.2 * len(rows)), 15))
    stack.add(Chart(ChartKind.BARS, run.labelled("Cost by component", "Cost"), area, series))


def _add_throughput_chart(stack: Stack, sites: pd.DataFrame) -> None:
    """In the map's place, for a network without coordinates."""
    busiest = sites[sites["Throughput"] > 0].nlargest(15, "Throughput")
    if len(busiest):
        table = stack.data(
            ["Facility", "Throughput"], busiest[["Facility", "Throughput"]].to_numpy().tolist()
        )
        series = Series("Throughput", column_of(table, 0), column_of(table, 1), Color.NAVY)
        stack.add(
            Chart(
                ChartKind.BARS,
                "Throughput of the busiest sites",
                stack.room(6 + len(busiest)),
                [series],
            )
        )
        stack.say("Give the nodes coordinates to get a map here.", Look.NOTE)
