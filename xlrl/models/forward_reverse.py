"""Warehouses and collection centers that save money by sharing a site (Ko, Ko and Chung)."""

from collections.abc import Iterator

import numpy as np

from xlrl.basics.arrays import Flags, Ints
from xlrl.basics.problems import warning
from xlrl.description.resources import Saving
from xlrl.description.sites import Sites
from xlrl.models.model import Model
from xlrl.models.routes import Feed, Move, Routes, onward_needs
from xlrl.network.siting import SitingRule
from xlrl.schema import Field, Kind, NodeType, Refers, extend
from xlrl.schema.common import catalogue, node_cost, volume
from xlrl.tables.parsing.names import fold, split_list

SCHEMA = extend(
    model="forward-reverse",
    title="Forward and reverse network",
    question="Where should warehouses and collection centers go, when sharing a site saves money?",
    source="Ko, Ko and Chung",
    node_types=(
        NodeType("Plant", synonyms=("Factory",)),
        NodeType("Warehouse", facility=True, required=False, needed_for=("Demand",)),
        NodeType("Collection center", facility=True, required=False, needed_for=("Returns",)),
        NodeType("Customer", synonyms=("Market",)),
    ),
    legs=(
        "Plant to warehouse",
        "Warehouse to customer",
        "Customer to collection",
        "Collection to plant",
    ),
    sheets=(
        catalogue(
            "Products",
            "The products, their sizes and who makes them.",
            Field(
                "Size",
                Kind.NUMBER,
                "How much of a site's capacity and unit cost one unit takes. Blank is 1.",
                default=1,
            ),
            Field(
                "Plants",
                Kind.TEXT,
                "The plants that make it and take it back, with commas between. Blank is any.",
                refers=Refers.NODES,
                node_types=("Plant",),
            ),
            required=False,
        ),
    ),
    columns={
        "Volumes": (
            volume("Demand", "Units delivered to the customer.", "Customer"),
            volume("Returns", "Units that the customer sends back.", "Customer"),
        ),
        "Costs": (
            node_cost(
                "Unit cost",
                "For each unit of size that a site handles, or each unit that a plant makes.",
                "Plant",
                "Warehouse",
                "Collection center",
            ),
            node_cost(
                "Hybrid saving",
                "Saved when this collection center and a warehouse of the same Site are both open.",
                "Collection center",
                per_node=True,
            ),
        ),
    },
    heuristics=("lagrangian",),
)


class ForwardReverse(Model):
    """Demand goes plant → warehouse → customer; returns customer → collection center → plant."""

    schema = SCHEMA

    def routes(self) -> list[Routes]:
        for saving in self._hybrid_sites():
            if not len(saving.partners):
                message = (
                    f"{self.network.names[saving.node]} can never earn its Hybrid saving: "
                    "no warehouse has the same Site."
                )
                self.findings.add(warning(message, *self.network.place(saving.node, "Site")))
        return [self._forward(), self._reverse()]

    def _forward(self) -> Routes:
        network = self.network
        demand = network.volumes(network.inputs["Volumes"]["Demand"])
        warehouses, plants = network.usable("Warehouse"), network.usable("Plant")
        size = network.item_values("Products", "Size", 1.0)[demand.item]
        hub, item = onward_needs(network, warehouses)
        supply = Routes(
            "supply",
            hub,
            item,
            None,
            stops=plants[None],
            moves=[Move("Plant to warehouse", plants, hub[:, None])],
            charges=[self.handling("Production", plants, item)],
            allowed=self._makes(plants)[item],
        )
        return Routes(
            "demand",
            demand.node,
            demand.item,
            demand.amount,
            stops=warehouses[None],
            moves=[Move("Warehouse to customer", warehouses, demand.node[:, None])],
            charges=[self.handling("Warehouse handling", warehouses, demand.item, size[:, None])],
            feeds=[Feed(supply)],
            load=size,
            customer_leg="Warehouse to customer",
        )

    def _reverse(self) -> Routes:
        network = self.network
        returns = network.volumes(network.inputs["Volumes"]["Returns"])
        centers, plants = network.usable("Collection center"), network.usable("Plant")
        size = network.item_values("Products", "Size", 1.0)[returns.item]
        hub, item = onward_needs(network, centers)
        take_back = Routes(
            "take-back",
            hub,
            item,
            None,
            stops=plants[None],
            moves=[Move("Collection to plant", hub[:, None], plants)],
            allowed=self._makes(plants)[item],
            load=0.0,  # a plant's capacity counts what it makes
        )
        return Routes(
            "returns",
            returns.node,
            returns.item,
            returns.amount,
            stops=centers[None],
            moves=[Move("Customer to collection", returns.node[:, None], centers)],
            charges=[self.handling("Collection handling", centers, returns.item, size[:, None])],
            feeds=[Feed(take_back)],
            load=size,
            customer_leg="Customer to collection",
        )

    def _makes(self, plants: Ints) -> Flags:
        """By item and plant."""
        network, products = self.network, self.network.inputs["Products"]
        makes = np.ones((len(network.items), len(plants)), dtype=bool)
        all_plants = network.names[network.types == "Plant"]
        for item, text in zip(
            network.items_named(products["Product"]), products["Plants"], strict=True
        ):
            if listed := {fold(name) for name in split_list(text, all_plants)}:
                makes[item] = [fold(name) in listed for name in network.names[plants]]
        return makes

    def _hybrid_sites(self) -> Iterator[Saving]:
        network, amounts = self.network, self.network.site_cost("Hybrid saving")
        for center in np.flatnonzero(amounts > 0).tolist():
            beside = (network.types == "Warehouse") & (network.sites == network.sites[center])
            yield Saving(center, np.flatnonzero(beside), float(amounts[center]))

    def make_sites(self, limits: list[SitingRule]) -> Sites:
        return Sites(self.network, limits, [s for s in self._hybrid_sites() if len(s.partners)])
