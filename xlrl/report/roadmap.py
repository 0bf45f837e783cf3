"""The section of roadmap."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from xlrl.description.design import Design
from xlrl.description.sites import Sites
from xlrl.methods.roadmap import Roadmap, Stage
from xlrl.report.layout import Chart, ChartKind, Color, Look, Page, Series, Tint
from xlrl.report.page_builder import PageBuilder, cells_of, column_of, magnitude, number_format
from xlrl.report.run import Run, percent
from xlrl.report.section import Section
from xlrl.report.variants import size_in_words
from xlrl.tables.parsing.names import listing

_OPEN = "●"
_TINTS = {
    "Opens": Tint.GOOD,
    "Grows": Tint.CAUTION,
    "Shrinks": Tint.CAUTION,
    "Changes": Tint.CAUTION,
    "Closes": Tint.BAD,
    _OPEN: Tint.MARKED,
}
_VERBS = {
    "Opens": "open",
    "Grows": "enlarge",
    "Shrinks": "shrink",
    "Changes": "resize",
    "Closes": "close",
}
_MOST_TOLD = 5


def roadmap_section(run: Run, roadmap: Roadmap) -> Section:
    events, periods = _events(run, roadmap), _periods(roadmap)
    grid = _grid(run, roadmap, events)
    sentences = [*_steps(run, roadmap, events), *_worth(run, roadmap)]
    page = _page(run, roadmap, grid, events, periods, sentences)
    first = f"The plan on the other sheets, and the cost above, are for {periods['Period'][0]}."
    return Section(
        [*([first] if len(periods) > 1 else []), *sentences],
        [page],
        {"roadmap": grid, "periods": periods},
        _proof(run),
    )


def _events(run: Run, roadmap: Roadmap) -> dict[int, list[str]]:
    """For each site that is ever open: how it stands today, and what it does in each period."""
    designs = [run.model.today(), *(stage.plan.design for stage in roadmap.stages)]
    events = {
        node: [_OPEN if designs[0].open[node] else ""]
        + [
            _event(stage.period.model.sites, node, before, stage.plan.design)
            for stage, before in zip(roadmap.stages, designs, strict=False)
        ]
        for node in np.flatnonzero(np.any([d.open for d in designs], axis=0)).tolist()
    }
    return dict(sorted(events.items(), key=lambda item: [not event for event in item[1]]))


def _event(sites: Sites, node: int, before: Design, after: Design) -> str:
    if before.open[node] != after.open[node]:
        return "Opens" if after.open[node] else "Closes"
    if node not in before.sizes or before.sizes[node] == after.sizes[node]:
        return _OPEN if after.open[node] else ""
    old, new = (sites.size(node, design.sizes[node]) for design in (before, after))
    was, now = ((size.machines, size.capacity) for size in (old, new))
    return "Grows" if now > was else "Shrinks" if now < was else "Changes"


def _grid(run: Run, roadmap: Roadmap, events: dict[int, list[str]]) -> pd.DataFrame:
    designs = [run.model.today(), *(stage.plan.design for stage in roadmap.stages)]

    def cell(node: int, event: str, design: Design) -> str:
        if node not in design.sizes:
            return event
        size = size_in_words(design.sizes[node])
        return size if event == _OPEN else f"{event}: {size}"

    rows = [
        [run.network.names[node], run.network.types[node]]
        + [cell(node, event, design) for event, design in zip(row, designs, strict=True)]
        for node, row in events.items()
    ]
    names = [stage.period.name for stage in roadmap.stages]
    return pd.DataFrame(rows, columns=["Facility", "Type", "Today", *names])


def _periods(roadmap: Roadmap) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Period": stage.period.name,
            "Years": stage.period.years,
            "Open sites": int(stage.plan.design.open.sum()),
            "Yearly cost": stage.plan.running_cost,
            "One-off cost": stage.one_off_cost,
            "Present cost": stage.present_cost,
            "Yearly cost of doing nothing": _unchanged(stage),
        }
        for stage in roadmap.stages
    )


def _unchanged(stage: Stage) -> float:
    return stage.unchanged.plan.running_cost if stage.unchanged.plan else np.nan


def _steps(run: Run, roadmap: Roadmap, events: dict[int, list[str]]) -> list[str]:
    steps = []
    for index, stage in enumerate(roadmap.stages, 1):
        parts = [
            f"{verb} {listing(names, 6)}"
            for event, verb in _VERBS.items()
            if (names := [run.network.names[n] for n, row in events.items() if row[index] == event])
        ]
        steps += [f"{stage.period.name}: {'; '.join(parts)}."] if parts else []
    if len(steps) > _MOST_TOLD + 1:
        steps[_MOST_TOLD:] = [f"Sites change in {len(steps) - _MOST_TOLD} later periods too."]
    return steps or ["No site changes in any period."]


def _worth(run: Run, roadmap: Roadmap) -> Iterator[str]:
    cost, nothing = roadmap.present_cost, roadmap.doing_nothing
    years = sum(stage.period.years for stage in roadmap.stages)
    span = f"{years} years" if years > 1 else "one year"
    sentence = f"The present cost over {span} is {run.money(cost)}"
    if nothing is not None and abs(saving := nothing - cost) > 1e-9 * abs(cost):
        share = f" ({percent(abs(saving) / nothing)})" if nothing > 0 else ""
        than = "less" if saving > 0 else "more"
        sentence += f", {run.money(abs(saving))}{share} {than} than doing nothing"
    elif nothing is not None:
        sentence += ", the same as doing nothing"
    yield f"{sentence}."
    if failing := [stage.period.name for stage in roadmap.stages if stage.unchanged.infeasible]:
        yield f"Doing nothing is no option: today's sites cannot carry {listing(failing, 4)}."


def _proof(run: Run) -> str:
    gap = run.solution.gap
    if gap is None:
        return "This roadmap is not proven: a better one may exist."
    if run.solution.status != "optimal":
        return (
            "This roadmap is not proven to be the best: "
            f"another could improve on its present cost by up to {percent(gap)}."
        )
    claim = "the lowest possible, to within rounding"
    if gap >= 1e-12:
        claim = f"within {percent(max(gap, 1e-6))} of the lowest possible"
    return f"This roadmap is proven optimal: its present cost is {claim}."


def _page(
    run: Run,
    roadmap: Roadmap,
    grid: pd.DataFrame,
    events: dict[int, list[str]],
    periods: pd.DataFrame,
    sentences: list[str],
) -> Page:
    builder = PageBuilder(
        "Result Roadmap", "Roadmap", "What changes at the start of each period, and what it costs."
    )
    for sentence in sentences:
        builder.say(sentence)
    builder.say(_proof(run), Look.BODY if run.solution.status == "optimal" else Look.WARNING)
    builder.gap()
    tints = {
        (row, column): _TINTS[event]
        for row, line in enumerate(events.values())
        for column, event in enumerate(line, 2)
        if event
    }
    builder.table(grid, centered=map(str, grid.columns[2:]), tints=tints)
    builder.say(run.labelled("Cost by period", "Cost"), Look.HEADING)
    shown = periods.dropna(axis=1, how="all")
    total = {"Period": "Total", **shown[["Years", "One-off cost", "Present cost"]].sum().to_dict()}
    money = number_format(periods["Yearly cost"].tolist())
    formats = dict.fromkeys(map(str, shown.columns[3:]), money)
    builder.table(pd.concat([shown, pd.DataFrame([total])]), formats, total=True)
    _add_chart(builder, run, shown)
    rate = run.model.settings["Discount rate"]
    discounted = f"discounted at {percent(rate)} a year" if rate else "with a Discount rate of 0"
    note = f"Present cost counts every year of a period, {discounted}."
    if roadmap.doing_nothing is not None:
        note += (
            " Doing nothing is today's sites with the best flows; its present cost is "
            f"{run.money(roadmap.doing_nothing)}."
        )
    builder.say(note, Look.NOTE)
    return builder.page(one_page=len(grid) + len(periods) <= 40)


def _add_chart(builder: PageBuilder, run: Run, periods: pd.DataFrame) -> None:
    amounts = periods.drop(columns=["Period", "Years", "Open sites", "Present cost"])
    unit, name = magnitude(amounts.fillna(0).to_numpy().ravel())
    data = pd.concat([periods["Period"], amounts / unit], axis=1)
    cells = builder.data(list(data.columns), cells_of(data))
    x, yearly, once, *nothing = (column_of(cells, n) for n in range(data.shape[1]))
    series = [
        Series("Yearly cost", x, yearly, Color.BLUE),
        Series("One-off cost", x, once, Color.ORANGE),
        *(Series(data.columns[-1], x, y, Color.BLACK, 1.5, "diamond") for y in nothing),
    ]
    money = f"{run.currency} {name}".strip()
    title = "Cost in the first year of each period" + (f" ({money})" if money else "")
    shape = number_format(data["Yearly cost"].tolist())
    builder.add(Chart(ChartKind.COLUMNS, title, builder.room(17), series, y_format=shape))
