"""Seeded networks with site economics, periods, or tiers of their own, as tables."""

import numpy as np
import pandas as pd

from benchmarks.instances import Frames, nodes_at, repair_centers, settings
from benchmarks.tables import with_settings


def with_economics(sites: int, customers: int, seed: int = 1) -> Frames:
    """Three sizes, a third of the rows free to go unserved, and a service level."""
    frames, random = repair_centers(sites, customers, seed), np.random.default_rng(seed + 1)
    centers = frames["Nodes"].merge(frames["Costs"], on="Node")
    sizes = [
        {
            "Node": centers["Node"],
            "Size": name,
            "Capacity": (centers["Capacity"] * scale).round(),
            "Fixed cost": (centers["Fixed cost"] * scale**0.6).round(),
            "Opening cost": (centers["Fixed cost"] * scale**0.7).round(),
            "Unit cost": (centers["Unit cost"] * scale**-0.02).round(2),
        }
        for name, scale in (("Small", 0.4), ("Medium", 1), ("Large", 2))
    ]
    unserved = np.where(
        random.random(customers) < 1 / 3, random.integers(28, 40, customers), np.nan
    )
    return with_settings(frames, Years=5, Discount_rate=0.08) | {
        "Nodes": frames["Nodes"].drop(columns="Capacity"),
        "Volumes": frames["Volumes"].assign(**{"Unserved cost": unserved}),
        "Sizes": pd.concat(map(pd.DataFrame, sizes), ignore_index=True),
        "Service": pd.DataFrame({"Within": [150], "Share": [0.8]}),
    }


def with_periods(periods: int, sites: int, customers: int, seed: int = 1) -> Frames:
    """A quarter of the repair centers are open today, and returns grow by 20% a period."""
    frames = repair_centers(sites, customers, seed)
    nodes, costs = frames["Nodes"], frames["Costs"]
    existing = nodes["Node"].isin(costs["Node"][::4])
    one_off = {"Opening cost": 0.8, "Closing cost": 0.3}
    return with_settings(frames, Discount_rate=0.08) | {
        "Nodes": nodes.assign(Status=np.where(existing, "Existing", None)),
        "Costs": costs.assign(**{c: (costs["Fixed cost"] * x).round() for c, x in one_off.items()}),
        "Periods": pd.DataFrame(
            {"Period": range(2027, 2027 + periods), "Growth": [0] + [0.2] * (periods - 1)}
        ),
    }


def five_tiers(sources: int, seed: int = 1) -> Frames:
    """Towns, 60 depots, 25 sorters, 15 refiners, and buyers and landfills that stay open."""
    random = np.random.default_rng(seed)
    returns = random.integers(20, 300, sources)
    nodes, costs = [nodes_at("T", "Town", random.uniform(0, 1000, (sources, 2)).round(2))], []
    # Each tier can hold four times what reaches it.
    for kind, count, reaching, fixed, unit in (
        ("Depot", 60, 1, 6, 1.2),
        ("Sorter", 25, 1, 14, 12),
        ("Refiner", 15, 0.75, 22, 30),
    ):
        share = reaching * returns.sum() / count
        capacity = np.round(random.uniform(0.6, 1.4, count) * 4 * share)
        points = random.uniform(0, 1000, (count, 2)).round(2)
        nodes.append(nodes_at(kind[0], kind, points, Capacity=capacity))
        columns = {
            "Fixed cost": np.round(random.uniform(0.7, 1.3, count) * fixed * share),
            "Unit cost": (random.uniform(0.9, 1.1, count) * unit).round(2),
        }
        costs.append(pd.DataFrame({"Node": nodes[-1]["Node"], **columns}))
    for kind, column, price in (("Buyer", "Unit revenue", 40), ("Landfill", "Unit cost", 8)):
        nodes.append(
            nodes_at(kind[0], kind, random.uniform(0, 1000, (3, 2)).round(2), Status="Open")
        )
        prices = (random.uniform(0.9, 1.1, 3) * price).round(2)
        costs.append(pd.DataFrame({"Node": nodes[-1]["Node"], column: prices}))
    processes = [
        ("Sorter", "Dismantle", "Pack", 1, None),
        ("Sorter", "Dismantle", "Cell", None, 0.75),
        ("Sorter", "Dismantle", "Waste", None, 0.25),
        ("Refiner", "Refine", "Cell", 1, None),
        ("Refiner", "Refine", "Metal", None, 0.4),
        ("Refiner", "Refine", "Waste", None, 0.5),
        ("Buyer", "Sell", "Metal", 1, None),
        ("Landfill", "Bury", "Waste", 1, None),
    ]
    rates = {
        "Town to Depot": 0.09,
        "Depot to Sorter": 0.025,
        "Sorter to Refiner": 0.03,
        "Sorter to Landfill": 0.02,
        "Refiner to Landfill": 0.02,
        "Refiner to Buyer": 0.02,
    }
    return {
        "Settings": settings("custom"),
        "Nodes": pd.concat(nodes, ignore_index=True),
        "Volumes": pd.DataFrame({"Node": nodes[0]["Node"], "Product": "Pack", "Returns": returns}),
        "Costs": pd.concat(costs, ignore_index=True),
        "Processes": pd.DataFrame(
            processes, columns=["Type", "Process", "Product", "Takes", "Gives"]
        ),
        "Transport": pd.DataFrame(rates.items(), columns=["Leg", "Cost per distance"]),
    }
