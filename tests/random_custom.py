"""Tiny seeded networks of the model custom, in many shapes, as rows by sheet."""

import random
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Shape:
    # {customer type: {column of Volumes: products}}; None is a blank Product.
    volumes: dict
    legs: list
    # (type, process, {product: takes}, {product: gives})
    processes: list
    # Legs that skip a tier, each present by chance.
    shortcuts: list = field(default_factory=list)
    # Types with two nodes, mostly Open and without a fixed cost.
    partners: tuple = ()
    # {process: revenue for a run}. Each has a capacity wherever it can run.
    sales: dict = field(default_factory=dict)


SHAPES = {
    "one tier": Shape(
        {"Town": {"Returns": [None]}}, ["Town to Depot"], [("Depot", "Keep", {None: 1}, {})]
    ),
    "collection": Shape(
        {"Town": {"Returns": [None]}},
        ["Town to Depot", "Depot to Recycler"],
        [("Recycler", "Recycle", {None: 1}, {})],
        shortcuts=["Town to Recycler"],
    ),
    "distribution": Shape(
        {"Store": {"Demand": ["A", "B"]}},
        ["Plant to DC", "DC to Store"],
        [("Plant", "Make A", {}, {"A": 1}), ("Plant", "Make B", {}, {"B": 2})],
        shortcuts=["Plant to Store"],
    ),
    "assembly": Shape(
        {"Store": {"Demand": ["A", "B"]}},
        ["Supplier to Plant", "Plant to DC", "DC to Store"],
        [
            ("Supplier", "Make frame", {}, {"Frame": 1}),
            ("Supplier", "Make wheel", {}, {"Wheel": 4}),
            ("Plant", "Build A", {"Frame": 1, "Wheel": 2}, {"A": 1}),
            ("Plant", "Build B", {"Frame": 0.5, "Wheel": 3}, {"B": 1}),
        ],
        shortcuts=["Plant to Store"],
        partners=("Supplier",),
    ),
    "recovery": Shape(
        {"Town": {"Returns": ["A", "B"]}},
        ["Town to Depot", "Depot to Sorter", "Sorter to Buyer", "Sorter to Landfill"],
        [
            ("Sorter", "Strip A", {"A": 1}, {"Metal": 0.6, "Waste": 0.3}),
            ("Sorter", "Shred A", {"A": 1}, {"Metal": 0.2, "Waste": 0.8}),
            ("Sorter", "Shred B", {"B": 2}, {"Waste": 1.5}),
            ("Buyer", "Sell metal", {"Metal": 1}, {}),
            ("Landfill", "Bury waste", {"Waste": 1}, {}),
            ("Landfill", "Bury metal", {"Metal": 1}, {}),
        ],
        shortcuts=["Town to Sorter"],
        partners=("Buyer", "Landfill"),
        sales={"Sell metal": 25},
    ),
    "closed loop": Shape(
        {"Town": {"Returns": ["Used"], "Demand": ["A"]}},
        [
            "Town to Sorter",
            "Sorter to Plant",
            "Sorter to Landfill",
            "Supplier to Plant",
            "Plant to Town",
        ],
        [
            ("Sorter", "Sort", {"Used": 1}, {"Core": 0.7, "Waste": 0.3}),
            ("Sorter", "Discard", {"Used": 1}, {"Waste": 1}),
            ("Supplier", "Make part", {}, {"Part": 1}),
            ("Plant", "Rebuild", {"Core": 1, "Part": 0.5}, {"A": 1}),
            ("Plant", "Build", {"Part": 3}, {"A": 1}),
            ("Landfill", "Bury", {"Waste": 1}, {}),
        ],
        partners=("Supplier", "Landfill"),
    ),
    # The same product comes back and goes out, through one type that passes it on.
    "pool": Shape(
        {"Store": {"Returns": ["A", "B"], "Demand": ["A"]}},
        ["Store to Hub", "Hub to Store", "Maker to Hub", "Hub to Scrapyard"],
        [
            ("Maker", "Make", {}, {"A": 1}),
            ("Scrapyard", "Scrap A", {"A": 1}, {}),
            ("Scrapyard", "Scrap B", {"B": 1}, {}),
        ],
        shortcuts=["Maker to Store", "Store to Scrapyard"],
        partners=("Maker", "Scrapyard"),
    ),
    # Two customer types, and a trade that runs for its profit alone.
    "trade": Shape(
        {"Town": {"Returns": ["Used"]}, "Store": {"Demand": ["A"]}},
        ["Town to Plant", "Mine to Plant", "Plant to Store", "Plant to Buyer"],
        [
            ("Mine", "Dig", {}, {"Ore": 1}),
            ("Plant", "Melt", {"Used": 1}, {"A": 0.5}),
            ("Plant", "Smelt", {"Ore": 2}, {"A": 1}),
            ("Buyer", "Sell", {"A": 1}, {}),
            ("Buyer", "Dump", {"A": 1}, {}),
        ],
        partners=("Mine", "Buyer"),
        sales={"Sell": 40},
    ),
}


