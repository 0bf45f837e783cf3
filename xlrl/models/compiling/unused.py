"""Warnings about inputs that turn out to play no part in any route."""

from collections.abc import Iterator

import numpy as np

from xlrl.basics.problems import Problem, warning
from xlrl.description.activities import NO_STOP
from xlrl.description.description import Description
from xlrl.models.compiling.as_served import idle_ties

_MOST_NAMED = 10


def unused_inputs(description: Description) -> Iterator[Problem]:
    atlas, network = description.atlas, description.network
    offered, reached = np.zeros((2, len(network) + 1), dtype=bool)
    for block in description.blocks:
        stops, within_reach = block.stops, block.possible
        if block.too_far is not None:
            within_reach |= block.too_far
        offered[stops] = True
        reached[stops[:, within_reach.any(axis=0)]] = True
    offered, reached = offered[:NO_STOP], reached[:NO_STOP]
    unplaced = np.isnan(atlas.coordinates[0])
    for node in np.flatnonzero(offered & ~reached & network.is_facility & unplaced)[:_MOST_NAMED]:
        message = (
            f"{network.names[node]} cannot be used: no complete route leads through it. "
            "Give it coordinates or rows on Distances, within the bands on Transport."
        )
        yield warning(message, *network.place(node))
    passed = np.isin(network.types, network.types[offered]) | network.is_facility
    for node in np.flatnonzero(~passed & network.working & np.isfinite(network.capacity))[
        :_MOST_NAMED
    ]:
        message = f"Nothing is routed through {network.names[node]}, so its Capacity is not used."
        yield warning(message, *network.place(node, "Capacity"))
    yield from idle_ties(description)
    if network.settings["Carbon price"] and "Emissions" not in description.objectives:
        message = "Nothing has emissions, so Carbon price adds no cost. Give them on Transport."
        yield warning(message, *network.settings.place("Carbon price"))
