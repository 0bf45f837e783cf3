"""Today's network as the column Served by says that it runs."""

from dataclasses import replace

import numpy as np

from xlrl.description.description import Description


def as_served(description: Description) -> Description:
    """A need is tied to its node or site wherever that could be its first stop by type."""
    network = description.network
    named = np.append(network.inputs["Volumes"]["Served by"], "")
    blocks, ties = list(description.blocks), set[int]()
    for index, block in enumerate(blocks):
        if block.need is None or block.volume_rows is None or not block.moves:
            continue
        wanted, first = named[block.volume_rows], block.stops[0]
        kinds = np.isin(network.types, network.types[first])
        matches = np.zeros(block.shape, dtype=bool)
        for name in set(wanted) - {""}:
            nodes = kinds & ((network.names == name) | (network.sites == name))
            matches[wanted == name] = nodes[first]
            ties.update(block.need[wanted == name].tolist() if nodes.any() else ())
        blocks[index] = replace(block, allowed=matches)
    for index, (block, marked) in enumerate(zip(description.blocks, blocks, strict=True)):
        if marked is not block and block.need is not None:
            allowed = marked.allowed | ~np.isin(block.need, list(ties))[:, None]
            cost = np.where(allowed, block.cost, np.inf)
            blocks[index] = replace(block, cost=cost, allowed=allowed & block.allowed)
    return replace(description, blocks=blocks, as_served=True)
