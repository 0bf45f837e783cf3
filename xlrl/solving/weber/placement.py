"""From coordinates and volumes as given to the search, and back."""

import math
from dataclasses import dataclass

import numpy as np

from xlrl.basics.arrays import Floats, Ints
from xlrl.basics.watch import Watch
from xlrl.solving.weber.descent import Customers, Effort, nearest_of
from xlrl.solving.weber.search import search
from xlrl.solving.weber.surfaces import Globe, Plane, Surface


@dataclass(frozen=True)
class Placement:
    """Good sites, with no proof that they are the best.

    `sites` has the new ones, the busiest first. `served_by` counts through these and then the
    fixed ones. Distances on the globe are in kilometers.
    """

    sites: Floats
    served_by: Ints
    distances: Floats
    weighted_distance: float


def place_sites(
    customers: Floats, volumes: Floats, count: int, fixed: Floats, *, globe: bool, watch: Watch
) -> Placement:
    """Place `count` new sites beside the `fixed` ones, for the least volume times distance.

    Coordinates have a row for each place: x and y, or longitude and latitude in degrees.
    Fewer sites come back if fewer already put one on every customer that has volume. With no
    site at all, `served_by` is -1. The answer depends on the clock only if `watch` expires.
    """
    customers, fixed = (_tidied(np.reshape(rows, (-1, 2)), globe) for rows in (customers, fixed))
    surface = Globe() if globe else Plane.around(np.vstack([customers, fixed]))
    heaviest = float(np.max(volumes, initial=0)) or 1.0
    places, weights = _merged(customers, np.asarray(volumes) / heaviest)
    points = surface.points(places)
    fallbacks = _nearest(surface, fixed, places)[1]
    needy = (weights > 0) & (fallbacks > 0)
    sites, demand = places[needy], Customers(surface, points, weights, fallbacks).only(needy)
    if count < len(demand):
        unit = heaviest * surface.unit
        found = search(demand, count, Effort(watch), unit) if count else points[:, :0]
        # A site on a customer gets that customer's very coordinates.
        under, gaps = nearest_of(demand.points, found)
        sites = np.where(gaps[:, None] == 0, sites[under], surface.coordinates(found))
    owners = _nearest(surface, np.vstack([sites, fixed]), places)[0]
    loads = np.bincount(owners[needy], weights[needy], len(sites))[: len(sites)]
    sites = sites[np.argsort(-loads, kind="stable")]
    served_by, distances = _nearest(surface, np.vstack([sites, fixed]), customers)
    distances = distances * surface.unit
    total = math.fsum(volumes[volumes > 0] * distances[volumes > 0])
    return Placement(sites, served_by, distances, total)


def _tidied(coordinates: Floats, globe: bool) -> Floats:
    """One pair of numbers for each point: a pole has every longitude, and the date line two."""
    east, north = coordinates.T.astype(float) + 0.0
    if globe:
        east = np.select([np.abs(north) == 90, east == -180], [0.0, 180.0], east)
    return np.column_stack([east, north])


def _merged(coordinates: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The distinct places and their weights, to the last bit whatever the order of the rows."""
    places, place_of = np.unique(coordinates, axis=0, return_inverse=True)
    order = np.argsort(weights)
    return places, np.bincount(place_of.ravel()[order], weights[order], len(places)).astype(float)


def _nearest(surface: Surface, sites: Floats, places: Floats) -> tuple[Ints, Floats]:
    if not len(sites):
        return np.full(len(places), -1), np.full(len(places), np.inf)
    nearest, squared = nearest_of(surface.points(sites), surface.points(places))
    return nearest, surface.distances(squared)
