"""Distribution centers for repair modules, and refurbished returns (Piplani and Saraswat, 2012)."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlrl.basics.arrays import Floats, Ints
from xlrl.basics.problems import Problem, error, warning
from xlrl.description.sites import Sites
from xlrl.models.model import Model
from xlrl.models.plan import Exhibit, Plan
from xlrl.models.routes import NO_STOP, Charge, Feed, Move, Routes, onward_needs, round_trip
from xlrl.network.siting import SitingRule
from xlrl.schema import Field, Kind, NodeType, Refers, Sheet, extend
from xlrl.schema.common import catalogue, node_cost, volume
from xlrl.tables.inputs import Inputs

SCHEMA = extend(
    model="service-parts",
    title="Service parts network",
    question="Where should regional and country distribution centers for repair modules sit?",
    source="Piplani and Saraswat (2012)",
    node_types=(
        NodeType("Retailer", required=False),
        NodeType("Service center"),
        NodeType(
            "Country DC", facility=True, required=False, synonyms=("Country distribution center",)
        ),
        NodeType("DC", facility=True, synonyms=("Distribution center", "Regional DC")),
        NodeType("OEM", required=False),
        NodeType("Repair vendor", required=False),
    ),
    legs=("Returns", "Local", "Trunk", "Vendor"),
    sheets=(
        catalogue(
            "Products",
            "The finished products, and what becomes of commercial returns.",
            Field("Refurbishable share", Kind.SHARE, "The share of returns fit to sell again."),
            Field("Resale price", Kind.MONEY, "Earned for a refurbished unit that is sold."),
            Field("Disposal cost", Kind.MONEY, "To dispose of a return that is not refurbished."),
        ),
        catalogue(
            "Modules",
            "The parts that fail, and what becomes of them.",
            Field(
                "Failure share",
                Kind.SHARE,
                "The chance that this module has failed in a faulty product.",
                required=True,
            ),
            Field("Warranty share", Kind.SHARE, "The share of failures under warranty."),
            Field("Repairable share", Kind.SHARE, "Of the others, the share that can be repaired."),
            Field("Repair price", Kind.MONEY, "Earned for each failure out of warranty."),
            Field("Disposal cost", Kind.MONEY, "To dispose of a module that is replaced."),
        ),
        Sheet(
            "Parts list",
            "Which modules each product holds.",
            (
                Field("Product", Kind.NAME, "From Products.", required=True, refers=Refers.PRODUCT),
                Field("Module", Kind.NAME, "From Modules.", required=True, refers=Refers.MODULE),
                Field(
                    "Quantity",
                    Kind.NUMBER,
                    "How many of the module one product holds.",
                    required=True,
                    synonyms=("Qty",),
                ),
            ),
            key=("Product", "Module"),
            required=True,
            synonyms=("Bill of materials", "BOM"),
        ),
    ),
    columns={
        "Volumes": (
            volume("Returns", "Commercial returns at a retailer.", "Retailer"),
            volume("Faulty", "Faulty products brought to a service center.", "Service center"),
            volume(
                "Demand",
                "Refurbished units that a service center can sell. Blank is unlimited.",
                "Service center",
            ),
        ),
        "Costs": (
            node_cost("Refurbishing cost", "To refurbish one return.", "Service center"),
            node_cost("Diagnosis cost", "To diagnose one faulty product.", "Service center"),
            node_cost(
                "Repair cost",
                "To repair the module in Product. Blank: it is not repaired here.",
                "OEM",
                "Repair vendor",
            ),
            node_cost(
                "Purchase price",
                "To buy the module in Product. Blank: it is not sold here.",
                "OEM",
                "Repair vendor",
            ),
        ),
    },
    settings=(
        Field("One DC per country", Kind.YES_NO, "At most one DC in a country.", default=True),
        Field(
            "One facility per region",
            Kind.YES_NO,
            "At most one DC or country DC in a region.",
            default=True,
        ),
        Field(
            "No country DC beside a DC",
            Kind.YES_NO,
            "A country that has a DC has no country DC.",
            default=True,
        ),
    ),
)


@dataclass(frozen=True)
class _Class:
    """What becomes of a share of the faulty modules."""

    label: str
    share: Floats
    # Repaired modules travel both ways; a new one only comes in.
    repaired: bool
    under_warranty: bool


@dataclass(frozen=True)
class _Failures:
    """Faulty modules by source and item. Each source has a node, and a row of Volumes."""

    node: Ints
    rows: Ints
    amounts: Floats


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
        return Sites(self.network, [*limits, *self._siting_rules()])

    def _siting_rules(self) -> Iterator[SitingRule]:
        network = self.network
        is_dc = network.types == "DC"

        def at_most_one(setting: str, where: str, nodes: Ints) -> Iterator[SitingRule]:
            if self.settings[setting] and len(nodes) > 1:
                place = self.settings.place(setting)
                place = place if place[1] else network.place(nodes[0], "Status")
                yield SitingRule(nodes, 0, 1, f"The rule {setting}, in {where},", place)

        for region in dict.fromkeys(filter(None, network.regions[network.is_facility])):
            members = np.flatnonzero(network.is_facility & (network.regions == region))
            yield from at_most_one("One facility per region", region, members)
        for country in dict.fromkeys(network.countries[is_dc]):
            here = network.countries == country
            dcs = np.flatnonzero(here & is_dc)
            yield from at_most_one("One DC per country", country, dcs)
            # If only one DC can open, one rule for all of them is tighter than one for each.
            rivals = [dcs] if self.settings["One DC per country"] else list(dcs[:, None])
            local = np.flatnonzero(here & (network.types == "Country DC"))
            for country_dc, group in itertools.product(local, rivals):
                yield from at_most_one(
                    "No country DC beside a DC", country, np.append(country_dc, group)
                )

    def routes(self) -> list[Routes]:
        network = self.network
        faulty = network.volumes(network.inputs["Volumes"]["Faulty"])
        diagnosis = network.cost("Diagnosis cost")[faulty.node, faulty.item]
        diagnosed = Routes(
            "faulty products",
            faulty.node,
            faulty.item,
            faulty.amount,
            stops=np.array([[NO_STOP]]),
            charges=[Charge("Diagnosis", faulty.node[:, None], diagnosis[:, None])],
        )
        parts = network.inputs["Parts list"]
        holds = np.zeros((len(network.items), len(network.items)))
        holds[network.items_named(parts["Product"]), network.items_named(parts["Module"])] = parts[
            "Quantity"
        ]
        # A center's faulty products make one need for each module, unless today's routing or a
        # service level tells them apart.
        served_by = network.inputs["Volumes"]["Served by"][faulty.rows]
        picks = (level.picks[faulty.rows] for level in self.service_levels)
        alike = pd.MultiIndex.from_arrays([faulty.node, served_by, *picks])
        source = alike.factorize()[0] if len(alike) else faulty.node
        first = np.unique(source, return_index=True)[1]
        products = np.zeros((len(first), len(network.items)))
        products[source, faulty.item] = faulty.amount
        failures = _Failures(
            faulty.node[first],
            faulty.rows[first],
            products @ holds * network.item_values("Modules", "Failure share"),
        )
        modules = [routes for kind in self._classes() for routes in self._modules(kind, failures)]
        return [*modules, diagnosed, self._commercial_returns()]

    def _classes(self) -> list[_Class]:
        warranty = self.network.item_values("Modules", "Warranty share")
        repairable = self.network.item_values("Modules", "Repairable share")
        return [
            _Class("warranty repairs", warranty, repaired=True, under_warranty=True),
            _Class(
                "paid repairs", (1 - warranty) * repairable, repaired=True, under_warranty=False
            ),
            _Class(
                "replacements",
                (1 - warranty) * (1 - repairable),
                repaired=False,
                under_warranty=False,
            ),
        ]

    def _modules(self, kind: _Class, failures: _Failures) -> Iterator[Routes]:
        """One block for each country, whose service centers all have the same paths."""
        network, dcs = self.network, self.network.usable("DC")
        vendors, local = self._vendors(kind, dcs), network.usable("Country DC")
        amounts, countries = failures.amounts * kind.share, network.countries[failures.node]
        repair_price = network.item_values("Modules", "Repair price") * (not kind.under_warranty)
        disposal = network.item_values("Modules", "Disposal cost") * (not kind.repaired)
        for country in dict.fromkeys(countries[amounts.any(axis=1)]):
            source, item = np.nonzero(amounts * (countries == country)[:, None])
            node = failures.node[source]
            center = node[:, None]
            country_dcs = local[network.countries[local] == country]
            first = np.concatenate([dcs, np.repeat(country_dcs, len(dcs))])
            dc = np.tile(dcs, 1 + len(country_dcs))
            via = (first != dc).astype(float)
            yield Routes(
                kind.label,
                node,
                item,
                amounts[source, item],
                stops=np.array([first, np.where(via, dc, NO_STOP)]),
                moves=[
                    *_travel(kind, "Local", center, first),
                    *_travel(kind, "Trunk", first, dc, via),
                ],
                charges=[
                    self.handling("Handling", first, item),
                    self.handling("Handling", dc, item, via),
                    Charge("Module disposal", center, disposal[item, None]),
                    Charge("Repair revenue", center, -repair_price[item, None]),
                ],
                feeds=[Feed(vendors)],
                customer_leg="Local",
                rows=failures.rows[source],
                sourced_with="modules",
            )

    def _vendors(self, kind: _Class, dcs: Ints) -> Routes:
        network, vendors = self.network, self.network.usable("OEM", "Repair vendor")
        hub, item = onward_needs(network, dcs)
        column, component = (
            ("Repair cost", "Module repair") if kind.repaired else ("Purchase price", "New modules")
        )
        prices = network.cost(column, np.nan)[vendors][:, item].T
        return Routes(
            f"{kind.label} (a vendor needs a {column} for it on Costs)",
            hub,
            item,
            None,
            stops=vendors[None],
            moves=_travel(kind, "Vendor", hub[:, None], vendors),
            charges=[]
            if kind.under_warranty
            else [Charge(component, vendors, np.nan_to_num(prices))],
            allowed=~np.isnan(prices),
        )

    def _commercial_returns(self) -> Routes:
        network, table = self.network, self.network.inputs["Volumes"]
        returns, centers = network.volumes(table["Returns"]), network.usable("Service center")
        refurbishable = network.item_values("Products", "Refurbishable share")[returns.item]
        disposal = network.item_values("Products", "Disposal cost")[returns.item]
        refurbishing = network.cost("Refurbishing cost")[centers][:, returns.item].T
        return Routes(
            "returns",
            returns.node,
            returns.item,
            returns.amount,
            stops=centers[None],
            moves=[Move("Returns", returns.node[:, None], centers)],
            charges=[
                Charge("Refurbishing", centers, refurbishable[:, None] * refurbishing),
                Charge("Product disposal", centers, ((1 - refurbishable) * disposal)[:, None]),
            ],
            feeds=[Feed(self._resale(centers, np.unique(returns.item)), refurbishable)],
            allowed=network.countries[returns.node, None] == network.countries[centers],
        )

    def _resale(self, centers: Ints, products: Ints) -> Routes:
        """A refurbished unit is sold, up to the demand, or else left unsold."""
        network, table = self.network, self.network.inputs["Volumes"]
        hub, item = onward_needs(network, centers, products)
        demand = np.full((len(network), len(network.items)), np.inf)
        given = table.filled("Demand")
        spots = (
            network.nodes_named(table["Node"][given]),
            network.items_named(table["Product"][given]),
        )
        demand[spots] = table["Demand"][given]
        sold = np.array([True, False])
        price = network.item_values("Products", "Resale price")[item, None]
        return Routes(
            "resale",
            hub,
            item,
            None,
            stops=np.full((1, 2), NO_STOP),
            charges=[Charge("Resale revenue", hub[:, None], -price * sold)],
            most=np.where(sold, demand[hub, item, None], np.inf),
        )

    def exhibits(self, plan: Plan, today: Plan | None) -> list[Exhibit]:
        network = self.network
        shown = plan.design.open | (today.design.open if today else False)
        after = plan.throughput.sum(axis=1)[shown]
        frame = pd.DataFrame({"Facility": network.names[shown], "Type": network.types[shown]})
        if today:
            before = today.throughput.sum(axis=1)[shown]
            frame["Today's sites"], frame["This plan"], frame["Change"] = (
                before,
                after,
                after - before,
            )
            frame["Change %"] = (after - before) / np.where(before > 0, before, np.nan)
        else:
            frame["This plan"] = after
        formats = dict.fromkeys(("Today's sites", "This plan"), "#,##0")
        formats |= {"Change": "+#,##0;-#,##0;0", "Change %": "+0%;-0%;0%"}
        return [Exhibit("Throughput", "Modules through each DC", frame, formats), self._split(plan)]

    def _split(self, plan: Plan) -> Exhibit:
        network = self.network
        units = np.zeros((len(network), len(network)))
        for block, flow in zip(self.description.blocks, plan.flows, strict=True):
            if block.customer_leg:
                np.add.at(
                    units, (block.node[flow.row], block.last_stops[flow.option]), flow.quantity
                )
        centers, dcs = np.flatnonzero(units.any(axis=1)), np.flatnonzero(units.any(axis=0))
        modules = units[centers].sum(axis=1)
        shares = units[np.ix_(centers, dcs)] / modules[:, None]
        own = pd.DataFrame({"Service center": network.names[centers], "Modules": modules})
        split = pd.DataFrame(np.where(shares > 0, shares, np.nan), columns=network.names[dcs])
        formats = dict.fromkeys(network.names[dcs], "0%") | {"Modules": "#,##0"}
        frame = pd.concat([own, split], axis=1)
        return Exhibit("Split", "Each service center's modules, by DC", frame, formats)


def _travel(
    kind: _Class, leg: str, near: Ints, far: Ints, units: Floats | float = 1.0
) -> list[Move]:
    return round_trip(leg, near, far, units) if kind.repaired else [Move(leg, far, near, units)]
