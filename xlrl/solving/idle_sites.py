"""A candidate that costs nothing may come out open by chance, and would then be advised."""

from collections.abc import Iterator, Sequence

import numpy as np

from xlrl.basics.arrays import Flags
from xlrl.description.description import Description
from xlrl.description.design import Design
from xlrl.description.sites import Sites
from xlrl.models.plan import Plan
from xlrl.solving.checking.accounts import settle


def used_sites(description: Description, plan: Plan) -> Flags:
    used = np.zeros(len(description.network) + 1, dtype=bool)
    for block, flow in zip(description.blocks, plan.flows, strict=True):
        used[block.stops[:, flow.option]] = True
    return used[:-1]


def leaner_designs(every: Sequence[Sites], design: Design, used: Flags) -> Iterator[Design]:
    """The design without one new, unused site after another, while no scenario gets dearer."""
    for node in np.flatnonzero(design.open & ~every[0].network.open_today & ~used).tolist():
        leaner = design.without(node)
        if every[0].allows(leaner) and all(_cost(s, leaner) <= _cost(s, design) for s in every):
            yield (design := leaner)


def _cost(sites: Sites, design: Design) -> float:
    return float(sum(amounts.sum() for amounts in sites.charges(design).values()))


def without_idle_sites(description: Description, plan: Plan) -> Plan:
    sites = description.sites
    for design in list(leaner_designs([sites], plan.design, used_sites(description, plan)))[-1:]:
        change = _cost(sites, design) - _cost(sites, plan.design)
        return settle(description, design, plan.flows, plan.cost + change)
    return plan
