"""The functions that a Python program calls."""

import os
import time
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path

import pandas as pd

from xlrl.api.result import Result
from xlrl.basics.watch import Watch, interruptible
from xlrl.system.workers import open_pool
from xlrl.tables.reading.dataframes import frames_from_inputs
from xlrl.tasks.documents import Document
from xlrl.tasks.request import Request
from xlrl.tasks.solve import solve_request

Inputs = str | os.PathLike[str] | Mapping[str, pd.DataFrame]


def _document(source: Inputs) -> Document:
    return (
        Document.of_frames(source)
        if isinstance(source, Mapping)
        else Document.of_file(Path(source))
    )


def read(source: Inputs) -> dict[str, pd.DataFrame]:
    """A workbook's input tables by sheet, checked and cleaned, to change and pass to `solve`.

    Raises InputError with everything that is wrong.
    """
    request = Request.read(_document(source).grids)
    request.model()
    return frames_from_inputs(request.inputs)


def solve(source: Inputs, *, method: str | None = None, time_limit: float | None = None) -> Result:
    """Solve a workbook, or a DataFrame for each of its sheets. No file is written.

    `method` and `time_limit` (in seconds) win over the Settings sheet. Raises InputError with
    everything that is wrong; an infeasible network is a Result.
    """
    started, document = time.monotonic(), _document(source)
    with closing(open_pool()) as pool, interruptible() as interrupted:
        request = Request.read(document.grids, method)
        run = solve_request(request, Watch(cancelled=interrupted), time_limit, pool, started)
    return Result(run, document.save)
