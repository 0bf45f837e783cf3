"""Single sourcing through a given design, as long as no capacity gets in the way."""

import math

import numpy as np

from xlrl.basics.arrays import Flags
from xlrl.description.activities import Flow
from xlrl.description.description import Description
from xlrl.solving.paths.allocation import Allocation
from xlrl.solving.paths.path_form import Paths, open_options


def cheapest_first_stops(description: Description, paths: Paths, opened: Flags) -> Allocation:
    """Each group takes the first stop that suits its needs best together.

    That is a bound. If the volume fits, and no onward partner has a limit, it is also the answer.
    """
    groups = [description.blocks[block.index].groups for block in paths.blocks]
    known = [numbers for numbers in groups if numbers is not None]
    if not known or len(known) < len(groups) or not opened.any():
        return Allocation(math.inf, -math.inf)
    sites = np.flatnonzero(opened)
    costs = np.zeros((len(sites), 1 + max(int(numbers.max()) for numbers in known)))
    for block, numbers in zip(paths.blocks, known, strict=True):
        options = open_options(block, opened)
        for line, site in zip(costs, sites, strict=True):
            through = block.extra[options[block.stops[0, options] == site]]
            np.add.at(line, numbers, through.min(axis=0, initial=np.inf) * block.volume)
    bound = paths.design_cost(opened) + float(costs.min(axis=0).sum())
    if bound == math.inf or paths.has_limited_partners:
        return Allocation(math.inf, bound)
    first, flows, loads = sites[costs.argmin(axis=0)], {}, np.zeros(paths.capacity.shape)
    for block, numbers in zip(paths.blocks, known, strict=True):
        options = open_options(block, opened)
        allowed = block.stops[0, options, None] == first[numbers]
        chosen = options[np.where(allowed, block.extra[options], np.inf).argmin(axis=0)]
        flows[block.index] = Flow(np.arange(len(chosen)), chosen, block.volume)
        for stops in block.stops[:, chosen]:
            np.add.at(loads, (stops, block.item), block.load * block.volume)
    loads[:, -1] = loads.sum(axis=1)
    fits = np.all(loads <= paths.capacity * (1 + 1e-9))
    return Allocation(bound, bound, flows) if fits else Allocation(math.inf, bound)
