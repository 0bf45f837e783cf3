"""The section of scenarios, robust and expected."""

import numpy as np
import pandas as pd

from xlrl.methods.scenario_optima import Costed, Row, ScenarioOptima
from xlrl.report.layout import Chart, ChartKind, Color, Page, Series, Tint
from xlrl.report.page_builder import PageBuilder, column_of, number_format, padded
from xlrl.report.run import Run, percent
from xlrl.report.section import Section
from xlrl.tables.parsing.names import listing

_MOST_CHARTED = 30
_OPEN = "●"


def scenarios_section(run: Run, survey: ScenarioOptima) -> Section:
    hedged = any(value is not None for value in survey.figures.values())
    table, grid = _table(survey, hedged), _grid(run, survey)
    sentences = _hedge_sentences(run, survey) if hedged else _survey_sentences(survey, grid)
    pages = [_costs_page(run, survey, table, sentences, hedged), _grid_page(grid)]
    return Section(sentences, pages, {"scenarios": table, "site_grid": grid})


def _table(survey: ScenarioOptima, hedged: bool) -> pd.DataFrame:
    rows = survey.rows
    columns = {
        "Probability": [row.probability for row in rows],
        "Its own optimum": [row.best.known for row in rows],
        "This plan": [row.chosen.known for row in rows],
        "Regret": [row.regret for row in rows],
    }
    if hedged:
        columns["Base design"] = [row.base.known for row in rows]
        columns["Base design's regret"] = [row.base_regret for row in rows]
    frame = pd.DataFrame(columns, dtype=float)
    frame.insert(0, "Scenario", [row.name for row in rows])
    return frame.assign(Note=[_note(row, hedged) for row in rows])


def _note(row: Row, hedged: bool) -> str:
    if row.best.causes:
        return "No plan can serve it"
    notes = (
        [] if row.proven else ["Not proven" if row.best.known is not None else "Not solved in time"]
    )
    if row.base.causes:
        notes.append(f"{'The base design' if hedged else 'This plan'} cannot serve it")
    return ". ".join(notes)


def _grid(run: Run, survey: ScenarioOptima) -> pd.DataFrame:
    network = run.network
    solved = [(row, row.best.design.open) for row in survey.rows if row.best.design]
    opened = (
        np.array([flags for _, flags in solved], dtype=bool).reshape(len(solved), len(network)).T
    )
    share = opened.sum(axis=1) / max(len(solved), 1)
    own = pd.DataFrame(
        {
            "Facility": network.names,
            "Verdict": np.select([share == 1, share > 0], ["Safe bet", "Depends"], "Never"),
            "How often open": share,
            "In this plan": np.where(run.plan.design.open, _OPEN, ""),
        }
    )
    marks = pd.DataFrame(np.where(opened, _OPEN, ""), columns=[row.name for row, _ in solved])
    order = [node for node in np.argsort(-share, kind="stable") if network.is_facility[node]]
    return pd.concat([own, marks], axis=1).iloc[order].reset_index(drop=True)


def _survey_sentences(survey: ScenarioOptima, grid: pd.DataFrame) -> list[str]:
    solved = sum(row.best.known is not None for row in survey.rows)
    names, verdicts = grid.iloc[:, 0], grid.iloc[:, 1]
    sentences = []
    if safe := list(names[verdicts == "Safe bet"]):
        sentences.append(
            f"Safe bets, open in all {solved} scenarios that have a plan: {listing(safe)}."
        )
    if unsure := list(names[verdicts == "Depends"]):
        sentences.append(f"Open in only some: {listing(unsure)}.")
    if failing := [row.name for row in survey.rows if row.base.causes and not row.best.causes]:
        sentences.append(f"This plan cannot serve {listing(failing, 4)}.")
    if hopeless := [row.name for row in survey.rows if row.best.causes]:
        sentences.append(f"No plan can serve {listing(hopeless, 4)}.")
    return sentences


