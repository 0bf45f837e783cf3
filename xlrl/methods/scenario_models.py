"""The network in each scenario."""

from dataclasses import dataclass, replace

import numpy as np

from xlrl.basics.problems import InputError, error, raise_errors
from xlrl.basics.watch import Watch
from xlrl.description.description import Description
from xlrl.methods.study import Study
from xlrl.models.model import Model, Recipe
from xlrl.tables.findings import Findings
from xlrl.tables.scenarios.scenario_set import Scenario, read_scenarios

# A method asks for each scenario's model several times. Up to this size in all, they are kept.
_MOST_KEPT_ROUTES = 500_000


@dataclass(frozen=True)
class Case:
    """A recipe for one scenario's model, light enough to send to another process."""

    base: Recipe
    scenario: Scenario
    # Its models, by `outages`. None if there is no room to keep them.
    kept: dict[bool, Model] | None = None

    def __reduce__(self) -> tuple[type["Case"], tuple[Recipe, Scenario]]:
        return Case, (self.base, self.scenario)

    @property
    def name(self) -> str:
        return self.scenario.name

    def model(self, outages: bool = True) -> Model:
        """With `outages`, a facility set to Closed keeps its status, and merely carries nothing."""
        kept = {} if self.kept is None else self.kept
        if outages not in kept:
            kept[outages] = model = self._built(outages)
            if not np.any(model.network.is_facility & ~model.network.working):
                kept[not outages] = model
        return kept[outages]

    def _built(self, outages: bool) -> Model:
        kind, typed = self.base.kind, self.base.inputs
        inputs, before = self.scenario.apply(typed), typed["Nodes"]["Status"]
        nodes, facility = (
            inputs["Nodes"],
            np.isin(typed["Nodes"]["Type"], typed.schema.facility_types),
        )
        out = facility & (nodes["Status"] == "Closed") & outages
        # To force a site open or shut is a decision, which pays its opening or closing cost.
        standing = np.where(np.isin(nodes["Status"], ("Open", "Closed")), before, nodes["Status"])
        today = facility & np.isin(standing, ("Existing", "Open"))
        nodes = nodes.with_column("Status", np.where(out, before, nodes["Status"]))
        inputs = inputs.with_table("Nodes", nodes)
        try:
            raise_errors(kind.check(inputs) if self.scenario.rules else ())
            return kind(inputs, replace(self.base.circumstances, outages=out, open_today=today))
        except InputError as fault:
            raise self.scenario.blame(fault.problems) from None

    def description(self) -> Description:
        return self.model().description


def read_cases(model: Model, findings: Findings, watch: Watch) -> list[Case]:
    """Every scenario, each checked as typed tables are."""
    scenarios = read_scenarios(model.network.typed, findings)
    routes = len(scenarios) * model.description.route_count
    cases = [Case(model.recipe, s, {} if routes < _MOST_KEPT_ROUTES else None) for s in scenarios]
    for case in cases:
        try:
            if case.scenario.rules and not watch.expired():
                case.model(outages=False)
        except InputError as fault:
            findings.extend(fault.problems)
    return cases


def required_cases(study: Study) -> list[Case]:
    findings, inputs = Findings(), study.model.network.inputs
    # Any that there is no time to check here are checked when their turn comes.
    cases = read_cases(
        study.model, findings, study.watch.during("Checking the scenarios").part(0.2).within(1.5)
    )
    if not cases and not findings.failed:
        message = "This method needs scenarios. List them on the Scenarios sheet."
        findings.add(error(message, inputs["Scenarios"].name, "A2"))
    raise_errors(findings.problems)
    study.problems += findings.problems
    return cases
