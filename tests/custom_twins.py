"""Seeded repair-centers and forward-reverse networks, described again in the model custom."""

import pandas as pd

from benchmarks.plain.tables import records

_FORWARD_REVERSE_LEGS = {
    "Plant to warehouse": "Plant to Warehouse",
    "Warehouse to customer": "Warehouse to Customer",
    "Customer to collection": "Customer to Collection center",
    "Collection to plant": "Collection center to Plant",
}


def twins(frames):
    """The network without what custom cannot describe, and the same in custom, at the same cost.

    In the twin, factories and plants are facilities with the status Open.
    """
    original = {sheet: records(frame) for sheet, frame in frames.items()}
    model = next(row["Value"] for row in original["Settings"] if row["Setting"] == "Model")
    simplify, describe = {
        "repair-centers": (_simplify_repair_centers, _describe_repair_centers),
        "forward-reverse": (_simplify_forward_reverse, _describe_forward_reverse),
    }[model]
    simplify(original)
    twin = {sheet: [dict(row) for row in rows] for sheet, rows in original.items()}
    describe(twin, sorted({row["Product"] for row in twin["Volumes"]}))
    for row in twin["Settings"]:
        if row["Setting"] == "Model":
            row["Value"] = "custom"
    for node in twin["Nodes"]:
        if node["Type"] in ("Factory", "Plant"):
            node["Status"] = "Open"
    return tuple(
        {sheet: pd.DataFrame(rows) for sheet, rows in sheets.items() if rows}
        for sheets in (original, twin)
    )


def _rename_legs(sheets, names):
    """A leg with no rows of its own takes the bands of All."""
    rows = sheets["Transport"]
    sheets["Transport"] = [row for row in rows if row["Leg"] == "All"]
    for old, new in names.items():
        own = [r for r in rows if r["Leg"] == old] or [r for r in rows if r["Leg"] == "All"]
        sheets["Transport"] += [row | {"Leg": new} for row in own]


def _simplify_repair_centers(sheets):
    """A lane is the same both ways, and each product has one Factory share."""
    lanes = {frozenset([row["From"], row["To"]]): row for row in sheets["Distances"]}
    sheets["Distances"] = list(lanes.values())
    first = sheets["Volumes"][0]["Product"]
    for row in sheets["Volumes"]:
        row["Factory share"] = 0.2 if row["Product"] == first else 0


def _describe_repair_centers(sheets, products):
    """A round trip is one way at twice the price. Processes are named after their products."""
    _rename_legs(
        sheets, {"Customer": "Customer to Repair center", "Factory": "Repair center to Factory"}
    )
    doubled = (
        "Unit cost",
        "Emissions",
        "Cost per distance",
        "Cost per unit",
        "Emissions per distance",
    )
    for row in (*sheets["Distances"], *sheets["Transport"]):
        row |= {column: 2 * row[column] for column in doubled if column in row}
    shares = {row["Product"]: row.pop("Factory share") for row in sheets["Volumes"]}
    sheets["Processes"] = []
    for item in products:
        repair = {"Type": "Repair center", "Process": item}
        sheets["Processes"].append(repair | {"Product": item, "Takes": 1})
        if shares[item]:
            sheets["Processes"] += [
                repair | {"Product": f"Hard {item}", "Gives": shares[item]},
                {"Type": "Factory", "Process": item, "Product": f"Hard {item}", "Takes": 1},
            ]


def _simplify_forward_reverse(sheets):
    for row in sheets["Costs"]:
        row.pop("Hybrid saving", None)


def _describe_forward_reverse(sheets, products):
    """A run at a facility is one unit of Size. A plant takes returns back free of charge."""
    _rename_legs(sheets, _FORWARD_REVERSE_LEGS)
    about = {row["Product"]: row for row in sheets.pop("Products")}
    plants = [node["Node"] for node in sheets["Nodes"] if node["Type"] == "Plant"]
    limits = {
        (row["Node"], row["Product"]): row["Capacity"] for row in sheets.get("Capacities", ())
    }
    sheets["Processes"] = []
    for item in products:
        units, back = 1 / about[item].get("Size", 1), f"Take back {item}"
        sheets["Processes"] += [
            {"Type": kind, "Process": item, "Product": item, "Takes": units, "Gives": units}
            for kind in ("Warehouse", "Collection center")
        ]
        sheets["Processes"] += [
            {"Type": "Plant", "Process": item, "Product": item, "Gives": 1},
            {"Type": "Plant", "Process": back, "Product": item, "Takes": 1},
        ]
        for plant in plants:
            sheets["Costs"].append(
                {"Node": plant, "Product": back, "Unit cost": 0, "Unit revenue": 0}
            )
            if plant not in about[item].get("Plants", plant).split(", "):
                limits |= {(plant, item): 0, (plant, back): 0}
    sheets["Capacities"] = [
        {"Node": node, "Product": process, "Capacity": capacity}
        for (node, process), capacity in limits.items()
    ]
