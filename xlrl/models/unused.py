"""Warnings about inputs that turn out to play no part in any route."""

from collections.abc import Iterator, Sequence

import numpy as np

from xlrl.basics.problems import Problem, warning
from xlrl.models.routes import NO_STOP
from xlrl.models.stages import Stage
from xlrl.network.lanes import Atlas

_MOST_NAMED = 10


def unused_inputs(atlas: Atlas, stages: Sequence[Stage]) -> Iterator[Problem]:
    network = atlas.network
    offered, reached = np.zeros((2, len(network) + 1), dtype=bool)
    for stage in stages:
        stops, within_reach = stage.routes.stops, np.isfinite(stage.prices.cost)
        if stage.prices.too_far is not None:
            within_reach |= stage.prices.too_far
        offered[stops] = True
        reached[stops[:, within_reach.any(axis=0)]] = True
    offered, reached = offered[:NO_STOP], reached[:NO_STOP]
    unplaced = np.isnan(atlas.coordinates[0])
    for node in np.flatnonzero(offered & ~reached & network.is_facility & unplaced)[:_MOST_NAMED]:
        message = (
            f"{network.names[node]} cannot be used: no complete route leads through it. "
            "Give it coordinates, or rows on Distances."
        )
        yield warning(message, *network.place(node))
    passed = np.isin(network.types, network.types[offered]) | network.is_facility
    for node in np.flatnonzero(~passed & network.working & np.isfinite(network.capacity))[
        :_MOST_NAMED
    ]:
        message = f"Nothing is routed through {network.names[node]}, so its Capacity is not used."
        yield warning(message, *network.place(node, "Capacity"))
