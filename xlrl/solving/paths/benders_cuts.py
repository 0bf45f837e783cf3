"""Lower bounds on the cost of flows under every design, from the cheapest paths under one."""

from collections.abc import Iterator

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.description.activities import NO_STOP
from xlrl.solving.paths.path_form import Block, Paths, open_options, option_prices


def need_groups(case: Paths, count: int, nodes: int) -> Ints:
    """A group for each node with needs. Those of one block, which share their paths, stay close."""
    ordered = list(
        dict.fromkeys(n for block in case.blocks for n in np.unique(block.node).tolist())
    )
    groups = np.zeros(nodes, dtype=np.intp)
    groups[ordered] = np.arange(len(ordered)) * count // max(len(ordered), 1)
    return groups


def path_cuts(
    case: Paths, opened: Flags, prices: Floats | None, groups: Ints
) -> tuple[Floats, Floats]:
    """By group: its cost under this design, and the most that opening each site could save."""
    count = int(groups.max()) + 1
    constants, savings = np.zeros(count), np.zeros((count, len(opened)))
    for block in case.blocks:
        priced = block.extra if prices is None else block.extra + option_prices(block, prices)
        paid = priced[open_options(block, opened)].min(axis=0)
        group = groups[block.node]
        constants += np.bincount(group, paid * block.volume, count)
        for node, gain in _gains(block, opened, np.maximum(paid - priced, 0)):
            savings[:, node] += np.bincount(group, gain * block.volume, count)
    return constants, savings


def _gains(block: Block, opened: Flags, gains: Floats) -> Iterator[tuple[int, Floats]]:
    """Credit closed sites so that those on each path together cover what the path would gain."""
    first, last = block.stops[0], block.stops[-1]
    first_shut, last_shut = ~opened[first], (last != NO_STOP) & (last != first) & ~opened[last]
    useful = gains.any(axis=1)
    alone = np.where(useful & (first_shut != last_shut), np.where(first_shut, first, last), -1)
    credit = {node: gains[alone == node].max(axis=0) for node in set(alone.tolist()) - {-1}}
    for option in np.flatnonzero(useful & first_shut & last_shut):
        rest = gains[option] - credit.get(last[option], 0.0)
        credit[first[option]] = np.maximum(credit.get(first[option], 0.0), rest)
    yield from credit.items()


def missing_sites(case: Paths, opened: Flags) -> Ints | None:
    """If a need has no open path: closed sites of which one must open for it to have one."""
    for block in case.blocks:
        unserved = ~np.isfinite(block.extra[open_options(block, opened)]).any(axis=0)
        if unserved.any():
            stops = block.stops[:, np.isfinite(block.extra[:, np.argmax(unserved)])]
            shut = (stops != NO_STOP) & ~opened[stops]
            return np.unique(np.where(shut[-1], stops[-1], stops[0]))
    return None
