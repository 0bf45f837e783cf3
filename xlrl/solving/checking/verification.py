"""A plan against the rules of its description. Nothing here knows how the plan was found."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from xlrl.basics.arrays import Floats
from xlrl.description.activities import NO_ROW, NO_STOP, Stock
from xlrl.description.description import Description
from xlrl.description.resources import NO_SITE
from xlrl.models.plan import Plan

# A figure may be off by this share of all that adds up to it.
_SLACK = 1e-6


class WrongPlan(RuntimeError):
    """A solver's plan failed the check. This is a fault in xlrl or the solver, not in the input."""

    def __init__(self, reason: str) -> None:
        super().__init__(f"A plan was withheld because {reason}.")


def verify(description: Description, plan: Plan) -> None:
    for check in (_activities, _needs, _stocks, _resources, _sourcing, _lanes):
        for fault in check(description, plan):
            raise WrongPlan(fault)


def _activities(description: Description, plan: Plan) -> Iterator[str]:
    network = description.network
    usable = np.append(network.working & (plan.design.open | ~network.is_facility), True)
    for block, flow in zip(description.blocks, plan.flows, strict=True):
        if not np.all(flow.quantity >= 0):
            yield f"its {block.label} are negative"
        if not flow.pick(block.allowed, block.shape).all():
            yield f"its {block.label} take a route that the model does not allow"
        if np.any(flow.quantity > flow.pick(block.most, block.shape) * (1 + _SLACK)):
            yield f"its {block.label} exceed a limit"
        if not usable[block.stops[:, flow.option]].all():
            yield f"its {block.label} pass a closed site"
    if not plan.design.open[list(plan.design.sizes)].all():
        yield "a closed site has a size"


def _needs(description: Description, plan: Plan) -> Iterator[str]:
    met = np.zeros(len(description.volumes))
    for block, flow in zip(description.blocks, plan.flows, strict=True):
        if block.need is not None:
            np.add.at(met, block.need[flow.row], flow.quantity)
    if np.any(np.abs(met - description.volumes) > _SLACK * description.volumes):
        yield "its volumes do not balance"


def _stocks(description: Description, plan: Plan) -> Iterator[str]:
    shape = 2, len(description.network) + 1, len(description.network.items)
    sums: dict[Stock, Floats] = defaultdict(lambda: np.zeros(shape))
    most: dict[Stock, float] = defaultdict(float)
    for block, flow in zip(description.blocks, plan.flows, strict=True):
        for found in block.yields:
            largest = np.max(block.bound, initial=0.0) * np.max(np.abs(found.rate), initial=0.0)
            most[found.stock] = max(most[found.stock], largest)
            node, item, rate = (
                flow.pick(values, block.shape) for values in (found.node, found.item, found.rate)
            )
            np.add.at(sums[found.stock], ((rate > 0) * 1, node, item), flow.quantity * abs(rate))
    for stock, (used, made) in sums.items():
        if np.any(np.abs(used - made) > _SLACK * (made + most[stock] / 100)):
            yield f"its {stock.label} do not balance"


def _resources(description: Description, plan: Plan) -> Iterator[str]:
    drawn = {resource: np.zeros((2, len(resource.limit))) for resource in description.resources}
    for block, flow in zip(description.blocks, plan.flows, strict=True):
        for draw in description.draws(block):
            rows = flow.pick(draw.row, block.shape)
            amounts = (flow.quantity * flow.pick(draw.amount, block.shape))[rows != NO_ROW]
            np.add.at(drawn[draw.resource][0], rows[rows != NO_ROW], amounts)
            np.add.at(drawn[draw.resource][1], rows[rows != NO_ROW], np.abs(amounts))
    sizes = description.sites.chosen(plan.design)
    for resource, (net, gross) in drawn.items():
        supply = np.zeros(len(description.network) + 1)
        supply[[size.node for size in sizes]] = [resource.supply(size) for size in sizes]
        limit = resource.limit + supply[resource.sites]
        holds = (resource.sites == NO_SITE) | plan.design.open[resource.sites]
        if np.any(holds & (net > limit + _SLACK * (gross + np.abs(limit)))):
            yield f"it breaks a {resource.name}"


def _sourcing(description: Description, plan: Plan) -> Iterator[str]:
    first_stops: dict[int, int] = {}
    for block, flow in zip(description.blocks, plan.flows, strict=True):
        stops = block.stops[:, flow.option]
        if block.groups is not None and block.volume is not None:
            served = np.bincount(flow.row, flow.quantity, len(block.node))[flow.row]
            whole = np.all(served >= block.volume[flow.row] * (1 - _SLACK))
            pairs = zip(block.groups[flow.row].tolist(), stops[0].tolist(), strict=True)
            if not whole or any(
                first_stops.setdefault(group, stop) != stop
                for group, stop in pairs
                if stop != NO_STOP
            ):
                yield f"its {block.label} are split although Sourcing is Single"
        if block.paired and np.unique(stops, axis=1).shape[1] > len(np.unique(stops[0])):
            yield "a site works with two sites of the next tier"


def _lanes(description: Description, plan: Plan) -> Iterator[str]:
    lanes, longest = plan.lanes, description.network.settings["Max distance"]
    if lanes["cost"].isna().any():
        yield "it uses a lane that does not exist"
    near = lanes["leg"].isin({block.customer_leg for block in description.blocks})
    if longest is not None and np.any(lanes["distance"][near] > longest * (1 + _SLACK)):
        yield "it uses a lane beyond Max distance"
