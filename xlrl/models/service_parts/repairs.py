"""Faulty products: their diagnosis, and the way of their modules to a vendor and back."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from xlrl.basics.arrays import Floats, Ints
from xlrl.models.model import Model
from xlrl.models.routes import NO_STOP, Charge, Feed, Move, Routes, onward_needs, round_trip
from xlrl.network.network import Network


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


def repairs(model: Model) -> list[Routes]:
    network = model.network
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
    picks = (level.picks[faulty.rows] for level in model.service_levels)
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
    modules = [routes for kind in _classes(network) for routes in _modules(model, kind, failures)]
    return [*modules, diagnosed]


def _classes(network: Network) -> list[_Class]:
    warranty = network.item_values("Modules", "Warranty share")
    repairable = network.item_values("Modules", "Repairable share")
    return [
        _Class("warranty repairs", warranty, repaired=True, under_warranty=True),
        _Class("paid repairs", (1 - warranty) * repairable, repaired=True, under_warranty=False),
        _Class(
            "replacements",
            (1 - warranty) * (1 - repairable),
            repaired=False,
            under_warranty=False,
        ),
    ]


def _modules(model: Model, kind: _Class, failures: _Failures) -> Iterator[Routes]:
    """One block for each country, whose service centers all have the same paths."""
    network, dcs = model.network, model.network.usable("DC")
    vendors, local = _vendors(network, kind, dcs), network.usable("Country DC")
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
                model.handling("Handling", first, item),
                model.handling("Handling", dc, item, via),
                Charge("Module disposal", center, disposal[item, None]),
                Charge("Repair revenue", center, -repair_price[item, None]),
            ],
            feeds=[Feed(vendors)],
            customer_leg="Local",
            rows=failures.rows[source],
            sourced_with="modules",
        )


def _vendors(network: Network, kind: _Class, dcs: Ints) -> Routes:
    vendors = network.usable("OEM", "Repair vendor")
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
        charges=[] if kind.under_warranty else [Charge(component, vendors, np.nan_to_num(prices))],
        allowed=~np.isnan(prices),
    )


def _travel(
    kind: _Class, leg: str, near: Ints, far: Ints, units: Floats | float = 1.0
) -> list[Move]:
    return round_trip(leg, near, far, units) if kind.repaired else [Move(leg, far, near, units)]
