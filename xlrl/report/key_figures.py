"""The summary's table of figures, for today and the plan."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from xlrl.models.plan import Plan
from xlrl.report.customers.service import Service
from xlrl.report.page_builder import PageBuilder, number_format
from xlrl.report.run import Run


class _Figure(NamedTuple):
    name: str
    # Today's, if there is one, and the plan's.
    values: list[float]
    is_share: bool = False


def key_figures(run: Run) -> pd.DataFrame:
    return _frame(run, _figures(run))


def add_key_figures(builder: PageBuilder, run: Run) -> None:
    figures, formats = _figures(run), {}
    frame = _frame(run, figures)
    for row, figure in enumerate(figures):
        for column in range(1, frame.shape[1]):
            share = "+0.0%;-0.0%;0" if column == 3 else "0.0%"
            plain = number_format(figure.values, signed=column == 3)
            formats[row, column] = share if figure.is_share else plain
    titles = {"Figure": "Key figures", "This plan": run.plan_name}
    builder.table(frame.rename(columns=titles), cell_formats=formats)


def _frame(run: Run, figures: Sequence[_Figure]) -> pd.DataFrame:
    titles = ["Figure", *(["Today"] if run.rival else []), "This plan"]
    frame = pd.DataFrame([[figure.name, *figure.values] for figure in figures], columns=titles)
    if run.rival:
        change = frame["This plan"] - frame["Today"]
        frame["Change"] = change.where(change.abs() > 1e-9 * frame["Today"].abs(), 0.0)
    return frame


def _figures(run: Run) -> list[_Figure]:
    services = [service for service in (run.rival_service, run.service) if service]
    plans = [service.plan for service in services]
    found = (*_objectives(run, plans), *_sites(run, plans), *_service(run, services))
    return [figure for figure in found if not np.isnan(figure.values).any()]


def _objectives(run: Run, plans: Sequence[Plan]) -> Iterator[_Figure]:
    for name in run.plan.objectives:
        values = [plan.objectives[name] for plan in plans]
        if name != "Cost":
            yield _Figure(run.labelled(name), values, run.model.schema.objective(name).is_share)
        elif run.plan.cost < 0:
            yield _Figure(run.labelled("Profit", name), [-value for value in values])
        else:
            yield _Figure(run.labelled("Total cost", name), values)


def _sites(run: Run, plans: Sequence[Plan]) -> Iterator[_Figure]:
    """A planner's own type may be in any language, and may be one that offers no choice."""
    network, own = run.network, run.model.schema.own_network
    for kind in dict.fromkeys(network.types[network.is_facility & ~(own & network.must_open)]):
        counts = [float(plan.design.open[network.types == kind].sum()) for plan in plans]
        yield _Figure(f"Open sites: {kind}" if own else f"{_plural(kind)} open", counts)
    if run.plan.design.machines:
        yield _Figure("Machines", [sum(plan.design.machines.values()) for plan in plans])


def _plural(kind: str) -> str:
    return re.sub("(?<=[^aeiou])y$", "ie", kind) + "s"


def _service(run: Run, services: Sequence[Service]) -> Iterator[_Figure]:
    unit, where = run.model.settings["Distance unit"], run.network.inputs["Service"]["Where"]
    yield _Figure(f"Average distance served ({unit})", [s.average_distance for s in services])
    for level in run.model.service_levels:
        if level.within >= 0:
            name = f"Volume within {level.within:,.10g} {unit}"
            shares = [service.share_within(level.within, level.picks) for service in services]
            yield _Figure(f"{name}, {where[level.row]}" if where[level.row] else name, shares, True)
    if any(unserved := [float(service.unserved.sum()) for service in services]):
        yield _Figure("Units unserved", unserved)