def _hedge_sentences(run: Run, survey: ScenarioOptima) -> list[str]:
    figures, rows = survey.figures, survey.rows
    failing = [row.name for row in rows if row.base.causes]
    base = "The base design, which is cheapest for the unchanged inputs,"
    if (regret := figures.get("max_regret")) is not None:
        worst = max(rows, key=lambda row: row.regret or 0.0)
        excess = f"at most {run.money(regret)}" if regret else "no"
        sentences = [
            f"Whichever of the {len(rows)} scenarios comes, it costs {excess} more "
            f"than the best network for that scenario" + (f" (in {worst.name})." if regret else ".")
        ]
        of_base = figures["base_max_regret"]
        if of_base is not None and of_base > regret * (1 + 1e-9) + 1e-6:
            sentences.append(f"{base} could cost {run.money(of_base)} more.")
    else:
        cost, of_base = figures["expected_cost"] or 0.0, figures["base_expected_cost"]
        sentences = [f"Its expected cost over the {len(rows)} scenarios is {run.money(cost)}."]
        if of_base is not None and of_base - cost > 1e-9 * abs(cost):
            sentences.append(f"{base} is expected to cost {run.money(of_base - cost)} more.")
    if failing:
        sentences.append(f"{base} cannot serve {listing(failing, 4)}.")
    return [*sentences, *_price_of_hedging(run, survey.base)]


def _price_of_hedging(run: Run, base: Costed) -> list[str]:
    if base.known is None or run.solution.shown_scenario:
        return []
    if (price := run.plan.cost - base.cost) <= 1e-9 * abs(base.cost):
        return ["It is also the cheapest design if nothing changes."]
    share = f" ({percent(price / base.cost)})" if base.cost > 0 else ""
    name = "robustness" if run.method == "robust" else "this hedge"
    return [f"If nothing changes, the price of {name} is {run.money(price)}{share}."]


def _costs_page(
    run: Run, survey: ScenarioOptima, table: pd.DataFrame, sentences: list[str], hedged: bool
) -> Page:
    subtitle = "Regret is what a design costs in a scenario above that scenario's own optimum."
    builder = PageBuilder("Result Scenarios", run.labelled("Scenarios", "Cost"), subtitle)
    for sentence in sentences:
        builder.say(sentence)
    builder.gap()
    money = number_format(table["Its own optimum"].tolist())
    formats = dict.fromkeys(map(str, table.columns[2:-1]), money) | {"Probability": "0.0%"}
    last = table.shape[1] - 1
    tints = {(row, last): Tint.CAUTION for row, note in enumerate(table["Note"]) if note}
    shown = builder.table(table if tints else table.drop(columns="Note"), formats, tints=tints)
    count = min(len(table), _MOST_CHARTED)
    suffix = f", first {count} scenarios" if count < len(table) else ""

    def chart(title: str, *columns: tuple[int, Color]) -> None:
        labels = column_of(shown, 0, count=count)
        series = [
            Series(shown.columns[n].title, labels, column_of(shown, n, count=count), color)
            for n, color in columns
        ]
        # Bars start at zero, or their lengths would mislead.
        limits = padded([0, *table.iloc[:count, [n for n, _ in columns]].stack().dropna()])
        limits = (0, limits[1]) if table["Its own optimum"].min() >= 0 else limits
        area = builder.room(7 + round(1.3 * count))
        builder.add(
            Chart(
                ChartKind.BARS,
                run.labelled(title + suffix, "Cost"),
                area,
                series,
                y_format=money,
                y_range=limits,
            )
        )

    chart("This plan beside each scenario's optimum", (2, Color.GREY), (3, Color.BLUE))
    if table.filter(like="egret").max().max() > 0:
        chart("Regret", *([(6, Color.ORANGE)] if hedged else []), (4, Color.BLUE))
    return builder.page(one_page=len(table) <= 10)


def _grid_page(grid: pd.DataFrame) -> Page:
    builder = PageBuilder(
        "Result Site Grid",
        "Sites by scenario",
        f"{_OPEN} marks the sites that each scenario's own optimum has open.",
    )
    cells = grid.to_numpy()
    tints = {
        (int(r), int(c)): Tint.MARKED for r, c in zip(*np.nonzero(cells == _OPEN), strict=True)
    }
    tints |= {
        (row, 1): Tint.GOOD if v == "Safe bet" else Tint.CAUTION
        for row, v in enumerate(cells[:, 1])
        if v != "Never"
    }
    builder.table(
        grid, {"How often open": "0%"}, main=True, centered=map(str, grid.columns[1:]), tints=tints
    )
    return builder.page()
