"""The tables that every plan has."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from xlrl.report.run import Run

DECISIONS = ("Open", "Keep", "Close", "Not used")


def decisions(run: Run) -> NDArray[Any]:
    """For each node; only those of facilities mean anything."""
    opened, today = run.plan.design.open, run.network.open_today
    return np.select([opened & ~today, opened & today, today], DECISIONS[:3], DECISIONS[3])


def sites(run: Run) -> pd.DataFrame:
    network, plan = run.network, run.plan
    throughput = plan.throughput.sum(axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        overall = throughput / network.capacity
        tightest = np.nan_to_num(plan.throughput / network.item_capacity).max(axis=1, initial=0)
    limited = np.isfinite(network.capacity)
    utilization = np.where(
        limited, overall, np.where(np.isfinite(network.item_capacity).any(axis=1), tightest, np.nan)
    )
    frame = pd.DataFrame(
        {
            "Facility": network.names,
            "Type": network.types,
            "Country": network.countries,
            "Decision": decisions(run),
            "Throughput": throughput,
            "Capacity": np.where(limited, network.capacity, np.nan),
            "Utilization": np.where(plan.design.open, utilization, np.nan),
            "Cost": plan.node_costs,
            "Currency": np.where(network.currencies != "", network.currencies, run.currency),
            "Local cost": plan.node_costs / network.rates,
        }
    )[network.is_facility]
    order = np.lexsort((-frame["Throughput"], frame["Decision"].map(DECISIONS.index)))
    return frame.iloc[order].reset_index(drop=True)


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
