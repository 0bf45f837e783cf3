"""Tables of one kind from several places, as one table."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from xlrl.tables.inputs import Origin, Table


def stacked(parts: Sequence[Table]) -> Table:
    """The rows of each in turn."""
    if len(parts) == 1:
        return parts[0]

    def texts(kind: str) -> dict[str, NDArray[Any]]:
        found = [getattr(part, kind) for part in parts]
        blanks = [np.full(len(part), "", dtype=object) for part in parts]
        return {
            name: np.concatenate([f.get(name, b) for f, b in zip(found, blanks, strict=True)])
            for name in dict.fromkeys(name for columns in found for name in columns)
        }

    origins = {}
    for name in dict.fromkeys(name for part in parts for name in part.origins):
        each = [part.origins.get(name) or Origin.nowhere(len(part)) for part in parts]
        origins[name] = Origin(
            np.concatenate([origin.sheets for origin in each]),
            np.concatenate([origin.rows for origin in each]),
            np.concatenate([origin.columns for origin in each]),
        )
    columns = {str(name): np.concatenate([p[str(name)] for p in parts]) for name in parts[0].frame}
    frame = pd.DataFrame({name: pd.Series(v, dtype=v.dtype) for name, v in columns.items()})
    title = next((part.name for part in parts if len(part)), parts[0].name)
    return Table(title, frame, origins, texts("extras"), texts("signs"))
