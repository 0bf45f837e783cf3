"""One sheet with a row for each workbook of a batch."""

from collections import Counter
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from urllib.parse import quote

import pandas as pd

from xlrl.basics.json_answers import FAILED
from xlrl.basics.problems import Problem
from xlrl.basics.version import VERSION
from xlrl.batch.finding import Entry
from xlrl.batch.running import Record
from xlrl.files.render import render
from xlrl.files.strings import share_strings
from xlrl.report.layout import Link, Tint
from xlrl.report.page_builder import PageBuilder
from xlrl.tables.parsing.names import listing


def status_of(record: Record) -> str:
    return "failed" if record.exit_status == FAILED else str(record.answer["status"])


def tally(records: Mapping[Entry, Record]) -> str:
    counts = Counter(map(status_of, records.values()))
    return listing(f"{count:,} {status}" for status, count in counts.most_common())


def first_problem(record: Record) -> str:
    problems = sorted(
        (Problem(**found) for found in record.answer["problems"]), key=lambda p: p.severity
    )
    return str(problems[0]) if problems else ""


def overview(records: Mapping[Entry, Record]) -> bytes:
    rows = []
    for entry, record in records.items():
        found = record.answer
        cost, today = found.get("total_cost"), found.get("baseline_cost")
        new = [site["name"] for site in found.get("new_sites", ())]
        results = (
            Path(record.elsewhere).as_uri() if record.elsewhere else quote(entry.output.as_posix())
        )
        rows.append(
            {
                "File": entry.name.as_posix(),
                "Status": status_of(record),
                "Method": found.get("method"),
                "Currency": found.get("currency"),
                "Total cost": cost,
                "Saving": None if cost is None or today is None else today - cost,
                "Open sites": listing(found.get("open", new), most=12),
                "Time (s)": found.get("seconds"),
                "First problem": first_problem(record),
                "Link": Link("Results", file=results)
                if record.exit_status == 0
                else Link("Inputs", file=entry.source.as_uri()),
            }
        )
    subtitle = f"{tally(records)}. xlrl {VERSION}, {datetime.now():%Y-%m-%d %H:%M}."
    builder = PageBuilder("Overview", "Batch overview", subtitle)
    colors = {"optimal": Tint.GOOD, "feasible": Tint.CAUTION}
    tints = {
        (row, 1): colors.get(status_of(record), Tint.BAD)
        for row, record in enumerate(records.values())
    }
    builder.table(pd.DataFrame(rows, dtype=object), {"Time (s)": "0.0"}, main=True, tints=tints)
    return share_strings(render([builder.page()], as_results=False)).to_bytes()
