"""A plan's cost, shared out among its customers."""

import numpy as np

from xlrl.basics.arrays import Floats
from xlrl.description.activities import Stock
from xlrl.description.description import Description
from xlrl.description.sites import CLOSING
from xlrl.models.plan import Plan
from xlrl.report.customers.tracing import Ports, sums, trace

_NOBODY = -1


def cost_to_serve(description: Description, plan: Plan) -> Floats:
    """By node. Closing costs, idle sites and chains that touch no customer are left out."""
    network, site_rates = description.network, _site_rates(description, plan)
    stocks: dict[Stock, int] = {}
    none = np.zeros(0, np.intp)
    costs, customers, ports, count = [np.zeros(0)], [none], [(none, none, np.zeros(0))], 0
    for block, flow in zip(description.blocks, plan.flows, strict=True):
        at_sites = site_rates[block.stops[:, flow.option], block.item[flow.row]].sum(axis=0)
        own = flow.pick(block.cost, block.shape)
        costs.append(flow.quantity * (own + block.load[flow.row] * at_sites))
        customers.append(np.where(block.need is None, _NOBODY, block.node[flow.row]))
        for found in block.yields:
            node, item, rate = (
                flow.pick(values, block.shape) for values in (found.node, found.item, found.rate)
            )
            stock = stocks.setdefault(found.stock, len(stocks))
            place = (stock * len(network) + node) * len(network.items) + item
            ports.append((count + np.arange(len(place)), place, flow.quantity * rate))
        count += len(flow.row)
    activity, place, amount = map(np.concatenate, zip(*ports, strict=True))
    customer = np.concatenate(customers)
    is_need = customer != _NOBODY
    numbered = Ports(activity, np.unique(place, return_inverse=True)[1], amount)
    paid = trace(np.concatenate(costs), is_need, numbered)
    return sums(customer[is_need], paid[is_need], len(network))


def _site_rates(description: Description, plan: Plan) -> Floats:
    """By node and item: a site's own costs for a unit of throughput. The last row is no stop."""
    sites, throughput = description.sites, plan.throughput.sum(axis=1)
    own = sum(amounts for name, amounts in sites.charges(plan.design).items() if name != CLOSING)
    rates = sites.unit_costs(plan.design) - sites.least_unit_costs
    rates += (own / np.where(throughput > 0, throughput, np.inf))[:, None]
    return np.vstack([rates, np.zeros(rates.shape[1])])
