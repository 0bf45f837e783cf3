"""Today's network as the column Served by says that it runs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlrl.basics.problems import Problem, warning
from xlrl.description.description import Description
from xlrl.tables.findings import Findings
from xlrl.tables.parsing.names import listing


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


def idle_ties(description: Description) -> Iterator[Problem]:
    """A Served by that ties nothing, having no node of a type that its row goes to first."""
    network, findings = description.network, Findings()
    table = network.inputs["Volumes"]
    if not table.filled("Served by").any():
        return
    served, tied = np.zeros((2, len(table)), dtype=bool)
    kinds: dict[str, None] = {}
    for block in description.blocks:
        if block.need is None or block.volume_rows is None or not block.moves:
            continue
        rows = block.volume_rows[block.volume_rows >= 0]
        kinds |= (first := dict.fromkeys(network.types[block.stops[0]]))
        nodes = np.isin(network.types, list(first))
        served[rows] = True
        tied[rows] |= np.isin(
            table["Served by"][rows], [*network.names[nodes], *network.sites[nodes]]
        )
    findings.each(
        table,
        "Served by",
        np.flatnonzero(table.filled("Served by") & served & ~tied),
        lambda row: (
            f"{table['Served by'][row]} cannot serve {table['Node'][row]} directly, so this is not "
            f"used. Name a node of the type {listing(kinds, word='or')}, or clear it."
        ),
        warning,
    )
    yield from findings.problems
