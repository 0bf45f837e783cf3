"""Service levels as resources, with a single row each."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from xlrl.basics.arrays import Flags, Floats
from xlrl.basics.problems import Problem, error
from xlrl.description.activities import Activities, Draw
from xlrl.description.resources import NO_SITE, Resource
from xlrl.models.compiling.site_limits import amount
from xlrl.network.network import Network
from xlrl.network.service_levels import ServiceLevel

_ONE_ROW = np.zeros((1, 1), np.intp)


def service_draws(
    network: Network, level: ServiceLevel, picked: Sequence[tuple[Activities, Flags]]
) -> Iterator[tuple[Activities, Draw]]:
    """`picked` are the blocks on a customer's leg, each with the rows that the level is about.

    −Σ units within reach ≤ −share · volume, and Σ (distance − average) · units ≤ 0.
    """
    volumes = {
        need: volume
        for block, rows in picked
        if block.need is not None and block.volume is not None
        for need, volume in zip(block.need[rows].tolist(), block.volume[rows].tolist(), strict=True)
    }
    volume = sum(volumes.values())
    distances: list[tuple[Activities, Flags, Floats]] = [
        (block, rows[:, None], block.distance)
        for block, rows in picked
        if block.distance is not None
    ]
    if volume and level.share > 0:
        near = _resource(-level.share * volume, partial(_too_few_near, network, level, volume), 1.0)
        for block, rows, distance in distances:
            within = rows & (distance <= level.within * (1 + 1e-12))
            yield block, Draw(near, _ONE_ROW, -within.astype(float))
    if volume and not math.isnan(level.average):
        explain = partial(_too_far_on_average, network, level, volume)
        mean = _resource(0.0, explain, 1 / (level.average or 1.0))
        for block, rows, distance in distances:
            yield block, Draw(mean, _ONE_ROW, (distance - level.average) * rows)


def _resource(limit: float, explain: partial[Problem], weight: float) -> Resource:
    rows = np.array([limit]), np.array([NO_SITE])
    return Resource("service level", "service", *rows, explain, weight=weight)


def _too_few_near(
    network: Network, level: ServiceLevel, volume: float, row: int, excess: float
) -> Problem:
    best = math.floor((level.share - excess / volume) * 1000 + 1e-6) / 10
    message = (
        f"{level.share * 100:.6g}% of the volume should travel at most {level.within:,.10g} "
        f"{network.settings['Distance unit']}, but only {best:g}% can: {amount(excess)} units "
        "short. Lower Share, raise Within, or add sites."
    )
    return error(message, *network.inputs["Service"].place(level.row, "Share"))


def _too_far_on_average(
    network: Network, level: ServiceLevel, volume: float, row: int, excess: float
) -> Problem:
    unit = network.settings["Distance unit"]
    # What is left unserved drops out of the average, so then the shortest one is not known.
    lack = (
        f"the volume travels {amount(excess)} {unit} too far in all"
        if np.isfinite(network.unserved_costs[level.picks]).any()
        else f"cannot be below {amount(level.average + excess / volume)} {unit}"
    )
    message = (
        f"The average distance should be at most {level.average:,.10g} {unit}, but {lack}. "
        "Raise Average, or add sites."
    )
    return error(message, *network.inputs["Service"].place(level.row, "Average"))
