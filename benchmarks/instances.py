"""Public instances, from a `folder` laid out as the help says, and seeded ones, as tables."""

import csv
from pathlib import Path

import numpy as np
import pandas as pd

SHARED = Path(__file__).resolve().parents[2] / "shared"
Frames = dict[str, pd.DataFrame]


def settings(model: str, **values: object) -> pd.DataFrame:
    rows = [("Model", model), *((name.replace("_", " "), v) for name, v in values.items())]
    return pd.DataFrame(rows, columns=["Setting", "Value"])


def published_optima(folder: Path = SHARED) -> dict[tuple[str, str, str], float]:
    """By collection, instance and variant."""
    with (folder / "benchmarks" / "optima.csv").open() as file:
        return {
            (r["set"], r["instance"], r["variant"]): float(r["optimum"])
            for r in csv.DictReader(file)
        }


def public_instance(
    collection: str, instance: str, variant: str, gap: float = 1e-6, folder: Path = SHARED
) -> Frames:
    """An OR-Library, Kratica or Holmberg instance as repair centers, with its costs as a matrix."""
    stem, _, capacity = instance.partition("_")
    words = (folder / "benchmarks" / collection / f"{stem}.txt").read_text().split()
    sites, customers = int(words[0]), int(words[1])
    head, body = words[2 : 2 + 2 * sites], words[2 + 2 * sites :]
    numbers = np.array(body[: customers * (sites + 1)], dtype=float)
    if collection == "holmberg":
        demand, cost = numbers[:customers], numbers[customers:].reshape(sites, customers).T
    else:
        demand, cost = np.hsplit(numbers.reshape(customers, sites + 1), [1])
        demand = demand.ravel()
    if variant == "uncapacitated":
        limits, demand = [np.nan] * sites, np.where(demand > 0, demand, 1.0)
    else:
        limits = [float(capacity or word) for word in head[::2]]
    site_names = [f"S{number}" for number in range(1, sites + 1)]
    names = [f"C{number}" for number in range(1, customers + 1)]
    lanes = pd.DataFrame(cost / demand[:, None] / 2, columns=site_names)
    lanes.insert(0, "Customer", names)
    sourcing = "Single" if variant.endswith("single-source") else "Split"
    return {
        "Settings": settings("repair-centers", Sourcing=sourcing, Gap=gap),
        "Nodes": pd.DataFrame(
            {
                "Node": names + site_names,
                "Type": ["Customer"] * customers + ["Repair center"] * sites,
                "Capacity": [np.nan] * customers + limits,
            }
        ),
        "Volumes": pd.DataFrame({"Node": names, "Returns": demand}),
        "Costs": pd.DataFrame(
            {"Node": site_names, "Fixed cost": np.array(head[1::2], dtype=float)}
        ),
        "Lane costs": lanes,
    }


def two_stage(number: int, folder: Path = SHARED) -> Frames:
    """An instance of Fernandes et al. in the model custom: plants, depots and customers."""
    path = folder / "benchmarks" / "two-stage" / f"PSC1-C{number}-50.txt"
    words = np.array(path.read_text().split(), dtype=float)
    i, j, k = map(int, words[:3])
    demand, plant, first, depot, second = np.split(words[3:], np.cumsum([k, 2 * i, i * j, 2 * j]))
    plants, depots, customers = (
        [f"{prefix}{n + 1}" for n in range(count)]
        for prefix, count in zip("PDC", (i, j, k), strict=True)
    )
    capacity, fixed = np.concatenate([plant, depot]).reshape(-1, 2).T
    lanes = pd.concat(
        [
            pd.DataFrame(first.reshape(i, j), plants, depots),
            pd.DataFrame(second.reshape(j, k), depots, customers),
        ]
    )
    return {
        "Settings": settings("custom"),
        "Nodes": pd.DataFrame(
            {
                "Node": plants + depots + customers,
                "Type": ["Plant"] * i + ["Depot"] * j + ["Customer"] * k,
                "Capacity": [*capacity, *[np.nan] * k],
            }
        ),
        "Volumes": pd.DataFrame({"Node": customers, "Demand": demand}),
        "Costs": pd.DataFrame({"Node": plants + depots, "Fixed cost": fixed}),
        "Processes": pd.DataFrame({"Type": ["Plant"], "Process": ["Make"], "Gives": [1]}),
        "Transport": pd.DataFrame({"Leg": ["Plant to Depot", "Depot to Customer"]}),
        "Lane costs": lanes.reset_index(names="From"),
    }


