"""Whether something can be made and sold at a profit, with no capacity anywhere on its way."""

import math
from collections.abc import Iterator

import numpy as np

from xlrl.basics.problems import Problem, error
from xlrl.basics.watch import Watch
from xlrl.description.description import Description
from xlrl.lp.program import Program, entries
from xlrl.lp.relaxation import Relaxation


def endless_profit(description: Description) -> Iterator[Problem]:
    """The cheapest mix of up to one unit of each unlimited activity, with no customer involved."""
    network, sites = description.network, description.sites
    revenue, program = network.cost("Unit revenue"), Program()
    if not revenue.any():
        return
    # What a unit costs at a site's unlimited sizes, beyond its cheapest size.
    extra = np.full(revenue.shape, np.inf)
    for node in np.flatnonzero(network.may_open & network.working).tolist():
        for size in (size for size in sites.sizes(node) if size.capacity == math.inf):
            own = sites.per_unit("Cost", size)
            extra[node] = np.minimum(extra[node], 0.0 if own is None else own)
    extra[np.isfinite(network.item_capacity)] = np.inf
    stocks, parts, costs, spots = dict[object, int](), [], [], []
    for block in (block for block in description.blocks if block.need is None):
        cost = block.cost + (extra[block.stops[0], block.item[:, None]] if block.charges else 0.0)
        rows, options = np.nonzero(np.isfinite(cost))
        columns = program.add_columns(len(rows))
        costs.append(cost[rows, options])
        spots.append(
            np.where(
                bool(block.charges),
                block.stops[0, options] * revenue.shape[1] + block.item[rows],
                -1,
            )
        )
        for found in block.yields:
            nodes, items, rate = (
                np.broadcast_to(values, block.shape)[rows, options]
                for values in (found.node, found.item, found.rate)
            )
            first = stocks.setdefault(found.stock, len(stocks)) * revenue.size
            parts.append(entries(first + nodes * revenue.shape[1] + items, columns, rate))
    cost, spot = (
        np.concatenate([np.zeros(0), *costs]),
        np.concatenate([np.zeros(0, np.intp), *spots]),
    )
    if not (cost < 0).any():
        return
    program.add_rows(len(stocks) * revenue.size, parts, 0.0, 0.0)
    cost = np.minimum(cost / -cost.min(), 1e9)
    mix = Relaxation(program).solve(cost, program.low, program.high, Watch()).values
    if mix is not None and cost @ mix < -1e-7:
        node, item = divmod(int(spot[np.argmin(cost * mix)]), revenue.shape[1])
        table = network.inputs["Costs"]
        mine = (table["Node"] == network.names[node]) & table.filled("Unit revenue")
        named = mine & (table["Product"] == network.items[item])
        message = (
            f"{network.names[node]} earns more for {network.items[item] or 'a unit'} than it costs "
            "to supply, and nothing limits the volume, so the profit would have no end. Give it, "
            "or a site on the way, a Capacity."
        )
        yield error(
            message, *table.place(np.argmax(named if named.any() else mine), "Unit revenue")
        )
