"""DataFrames as grids, so that they are read and checked exactly as sheets are; and back."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from xlrl.basics.cells import Cell, Grid, Moment
from xlrl.tables.inputs import Inputs


def grids_from_frames(frames: Mapping[str, pd.DataFrame]) -> list[Grid]:
    """Each frame with its header in row 1. An index of names counts as the first column."""
    grids = []
    for name, frame in frames.items():
        rows = [list(frame.columns), *frame.astype(object).to_numpy().tolist()]
        if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
            labels = [frame.index.names, *frame.index.to_frame().to_numpy().tolist()]
            repeated = set(frame.index.names) <= set(frame.columns)
            rows = rows if repeated else [[*a, *b] for a, b in zip(labels, rows, strict=True)]
        grids.append(Grid(str(name), [[_cell(value) for value in row] for row in rows]))
    return grids


def frames_from_inputs(inputs: Inputs) -> dict[str, pd.DataFrame]:
    """The settings that are set, and the sheets and columns that are there."""
    settings = inputs.settings
    rows = [(name, settings[name]) for name in settings.cells]
    frames = {"Settings": pd.DataFrame(rows, columns=["Setting", "Value"], dtype=object)}
    for name, table in inputs.tables.items():
        # The rows that Sources points at have joined the other tables.
        if len(table) and name != "Sources":
            shown = [c for c in table.frame if c in table.origins or table.filled(str(c)).any()]
            extras = {title: texts for title, texts in table.extras.items() if title not in shown}
            frames[name] = table.frame[shown].assign(**extras)
    return frames


def _cell(value: Any) -> Cell:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or value is pd.NA or value is pd.NaT or value != value:
        return None
    if isinstance(value, str | int | float | Moment):
        return value
    return str(value)
