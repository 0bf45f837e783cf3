"""A part of a report: the plan's, the method's, or the inputs'."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from xlrl.report.layout import Page


@dataclass(frozen=True)
class Section:
    """Sentences for the summary, sheets of its own, and their tables for the Python API."""

    sentences: Sequence[str] = ()
    pages: Sequence[Page] = ()
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    # In place of the usual sentence on what is proven.
    proof: str = ""
