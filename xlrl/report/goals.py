"""The sections of pareto and compromise."""

from itertools import pairwise

import pandas as pd

from xlrl.methods.compromise import Balance
from xlrl.methods.pareto import Front, Point
from xlrl.report.layout import Chart, ChartKind, Color, Look, Series, Tint
from xlrl.report.page_builder import PageBuilder, column_of, number_format, padded
from xlrl.report.run import Run, figure
from xlrl.report.section import Section
from xlrl.tables.parsing.names import listing


def _format(run: Run, name: str, values: list[float]) -> str:
    return "0.00%" if run.model.schema.objective(name).is_share else number_format(values)


def _amount(run: Run, name: str, value: float) -> str:
    if name == "Cost":
        return run.money(value)
    if run.model.schema.objective(name).is_share:
        return f"{value * 100:.3g} points of {name.lower()}"
    return f"{figure(value)} {run.unit_of(name) or 'units'} of {name.lower()}"


def _marginal_price(run: Run, front: Front, before: Point, after: Point) -> tuple[float, str]:
    """What one unit of the second objective costs of the first, as a number and in words."""
    first, second = front.names
    given, gained = (abs(after.objectives[name] - before.objectives[name]) for name in front.names)
    objective = run.model.schema.objective(second)
    unit = "point" if objective.is_share else (run.unit_of(second) or "unit").removesuffix("s")
    price = given / gained / (100 if objective.is_share else 1)
    direction = "more" if objective.maximized else "less"
    return price, f"Each {unit} {direction} costs {_amount(run, first, price)}"


def pareto_section(run: Run, front: Front) -> Section:
    (first, second), points = front.names, front.points
    prices = [_marginal_price(run, front, *pair) for pair in pairwise(points)]
    table = pd.DataFrame(
        {
            "Point": range(1, len(points) + 1),
            **{name: [point.objectives[name] for point in points] for name in front.names},
            "Marginal price": [float("nan"), *(price for price, _ in prices)],
            "Open sites": [", ".join(point.open) for point in points],
            "Proven": [point.proven for point in points],
        }
    )
    if len(points) == 1:
        sentences = [f"There is no trade-off: this plan is best on both {first} and {second}."]
        sentences = (
            sentences if run.solution.status == "optimal" else ["Only one point was found in time."]
        )
    else:
        given, gained = (
            abs(points[-1].objectives[n] - points[0].objectives[n]) for n in front.names
        )
        sentences = [
            f"This is point {front.chosen} of {len(points)} efficient plans. "
            "From the first to the last, "
            f"gaining {_amount(run, second, gained)} costs {_amount(run, first, given)}."
        ]
    builder = PageBuilder(
        "Result Pareto",
        f"{first} against {second}",
        "Each point is a plan that cannot be improved on one without losing on the other.",
    )
    builder.say(sentences[0])
    builder.gap()
    formats = {run.labelled(name): _format(run, name, table[name].tolist()) for name in front.names}
    words = ["", *(text for _, text in prices)]
    notes = [
        text if point.proven else f"{text} (not proven)".strip()
        for text, point in zip(words, points, strict=True)
    ]
    page_table = table.drop(columns="Proven").assign(**{"Marginal price": notes})
    page_table = page_table.rename(
        columns={n: run.labelled(n) for n in front.names}
        | {"Marginal price": "Against the point above"}
    )
    row = front.chosen - 1
    tints = {(row, column): Tint.MARKED for column in range(5)}
    shown = builder.table(page_table, formats, centered=["Point"], tints=tints)
    series = [
        Series(
            "Efficient plans",
            column_of(shown, 2),
            column_of(shown, 1),
            Color.BLUE,
            1.0,
            "circle",
            7,
        ),
        Series(
            "This plan",
            column_of(shown, 2, row, 1),
            column_of(shown, 1, row, 1),
            Color.GREEN,
            0,
            "circle",
            12,
        ),
    ]
    x_title, y_title = run.labelled(second), run.labelled(first)
    x_range, y_range = (padded(table[name].tolist()) for name in (second, first))
    builder.add(
        Chart(
            ChartKind.SCATTER,
            "The trade-off",
            builder.room(20),
            series,
            x_title,
            y_title,
            formats[x_title],
            formats[y_title],
            x_range,
            y_range,
        )
    )
    builder.say(
        "To get the full plan of another point, put its number in the setting Chosen point "
        "and solve again.",
        Look.NOTE,
    )
    return Section(sentences, [builder.page(one_page=len(points) <= 15)], {"points": table})


def compromise_section(run: Run, balance: Balance) -> Section:
    goals, memberships = balance.goals, balance.memberships
    table = pd.DataFrame(
        [
            (g.name, g.weight, g.best, g.worst, run.plan.objectives[g.name], memberships[g.name])
            for g in goals
        ],
        columns=["Objective", "Weight", "Best", "Worst", "This plan", "Membership"],
    )
    payoff = pd.DataFrame([{"Best plan for": name, **row} for name, row in balance.payoff.items()])
    met = listing(f"{name.lower()} {share:.0%}" for name, share in memberships.items())
    sentence = f"On the way from each objective's worst value to its best, it reaches: {met}."
    builder = PageBuilder(
        "Result Compromise",
        "Compromise",
        "Membership is 100% at an objective's best value, and 0% at its worst.",
    )
    builder.say(f"{sentence} The lowest membership for its weight, λ, is {balance.level:.4f}.")
    builder.gap()
    formats = {goal.name: _format(run, goal.name, [goal.best, goal.worst]) for goal in goals}
    cell_formats = {
        (row, column): formats[g.name] for row, g in enumerate(goals) for column in (2, 3, 4)
    }
    labelled = table.assign(Objective=[run.labelled(goal.name) for goal in goals])
    shown = builder.table(
        labelled, dict.fromkeys(("Weight", "Membership"), "0.0%"), cell_formats=cell_formats
    )
    if len(payoff):
        builder.say("Payoff table: what it takes to be best on one objective", Look.HEADING)
        tints = {
            (row, 1 + list(formats).index(name)): Tint.GOOD
            for row, name in enumerate(balance.payoff)
        }
        builder.table(payoff, formats, tints=tints)
    series = Series("Membership", column_of(shown, 0), column_of(shown, 5), Color.BLUE)
    area = builder.room(7 + 2 * len(goals))
    builder.add(
        Chart(
            ChartKind.BARS,
            "How well each objective is met",
            area,
            [series],
            y_format="0%",
            y_range=(0, 1),
        )
    )
    return Section(
        [sentence], [builder.page(one_page=True)], {"memberships": table, "payoff": payoff}
    )
