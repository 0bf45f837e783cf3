"""What a report says about the inputs."""

import pandas as pd

from xlrl.basics.json_answers import Answer
from xlrl.network.ahp import CONSISTENT, preferences
from xlrl.report.excerpts import excerpts_page
from xlrl.report.layout import Look, Page, Tint
from xlrl.report.page_builder import PageBuilder
from xlrl.report.places import places_json, places_page
from xlrl.report.problems import problems_page
from xlrl.report.run import Run
from xlrl.report.section import Section
from xlrl.tables.inputs import Inputs

_MOST_CAUTIONS = 6


def inputs_section(run: Run) -> Section:
    pages = [_priorities_page(run)] if run.model.priorities else []
    inputs = run.network.inputs
    pages.append(excerpts_page(inputs))
    if inputs.places:
        pages.append(places_page(inputs))
    if run.problems:
        sheets = [
            inputs.settings.name,
            *(excerpt.sheet for excerpt in inputs.excerpts),
        ]
        subtitle = "None of these stopped the solve, but each may have affected its result."
        pages.append(problems_page(run.problems, subtitle, sheets))
    return Section(_cautions(inputs), pages)


def _cautions(inputs: Inputs) -> list[str]:
    """Doubts about what was read are doubts about the plan, so they stand on the summary too."""
    said = [str(problem) for problem in inputs.problems]
    if len(said) <= _MOST_CAUTIONS:
        return said
    # The first of each column goes ahead of its like.
    columns = [(p.sheet, (p.cell or "").rstrip("0123456789")) for p in inputs.problems]
    order = sorted(range(len(said)), key=lambda n: columns.index(columns[n]) != n)
    rest = f"{len(said) - _MOST_CAUTIONS + 1:,} more warnings are on the Problems sheet."
    return [*(said[n] for n in order[: _MOST_CAUTIONS - 1]), rest]


def inputs_json(run: Run) -> Answer:
    return {
        "model": run.network.schema.model,
        "method": run.method,
        **places_json(run.network.inputs),
    }


def _priorities_page(run: Run) -> Page:
    groups = run.model.priorities
    builder = PageBuilder(
        "Result Priorities",
        "Priorities",
        "The weights that follow from the judgements on Comparisons (AHP).",
    )
    rows = [
        (title, name, weight)
        for title, group in groups.items()
        for name, weight in group.weights.items()
    ]
    rows += [("Preference over all criteria", *entry) for entry in preferences(groups).items()]
    builder.table(pd.DataFrame(rows, columns=["Group", "Compared", "Weight"]), {"Weight": "0.0%"})
    ratios = [group.consistency_ratio for group in groups.values()]
    verdicts = [
        "Consistent" if ratio <= CONSISTENT else "Revise the judgements" for ratio in ratios
    ]
    frame = pd.DataFrame({"Group": list(groups), "Verdict": verdicts, "Consistency ratio": ratios})
    tints = {(row, 1): Tint.CAUTION for row, ratio in enumerate(ratios) if ratio > CONSISTENT}
    builder.table(frame, {"Consistency ratio": "0.000"}, tints=tints)
    builder.say(
        f"A ratio above {CONSISTENT} means that the judgements contradict each other.", Look.NOTE
    )
    return builder.page()