def custom_sheets(seed, sites, customers, shape, settings):
    """Unless `shape` names one, the seeds take the shapes in turn."""
    draw = random.Random(f"custom {seed}")
    shape = SHAPES[shape or list(SHAPES)[seed % len(SHAPES)]]
    legs = shape.legs + [leg for leg in shape.shortcuts if draw.random() < 0.5]
    pairs = [tuple(leg.split(" to ")) for leg in legs]
    nodes = [
        {"Node": f"{kind} {number}", "Type": kind, "Country": "PQ"[number % 2]}
        | {"X": draw.uniform(0, 100), "Y": draw.uniform(0, 100)}
        for kind in dict.fromkeys([*shape.volumes, *(kind for pair in pairs for kind in pair)])
        for number in range(
            customers if kind in shape.volumes else 2 if kind in shape.partners else sites
        )
    ]
    volumes = {}
    for node in nodes:
        for column, items in shape.volumes.get(node["Type"], {}).items():
            for item in items:
                row = {"Node": node["Node"]} | ({"Product": item} if item else {})
                volumes.setdefault((node["Node"], item), row)[column] = draw.randint(10, 60)
    load = sum(row.get("Returns", 0) + row.get("Demand", 0) for row in volumes.values())
    processes = [
        {"Type": kind, "Process": name} | ({"Product": item} if item else {}) | {side: amount}
        for kind, name, takes, gives in shape.processes
        for side, amounts in (("Takes", takes), ("Gives", gives))
        for item, amount in amounts.items()
    ]
    items = sorted({row["Product"] for row in processes if "Product" in row})
    sized = [item for item in items if draw.random() < 0.4]
    limited = draw.choice([kind for _, kind in pairs if kind not in shape.volumes])
    limit = draw.choice([{}, {}, {"Min open": 2}, {"Max open": max(2, sites // 2)}])
    settings = {
        "Model": "custom",
        "Base currency": "USD",
        "Gap": 1e-7,
        "Sourcing": draw.choice(["Split", "Split", "Single"]),
        "Max distance": draw.choice([None, None, 85]),
    } | settings
    facilities = [node for node in nodes if node["Type"] not in shape.volumes]
    return {
        "Settings": [{"Setting": k.replace("_", " "), "Value": v} for k, v in settings.items()],
        "Nodes": nodes,
        "Volumes": list(volumes.values()),
        "Processes": processes,
        "Products": [{"Product": item, "Size": draw.uniform(0.4, 2.5)} for item in sized],
        **_site_sheets(draw, shape, facilities, load, sites),
        **_lane_sheets(draw, nodes, pairs),
        "Limits": [{"Type": limited} | limit] if limit else [],
        "Exchange rates": [{"Currency": "EUR", "Rate": 1.2}],
    }


def _site_sheets(draw, shape, facilities, load, sites):
    costs, capacities = [], []
    tight, by_process = draw.random() < 0.6, draw.random() < 0.4
    passed_on = sorted({i for v in shape.volumes.values() for c in v.values() for i in c if i})
    for node in facilities:
        name, kind = node["Node"], node["Type"]
        node["Currency"] = draw.choice([None, "EUR"])
        costs.append({"Node": name, "Unit cost": draw.uniform(0, 4)})
        if kind in shape.partners and draw.random() < 0.7:
            node["Status"] = "Open"
        else:
            statuses = ["Candidate", "Existing", "Open", "Closed"]
            node["Status"] = draw.choices(statuses, [12, 8, 1, kind not in shape.partners])[0]
            costs[-1]["Fixed cost"] = draw.uniform(100, 900)
            costs[-1]["Closing cost"] = draw.uniform(-100, 400)
        if tight and kind not in shape.partners:
            node["Capacity"] = round(load * draw.uniform(1.1, 3) / sites)
        for process in [p[1] for p in shape.processes if p[0] == kind] or passed_on:
            named = {"Node": name, "Product": process}
            if process in shape.sales:
                costs.append(
                    named | {"Unit revenue": shape.sales[process] * draw.uniform(0.5, 1.5)}
                )
                capacities.append(named | {"Capacity": round(load * draw.uniform(0.05, 0.3))})
                continue
            if draw.random() < 0.4:
                costs.append(named | {"Unit cost": draw.uniform(0, 8)})
            if by_process and draw.random() < 0.3:
                capacities.append(named | {"Capacity": round(load * draw.uniform(0.2, 0.7))})
    return {"Costs": costs, "Capacities": capacities}


def _lane_sheets(draw, nodes, pairs):
    """Some legs leave their rate to All. The first customer has only the lanes that are typed."""
    typed_only = nodes[0]
    del typed_only["X"], typed_only["Y"]
    lanes = [
        {"From": a["Node"], "To": b["Node"], "Distance": draw.uniform(5, 90)}
        | draw.choice(
            [{}, {"Unit cost": draw.uniform(0.5, 6), "Currency": draw.choice([None, "EUR"])}]
        )
        for a in nodes
        for b in nodes
        if (a["Type"], b["Type"]) in pairs
        and draw.random() < (0.8 if typed_only in (a, b) else 0.15)
    ]
    transport = [
        {"Leg": f"{a} to {b}"} | draw.choice([{}, {"Cost per distance": draw.uniform(0.02, 0.1)}])
        for a, b in pairs
    ]
    return {
        "Distances": lanes,
        "Transport": [*transport, {"Leg": "All", "Cost per distance": 0.05}],
    }
