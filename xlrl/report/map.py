"""The network as a scatter chart: lanes as lines, and sites by their decision."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from xlrl.basics.arrays import Flags, Floats
from xlrl.report.frames import decisions
from xlrl.report.layout import Chart, ChartKind, Color, Series, Value
from xlrl.report.page_builder import PageBuilder, column_of
from xlrl.report.run import Run

ROWS = 24
# The plot's width over its height, so that the map is not stretched.
_SHAPE = 1.85
_MOST_LANES, _MOST_POINTS, _MOST_LABELS = 300, 1500, 24
_SITES = (
    ("Not used", Color.GREY, "x", 5),
    ("Close", Color.RED, "diamond", 12),
    ("Keep", Color.NAVY, "square", 9),
    ("Open", Color.GREEN, "circle", 11),
)


def add_map(builder: PageBuilder, run: Run) -> bool:
    """False if the open sites have no coordinates."""
    east, north, degrees = run.model.atlas.coordinates
    located = ~np.isnan(east)
    if located.sum() < 2 or not (located & run.plan.design.open).any():
        return False
    if degrees:
        # A network around the Pacific is drawn around it, and a degree east shrinks with latitude.
        east = min(east, east % 360, key=lambda turned: np.ptp(turned[located]))
        east = east * max(np.cos(np.radians(np.mean(north[located]))), 0.3)
    points: list[list[Value]] = []
    spans = []
    for name, nodes, style in (*_lines(run, located), *_markers(run, located)):
        rows: list[list[Value]] = [
            [None, None] if n < 0 else [round(east[n], 4), round(north[n], 4)] for n in nodes
        ]
        if rows:
            spans.append((name, len(points), len(rows), style))
            points += rows
    table = builder.data(["Map east", "Map north"], points)
    series = [
        Series(name, column_of(table, 0, first, count), column_of(table, 1, first, count), **style)
        for name, first, count, style in spans
    ]
    x_range, y_range = _window(east[located], north[located])
    builder.add(
        Chart(
            ChartKind.MAP,
            "Sites and flows",
            builder.room(ROWS),
            series,
            x_range=x_range,
            y_range=y_range,
        )
    )
    return True


def _lines(run: Run, located: Flags) -> Iterator[tuple[str, Sequence[int], dict[str, Any]]]:
    network, lanes = run.network, run.plan.lanes
    ends = np.sort(lanes[["origin", "destination"]].to_numpy(), axis=1)
    pairs = (
        lanes.assign(a=ends[:, 0], b=ends[:, 1])
        .groupby(["a", "b"], as_index=False)
        .agg(quantity=("quantity", "sum"), leg=("leg", "first"))
    )
    pairs = pairs[located[pairs["a"]] & located[pairs["b"]]].sort_values(
        "quantity", ascending=False, kind="stable"
    )
    # LibreOffice loses the line that follows one of no length.
    east, north, _ = run.model.atlas.coordinates
    pairs = pairs[(east[pairs["a"]] != east[pairs["b"]]) | (north[pairs["a"]] != north[pairs["b"]])]
    near = pairs["leg"].isin(run.model.customer_legs)
    onward = ~near & (network.is_facility[pairs["a"]] | network.is_facility[pairs["b"]])
    for name, chosen, color in (
        ("Onward flow", onward, Color.ORANGE),
        ("Customer flow", near, Color.PALE_BLUE),
    ):
        drawn = pairs[chosen][:_MOST_LANES]
        nodes = np.column_stack([drawn["a"], drawn["b"], np.full(len(drawn), -1)]).ravel()
        label = name if len(drawn) == chosen.sum() else f"{name} (largest {_MOST_LANES})"
        yield (
            label,
            nodes.tolist(),
            {"color": color, "line_width": 0.75 if chosen is onward else 1.25},
        )


def _markers(run: Run, located: Flags) -> Iterator[tuple[str, Sequence[int], dict[str, Any]]]:
    network, decided = run.network, decisions(run)
    sources = run.model.customers
    marked = network.sites[network.is_facility & (decided != "Not used")]
    others = located & ~network.is_facility & ~pd.Index(network.sites).isin(marked)
    for nodes, style in (
        (others & sources, {"color": Color.BLUE, "marker": "circle", "marker_size": 4}),
        (others & ~sources, {"color": Color.ORANGE, "marker": "triangle", "marker_size": 8}),
    ):
        shown = np.flatnonzero(nodes)[:: nodes.sum() // _MOST_POINTS + 1]
        yield ", ".join(dict.fromkeys(network.types[nodes])), shown.tolist(), style
    sites = located & network.is_facility
    for decision, color, marker, size in _SITES:
        style = {"color": color, "marker": marker, "marker_size": size}
        yield decision, np.flatnonzero(sites & (decided == decision)).tolist(), style
    notable = np.flatnonzero(sites & (decided != "Not used"))
    places = {network.sites[node]: node for node in notable.tolist()}
    for place, node in places.items() if len(places) <= _MOST_LABELS else ():
        yield place[:30], [node], {"color": Color.NAVY, "labelled": True, "in_legend": False}


def _window(east: Floats, north: Floats) -> tuple[tuple[float, float], tuple[float, float]]:
    half = max(np.ptp(north), np.ptp(east) / _SHAPE, 1e-3) * 0.56
    x, y = (east.min() + east.max()) / 2, (north.min() + north.max()) / 2
    return (float(x - half * _SHAPE), float(x + half * _SHAPE)), (float(y - half), float(y + half))
