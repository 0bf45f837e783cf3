"""The service-parts model, and its own checks on the tables."""

from collections.abc import Iterator

import numpy as np

from xlrl.basics.problems import Problem, error, warning
from xlrl.description.sites import Sites
from xlrl.models.model import Model
from xlrl.models.plan import Exhibit, Plan
from xlrl.models.routes import Routes
from xlrl.models.service_parts.exhibits import split_exhibit, throughput_exhibit
from xlrl.models.service_parts.repairs import repairs
from xlrl.models.service_parts.returns import commercial_returns
from xlrl.models.service_parts.schema import SCHEMA
from xlrl.models.service_parts.siting import siting_rules
from xlrl.network.siting import SitingRule
from xlrl.tables.inputs import Inputs


class ServiceParts(Model):
    """A module goes service center → country DC (optional) → DC → vendor, and back."""

    schema = SCHEMA

    @classmethod
    def check(cls, inputs: Inputs) -> Iterator[Problem]:
        nodes, volumes = inputs["Nodes"], inputs["Volumes"]
        placed = np.isin(nodes["Type"], ("Retailer", "Service center", "Country DC", "DC"))
        stateless = np.flatnonzero(placed & ~nodes.filled("Country"))
        if len(stateless) == placed.sum() > 0:
            message = "No node has a Country, so the rules take them all to be in one."
            yield warning(message, *nodes.place(stateless[0], "Country"))
        else:
            for row in stateless[:50]:
                message = (
                    f"{nodes['Node'][row]} has no Country, which this model needs. Fill it in."
                )
                yield error(message, *nodes.place(row, "Country"))
        bare = (volumes["Faulty"] > 0) & ~np.isin(
            volumes["Product"], inputs["Parts list"]["Product"]
        )
        if bare.any():
            row = np.argmax(bare)
            message = (
                f"{volumes['Product'][row]} is not on Parts list, so its faults need no modules."
            )
            yield warning(message, *volumes.place(row, "Product"))

    def make_sites(self, limits: list[SitingRule]) -> Sites:
        return Sites(self.network, [*limits, *siting_rules(self.network)])

    def routes(self) -> list[Routes]:
        return [*repairs(self), commercial_returns(self.network)]

    def exhibits(self, plan: Plan, today: Plan | None) -> list[Exhibit]:
        return [
            throughput_exhibit(self.network, plan, today),
            split_exhibit(self.description, plan),
        ]
