"""Commercial returns: to a service center, and on to resale."""

import numpy as np

from xlrl.basics.arrays import Ints
from xlrl.models.routes import NO_STOP, Charge, Feed, Move, Routes, onward_needs
from xlrl.network.network import Network


def commercial_returns(network: Network) -> Routes:
    table = network.inputs["Volumes"]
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
        feeds=[Feed(_resale(network, centers, np.unique(returns.item)), refurbishable)],
        allowed=network.countries[returns.node, None] == network.countries[centers],
    )


def _resale(network: Network, centers: Ints, products: Ints) -> Routes:
    """A refurbished unit is sold, up to the demand, or else left unsold."""
    table = network.inputs["Volumes"]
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
