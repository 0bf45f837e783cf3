"""What a model must say for itself, and what all models share."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from xlrl.basics.arrays import Flags, Ints
from xlrl.basics.problems import Problem, raise_errors
from xlrl.description.activities import Amounts, Handling
from xlrl.description.description import Description
from xlrl.description.design import Design
from xlrl.description.resources import Cover
from xlrl.description.sites import Sites
from xlrl.models.compiling.describing import describe
from xlrl.models.compiling.unused import unused_inputs
from xlrl.models.plan import Exhibit, Plan
from xlrl.models.routes import Routes
from xlrl.network.ahp import read_comparisons
from xlrl.network.lanes import Atlas
from xlrl.network.network import Circumstances, Network
from xlrl.network.service_levels import read_service_levels
from xlrl.network.siting import SitingRule, read_limits
from xlrl.schema import Schema
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Inputs


class Model(ABC):
    """A model applied to one network. Raises InputError if the network cannot be priced.

    A subclass gives its `schema` and its `routes()`, which are compiled to the `description`.
    """

    schema: ClassVar[Schema]

    def __init__(self, inputs: Inputs, circumstances: Circumstances | None = None) -> None:
        self.findings = Findings()
        self.network = Network(inputs, circumstances or Circumstances())
        self.atlas = Atlas(self.network)
        self.settings = inputs.settings
        self.priorities = read_comparisons(inputs, self.findings)
        self.service_levels = list(read_service_levels(self.network, self.findings))
        self.sites = self.make_sites([*read_limits(self.network, self.findings)])
        self.description: Description = describe(
            self.atlas,
            self.sites,
            self.routes(),
            self.service_levels,
            self.covers(),
            self.single_sourcing,
            self.findings,
        )
        self.findings.extend(unused_inputs(self.description))
        raise_errors(self.findings.problems)

    @classmethod
    def check(cls, inputs: Inputs) -> Iterable[Problem]:
        """The model's own checks on the tables, which may still hold errors."""
        return ()

    @abstractmethod
    def routes(self) -> list[Routes]: ...

    def make_sites(self, limits: list[SitingRule]) -> Sites:
        return Sites(self.network, limits)

    def covers(self) -> Iterable[Cover]:
        """What the open sites must offer together, beyond what the needs plainly show."""
        return ()

    def obstacles(self, given: Design | None) -> Iterable[Problem]:
        """Plain reasons, beyond those of all models, why no plan exists."""
        return ()

    def exhibits(self, plan: Plan, today: Plan | None) -> list[Exhibit]:
        return []

    @property
    def single_sourcing(self) -> bool:
        return bool(self.settings["Sourcing"] == "Single")

    @property
    def objectives(self) -> list[str]:
        """The objectives that the data defines, in the schema's order."""
        return list(self.description.objectives)

    @property
    def customer_legs(self) -> set[str]:
        """The legs that Max distance, Sourcing and Service apply to."""
        return {block.customer_leg for block in self.description.blocks if block.customer_leg}

    @property
    def customers(self) -> Flags:
        """The nodes at which volume arises."""
        found = np.zeros(len(self.network), dtype=bool)
        for block in self.description.blocks:
            found[block.node] |= block.need is not None
        return found

    @property
    def recipe(self) -> "Recipe":
        return Recipe(type(self), self.network.typed, self.network.circumstances)

    def today(self) -> Design:
        return self.sites.today()

    def handling(self, component: str, stops: Ints, items: Ints, units: Amounts = 1.0) -> Handling:
        """The Unit cost at each option's stop, for each need's item."""
        return Handling(component, stops, units)


@dataclass(frozen=True)
class Recipe:
    """All that a model is made from, light enough to send to another process."""

    kind: type[Model]
    inputs: Inputs
    circumstances: Circumstances

    def model(self) -> Model:
        return self.kind(self.inputs, self.circumstances)
