"""Changes to a network whose effect on the answer is known. Each returns new frames."""

import math
import random

import pandas as pd

from benchmarks.plain import Plain, Tables
from benchmarks.plain.tables import VOLUMES

PROHIBITIVE = 999_999_999
_LUMP_SUMS = ["Fixed cost", "Opening cost", "Closing cost", "Hybrid saving"]
_MONEY_PER_UNIT = [
    *(f"{name} cost" for name in ("Unit", "Unserved", "Disposal", "Replacement", "Inspection")),
    *(f"{name} cost" for name in ("Light repair", "Heavy repair", "Refurbishing", "Diagnosis")),
    *(f"{name} price" for name in ("Purchase", "Repair", "Resale")),
    *("Repair cost", "Unit revenue", "Cost per distance", "Cost per unit"),
]


def _scaled(frames, names, factor, sheets=None):
    """Multiply the columns and the settings that have these names."""
    scaled = dict(frames)
    for sheet in frames.keys() & (sheets or frames.keys()):
        frame = frames[sheet]
        changed = {c: frame[c].astype(float) * factor for c in names if c in frame}
        if sheet == "Settings":
            pairs = zip(frame["Setting"], frame["Value"], strict=True)
            changed = {"Value": [v * factor if name in names else v for name, v in pairs]}
        scaled[sheet] = frame.assign(**changed)
    return scaled


def _with_rows(frames, sheet, rows):
    old = frames[sheet].to_dict("records") if sheet in frames else []
    return frames | {sheet: pd.DataFrame(old + rows)} if rows else dict(frames)


def money_times(frames, factor):
    """Every cost is `factor` times as large."""
    return _scaled(frames, [*_LUMP_SUMS, *_MONEY_PER_UNIT, "Carbon price"], factor)


def volume_times(frames, factor):
    """Volume in another unit. Cost and Emissions stay; Distance is `factor` times as large."""
    frames = _scaled(frames, [*VOLUMES, "Capacity", "Min throughput", "Machine capacity"], factor)
    frames = _scaled(frames, [*_MONEY_PER_UNIT, "Emissions per distance"], 1 / factor)
    return _scaled(frames, ["Emissions"], 1 / factor, sheets={"Distances"})


def shuffled(frames, seed):
    """Nothing changes. The order of Periods and of Objectives has a meaning, so it stays."""
    draw = random.Random(seed)
    return {
        sheet: frame
        if sheet in ("Periods", "Objectives")
        else frame.iloc[draw.sample(range(len(frame)), len(frame))].reset_index(drop=True)
        for sheet, frame in frames.items()
    }


def with_constant(frames, amount):
    """Every yearly cost is `amount` more, paid by the site Head office, which stays open and has
    no lanes. Limits and the pool of machines make room for it; a sweep counts it."""
    data, sites = Tables(frames), Plain(frames).open
    kind = data.nodes[next(iter(sites))]["Type"]
    node = {"Node": "Head office", "Type": kind, "Status": "Open", "Country": "Z", "Region": "Z"}
    if data.settings["Model"] == "repair-capacity":
        node["Max machines"] = 1
        pool = data.settings["Machines available"]
        settings = frames["Settings"].copy()
        settings.loc[settings["Setting"] == "Machines available", "Value"] = pool + 1
        frames = frames | {"Settings": settings}
    frames = _with_rows(frames, "Nodes", [node])
    frames = _with_rows(frames, "Costs", [{"Node": node["Node"], "Fixed cost": amount}])
    limits, data = Tables(frames).rows["Limits"], Tables(frames)
    for row in limits:
        if row.get("Type") in (None, kind) and data.matches(row.get("Where"), node):
            row |= {column: row[column] + 1 for column in ("Min open", "Max open") if column in row}
    return frames | {"Limits": pd.DataFrame(limits)} if limits else frames


def with_dear_lanes(frames):
    """Lanes that are absent are typed at a prohibitive price. If there was a plan, the cheapest
    stays the same; if there was none, there may now be a dear one."""
    data, rows = Plain(frames).data, {}
    for (leg, a, b), bill in data.bills.items():
        if bill.cost == math.inf and not data.row(a, b, leg):
            distance = data.distance(a, b, leg)
            rows[leg, *sorted([a, b])] = {"From": a, "To": b, "Leg": leg} | {
                "Distance": distance if distance < math.inf else 50,
                "Unit cost": PROHIBITIVE,
            }
    return _with_rows(frames, "Distances", list(rows.values()))
