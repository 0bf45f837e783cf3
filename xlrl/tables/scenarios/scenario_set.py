"""The Scenarios sheet as a list of changed inputs, each with its probability."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from xlrl.basics.problems import InputError, Problem, error, warning
from xlrl.tables.checking.checks import check
from xlrl.tables.checking.places import locate_places
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Change, Inputs, Place
from xlrl.tables.scenarios.changes import Rule, read_rule

MOST_SCENARIOS = 1000
# Three times 33.3% is meant to be 1.
_ROUNDING = 0.0011


@dataclass(frozen=True)
class Scenario:
    name: str
    probability: float
    rules: tuple[Rule, ...]
    place: Place

    @property
    def changes(self) -> list[Change]:
        return [rule.change for rule in self.rules]

    def apply(self, inputs: Inputs) -> Inputs:
        """The changed inputs, which pass the same checks as typed ones or raise InputError."""
        if not self.rules:
            return inputs
        for rule in self.rules:
            inputs = rule.apply(inputs)
        findings = Findings()
        inputs = check(inputs, findings)
        if any(change.column in ("City", "State") for change in self.changes):
            inputs = locate_places(_unlocated(inputs), findings)
        if findings.failed:
            raise self.blame(findings.problems)
        return inputs

    def blame(self, problems: Sequence[Problem]) -> InputError:
        """Errors in the changed tables, laid at the rule that most likely made them."""

        def cause(problem: Problem) -> Place:
            named = [change for change in self.changes if change.column in problem.message]
            return (named or self.changes)[-1].place if self.rules else self.place

        errors = [problem for problem in problems if problem.severity == "error"]
        return InputError(error(f"In scenario {self.name}, {p}", *cause(p)) for p in errors[:5])


def _unlocated(inputs: Inputs) -> Inputs:
    """Without the coordinates that were looked up."""
    nodes = inputs["Nodes"]
    located = np.isin(nodes["Node"], [place.node for place in inputs.places])
    for axis in ("Latitude", "Longitude"):
        nodes = nodes.with_column(axis, np.where(located, np.nan, nodes[axis]))
    return inputs.with_table("Nodes", nodes)


@dataclass
class _Level:
    name: str
    place: Place
    probability: float | None = None
    probability_place: Place | None = None
    rules: list[Rule] = field(default_factory=list)


def read_scenarios(inputs: Inputs, findings: Findings) -> list[Scenario]:
    factors = _read_levels(inputs, findings)
    single = factors.pop("", [])
    crossed = math.prod(map(len, factors.values())) if factors else 0
    if crossed + len(single) > MOST_SCENARIOS:
        message = (
            f"This sheet makes {crossed + len(single):,} scenarios, and the most is "
            f"{MOST_SCENARIOS:,}. Remove some levels or factors."
        )
        findings.add(error(message, *inputs["Scenarios"].place(0, "Scenario")))
        return []
    shares = _probabilities(single, "the scenarios", findings, others=crossed)
    scenarios = [
        Scenario(level.name, share, tuple(level.rules), level.place)
        for level, share in zip(single, shares, strict=True)
    ]
    names = [level.name for levels in (single, *factors.values()) for level in levels]
    axes = [
        [
            (f"{factor} {level.name}" if names.count(level.name) > 1 else level.name, share, level)
            for level, share in zip(levels, _probabilities(levels, factor, findings), strict=True)
        ]
        for factor, levels in factors.items()
    ]
    for combination in itertools.product(*axes) if axes else ():
        labels, chances, levels = zip(*combination, strict=True)
        rules = tuple(rule for level in levels for rule in level.rules)
        probability = (1 - sum(shares)) * math.prod(chances)
        scenarios.append(Scenario(", ".join(labels), probability, rules, levels[0].place))
    return scenarios


def _read_levels(inputs: Inputs, findings: Findings) -> dict[str, list[_Level]]:
    table = inputs["Scenarios"]
    keys = list(zip(table["Factor"], table["Scenario"], strict=True))
    owners: dict[str, set[str]] = {}
    for factor, name in keys:
        if factor:
            owners.setdefault(name, set()).add(factor)
    factors: dict[str, dict[str, _Level]] = {}
    for row, (factor, name) in enumerate(keys):
        if not factor and len(owners.get(name, ())) == 1:
            (factor,) = owners[name]  # the factor need not be repeated on a level's further rows
        fresh = _Level(name, table.place(row, "Scenario"))
        level = factors.setdefault(factor, {}).setdefault(name, fresh)
        if not math.isnan(probability := table["Probability"][row]):
            place = table.place(row, "Probability")
            if level.probability not in (None, probability):
                findings.add(error(f"{name} has two different probabilities. Keep one.", *place))
            level.probability, level.probability_place = probability, place
        doubts: list[str] = []
        try:
            if rule := read_rule(inputs, row, doubts):
                findings.extend(warning(doubt, *table.place(row, "Where")) for doubt in doubts)
                level.rules.append(rule)
                if rule.is_idle(inputs):
                    message = "This rule changes nothing: all that it matches is blank. Use Set to."
                    findings.add(warning(message, *rule.change.place))
        except InputError as fault:
            findings.extend(fault.problems)
    return {factor: list(levels.values()) for factor, levels in factors.items()}


def _probabilities(
    levels: Sequence[_Level], label: str, findings: Findings, others: int = 0
) -> list[float]:
    """What is left after the typed ones is shared equally by the blank ones and the `others`."""
    typed = [level.probability for level in levels if level.probability is not None]
    total, blanks = sum(typed), len(levels) - len(typed) + others
    if total > 1 - 1e-9 if blanks else levels and abs(total - 1) > _ROUNDING:
        outcome = "which leaves nothing for those without one" if blanks else "not 100%"
        message = (
            f"The probabilities of {label} add up to {total * 100:.6g}%, {outcome}. Correct them."
        )
        place = next(level.probability_place for level in levels if level.probability_place)
        findings.add(error(message, *place))
    if not blanks:
        return [probability / (total or 1) for probability in typed]
    rest = (1 - total) / blanks
    return [rest if level.probability is None else level.probability for level in levels]
