"""Small seeded networks of every model, with all that makes them awkward."""

import random

import pandas as pd

from tests.random_custom import custom_sheets
from tests.random_economics import add_economics, add_periods

_TYPES = {
    "repair-centers": ("Customer", ["Repair center"], ["Factory"]),
    "forward-reverse": ("Customer", ["Warehouse", "Collection center"], ["Plant"]),
    "repair-capacity": ("Collection center", ["Repair center"], ["Plant", "Disposal center"]),
    "collection-repair": ("Customer", ["Collection center", "Repair center"], []),
    "service-parts": ("Service center", ["DC", "Country DC"], ["OEM", "Repair vendor"]),
}
_NODE_COSTS = {
    "Plant": ["Unit cost"],
    "Factory": ["Unit cost"],
    "Service center": ["Refurbishing cost", "Diagnosis cost"],
    "OEM": ["Repair cost", "Purchase price"],
    "Repair vendor": ["Repair cost"],
}


def random_network(
    model, seed, sites=3, customers=5, economics=False, periods=0, shape=None, **settings
):
    """A DataFrame for each sheet.

    `economics` is True for a random mix of random_economics.FEATURES, or a list of their names.
    For the model custom, `shape` may name one of random_custom.SHAPES.
    """
    if model == "custom":
        sheets = custom_sheets(seed, sites, customers, shape, settings)
    else:
        sheets = _paper_sheets(model, seed, sites, customers, settings)
    if economics:
        add_economics(sheets, random.Random(f"economics {model} {seed}"), economics)
    if periods:
        add_periods(sheets, random.Random(f"periods {model} {seed}"), periods)
    return {name: pd.DataFrame(rows) for name, rows in sheets.items() if rows}


