"""The cost chart: a bridge from today's total to the plan's, or from nothing to the plan's."""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import pandas as pd

from xlrl.report.layout import Chart, ChartKind, Color, Labels, Series, Value
from xlrl.report.page_builder import PageBuilder, column_of, magnitude, padded
from xlrl.report.run import Run

_MOST_STEPS, _ROWS = 8, 13
# A link joins two neighbouring columns. Three series take turns, so that a blank parts each two.
_LINKS = 3


def add_bridge(builder: PageBuilder, costs: pd.DataFrame, run: Run) -> None:
    """`costs` is the table of that name."""
    amounts = costs.set_index("Component")
    compares = "Change" in amounts and bool(amounts["Change"].any())
    steps = _steps(amounts["Change"].sort_values() if compares else amounts["This plan"], compares)
    start = float(amounts["Today"].sum()) if compares else 0.0
    levels = list(accumulate(steps.values(), initial=start))
    unit, word = magnitude(levels)
    levels = [level / unit for level in levels]
    down, up = ("Lower", "Higher") if compares else ("Revenue", "Cost")
    columns = [
        *([("Today", "Today", 0.0, levels[0])] if compares else []),
        *(
            (name, down if after < before else up, before, after)
            for name, before, after in zip(steps, levels, levels[1:], strict=False)
        ),
        ("This plan" if compares else "Total", "Total", 0.0, levels[-1]),
    ]
    colors = {"Today": Color.GREY, "Total": Color.NAVY, down: Color.GREEN}
    colors[up] = Color.RED if compares else Color.BLUE
    low, high = _axis(levels)
    money = f"{run.currency} {word}".strip() if run.currency else word and f"{word}s"
    title = "From today's cost to this plan's" if compares else "What the cost is made of"
    largest_step = max(map(abs, steps.values()), default=0) / unit
    digits = max(_decimals(max(map(abs, levels)), 3), min(_decimals(largest_step, 2), 4))
    texts = [_label(b - a, digits, compares and kind in (down, up)) for _, kind, a, b in columns]
    remarks = {"Below 0 is profit": levels[-1] < 0, "The axis leaves out 0": low > 0 or high < 0}
    chart = Chart(
        ChartKind.COLUMNS,
        f"{title} ({money})" if money else title,
        builder.room(_ROWS),
        _series(builder, columns, colors, texts),
        y_title=". ".join(text for text, holds in remarks.items() if holds) or None,
        y_format=f"#,##0.{'0' * _decimals(high - low, 2)}".rstrip("."),
        y_range=(low, high),
    )
    builder.add(chart)


def _steps(amounts: "pd.Series[float]", falls_first: bool) -> dict[str, float]:
    """Those that are too small or too many to show are added up."""
    amounts = amounts[amounts != 0]
    ranks = amounts.abs().rank(method="first", ascending=False)
    small = (amounts.abs() < 0.01 * amounts.abs().max()) | (ranks >= _MOST_STEPS)
    if small.sum() > 1:
        others = {f"{small.sum()} others": amounts[small].sum()}
        amounts = pd.concat([amounts[~small], pd.Series(others)])
    amounts = amounts.sort_values(key=lambda a: (a < 0) != falls_first, kind="stable")
    return dict(zip(amounts.index, amounts, strict=True))


def _axis(levels: Sequence[float]) -> tuple[float, float]:
    """From 0, unless the steps would be too small to see. Labels need room at the ends."""
    low, high = min(levels), max(levels)
    spread = high - low
    floor = low - 0.6 * spread if low > 2 * spread else min(low, 0)
    ceiling = high + 0.6 * spread if high < -2 * spread else max(high, 0)
    room = 0.08 * (ceiling - floor)
    bottom, top = padded([floor - room * (low < 0), ceiling + room])
    return max(bottom, 0) if low >= 0 else bottom, top


def _series(
    builder: PageBuilder,
    columns: Sequence[tuple[str, str, float, float]],
    colors: dict[str, Color],
    texts: Sequence[str],
) -> list[Series]:
    """A column floats on an unseen base. Stacks grow from 0: one across 0 has two parts."""
    parts = [(kind, side) for kind in colors for side in (max, min)]
    # A negative total hangs from 0, which may be out of view, so its label goes below.
    hangs = [kind in ("Today", "Total") and after < 0 for _, kind, _, after in columns]
    rows: list[list[Value]] = []
    for n, (name, kind, before, after) in enumerate(columns):
        low, high = sorted((before, after))
        lengths = {max: max(high, 0) - max(low, 0), min: min(low, 0) - min(high, 0)}
        links: list[Value] = [None] * _LINKS
        if n:
            links[(n - 1) % _LINKS] = columns[n - 1][3]
        if n < len(columns) - 1:
            links[n % _LINKS] = after
        stack = [(lengths[side] or None) if part == kind else None for part, side in parts]
        rows.append(
            [
                name,
                max(low, 0) + min(high, 0),
                *stack,
                *links,
                *((None, low) if hangs[n] else (high, None)),
            ]
        )
    looks: list[tuple[str, dict[str, Any]]] = [
        ("Base", {"color": None}),
        *((kind, {"color": colors[kind]}) for kind, _ in parts),
        *[("Link", {"color": Color.GREY, "line_width": 0.75})] * _LINKS,
    ]
    for below in (False, True):
        own = [text if hung == below else "" for text, hung in zip(texts, hangs, strict=True)]
        labels = Labels(own, Color.BLACK, bold=True, place="b" if below else "t")
        looks.append(("Amount", {"color": None, "labels": labels}))
    table = builder.data(["Step", *(name for name, _ in looks)], rows)
    return [
        Series(name, column_of(table, 0), column_of(table, n), in_legend=False, **look)
        for n, (name, look) in enumerate(looks, 1)
        if any(row[n] is not None for row in rows)
    ]


def _decimals(amount: float, significant: int) -> int:
    return max(significant - 1 - math.floor(math.log10(amount)), 0) if amount else 0


def _label(amount: float, digits: int, signed: bool) -> str:
    """A small step gets one more decimal, where that saves it from reading 0."""
    digits += round(amount, digits) == 0 and round(amount, digits + 1) != 0
    sign = "+" if signed and round(amount, digits) else ""
    return f"{amount:{sign}z,.{digits}f}".replace("-", "−")
