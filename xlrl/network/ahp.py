"""Priorities from judgements in pairs: Saaty's analytic hierarchy process."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from xlrl.basics.problems import error, warning
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Inputs, Table
from xlrl.tables.parsing.names import fold, keyword, listing, quote, suggest

OBJECTIVES, CRITERIA = "Objectives", "Criteria"
CONSISTENT = 0.1
# The consistency index of random judgements, by the number of things compared (Saaty, 1980).
_RANDOM_INDEX = (0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49, 1.51, 1.48, 1.56, 1.57, 1.59)


@dataclass(frozen=True)
class Priorities:
    """One group's weights, which add up to 1."""

    weights: dict[str, float]
    consistency_ratio: float


def read_comparisons(inputs: Inputs, findings: Findings) -> dict[str, Priorities]:
    """The priorities of each group on the Comparisons sheet."""
    table, nodes = inputs["Comparisons"], inputs["Nodes"]
    special = {keyword(name): name for name in (OBJECTIVES, CRITERIA)}
    titles = np.array([special.get(keyword(g), g) for g in table["Group"]], dtype=object)
    criteria = [title for title in dict.fromkeys(titles) if title not in special.values()]
    if len(titles) and "Preference" not in nodes.frame and (titles != OBJECTIVES).any():
        row = np.argmax(titles != OBJECTIVES)
        remedy = suggest(titles[row], [OBJECTIVES], "Delete the other rows.")
        message = f"{inputs.schema.model} compares only the group {OBJECTIVES}. {remedy}"
        findings.add(error(message, *table.place(row, "Group")))
        return {}
    members = {OBJECTIVES: [o.name for o in inputs.schema.objectives], CRITERIA: criteria}
    centers = list(nodes["Node"][nodes["Type"] == "Repair center"])
    if len(criteria) > 1 and CRITERIA not in titles:
        message = f"Add a group {CRITERIA} that weighs {listing(criteria)} against each other."
        findings.add(error(message, *table.place(list(titles).index(criteria[1]), "Group")))
    groups = {}
    for title in dict.fromkeys(titles):
        rows = np.flatnonzero(titles == title).tolist()
        pairs = _pairs(table, rows, title, members.get(title, centers), findings)
        # Any of the objectives may be weighed, but every criterion and center needs a place.
        named = [name for pair in pairs.values() for name in pair]
        names = list(dict.fromkeys(named if title == OBJECTIVES else members.get(title, centers)))
        if len(pairs) == len(rows) and (found := _weigh(table, title, names, pairs, findings)):
            groups[title] = found
    return groups


def preferences(groups: Mapping[str, Priorities]) -> dict[str, float]:
    """Each repair center's priority over all criteria."""
    criteria = {
        title: group for title, group in groups.items() if title not in (OBJECTIVES, CRITERIA)
    }
    weights = groups[CRITERIA].weights if CRITERIA in groups else dict.fromkeys(criteria, 1.0)
    totals: dict[str, float] = {}
    for title, group in criteria.items():
        for name, priority in group.weights.items():
            totals[name] = totals.get(name, 0.0) + weights[title] * priority
    return totals


def _pairs(
    table: Table, rows: Sequence[int], title: str, known: Sequence[str], findings: Findings
) -> dict[int, tuple[str, str]]:
    match = keyword if title == OBJECTIVES else fold
    spelled = {match(name): name for name in known}
    what = {OBJECTIVES: "an objective", CRITERIA: "a criterion with a group of its own"}
    pairs = {}
    for row in rows:
        for column in ("A", "B"):
            if match(name := table[column][row]) not in spelled:
                remedy = suggest(name, known, None if known else "Add its comparisons.")
                message = f"{quote(name)} is not {what.get(title, 'a repair center')}. {remedy}"
                findings.add(error(message, *table.place(row, column)))
        a, b = (spelled.get(match(table[column][row])) for column in ("A", "B"))
        if a and b:
            pairs[row] = a, b
    return pairs


def _weigh(
    table: Table,
    title: str,
    names: list[str],
    pairs: Mapping[int, tuple[str, str]],
    findings: Findings,
) -> Priorities | None:
    size = len(names)
    matrix = np.eye(size)
    spots = {row: (names.index(a), names.index(b)) for row, (a, b) in pairs.items()}
    for row, (a, b) in spots.items():
        judgement, place = table["Judgement"][row], table.place(row, "Judgement")
        if judgement > 1000:
            message = (
                f"A judgement of {judgement:g} looks like a date: Excel does that to a typed 1/3. "
                "Type '1/3 with the apostrophe, or =1/3."
            )
            findings.add(error(message, *place))
        elif matrix[a, b] and not np.isclose(matrix[a, b], judgement, rtol=0.02):
            message = (
                f"{names[a]} against {names[b]} is already {matrix[a, b]:.3g}. Delete one row."
            )
            findings.add(error(message, *place))
        else:
            matrix[a, b], matrix[b, a] = judgement, 1 / judgement
    reached = np.linalg.matrix_power(matrix > 0, size)[0]
    if not reached.all():
        message = (
            f"In {title}, nothing links {names[np.argmin(reached)]} to {names[0]}. Compare them."
        )
        findings.add(error(message, *table.place(next(iter(pairs)), "Group")))
        return None
    # Harker (1987): a pair that is not compared adds 1 to the diagonal.
    values, vectors = np.linalg.eig(matrix + np.diag((matrix == 0).sum(axis=1)))
    principal = np.argmax(values.real)
    weights = vectors[:, principal].real / vectors[:, principal].real.sum()
    ratio = 0.0
    if size > 2:
        index = (values[principal].real - size) / (size - 1)
        ratio = max(float(index), 0.0) / _RANDOM_INDEX[min(size, 15) - 3]
    if ratio > CONSISTENT:
        implied = {row: weights[a] / weights[b] for row, (a, b) in spots.items()}
        worst = max(spots, key=lambda row: abs(np.log(table["Judgement"][row] / implied[row])))
        message = (
            f"The judgements in {title} contradict each other (consistency ratio {ratio:.2f}, "
            f"above {CONSISTENT}). {' against '.join(pairs[worst])} fits worst: it is "
            f"{table['Judgement'][worst]:.3g}, and the weights suggest {implied[worst]:.2g}."
        )
        findings.add(warning(message, *table.place(worst, "Judgement")))
    return Priorities(dict(zip(names, weights.tolist(), strict=True)), ratio)
