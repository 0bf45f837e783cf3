"""The section of alternatives."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from xlrl.methods.alternatives import Reversals
from xlrl.methods.variants import Variant
from xlrl.report.frames import decisions
from xlrl.report.layout import Chart, ChartKind, Color, Page, Series, Tint
from xlrl.report.page_builder import PageBuilder, column_of, number_format
from xlrl.report.run import Run
from xlrl.report.section import Section
from xlrl.report.variants import changes, doubt, extra_share, in_words, proof
from xlrl.tables.parsing.names import listing

# A decision is a toss-up if reversing it adds less than this share of the costs.
_TOSS_UP = 0.005
_MOST_CHARTED = 20
# By the plan's decision: how it is reversed.
_INSTEAD = {"Open": "Do not open", "Keep": "Close", "Close": "Keep", "Not used": "Open"}
_DOING = {"Open": "not opening", "Keep": "closing", "Close": "keeping", "Not used": "opening"}


def alternatives_section(run: Run, reversals: Reversals) -> Section:
    rows = reversals.rows
    if not rows:
        return Section(["No site is free to change: each has the Status Open or Closed."])
    decided = dict(zip(run.network.names, decisions(run).tolist(), strict=True))
    table = pd.DataFrame(
        {
            "Facility": list(rows),
            "Decision": [decided[node] for node in rows],
            "Instead": [_INSTEAD[decided[node]] for node in rows],
            "Extra cost": np.array([row.extra_cost for row in rows.values()], dtype=float),
            "Extra share": [extra_share(run, row) for row in rows.values()],
            "Total cost": [row.plan.cost if row.plan else np.nan for row in rows.values()],
            "Verdict": [_verdict(run, row) for row in rows.values()],
            "What else changes": [
                changes(run, row.plan, node) or ("Only the flows" if row.plan else "")
                for node, row in rows.items()
            ],
            "Proven": [row.proven for row in rows.values()],
        }
    )
    sentences = list(_sentences(run, reversals, table))
    pages = [_page(run, reversals, table, sentences)]
    return Section(sentences, pages, {"alternatives": table}, proof(run, rows.values()))


def _threshold(run: Run) -> float:
    """Revenue is left out, or near break-even every decision would look firm."""
    return _TOSS_UP * sum(amount for amount in run.plan.costs.values() if amount > 0)


def _verdict(run: Run, row: Variant) -> str:
    """An unproven figure can only fall, so it can show a toss-up but not a firm decision."""
    if row.extra_cost is not None and row.extra_cost <= _threshold(run):
        return "Toss-up"
    return "Firm" if row.proven else "Unknown"


def _sentences(run: Run, reversals: Reversals, table: pd.DataFrame) -> Iterator[str]:
    limit = run.money(_threshold(run))
    leads = {
        "Firm": f"Firm decisions, which cost over {limit} to reverse or cannot be reversed",
        "Toss-up": f"Toss-ups, which cost at most {limit} to reverse",
    }
    for verdict, lead in leads.items():
        mine = table[table["Verdict"] == verdict]
        groups = [
            f"{'leave out' if decision == 'Not used' else decision.lower()} {listing(names, 6)}"
            for decision in _INSTEAD
            if (names := list(mine["Facility"][mine["Decision"] == decision]))
        ]
        if groups:
            yield f"{lead}: {'; '.join(groups)}."
    node, closest = next(iter(reversals.rows.items()))
    if closest.plan:
        yield f"The closest call: {_DOING[table['Decision'][0]]} {node} {in_words(run, closest)}."


def _page(run: Run, reversals: Reversals, table: pd.DataFrame, sentences: list[str]) -> Page:
    builder = PageBuilder(
        "Result Alternatives",
        run.labelled("The cost of deciding otherwise", "Cost"),
        "Each row is the cheapest plan with one decision reversed, the closest call first. "
        f"A toss-up adds at most {_TOSS_UP:.1%} to the costs.",
    )
    for sentence in sentences:
        builder.say(sentence)
    builder.gap()
    notes = [doubt(row) for row in reversals.rows.values()]
    shown = table.drop(columns="Proven").assign(Note=notes)
    shown = shown.drop(columns=[] if run.plan.cost > 0 else ["Extra share"])
    shown = shown.drop(columns=[] if any(notes) else ["Note"])
    column = list(shown.columns).index("Verdict")
    colors = {"Firm": Tint.GOOD, "Toss-up": Tint.CAUTION, "Unknown": Tint.BAD}
    tints = {(row, column): colors[verdict] for row, verdict in enumerate(table["Verdict"])}
    money = number_format(table["Extra cost"].tolist())
    formats = {"Extra cost": money, "Extra share": "0.00%"}
    builder.table(shown, formats, tints=tints, centered=["Verdict"])
    costed = table.dropna(subset="Extra cost")
    if (charted := costed.head(_MOST_CHARTED))["Extra cost"].any():
        labels = charted["Instead"] + " " + charted["Facility"]
        data = builder.data(
            ["Instead", "Extra cost"], list(zip(labels, charted["Extra cost"], strict=True))
        )
        series = Series("Extra cost", column_of(data, 0), column_of(data, 1), Color.BLUE)
        closest = f", the {len(charted)} closest calls" if len(charted) < len(costed) else ""
        title, area = run.labelled(f"Extra cost{closest}", "Cost"), builder.room(6 + len(charted))
        builder.add(Chart(ChartKind.BARS, title, area, [series], y_format=money))
    return builder.page(one_page=len(table) <= _MOST_CHARTED)
