"""Result Customers: who is served from where, how far, at what cost, and who is worse off."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from xlrl.basics.arrays import Flags, Floats
from xlrl.basics.cells import SHEET_ROWS
from xlrl.report.customers.service import Service
from xlrl.report.layout import Chart, ChartKind, Color, Look, Page, Series, Value
from xlrl.report.listings import without_empty_columns
from xlrl.report.page_builder import PageBuilder, column_of, number_format, padded, stairs
from xlrl.report.run import Run, figure, percent, units

_MOST_ROWS, _MOST_STEPS, _CHART_ROWS = SHEET_ROWS - 100, 100, 18
# A smaller change, as a share of today's figure, makes nobody worse off.
_NOTICED = 0.005


def customers_table(run: Run) -> pd.DataFrame:
    """Dearest first."""
    plan, today = run.service, run.rival_service
    columns = {"Customer": run.network.names, **_columns(plan)}
    if today:
        columns |= {f"{name} today": values for name, values in _columns(today).items()}
        columns["Change in cost"] = np.where(
            np.isclose(plan.cost, today.cost, 1e-9, 0), 0.0, plan.cost - today.cost
        )
        words = np.full(len(run.network), "", dtype=object)
        for word, worse in _worse_off(plan, today).items():
            words[worse] = np.where(words[worse] == "", word, words[worse] + f", {word.lower()}")
        columns["Worse off"] = words
    frame = pd.DataFrame(columns)[run.model.customers]
    return frame.sort_values("Cost to serve", ascending=False, kind="stable", ignore_index=True)


def _columns(service: Service) -> dict[str, Floats]:
    volume = service.served + service.unserved
    return {
        "Sites": service.sites,
        "Distance": service.distance,
        "Served": service.served,
        "Unserved": service.unserved,
        "Cost to serve": service.cost,
        "Cost per unit": service.cost / np.where(volume > 0, volume, np.nan),
    }


def _worse_off(plan: Service, today: Service) -> dict[str, Flags]:
    def rises(after: Floats, before: Floats) -> Flags:
        return after > before + _NOTICED * np.abs(before)

    return {
        "Less served": rises(-plan.served, -today.served),
        "Farther": rises(plan.distance, today.distance),
        "Dearer": rises(plan.cost, today.cost),
    }


def customers_page(run: Run, customers: pd.DataFrame) -> Page:
    subtitle = "Who is served from where, how far one way, and at what cost."
    builder = PageBuilder("Result Customers", "Customers", subtitle + run.about_today)
    for sentence in _findings(run):
        builder.say(sentence)
    builder.say(_method(run, len(customers)), Look.NOTE)
    builder.gap()
    curves = _curves(run)
    top = builder.row
    builder.row += (_CHART_ROWS + 1) * bool(curves)
    _add_table(builder, run, customers[:_MOST_ROWS])
    if curves:
        # The chart stands above the table, but only the table tells how wide the page is.
        builder.row = top
        _add_chart(builder, run, curves)
    return builder.page()


def _findings(run: Run) -> Iterator[str]:
    plan, today = run.service, run.rival_service
    if not today:
        return
    worse, everyone = _worse_off(plan, today), int(run.model.customers.sum())
    volume = plan.served + plan.unserved

    def some(chosen: Flags) -> str:
        share = percent(volume[chosen].sum() / (volume.sum() or 1))
        return f"{chosen.sum():,} of {everyone:,} customers, with {share} of the volume"

    def most(chosen: Flags, change: Floats) -> tuple[str, float]:
        node = np.flatnonzero(chosen)[np.argmax(change[chosen])]
        return run.network.names[node], float(change[node])

    if (chosen := worse["Less served"]).any():
        name, less = most(chosen, today.served - plan.served)
        by = units(less)
        yield f"Less served than today: {some(chosen)}. Most of all {name}, by {by}."
    if (chosen := worse["Farther"]).any():
        name, way = most(chosen, plan.distance - today.distance)
        by = f"{figure(round(way) if way > 10 else way)} {run.model.settings['Distance unit']}"
        yield f"Farther from their sites than today: {some(chosen)}. Most of all {name}, by {by}."
    if (chosen := worse["Dearer"]).any():
        name, amount = most(chosen, plan.cost - today.cost)
        by = run.money(amount)
        yield f"Dearer to serve than today: {some(chosen)}. Most of all {name}, by {by}."
    if not np.any(list(worse.values())):
        yield "No customer is worse off than today."


def _method(run: Run, count: int) -> str:
    note = (
        "Cost to serve follows each customer's volume through the network, less any revenue. "
        "A site's own costs are shared out by throughput."
    )
    if rest := run.service.unallocated:
        note += (
            f" {run.money(rest)} of the total belongs to no customer, such as closing costs "
            "and idle sites."
        )
    return note + (f" Only the {_MOST_ROWS:,} dearest fit here." if count > _MOST_ROWS else "")


def _add_table(builder: PageBuilder, run: Run, customers: pd.DataFrame) -> None:
    """Each figure of today's stands beside the plan's."""
    hidden = {"Served today"}
    if not customers.filter(like="Unserved").any(axis=None):
        hidden |= {"Unserved", "Unserved today"}
    beside = [f"{name}{when}" for name in _columns(run.service) for when in ("", " today")]
    beside.insert(beside.index("Cost per unit"), "Change in cost")
    order = [c for c in ("Customer", *beside, "Worse off") if c in customers and c not in hidden]
    customers = without_empty_columns(customers[order])
    titles, formats = {}, {}
    for name in customers.select_dtypes("number").columns:
        titles[name] = run.labelled(name, "Cost") if "cost" in name.lower() else name
        if name.startswith("Distance"):
            titles[name] = f"{name} ({run.model.settings['Distance unit']})"
        like = "Cost to serve" if name == "Change in cost" else name.removesuffix(" today")
        values = customers.filter(like=like).to_numpy().ravel().tolist()
        formats[titles[name]] = number_format(values, signed=name == "Change in cost")
    builder.table(
        customers.rename(columns=titles), formats, main=True, narrow=customers.shape[1] > 8
    )


def _curves(run: Run) -> dict[str, list[list[Value]]]:
    """For today and the plan, the share of the volume within each distance."""
    curves = {}
    for name, service in (("Today", run.rival_service), (run.plan_name, run.service)):
        if service and len(reach := service.reach()):
            shares = (reach.cumsum() / reach.sum()).drop(np.inf, errors="ignore")
            if len(shares) > _MOST_STEPS:
                levels = np.linspace(0, shares.iloc[-1], _MOST_STEPS)
                shares = shares.iloc[np.unique(shares.searchsorted(levels))]
            if shares.index.max() > 0:
                curves[name] = stairs([0.0, *shares.index.tolist()], [0.0, *shares.tolist()])
    return curves


def _add_chart(builder: PageBuilder, run: Run, curves: dict[str, list[list[Value]]]) -> None:
    ends = [end for rows in curves.values() if isinstance(end := rows[-1][0], float)]
    farthest, series = padded([0, *ends])[1], []
    for name, rows in curves.items():
        table = builder.data(["Distance", name], [*rows, [farthest, rows[-1][1]]])
        color = Color.BLUE if name == run.plan_name else Color.GREY
        series.append(Series(name, column_of(table, 0), column_of(table, 1), color, 2.25))
    chart = Chart(
        ChartKind.SCATTER,
        "Share of the volume served within each distance",
        builder.room(_CHART_ROWS),
        series,
        x_title=f"Distance ({run.model.settings['Distance unit']})",
        x_format="#,##0" if farthest >= 10 else "General",
        y_format="0%",
        x_range=(0, farthest),
        y_range=(0, 1),
    )
    builder.add(chart)
