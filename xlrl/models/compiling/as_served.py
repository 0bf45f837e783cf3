"""Today's network as the column Served by says that it runs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlrl.basics.arrays import Flags
from xlrl.basics.problems import Problem, warning
from xlrl.description.activities import Activities
from xlrl.description.description import Description
from xlrl.network.network import Network
from xlrl.tables.findings import Findings
from xlrl.tables.parsing.names import listing


def as_served(description: Description) -> Description:
    """A need is tied to its node or site wherever that could be its first stop by type.

    It is then served, whatever its Unserved cost.
    """
    matches: dict[int, Flags] = {}
    tied = np.zeros(len(description.volumes), dtype=bool)
    for index, block in _travelling(description):
        matches[index] = np.zeros(block.shape, dtype=bool)
        for needs, nodes in _ties(description.network, block):
            assert block.need is not None
            matches[index][needs], tied[block.need[needs]] = nodes[block.stops[0]], True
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
    for _, block in _travelling(description):
        assert block.volume_rows is not None
        kinds |= dict.fromkeys(network.types[block.stops[0]])
        served[block.volume_rows[block.volume_rows >= 0]] = True
        for needs, _ in _ties(network, block):
            tied[block.volume_rows[needs]] = True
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


def _travelling(description: Description) -> Iterator[tuple[int, Activities]]:
    """The blocks whose needs come from rows of Volumes, and go somewhere."""
    for index, block in enumerate(description.blocks):
        if block.need is not None and block.volume_rows is not None and block.moves:
            yield index, block


def _ties(network: Network, block: Activities) -> Iterator[tuple[Flags, Flags]]:
    """The needs that share a Served by, and the nodes of a first stop's type that it names."""
    wanted = np.append(network.inputs["Volumes"]["Served by"], "")[block.volume_rows]
    kinds = np.isin(network.types, network.types[block.stops[0]])
    for name in set(wanted) - {""}:
        if (nodes := kinds & ((network.names == name) | (network.sites == name))).any():
            yield wanted == name, nodes
