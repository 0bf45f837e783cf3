"""A short code that changes when the inputs do, and not when they are only rearranged or saved."""

import hashlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlrl.tables.inputs import Inputs
from xlrl.tables.layout.matching import unmarked
from xlrl.tables.parsing.names import fold


def fingerprint(inputs: Inputs) -> str:
    """Blank columns and default settings are left out, so later releases may add more of them."""
    digest = hashlib.sha256()

    def add(label: str, values: NDArray[Any]) -> None:
        digest.update(label.encode())
        if values.dtype == object:
            texts = (f"{x:.10g}" if type(x) in (int, float) else str(x) for x in values)
            digest.update("\0".join(texts).encode(errors="replace"))
        else:
            # Spreadsheets keep 15 digits, so the last bits of a number do not survive a save.
            mantissas, exponents = np.frexp(np.nan_to_num(values, nan=-0.123))
            digest.update(np.ldexp(np.round(mantissas * 2**32), exponents).astype("<f8").tobytes())

    for setting in inputs.schema.settings:
        value = inputs.settings[setting.name]
        if value != setting.default and setting.name != "Format":
            add(setting.name, np.array([value], dtype=object))
    filtering = ("Scenarios", "Limits", "Service")
    filters = fold(" ".join(where for sheet in filtering for where in inputs[sheet]["Where"]))
    # What Sources points at is in the other tables.
    for sheet in (sheet for sheet in inputs.schema.sheets if sheet.name != "Sources"):
        table = inputs[sheet.name]
        for column in sheet.columns:
            if table.filled(column.name).any():
                add(sheet.name + column.name, table[column.name])
        for title, values in sorted(table.extras.items()):
            if fold(unmarked(title)) in filters:
                add(sheet.name + title, values)
    return digest.hexdigest()[:16]
