"""Cooper's descent: give each customer to its nearest site, and move each site to its median."""

from dataclasses import dataclass, replace

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.basics.watch import Watch
from xlrl.solving.weber.surfaces import Surface, lengths, squared_chords

_BLOCK = 200_000
_STEPS_BETWEEN_ALLOCATIONS = 2


@dataclass
class Effort:
    """Work is counted in distances worked out, not in seconds, so that a run repeats exactly."""

    watch: Watch
    spent: int = 0

    def spend(self, distances: int) -> None:
        self.spent += distances + 10_000


@dataclass(frozen=True)
class Customers:
    surface: Surface
    points: Floats
    weights: Floats
    # The distance to the nearest site that cannot move; infinite without one.
    fallbacks: Floats

    def __len__(self) -> int:
        return len(self.weights)

    def only(self, chosen: Flags) -> "Customers":
        points = np.compress(chosen, self.points, axis=1)
        return replace(
            self, points=points, weights=self.weights[chosen], fallbacks=self.fallbacks[chosen]
        )

    def distances_from(self, sites: Floats) -> Floats:
        return self.surface.distances(squared_chords(sites, self.points))


@dataclass(frozen=True)
class Allocation:
    """`nearest` is among the sites that can move; `distances` allows for those that cannot."""

    sites: Floats
    nearest: Ints
    distances: Floats
    cost: float


def nearest_of(sites: Floats, points: Floats, rank: int = 1) -> tuple[Ints, Floats]:
    """Each point's nearest site and the squared chord to it; with rank 2, the next nearest."""
    nearest, squared = np.zeros(points.shape[1], dtype=np.intp), np.full(points.shape[1], np.inf)
    size = _BLOCK // max(sites.shape[1], 1) + 1
    for start in range(0, points.shape[1] if sites.shape[1] >= rank else 0, size):
        block = slice(start, start + size)
        chords = squared_chords(sites, points[:, block])
        each = np.arange(chords.shape[1])
        for _ in range(rank):
            nearest[block] = chords.argmin(axis=0)
            squared[block] = chords[nearest[block], each]
            chords[nearest[block], each] = np.inf
    return nearest, squared


def allocate(customers: Customers, sites: Floats, effort: Effort) -> Allocation:
    effort.spend(len(customers) * (sites.shape[1] + 4))
    nearest, squared = nearest_of(sites, customers.points)
    distances = np.minimum(customers.surface.distances(squared), customers.fallbacks)
    return Allocation(sites, nearest, distances, float((distances * customers.weights).sum()))


def descend(
    customers: Customers, sites: Floats, effort: Effort, tolerance: float, rounds: int
) -> Allocation:
    """Stops when a round saves less than `tolerance` of the cost."""
    best = allocate(customers, sites, effort)
    for _ in range(rounds):
        if effort.watch.expired():
            break
        sites = best.sites
        weights = np.where(best.distances < customers.fallbacks, customers.weights, 0)
        for _ in range(_STEPS_BETWEEN_ALLOCATIONS):
            effort.spend(10 * len(customers) + 10_000)
            sites = _towards_medians(customers, weights, sites, best.nearest)
        before, after = best, allocate(customers, sites, effort)
        best = after if after.cost <= before.cost else before
        if after.cost >= before.cost * (1 - tolerance):
            break
    return best


def _towards_medians(customers: Customers, weights: Floats, sites: Floats, owners: Ints) -> Floats:
    """One step of Weiszfeld's iteration for every site.

    That iteration replaces each distance by a parabola, and so crawls near a customer and sticks
    on one. Here the customer that pulls hardest, the anchor, keeps its true distance: the site
    goes to the others' weighted mean, less the anchor's pull, or else right onto the anchor.
    """
    count, surface = sites.shape[1], customers.surface
    offsets, distances = surface.offsets(sites.take(owners, axis=1), customers.points)
    pulls = weights / np.maximum(distances, 1e-100)
    hardest, anchors = np.zeros(count), np.zeros(count, dtype=np.intp)
    np.maximum.at(hardest, owners, pulls)
    leading = np.flatnonzero(pulls == hardest[owners])
    np.maximum.at(anchors, owners[leading], leading)
    busy = hardest > 0
    pulls[anchors[busy]] = 0
    stiffness = np.maximum(np.bincount(owners, pulls, count), 1e-200)
    means = np.array([np.bincount(owners, pulls * axis, count) for axis in offsets]) / stiffness
    beyond = means - offsets[:, anchors]
    held = weights[anchors] / stiffness
    freed = lengths(beyond) > held
    steps = means - beyond * (held / np.where(freed, lengths(beyond), np.inf))
    ends = np.where(freed, surface.moved(sites, steps), customers.points[:, anchors])
    return np.where(busy, ends, sites)
