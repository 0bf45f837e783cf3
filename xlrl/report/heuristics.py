"""The sections of icmp and lagrangian."""

import numpy as np
import pandas as pd

from xlrl.methods.icmp import Matrices
from xlrl.methods.lagrangian import Bounds
from xlrl.report.layout import Chart, ChartKind, Color, Look, Series, Tint
from xlrl.report.page_builder import PageBuilder, column_of, number_format, padded
from xlrl.report.run import Run, percent
from xlrl.report.section import Section


def icmp_section(run: Run, found: Matrices) -> Section:
    total = found.transport + found.repair
    matrices = {
        "A": ("round-trip transport, with the fixed cost at a market's own site", found.transport),
        "B": ("repair", found.repair),
        "C": ("A + B", total),
        "D": ("transport to the factory and back", found.factory),
        "E": ("C + D, which breaks ties in C", total + found.factory),
    }
    subtitle = (
        "Each market takes its cheapest repair center, which is marked (Chen, Hsieh, Wu "
        "and Luo, 2009)."
    )
    builder = PageBuilder(
        "Result ICMP", run.labelled("Incremental cost matrices", "Cost"), subtitle
    )
    formats = dict.fromkeys(found.centers, number_format(total.ravel().tolist()))
    picks = {(row, 1 + int(pick)): Tint.GOOD for row, pick in enumerate(found.picks)}
    tables = {}
    for letter, (meaning, matrix) in list(matrices.items())[: 5 if found.tied else 3]:
        frame = pd.DataFrame(np.where(np.isfinite(matrix), matrix, np.nan), columns=found.centers)
        frame.insert(0, "Market", found.markets, allow_duplicates=True)
        builder.say(f"{letter}: {meaning}", Look.HEADING)
        builder.table(frame, formats, tints=picks if letter in "CE" else None)
        tables[f"icmp_{letter.lower()}"] = frame
    if not found.tied:
        builder.say(
            "No row of C has a tie, so the factory matrices D and E were not needed.", Look.NOTE
        )
    sentence = (
        "The procedure's choice is costed in full, with every picked site's fixed cost and "
        "the factory leg."
    )
    if found.optimum is not None and (excess := run.plan.cost - found.optimum) > 1e-9 * abs(
        found.optimum
    ):
        sentence += f" The method optimize finds a plan that is {run.money(excess)} cheaper."
    return Section([sentence], [builder.page()], tables)


def lagrangian_section(run: Run, bounds: Bounds) -> Section:
    lower, upper = np.array(bounds.lower), np.where(np.isfinite(bounds.upper), bounds.upper, np.nan)
    gaps = (upper - lower) / np.where(upper != 0, np.abs(upper), 1.0)
    table = pd.DataFrame(
        {
            "Iteration": np.arange(1, len(lower) + 1),
            "Lower bound": lower,
            "Best plan": upper,
            "Gap": gaps,
        }
    )
    sentence = (
        f"The Lagrangian search stopped at iteration {len(lower):,}, because {bounds.ending}. "
        f"No plan can cost less than {run.money(lower[-1])}, a gap of {percent(gaps[-1])}."
    )
    builder = PageBuilder(
        "Result Lagrangian",
        run.labelled("Lagrangian bounds", "Cost"),
        "The optimum lies between the two lines.",
        widths=(14, 28, 28, 22),
    )
    builder.say(sentence)
    builder.gap()
    area = builder.room(20)
    shown = builder.table(table, {"Gap": "0.000%"}, centered=["Iteration"])
    series = [
        Series(shown.columns[n].title, column_of(shown, 0), column_of(shown, n), color, 2.0)
        for n, color in ((2, Color.ORANGE), (1, Color.BLUE))
    ]
    y_range = padded([float(lower.min()), float(np.nanmax(upper))])
    title = "Bounds by iteration"
    builder.add(
        Chart(
            ChartKind.SCATTER,
            title,
            area,
            series,
            "Iteration",
            run.labelled("Cost"),
            x_range=(0, len(lower) + 1),
            y_range=y_range,
        )
    )
    return Section([sentence], [builder.page()], {"bounds": table})
