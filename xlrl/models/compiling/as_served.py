"""Today's network as the column Served by says that it runs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlrl.basics.arrays import Flags
from xlrl.basics.problems import Problem, warning
from xlrl.description.description import Description
from xlrl.tables.findings import Findings
from xlrl.tables.parsing.names import listing


def as_served(description: Description) -> Description:
    """A need is tied to its node or site wherever that could be its first stop by type.

    It is then served, whatever its Unserved cost.
    """
    network = description.network
    named = np.append(network.inputs["Volumes"]["Served by"], "")
    matches: dict[int, Flags] = {}
    tied = np.zeros(len(description.volumes), dtype=bool)
    for index, block in enumerate(description.blocks):
        if block.need is None or block.volume_rows is None or not block.moves:
            continue
        wanted, first = named[block.volume_rows], block.stops[0]
        kinds = np.isin(network.types, network.types[first])
        matches[index] = np.zeros(block.shape, dtype=bool)
        for name in set(wanted) - {""}:
            nodes = kinds & ((network.names == name) | (network.sites == name))
            matches[index][wanted == name] = nodes[first]
            tied[block.need[wanted == name]] |= nodes.any()
    blocks = list(description.blocks)
    for index, block in enumerate(blocks):
        if block.need is not None:
            allowed = matches.get(index, False) | ~tied[block.need][:, None]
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
