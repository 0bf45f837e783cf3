"""Reading a network's tables from text, and changing them."""

from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.instances import Frames, settings
from benchmarks.plain.tables import VOLUMES
from xlrl.examples import parse_sheets


def from_text(path: Path) -> Frames:
    frames = {}
    for grid in parse_sheets(path.read_text(encoding="utf-8")):
        header, *rows = grid.rows
        frames[grid.name] = pd.DataFrame(
            [dict(zip(header, r, strict=False)) for r in rows], columns=header
        )
    return frames


def with_settings(frames: Frames, **values: object) -> Frames:
    rows = dict(zip(frames["Settings"]["Setting"], frames["Settings"]["Value"], strict=True))
    rows |= {name.replace("_", " "): value for name, value in values.items()}
    return frames | {"Settings": settings(rows.pop("Model"), **rows)}


def multiplied(frames: Frames, times: int, seed: int = 1) -> Frames:
    """Each node on Volumes becomes so many nearby, which share its volume. Scenarios go."""
    random, customers = np.random.default_rng(seed), set(frames["Volumes"]["Node"])
    frames = {name: frame for name, frame in frames.items() if name != "Scenarios"}
    for sheet in [name for name in ("Nodes", "Volumes", "Costs") if name in frames]:
        copied = frames[sheet]["Node"].isin(customers)
        rows, others = frames[sheet][copied], frames[sheet][~copied]
        copies = [rows.assign(Node=rows["Node"] + f" {n}") for n in range(1, times + 1)]
        for copy in copies:
            for column, reach in (("X", 10), ("Y", 10), ("Latitude", 0.2), ("Longitude", 0.2)):
                if column in copy:
                    copy[column] += random.uniform(-reach, reach, len(copy)).round(3)
        frames[sheet] = pd.concat([others, *copies], ignore_index=True)
    volumes = frames["Volumes"]
    return frames | {
        "Volumes": volumes.assign(**{c: volumes[c] / times for c in VOLUMES if c in volumes})
    }