def _paper_sheets(model, seed, sites, customers, settings):
    """Statuses, closing costs, limits, tight capacities, missing lanes, and one-way costs that
    differ by direction."""
    draw = random.Random(f"{model} {seed}")
    source, facilities, partners = _TYPES[model]
    products = ["A", "B"]
    items = ["M1", "M2"] if model == "service-parts" else products
    nodes, costs, capacities = [], [], []
    tight, by_item, partner_limits = (draw.random() < chance for chance in (0.6, 0.3, 0.25))
    load = customers * (35 if model == "service-parts" else 70)

    def add(kind, count):
        for number in range(count):
            name, country = f"{kind} {number}", "PQ"[number % 2]
            nodes.append(
                {
                    "Node": name,
                    "Type": kind,
                    "Country": country,
                    "Region": f"R{draw.randrange(2 * sites)}",
                }
            )
            nodes[-1] |= {
                "X": draw.uniform(0, 100),
                "Y": draw.uniform(0, 100),
                "Currency": draw.choice([None, "EUR"]),
            }
            columns = _NODE_COSTS.get(kind, []) if model != "repair-capacity" else []
            costs.append({"Node": name} | {column: draw.uniform(1, 9) for column in columns})
            yield nodes[-1], costs[-1]

    list(add(source, customers))
    for kind in facilities:
        for number, (node, cost) in enumerate(add(kind, sites)):
            node["Status"] = draw.choices(
                ["Candidate", "Existing", "Open", "Closed"], [12, 6, 1, 1]
            )[0]
            cost |= {
                "Fixed cost": draw.choice([0, *[draw.uniform(100, 900)] * 9]),
                "Unit cost": draw.uniform(0, 4),
            }
            cost["Closing cost"] = draw.uniform(-100, 400)
            if tight:
                node["Capacity"] = round(load * draw.uniform(0.9, 3.2) / sites)
            if by_item:
                capacities.append(
                    (node["Node"], draw.choice(items), round(load * draw.uniform(0.3, 1.5) / sites))
                )
            if model == "forward-reverse" and kind == "Collection center":
                beside = nodes[customers + number]
                node |= {"Site": beside["Node"], "X": beside["X"], "Y": beside["Y"]}
                cost["Hybrid saving"] = draw.uniform(0, 400)
            elif model == "repair-capacity":
                node["Max machines"] = draw.randint(2, 5)
            elif model == "collection-repair":
                own = ["Inspection cost", "Light repair cost", "Heavy repair cost"]
                cost |= {
                    c: draw.uniform(1, 9)
                    for c in (own if kind == "Repair center" else ["Replacement cost"])
                }
    for kind in partners:
        for node, _ in add(kind, 2):
            if kind == "Plant" and partner_limits:
                capacities.append((node["Node"], "A", round(load * draw.uniform(0.05, 0.5))))
    settings = {
        "Model": model,
        "Base currency": "USD",
        "Gap": 1e-7,
        "Sourcing": draw.choice(["Split", "Split", "Single"]),
        "Max distance": draw.choice([None, None, 85]),
    } | settings
    sheets = _own_sheets(model, draw, settings)
    if model == "service-parts":
        list(add("Retailer", 2))
    volume_columns = {
        "forward-reverse": ["Demand", "Returns"],
        "service-parts": ["Faulty", "Demand"],
    }
    volumes = [
        {"Node": node["Node"], "Product": product}
        | {
            c: draw.randint(10, 60)
            for c in (
                volume_columns.get(model, ["Returns"]) if node["Type"] == source else ["Returns"]
            )
        }
        | ({"Factory share": draw.choice([0, 0.2])} if model == "repair-centers" else {})
        for node in nodes
        if node["Type"] in (source, "Retailer")
        for product in products
    ]
    # One customer has only the lanes that are typed.
    typed_only = nodes[0]
    del typed_only["X"], typed_only["Y"]
    lanes = [
        {
            "From": a["Node"],
            "To": b["Node"],
            "Distance": draw.uniform(5, 90),
            "Unit cost": draw.uniform(0.5, 6),
            "Currency": draw.choice([None, "EUR"]),
        }
        for a in nodes
        for b in nodes
        if a["Type"] != b["Type"]
        and not {"Site"} & {*a, *b}
        and draw.random() < (0.6 if typed_only in (a, b) else 0.15)
    ]
    lanes += [
        {"From": typed_only["Node"], "To": n["Node"], "Distance": draw.uniform(5, 90)}
        for n in nodes
        if "Site" in n
    ]
    limit = draw.choice([{}, {}, {"Min open": 2}, {"Max open": max(2, sites // 2)}])
    sheets |= {
        "Settings": [
            {"Setting": name.replace("_", " "), "Value": value} for name, value in settings.items()
        ],
        "Nodes": nodes,
        "Volumes": volumes,
        "Costs": costs,
        "Distances": lanes,
        "Capacities": [
            dict(zip(("Node", "Product", "Capacity"), row, strict=True)) for row in capacities
        ],
        "Limits": [{"Type": facilities[0]} | limit] if limit else [],
        "Transport": [{"Leg": "All", "Cost per distance": 0.05}],
        "Exchange rates": [{"Currency": "EUR", "Rate": 1.2}],
    }
    return sheets


def _own_sheets(model, draw, settings):
    if model == "forward-reverse":
        return {
            "Products": [
                {"Product": "A", "Size": 1.3},
                {"Product": "B", "Size": 0.6, "Plants": "Plant 1"},
            ]
        }
    if model == "repair-capacity":
        settings |= {
            "Machine capacity": 130,
            "Machines available": draw.randint(6, 12),
            "Scale exponent": 0.7,
            "Spare parts share": 0.3,
        }
        return {
            "Products": [
                {"Product": p, "Repair time": draw.uniform(1, 3), "Scrap share": 0.15} for p in "AB"
            ]
        }
    if model == "collection-repair":
        settings |= {
            "Sourcing": "Single",
            "Reject share": 0.1,
            "Light repair share": 0.6,
            "Heavy repair share": 0.3,
            "Disposal cost": 3,
        }
    if model == "service-parts":
        for rule in ("One DC per country", "One facility per region", "No country DC beside a DC"):
            settings[rule] = draw.choice(["Yes", "No"])
        shares = {"Failure share": 0.2, "Warranty share": 0.5, "Repairable share": 0.6}
        return {
            "Products": [
                {"Product": p, "Refurbishable share": 0.8, "Resale price": 12, "Disposal cost": 1}
                for p in "AB"
            ],
            "Modules": [
                {"Module": m, "Repair price": 5, "Disposal cost": 0.5} | shares
                for m in ("M1", "M2")
            ],
            "Parts list": [
                {"Product": p, "Module": m, "Quantity": q}
                for p, m, q in (("A", "M1", 1), ("A", "M2", 2), ("B", "M2", 1))
            ],
        }
    return {}


def with_setting(frames, name, value):
    settings = frames["Settings"]
    rows = [*settings[settings["Setting"] != name].to_numpy().tolist(), [name, value]]
    return frames | {"Settings": pd.DataFrame(rows, columns=settings.columns)}
