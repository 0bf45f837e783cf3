"""The distance, cost, time and emissions of moving one unit from one node to another."""

import itertools
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.basics.problems import InputError, error
from xlrl.network.network import Network
from xlrl.network.tariff import RATES, Tariff
from xlrl.tables.checking.checks import MOST_LANES
from xlrl.tables.checking.coordinates import great_circle
from xlrl.tables.parsing.units import KILOMETERS


@dataclass(frozen=True)
class Lanes:
    """One leg's lanes, in the shape that their two arrays of nodes broadcast to.

    A figure that cannot be worked out is NaN.
    """

    atlas: "Atlas"
    leg: str
    # For each distinct pair of nodes: its row of Distances or -1, and its distance.
    pair_rows: Ints
    pair_distances: Floats
    pairs: tuple[Ints, Ints]

    @property
    def rows(self) -> Ints:
        return self.pair_rows[self.pairs]

    @property
    def distance(self) -> Floats:
        return self.pair_distances[self.pairs]

    @property
    def exists(self) -> Flags:
        atlas, rows = self.atlas, self.pair_rows
        known = (rows >= 0) | ~np.isnan(self.pair_distances)
        if (longest := atlas.tariff.longest(self.leg)) < np.inf:
            known &= ~(self.pair_distances > longest) | ~np.isnan(atlas.typed("Unit cost")[rows])
        if atlas.forbidden_from < np.inf:
            known &= ~((rows >= 0) & (self.pair_values("Unit cost") >= atlas.forbidden_from))
        return np.asarray(known)[self.pairs]

    def value(self, column: str) -> Floats:
        """Unit cost, Time or Emissions: the row's, else by the leg's rates and the distance."""
        return self.pair_values(column)[self.pairs]

    def pair_values(self, column: str) -> Floats:
        rated = self.atlas.tariff.amounts(self.leg, column, self.pair_distances)
        if not len(self.atlas.table):
            return rated
        typed = self.atlas.typed(column)[self.pair_rows]
        return np.where(np.isnan(typed), rated, typed)


class Atlas:
    """All the lanes of a network."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.table = network.inputs["Distances"]
        self._typed: dict[str, Floats] = {}
        self._looked_up: dict[tuple[str, bytes, bytes], tuple[Ints, Floats]] = {}
        places = pd.Index(dict.fromkeys([*network.names, *network.sites]), dtype=object)
        self._places = len(places)
        self._site, starts, stops = (
            places.get_indexer(pd.Index(names, dtype=object))
            for names in (network.sites, self.table["From"], self.table["To"])
        )
        self._ends = starts, stops
        self._general = np.flatnonzero(~self.table.filled("Leg"))
        self.tariff = Tariff(network.inputs["Transport"])
        # A row of Distances whose lane costs this much or more says that there is no lane.
        self.forbidden_from = np.inf

    def lanes(self, leg: str, origin: Ints, destination: Ints) -> Lanes:
        origins, origin_at = np.unique(origin, return_inverse=True)
        ends, end_at = np.unique(destination, return_inverse=True)
        if len(origins) * len(ends) > MOST_LANES:
            message = (
                f"The leg {leg} has {len(origins) * len(ends):,} possible lanes, and the most is "
                f"{MOST_LANES:,}. Group nearby customers, or drop some candidate sites."
            )
            raise InputError([error(message, *self.network.place(0))])
        if (key := (leg, origins.tobytes(), ends.tobytes())) not in self._looked_up:
            rows = self._rows(leg, origins, ends)
            typed = self.typed("Distance")[rows]
            self._looked_up[key] = (
                rows,
                np.where(np.isnan(typed), self._computed(origins, ends), typed),
            )
        rows, distances = self._looked_up[key]
        pairs = origin_at.reshape(origin.shape), end_at.reshape(destination.shape)
        return Lanes(self, leg, rows, distances, pairs)

    def forget(self) -> None:
        """Free the lanes that were kept while routes were priced."""
        self._looked_up.clear()

    def typed(self, column: str) -> Floats:
        """A column of Distances, with a blank at the end for row -1."""
        if column not in self._typed:
            values = self.table[column]
            if column == "Unit cost" and len(values):
                values = values * self.network.exchange_rates(self.table["Currency"])
            self._typed[column] = np.append(values, np.nan)
        return self._typed[column]

    def gives(self, column: str) -> bool:
        """Whether any lane has a time, or emissions."""
        return bool(
            self.tariff.table.filled(RATES[column]).any() or self.table.filled(column).any()
        )

    def _rows(self, leg: str, origins: Ints, ends: Ints) -> Ints:
        """A row in the lane's own direction wins; then one that names nodes; then the leg's own."""
        found = np.full((len(origins), len(ends)), -1)
        if not len(self.table):
            return found
        by_site = not np.array_equal(self._site, np.arange(len(self._site)))
        sources, targets = ([self._site[n], n] if by_site else [n] for n in (origins, ends))
        kinds = (self._general, np.flatnonzero(self.table["Leg"] == leg))
        for (starts, stops), these, those, rows in itertools.product(
            (self._ends[::-1], self._ends), sources, targets, kinds
        ):
            if len(rows):
                layer = self._lookup(starts[rows], stops[rows], rows, these, those)
                found = np.where(layer >= 0, layer, found)
        return found

    def _lookup(self, starts: Ints, stops: Ints, rows: Ints, these: Ints, those: Ints) -> Ints:
        down, across = np.full(self._places, -1), np.full(self._places, -1)
        down[these], across[those] = np.arange(len(these)), np.arange(len(those))
        # Rows between other places land in the spare last line and column.
        grid = np.full((len(these) + 1, len(those) + 1), -1)
        grid[down[starts], across[stops]] = rows
        return np.asarray(grid[np.ix_(down[these], across[those])])

    @cached_property
    def coordinates(self) -> tuple[Floats, Floats, bool]:
        """East, north, and whether they are degrees. A node without any takes its site's."""
        nodes = self.network.inputs["Nodes"]
        degrees = bool(nodes.filled("Latitude").any())
        axes = [nodes[name] for name in (("Longitude", "Latitude") if degrees else ("X", "Y"))]
        located = np.flatnonzero(~np.isnan(axes[0]))[::-1]
        stand_in = np.full(self._places, -1)
        stand_in[self._site[located]] = located
        east, north = (
            np.where(np.isnan(axis), np.append(axis, np.nan)[stand_in[self._site]], axis)
            for axis in axes
        )
        return east, north, degrees

    def _computed(self, origins: Ints, ends: Ints) -> Floats:
        east, north, degrees = self.coordinates
        settings, down = self.network.settings, origins[:, None]
        if degrees:
            straight = great_circle(north[down], east[down], north[ends], east[ends])
            straight = straight / KILOMETERS[settings["Distance unit"]]
        else:
            straight = np.hypot(east[down] - east[ends], north[down] - north[ends])
        return np.where(
            self._site[down] == self._site[ends], 0.0, straight * settings["Road factor"]
        )
