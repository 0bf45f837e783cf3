"""What a model must say for itself, and what all models share."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Self

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.basics.problems import Problem, raise_errors
from xlrl.lp.program import Expression, Program, Variable, dot
from xlrl.models.plan import Design, Exhibit, Flow, Plan
from xlrl.models.routes import Charge, Routes
from xlrl.models.stages import Stage, build_stages
from xlrl.models.unused import unused_inputs
from xlrl.network.ahp import read_comparisons
from xlrl.network.lanes import Atlas
from xlrl.network.network import Network
from xlrl.network.siting import SitingRule, read_limits
from xlrl.schema import Schema
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Inputs


@dataclass(frozen=True)
class DesignVariables:
    """A binary for each facility, and for each number of machines that it could have."""

    open: Mapping[int, Variable]
    machines: dict[int, dict[int, Variable]] = field(default_factory=dict)


@dataclass(frozen=True)
class FlowVariables:
    """`shares[k]` of need `need[k]` takes option `option[k]`."""

    need: Ints
    option: Ints
    shares: list[Variable]


@dataclass(frozen=True)
class Saving:
    """Earned when `node` and at least one of `partners` are open."""

    node: int
    partners: Ints
    amount: float


class Model(ABC):
    """A model applied to one network. Raises InputError if the network cannot be priced.

    A subclass gives its `schema` and its `routes()`. What routes cannot say it adds in PuLP,
    through `add_design`, `design_cost` and `constrain_flows`, and checks again in `faults`.
    """

    schema: ClassVar[Schema]
    # The routes say all there is about flows, so the fast paths may find them.
    routes_only: ClassVar[bool] = True

    def __init__(self, inputs: Inputs, outages: Flags | None = None) -> None:
        self.findings = Findings()
        self.network = Network(inputs, outages)
        self.atlas = Atlas(self.network)
        self.settings = inputs.settings
        self.priorities = read_comparisons(inputs, self.findings)
        self.rules = [*read_limits(self.network, self.findings), *self.siting_rules()]
        self.stages: list[Stage] = build_stages(self.atlas, self.routes(), self.findings)
        self.findings.extend(unused_inputs(self.atlas, self.stages))
        raise_errors(self.findings.problems)

    @classmethod
    def check(cls, inputs: Inputs) -> Iterable[Problem]:
        """The model's own checks on the tables, which may still hold errors."""
        return ()

    @abstractmethod
    def routes(self) -> list[Routes]: ...

    def siting_rules(self) -> Iterable[SitingRule]:
        return ()

    def savings(self) -> list[Saving]:
        return []

    @property
    def single_sourcing(self) -> bool:
        return bool(self.settings["Sourcing"] == "Single")

    @property
    def objectives(self) -> list[str]:
        """The objectives that the data defines, in the schema's order."""
        defined = {"Cost", *(name for stage in self.stages for name in stage.routes.scores)}
        if self.atlas.gives("Emissions") or self.network.inputs["Nodes"].filled("Emissions").any():
            defined.add("Emissions")
        return [objective.name for objective in self.schema.objectives if objective.name in defined]

    @property
    def customer_legs(self) -> set[str]:
        """The legs that Max distance and Sourcing apply to."""
        return {stage.routes.customer_leg for stage in self.stages if stage.routes.customer_leg}

    @property
    def customers(self) -> Flags:
        """The nodes at which volume arises."""
        found = np.zeros(len(self.network), dtype=bool)
        for stage in self.stages:
            found[stage.routes.node] |= not stage.is_onward
        return found

    def today(self) -> Design:
        return Design(self.network.open_today)

    def handling(
        self, component: str, stops: Ints, items: Ints, units: Floats | float = 1.0
    ) -> Charge:
        """The Unit cost at each option's stop, for each need's item."""
        unit_cost = self.network.cost("Unit cost")[stops][:, items].T
        return Charge(component, stops, unit_cost * units)

    def closing_costs(self) -> Floats:
        return np.where(
            self.network.statuses == "Existing", self.network.site_cost("Closing cost"), 0.0
        )

    def add_design(
        self, program: Program, design: DesignVariables, cases: Sequence[Self], given: Design | None
    ) -> None:
        """Decisions beyond opening, made once for all `cases`."""
        return

    def opening_cost(self, program: Program, design: DesignVariables) -> Expression:
        """Σ fixed cost · open."""
        return dot(design.open.values(), self.network.site_cost("Fixed cost")[list(design.open)])

    def constrain_flows(
        self, program: Program, design: DesignVariables, flows: Sequence[FlowVariables]
    ) -> None:
        """Constraints on this network's flows beyond volumes, capacities and sourcing."""
        return

    def opening_charges(self, design: Design) -> dict[str, Floats]:
        """`opening_cost` in numbers: each component, by node."""
        return {"Fixed costs": self.network.site_cost("Fixed cost") * design.open}

    def faults(self, design: Design, flows: Sequence[Flow]) -> Iterator[str]:
        """Whatever breaks the constraints that this model added."""
        return iter(())

    def obstacles(self, given: Design | None) -> Iterable[Problem]:
        """Plain reasons, beyond those of all models, why no plan exists."""
        return ()

    def allows(self, design: Design) -> bool:
        """Whether a design keeps to the statuses and the siting rules."""
        network, opened = self.network, design.open
        if np.any(opened & ~network.may_open) or np.any(network.must_open & ~opened):
            return False
        return all(rule.holds(opened) for rule in self.rules)

    def exhibits(self, plan: Plan, today: Plan | None) -> list[Exhibit]:
        return []
