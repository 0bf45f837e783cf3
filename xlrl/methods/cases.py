"""The network in each scenario."""

from dataclasses import dataclass

import numpy as np

from xlrl.basics.problems import InputError, error, raise_errors
from xlrl.basics.watch import Watch
from xlrl.methods.study import Study
from xlrl.models.model import Model
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Inputs
from xlrl.tables.scenarios.scenario_set import Scenario, read_scenarios


@dataclass(frozen=True)
class Case:
    """A recipe for one scenario's model, light enough to send to another process."""

    kind: type[Model]
    base: Inputs
    scenario: Scenario

    @property
    def name(self) -> str:
        return self.scenario.name

    def model(self, outages: bool = True) -> Model:
        """With `outages`, a facility set to Closed keeps its status, and merely carries nothing."""
        inputs, out = self.scenario.apply(self.base), None
        if outages:
            nodes, before = inputs["Nodes"], self.base["Nodes"]["Status"]
            out = (nodes["Status"] == "Closed") & np.isin(
                nodes["Type"], inputs.schema.facility_types
            )
            inputs = inputs.with_table(
                "Nodes", nodes.with_column("Status", np.where(out, before, nodes["Status"]))
            )
        try:
            raise_errors(self.kind.check(inputs) if self.scenario.rules else ())
            return self.kind(inputs, out)
        except InputError as fault:
            raise self.scenario.blame(fault.problems) from None


def read_cases(model: Model, findings: Findings, watch: Watch) -> list[Case]:
    """Every scenario, each checked as typed tables are."""
    inputs = model.network.inputs
    cases = [Case(type(model), inputs, s) for s in read_scenarios(inputs, findings)]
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
        study.model, findings, study.watch.during("Checking the scenarios").part(0.2)
    )
    if not cases and not findings.failed:
        message = "This method needs scenarios. List them on the Scenarios sheet."
        findings.add(error(message, inputs["Scenarios"].name, "A2"))
    raise_errors(findings.problems)
    study.problems += findings.problems
    return cases
