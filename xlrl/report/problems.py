"""The sheet that lists errors and warnings."""

from collections.abc import Sequence

import pandas as pd

from xlrl.basics.problems import Problem
from xlrl.report.layout import Link, Page, Tint
from xlrl.report.page_builder import PageBuilder

PROBLEMS = "Result Problems"


def _frame(found: Sequence[Problem]) -> pd.DataFrame:
    rows = [(p.severity.capitalize(), p.sheet, p.cell, p.message) for p in found]
    return pd.DataFrame(
        rows, columns=["Severity", "Sheet", "Cell", "What is wrong, and what to do"], dtype=object
    )


def problems_page(found: Sequence[Problem], subtitle: str, sheets: Sequence[str]) -> Page:
    """`sheets` are those that exist, and so can be linked to."""
    builder = PageBuilder(
        PROBLEMS, "Problems" if found else "No problems", subtitle, widths=(11, 18, 9, 100)
    )
    ordered = sorted(found, key=lambda problem: problem.severity)
    frame = _frame(ordered)
    links = [
        Link(p.cell or "A1", p.sheet, p.cell or "A1") if p.sheet in sheets else None
        for p in ordered
    ]
    frame["Cell"] = pd.Series(links, dtype=object)
    tints = {
        (row, 0): Tint.BAD if p.severity == "error" else Tint.CAUTION
        for row, p in enumerate(ordered)
    }
    if found:
        builder.table(frame, main=True, tints=tints)
    return builder.page()
