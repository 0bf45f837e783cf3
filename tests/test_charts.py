"""The cost chart and the kinds of chart, read back from the XML that Excel gets."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.charts import charts_of
from tests.test_writing import ooxml_errors
from xlrl.files.render import render
from xlrl.report.bridge import add_bridge
from xlrl.report.layout import Chart, ChartKind, Color, Series
from xlrl.report.page_builder import PageBuilder, column_of, stairs


def bridge(plan, today=None, currency="EUR"):
    costs = pd.DataFrame({"Component": [f"Part {n}" for n in range(len(plan))], "This plan": plan})
    if today is not None:
        costs = costs.assign(Today=today, Change=np.subtract(plan, today))
    builder = PageBuilder("Result", "Title", "Subtitle")
    add_bridge(builder, costs, SimpleNamespace(currency=currency))
    (chart,) = charts_of(builder.page())
    return chart


def columns(chart):
    """From where to where each column is seen. Excel stacks up from 0, and down from it."""
    spans = []
    for n in range(len(chart.series[0].y)):
        reached, seen = {True: 0.0, False: 0.0}, []
        for series in chart.series:
            if series.kind == "barChart" and not np.isnan(value := series.y[n]):
                ends = [reached[value > 0], reached[value > 0] + value]
                reached[value > 0] = ends[1]
                seen += ends if series.color else []
        spans.append((min(seen, default=0), max(seen, default=0)))
    return np.array(spans)


def test_the_bridge_leads_from_today_to_the_plan():
    chart = bridge([3e6, 2.5e6, 1e6, 0.25e6], [4e6, 2e6, 1e6, 0])
    assert chart.title == "From today's cost to this plan's (EUR million)"
    assert chart.series[0].x == ["Today", "Part 0", "Part 3", "Part 1", "This plan"]
    assert chart.series[-1].labels == ["7.00", "−1.00", "+0.25", "+0.50", "6.75"]
    assert columns(chart) == approx(np.array([(0, 7), (6, 7), (6, 6.25), (6.25, 6.75), (0, 6.75)]))
    assert chart.y_range[0] > 0
    assert "The axis leaves out 0" in chart.titles


@pytest.mark.parametrize("today", [None, [30_000, 10_000, -65_000]])
def test_without_a_change_costs_add_up_and_revenues_lead_down(today):
    chart = bridge([30_000, 10_000, -65_000], today, currency="")
    assert chart.titles == ["What the cost is made of (thousands)", "Below 0 is profit"]
    assert [text for s in chart.series for text in s.labels] == ["30.0", "10.0", "−65.0", "−25.0"]
    assert columns(chart) == approx(np.array([(0, 30), (30, 40), (-25, 40), (-25, 0)]))


@pytest.mark.parametrize("seed", range(30))
def test_any_bridge_is_unbroken_and_in_view(seed):
    random = np.random.default_rng(seed)
    size, count = 10.0 ** random.integers(-3, 13), random.integers(1, 16)
    today = random.normal(random.choice([-1, 0, 1]), 1, count) * size
    plan = today + random.normal(0, 1, count) * size * 10.0 ** random.integers(-5, 1, count)
    chart = bridge(plan, today)
    units = {"billion": 1e9, "million": 1e6, "thousand": 1e3, "EUR": 1}
    first, *steps, last = columns(chart) * next(units[w] for w in units if w in chart.title)
    level, close = today.sum(), 1e-9 * size
    assert sum(first) == approx(level, abs=close)
    assert len(steps) <= 8
    for low, high in steps:
        assert min(abs(low - level), abs(high - level)) < close
        level = low + high - level
    assert (level, sum(last)) == approx((plan.sum(), plan.sum()), abs=close)
    labelled = np.concatenate([series.y for series in chart.series if series.labels])
    labelled = labelled[~np.isnan(labelled)]
    assert len(labelled) == len(steps) + 2
    for shown in (columns(chart)[1:-1], labelled):
        assert chart.y_range[0] <= shown.min() <= shown.max() < chart.y_range[1]


def sweep_page():
    builder = PageBuilder("Result", "Title", "Subtitle")
    rows = [[1, 2, 9, 800, None], [2, 4, 5, 500, 10], [3, 6, 4, 350, None]]
    table = builder.data(["Sites", "Fixed", "Transport", "Distance", "Today"], rows)
    x, *y = (column_of(table, n) for n in range(5))
    series = [
        Series("Distance", x, y[2], Color.ORANGE, 2, "circle", secondary=True),
        Series("Today", x, y[3], Color.RED, marker="diamond"),
        Series("Fixed", x, y[0], Color.NAVY),
        Series("Transport", x, y[1], Color.BLUE, in_legend=False),
    ]
    builder.add(Chart(ChartKind.COLUMNS, "Sweep", builder.room(18), series, y2_title="km"))
    table = builder.data(["Distance", "Share"], stairs([0, 50, 200], [0.1, 0.6, 1]))
    line = Series("Plan", column_of(table, 0), column_of(table, 1), Color.BLUE, 2)
    builder.add(Chart(ChartKind.SCATTER, "Reach", builder.room(18), [line], y_format="0%"))
    return builder.page()


def test_columns_take_lines_a_second_axis_and_a_marked_point(tmp_path):
    sweep, reach = charts_of(sweep_page())
    assert [(series.name, series.kind, series.side) for series in sweep.series] == [
        ("Fixed", "barChart", "l"),
        ("Transport", "barChart", "l"),
        ("Today", "lineChart", "l"),
        ("Distance", "lineChart", "r"),
    ]
    assert sweep.legend == ["Fixed", "Today", "Distance"]
    assert list(reach.series[0].spots) == [0.1j, 50 + 0.1j, 50 + 0.6j, 200 + 0.6j, 200 + 1j]
    (path := tmp_path / "a.xlsx").write_bytes(render([sweep_page()]).to_bytes())
    assert not ooxml_errors(path)
