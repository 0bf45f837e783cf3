"""The tables that every plan has."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from xlrl.basics.arrays import Floats
from xlrl.description.activities import NO_ROW
from xlrl.description.design import Design
from xlrl.description.resources import NO_SITE
from xlrl.report.run import Run

DECISIONS = ("Open", "Keep", "Close", "Not used")


def decisions(run: Run) -> NDArray[Any]:
    """For each node; only those of facilities mean anything."""
    opened, today = run.plan.design.open, run.network.open_today
    return np.select([opened & ~today, opened & today, today], DECISIONS[:3], DECISIONS[3])


def sites(run: Run) -> pd.DataFrame:
    network, plan = run.network, run.plan
    capacity = np.where(plan.design.open, plan.capacity, network.capacity)
    frame = pd.DataFrame(
        {
            "Facility": network.names,
            "Type": network.types,
            "Country": network.countries,
            "Decision": decisions(run),
            "Throughput": plan.throughput.sum(axis=1),
            "Capacity": np.where(np.isfinite(capacity), capacity, np.nan),
            "Utilization": np.where(plan.design.open, _utilization(run), np.nan),
            "Cost": plan.node_costs,
            "Currency": np.where(network.currencies != "", network.currencies, run.currency),
            "Local cost": plan.node_costs / network.rates,
            "Size": _size_names(run, plan.design),
            "Size today": _size_names(run, run.model.today()),
        }
    )[network.is_facility]
    order = np.lexsort((-frame["Throughput"], frame["Decision"].map(DECISIONS.index)))
    return frame.iloc[order].reset_index(drop=True)


def _size_names(run: Run, design: Design) -> list[str]:
    names = [""] * len(run.network)
    for node, size in design.sizes.items():
        names[node] = size if isinstance(size, str) else ""
    return names


def _utilization(run: Run) -> Floats:
    """By node, of whichever limit is tightest: its capacity, one for a product, or machine time."""
    description, plan = run.model.description, run.plan
    used = {r: np.zeros(len(r.limit)) for r in description.resources if r.kind == "capacity"}
    for block, flow in zip(description.blocks, plan.flows, strict=True):
        for draw in (draw for draw in block.draws if draw.resource in used):
            rows, amounts = flow.pick(draw.row, block.shape), flow.pick(draw.amount, block.shape)
            drawn = rows != NO_ROW
            np.add.at(used[draw.resource], rows[drawn], (flow.quantity * amounts)[drawn])
    tightest, sizes = np.full(len(run.network), np.nan), description.sites.chosen(plan.design)
    for resource, amounts in used.items():
        supply = np.zeros(len(run.network))
        supply[[size.node for size in sizes]] = [resource.supply(size) for size in sizes]
        limits = resource.limit + supply[resource.sites]
        rows = (resource.sites != NO_SITE) & (limits > 0) & np.isfinite(limits)
        np.fmax.at(tightest, resource.sites[rows], amounts[rows] / limits[rows])
    return tightest


def flows(run: Run) -> pd.DataFrame:
    network, lanes = run.network, run.plan.lanes
    frame = pd.DataFrame(
        {
            "Leg": lanes["leg"],
            "From": network.names[lanes["origin"]],
            "To": network.names[lanes["destination"]],
            "Product": np.array(network.items, dtype=object)[lanes["item"]],
            "Quantity": lanes["quantity"],
            "Distance": lanes["distance"],
            "Cost": lanes["cost"],
        }
    )
    return (
        frame.assign(Emissions=lanes["emissions"]) if "Emissions" in run.plan.objectives else frame
    )


def costs(run: Run) -> pd.DataFrame:
    """Largest first, and so revenues last."""
    plan, today = run.plan.costs, run.rival.costs if run.rival else {}
    names = sorted(
        plan | today, key=lambda name: -max(plan.get(name, 0), today.get(name, 0), key=abs)
    )
    frame = pd.DataFrame({"Component": names, "This plan": [plan.get(name, 0.0) for name in names]})
    if run.rival:
        frame.insert(1, "Today", [today.get(name, 0.0) for name in names])
        change = frame["This plan"] - frame["Today"]
        frame["Change"] = change.where(change.abs() > 1e-9 * frame["Today"].abs(), 0.0)
    return frame
