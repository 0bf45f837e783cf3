"""Repair centers in several countries, with a factory for the hard cases (Chen et al., 2009)."""

from collections.abc import Iterator

import numpy as np

from xlrl.basics.problems import Problem, warning
from xlrl.models.model import Model
from xlrl.models.routes import Feed, Routes, onward_needs, round_trip
from xlrl.schema import Field, Kind, NodeType, extend
from xlrl.schema.common import node_cost, volume
from xlrl.tables.inputs import Inputs

SCHEMA = extend(
    model="repair-centers",
    title="Repair center location",
    question="Which sites should repair, given local costs and exchange rates?",
    source="Chen, Hsieh, Wu and Luo (2009)",
    node_types=(
        NodeType("Customer", required=False, synonyms=("Market",)),
        NodeType("Repair center", facility=True),
        NodeType("Factory", required=False),
    ),
    legs=("Customer", "Factory"),
    columns={
        "Volumes": (
            volume("Returns", "Units that come back for repair.", "Customer", "Repair center"),
            Field(
                "Factory share",
                Kind.SHARE,
                "The share of them that the repair center must pass on to the factory.",
                node_types=("Customer", "Repair center"),
            ),
        ),
        "Costs": (node_cost("Unit cost", "To repair one unit here.", "Repair center", "Factory"),),
    },
    heuristics=("icmp", "lagrangian"),
)


class RepairCenters(Model):
    """A unit from i repaired at j costs

    unit cost[j] + trip(i, j) + factory share[i] · (unit cost[factory] + trip(j, factory)).
    """

    schema = SCHEMA

    @classmethod
    def check(cls, inputs: Inputs) -> Iterator[Problem]:
        shares = inputs["Volumes"]["Factory share"] > 0
        if shares.any() and "Factory" not in inputs["Nodes"]["Type"]:
            message = (
                "There is no Factory on Nodes, so Factory share adds no cost. Add the factory."
            )
            yield warning(message, *inputs["Volumes"].place(np.argmax(shares), "Factory share"))

    def routes(self) -> list[Routes]:
        network, table = self.network, self.network.inputs["Volumes"]
        returns = network.volumes(table["Returns"])
        centers, factories = network.usable("Repair center"), network.usable("Factory")
        hub, item = onward_needs(network, centers)
        to_factory = Routes(
            "factory repairs",
            hub,
            item,
            None,
            stops=factories[None],
            moves=round_trip("Factory", hub[:, None], factories),
            charges=[self.handling("Factory repair", factories, item)],
            cheapest_only=True,
        )
        factory_share = np.nan_to_num(table["Factory share"][returns.rows])
        return [
            Routes(
                "returns",
                returns.node,
                returns.item,
                returns.amount,
                stops=centers[None],
                moves=round_trip("Customer", returns.node[:, None], centers),
                charges=[self.handling("Repair", centers, returns.item)],
                feeds=[Feed(to_factory, factory_share)] if "Factory" in network.types else [],
                customer_leg="Customer",
            )
        ]