def weber(new_sites: int, folder: Path = SHARED) -> Frames:
    """TSPLIB's p654, for greenfield."""
    x, y, weight = np.loadtxt(folder / "benchmarks" / "weber" / "p654.txt").T
    names = [f"C{n + 1}" for n in range(len(x))]
    return {
        "Settings": settings("repair-centers", New_sites=new_sites),
        "Nodes": pd.DataFrame({"Node": names, "Type": "Customer", "X": x, "Y": y}),
        "Volumes": pd.DataFrame({"Node": names, "Returns": weight}),
    }


def nodes_at(prefix: str, kind: str, points: np.ndarray, **columns: object) -> pd.DataFrame:
    names = [f"{prefix}{number}" for number in range(1, len(points) + 1)]
    return pd.DataFrame(
        {"Node": names, "Type": kind, "X": points[:, 0], "Y": points[:, 1], **columns}
    )


def repair_centers(sites: int, customers: int, seed: int = 1, capacitated: bool = True) -> Frames:
    """Customers and sites at random on a square; the sites together hold five times the returns."""
    random = np.random.default_rng(seed)
    returns = random.integers(20, 300, customers)
    capacity = np.round(random.uniform(0.6, 1.4, sites) * 5 * returns.sum() / sites)
    markets = nodes_at("C", "Customer", random.uniform(0, 1000, (customers, 2)).round(2))
    centers = nodes_at("RC", "Repair center", random.uniform(0, 1000, (sites, 2)).round(2))
    if capacitated:
        centers["Capacity"] = capacity
    fixed = np.round(random.uniform(0.7, 1.3, sites) * 12 * returns.sum() / sites)
    unit = random.uniform(18, 24, sites).round(2)
    return {
        "Settings": settings("repair-centers"),
        "Nodes": pd.concat([markets, centers], ignore_index=True),
        "Volumes": pd.DataFrame({"Node": markets["Node"], "Returns": returns}),
        "Costs": pd.DataFrame({"Node": centers["Node"], "Fixed cost": fixed, "Unit cost": unit}),
        "Transport": pd.DataFrame({"Leg": ["All"], "Cost per distance": [0.025]}),
    }


def forward_reverse(products: int, sites: int, customers: int, seed: int = 1) -> Frames:
    """In the manner of Ko, Ko and Chung: a warehouse and a collection center at every site."""
    random = np.random.default_rng(seed)
    plants = nodes_at("P", "Plant", random.uniform(0, 200, (products + 1, 2)).round(2))
    markets = nodes_at("C", "Customer", random.uniform(0, 200, (customers, 2)).round(2))
    items = [f"G{number}" for number in range(1, products + 1)]
    size = random.uniform(0.6, 1.5, products).round(1)
    demand = random.integers(100, 300, (customers, products))
    returns = random.integers(10, 30, (customers, products))
    points, places = random.uniform(0, 200, (sites, 2)).round(2), [f"S{n}" for n in range(sites)]
    facilities, costs = [], []
    for prefix, kind, volume, fixed, unit, saving in (
        ("W", "Warehouse", demand, 10000, 100, np.nan),
        ("R", "Collection center", returns, 6000, 50, 4000),
    ):
        capacity = np.round(random.uniform(0.8, 1.2, sites) * 2.5 * (volume @ size).sum() / sites)
        facilities.append(nodes_at(prefix, kind, points, Site=places, Capacity=capacity))
        columns = {
            "Node": facilities[-1]["Node"],
            "Fixed cost": np.round(random.uniform(0.8, 1.2, sites) * fixed),
            "Unit cost": (unit + random.uniform(-0.5, 0.5, sites)).round(2),
            "Hybrid saving": saving,
        }
        costs.append(pd.DataFrame(columns))
    legs = [
        "Plant to warehouse",
        "Warehouse to customer",
        "Customer to collection",
        "Collection to plant",
    ]
    makers = [f"P{number}, P{products + 1}" for number in range(1, products + 1)]
    volumes = {
        "Node": np.repeat(markets["Node"], products),
        "Product": items * customers,
        "Demand": demand.ravel(),
        "Returns": returns.ravel(),
    }
    return {
        "Settings": settings("forward-reverse", Gap=1e-6),
        "Nodes": pd.concat([plants, markets, *facilities], ignore_index=True),
        "Products": pd.DataFrame({"Product": items, "Size": size, "Plants": makers}),
        "Volumes": pd.DataFrame(volumes).reset_index(drop=True),
        "Costs": pd.concat(costs, ignore_index=True),
        "Transport": pd.DataFrame({"Leg": legs, "Cost per distance": [0.05, 0.1, 0.5, 0.05]}),
    }
