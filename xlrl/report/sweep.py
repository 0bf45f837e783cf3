"""The section of sweep."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from xlrl.methods.sweep import Curve, site_count
from xlrl.models.plan import Plan
from xlrl.report.layout import Chart, ChartKind, Color, Page, Series, Tint
from xlrl.report.page_builder import PageBuilder, cells_of, column_of, magnitude, number_format
from xlrl.report.run import Run
from xlrl.report.section import Section
from xlrl.report.variants import changes, doubt, extra_share, in_words, proof

_PARTS = {"Fixed cost": Color.NAVY, "Transport cost": Color.BLUE, "Other costs": Color.PALE_BLUE}
_DISTANCE = "Average distance"
# Counts whose cost is within this share of the cheapest are as good as it.
_FLAT = 0.01


def sweep_section(run: Run, curve: Curve) -> Section:
    table, sentences = _table(run, curve), list(_sentences(run, curve))
    pages = [_page(run, curve, table, sentences)]
    return Section(sentences, pages, {"counts": table}, proof(run, curve.rows.values()))


def _figures(run: Run, plan: Plan | None) -> dict[str, float]:
    if plan is None:
        return dict.fromkeys(("Total cost", *_PARTS, _DISTANCE), math.nan)
    fixed = float(np.sum(list(run.model.sites.charges(plan.design).values())))
    transport = float(plan.lanes["cost"].sum())
    other = plan.cost - fixed - transport
    other = other if abs(other) > 1e-9 * (abs(fixed) + transport) else 0.0
    near = plan.lanes[plan.lanes["leg"].isin(run.model.customer_legs)]
    distance = np.average(near["distance"], weights=near["quantity"]) if len(near) else math.nan
    parts = dict(zip(_PARTS, (fixed, transport, other), strict=True))
    return {"Total cost": plan.cost, **parts, _DISTANCE: float(distance)}


def _table(run: Run, curve: Curve) -> pd.DataFrame:
    rows = curve.rows.values()
    table = pd.DataFrame([_figures(run, row.plan) for row in rows])
    table.insert(0, "Sites", list(curve.rows))
    table.insert(2, "Extra cost", np.array([row.extra_cost for row in rows], dtype=float))
    table.insert(3, "Extra share", [extra_share(run, row) for row in rows])
    table["Against this plan"] = [changes(run, row.plan) for row in rows]
    table["Proven"] = [row.proven for row in rows]
    return table


def _sentences(run: Run, curve: Curve) -> Iterator[str]:
    rows, kind = curve.rows, run.model.settings["Sweep type"]
    of_type = f" of the type {kind}" if kind else ""
    among = "Within the sweep, the" if curve.beyond else "The"
    yield f"{among} cheapest network has {site_count(curve.chosen)}{of_type}."
    steps = [
        f"one site {word} {in_words(run, rows[curve.chosen + step])}"
        for step, word in ((-1, "fewer"), (1, "more"))
        if curve.chosen + step in rows
    ]
    if steps:
        text = "; ".join(steps)
        yield f"O{text[1:]}."
    low = high = curve.chosen
    while low - 1 in rows and extra_share(run, rows[low - 1]) <= _FLAT:
        low -= 1
    while high + 1 in rows and extra_share(run, rows[high + 1]) <= _FLAT:
        high += 1
    if high - low > 1:
        yield f"Any number from {low} to {high} costs within {_FLAT:.0%} of the cheapest."
    if curve.beyond:
        count = site_count(int(curve.beyond.design.open[curve.counted].sum()))
        saving = run.money(run.plan.cost - curve.beyond.cost)
        yield f"Outside the sweep, a network with {count}{of_type} costs {saving} less."


def _page(run: Run, curve: Curve, table: pd.DataFrame, sentences: list[str]) -> Page:
    builder = PageBuilder(
        "Result Sweep",
        run.labelled("Cost by number of sites", "Cost"),
        "Each row is the cheapest network with that many sites. Fixed cost includes a year's "
        "share of opening and closing costs.",
    )
    for sentence in sentences:
        builder.say(sentence)
    first = next(n for n, row in curve.rows.items() if row.plan or not row.proven)
    if first > 1:
        builder.say(f"No plan has fewer than {first}.")
    table = table.iloc[first - 1 :].reset_index(drop=True)
    builder.gap()
    area_row = builder.row
    builder.row += 21
    notes = ["This plan" if n == curve.chosen else doubt(curve.rows[n]) for n in table["Sites"]]
    shown = table.drop(columns="Proven").assign(Note=notes)
    today = int(run.network.open_today[curve.counted].sum())
    if run.rival:
        extra = run.rival.cost - run.plan.cost
        share = extra / run.plan.cost if run.plan.cost > 0 else math.nan
        shown.loc[len(shown)] = pd.Series(
            _figures(run, run.rival)
            | {"Sites": today, "Extra cost": extra, "Extra share": share, "Note": "Today"}
            | {"Against this plan": changes(run, run.rival)}
        )
    empty = [n for n in (*_PARTS, _DISTANCE, "Extra share") if not shown[n].fillna(0).any()]
    distance = f"{_DISTANCE} ({run.model.settings['Distance unit']})"
    shown = shown.drop(columns=empty).rename(columns={_DISTANCE: distance})
    money = number_format(table["Total cost"].tolist())
    marks = {"This plan": Tint.GOOD, "Today": Tint.MARKED}
    tints = {
        (row, column): marks.get(note, Tint.CAUTION)
        for row, note in enumerate(shown["Note"])
        for column in range(shown.shape[1])
        if note in marks or (note and column == shown.shape[1] - 1)
    }
    formats = dict.fromkeys(("Total cost", "Extra cost", *_PARTS), money) | {"Extra share": "0.0%"}
    builder.table(shown, formats, tints=tints, centered=["Sites"])
    builder.row = area_row
    _add_chart(builder, run, table.drop(columns=empty), curve.chosen, today, distance)
    return builder.page(one_page=len(shown) <= 20, landscape=True)


def _add_chart(
    builder: PageBuilder, run: Run, table: pd.DataFrame, chosen: int, today: int, distance: str
) -> None:
    unit, name = magnitude(table["Total cost"].dropna())
    parts, counts = [part for part in _PARTS if part in table], table["Sites"]
    data = (table[[*parts, "Total cost"]] / unit).assign(
        Today=np.where(counts == today, run.rival.cost / unit if run.rival else np.nan, np.nan),
        Plan=np.where(counts == chosen, run.plan.cost / unit, np.nan),
    )
    data = pd.concat([counts, data, table.filter([_DISTANCE])], axis=1)
    cells = builder.data(list(data.columns), cells_of(data))
    at = {title: column_of(cells, n) for n, title in enumerate(data.columns)}
    x = at["Sites"]
    series = [Series(part, x, at[part], _PARTS[part]) for part in parts]
    if (table[parts] < 0).any(axis=None):
        series.append(Series("Total cost", x, at["Total cost"], Color.BLACK, 1.5, "circle", 4))
    series.append(Series("This plan", x, at["Plan"], Color.GREEN, 0, "circle", 11))
    if data["Today"].notna().any():
        series.append(Series("Today", x, at["Today"], Color.RED, 0, "diamond", 11))
    if _DISTANCE in table:
        series.append(Series(distance, x, at[_DISTANCE], Color.ORANGE, 2, "circle", secondary=True))
    money = f"{run.currency} {name}".strip()
    builder.add(
        Chart(
            ChartKind.COLUMNS,
            "The cheapest network for each number of sites",
            builder.room(20),
            series,
            x_title="Open sites",
            y_title=f"Cost ({money})" if money else "Cost",
            y_format=number_format(data["Total cost"].tolist()),
            y2_title=distance if _DISTANCE in table else None,
            y2_format=number_format(table.filter([_DISTANCE]).to_numpy().ravel().tolist()),
        )
    )
