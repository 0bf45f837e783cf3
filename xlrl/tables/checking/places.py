"""Coordinates for the nodes that have only the name of a town."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from xlrl.basics.arrays import Flags, Ints
from xlrl.basics.problems import warning
from xlrl.places import Found, NotFound, Query, Town, find_town
from xlrl.tables.checking.coordinates import great_circle
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Inputs, PlaceMatch, Table
from xlrl.tables.parsing.names import listing, quote

# A node's name that matches a smaller place may do so by chance: North, Central, Hub.
_WELL_KNOWN = 100_000
_METROPOLIS = 1_000_000
_FAR_KM = 1500


@dataclass(frozen=True)
class _Wanted:
    """What to look up for a node, and the column that its name came from."""

    query: Query
    column: str

    @property
    def guessed(self) -> bool:
        """Whether the name may not be meant as a town's at all."""
        return self.column != "City"

    def by_chance(self, found: Found) -> bool:
        return self.guessed and found.town.population < _WELL_KNOWN

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.query.city, self.query.state, self.query.country)))


def locate_places(inputs: Inputs, findings: Findings) -> Inputs:
    """The checked inputs, with Latitude and Longitude filled in from the towns in `places`."""
    nodes = inputs["Nodes"]
    if not inputs.settings["Locate places"] or nodes.filled("X").any():
        return inputs
    names = nodes["Node"]
    sites = np.where(nodes.filled("Site"), nodes["Site"], names)
    placed = pd.Index(sites).isin(sites[nodes.filled("Latitude") | nodes.filled("Longitude")])
    if not (wanted := _wanted(nodes, sites, np.flatnonzero(~placed & (sites != "")))):
        return inputs
    lanes = _TypedLanes(inputs, sites)
    answers = {query: find_town(query) for query in {want.query for want in wanted.values()}}
    found: dict[int, Found] = {}
    missed: dict[int, Found | NotFound] = {}
    for row, want in wanted.items():
        answer = answers[want.query]
        if isinstance(answer, NotFound) or lanes.better_unplaced(row, want, answer):
            missed[row] = answer
        else:
            found[row] = answer
    placed[list(found)] = True
    for column, axis in (("Latitude", "latitude"), ("Longitude", "longitude")):
        values = nodes[column].copy()
        values[list(found)] = [getattr(match.town, axis) for match in found.values()]
        nodes = nodes.with_column(column, values)
    _report_missed(nodes, wanted, missed, lanes, placed, findings)
    _warn_of_doubts(nodes, wanted, found, findings)
    _warn_of_new_lanes(inputs, [r for r in found if wanted[r].guessed], lanes, placed, findings)
    places = tuple(_match(names[row], wanted[row], match.town) for row, match in found.items())
    return replace(inputs.with_table("Nodes", nodes), places=places)


def _wanted(nodes: Table, sites: NDArray[Any], rows: Ints) -> dict[int, _Wanted]:
    """What one node of a site says of its City, State or Country fills the others' blanks."""
    parts = []
    for column in ("City", "State", "Country"):
        values, filled = nodes[column], np.flatnonzero(nodes.filled(column))[::-1]
        at_site = dict(zip(sites[filled], values[filled], strict=True))
        parts.append([values[row] or at_site.get(sites[row], "") for row in rows])
    fallbacks = np.where(nodes.filled("Site"), "Site", "Node").tolist()
    return {
        row: _Wanted(Query(city or sites[row], state, country), "City" if city else fallbacks[row])
        for row, city, state, country in zip(rows.tolist(), *parts, strict=True)
    }


def _match(node: str, want: _Wanted, town: Town) -> PlaceMatch:
    position = town.latitude, town.longitude
    return PlaceMatch(
        node, town.name, town.country, *position, town.state, town.population, str(want)
    )


class _TypedLanes:
    """Which lanes Distances gives, and which it leaves to coordinates.

    Where the schema does not name the ends of its legs, two types of node are taken to have
    lanes between them if Distances has one, and a type that is nowhere on Distances may have
    lanes to any type but the customers.
    """

    def __init__(self, inputs: Inputs, sites: NDArray[Any]) -> None:
        nodes, table = inputs["Nodes"], inputs["Distances"]
        names, types, count = nodes["Node"], nodes["Type"], len(nodes)
        labels = pd.Index(dict.fromkeys([*names, *sites]), dtype=object)
        given = table.filled("Distance") | table.filled("Unit cost")
        name, site, starts, stops = (
            labels.get_indexer(pd.Index(texts, dtype=object))
            for texts in (names, sites, table["From"][given], table["To"][given])
        )
        ends = np.concatenate([starts, stops]), np.concatenate([stops, starts])
        self.listed = np.isin(name, ends[0]) | np.isin(site, ends[0])
        # For each pair of types: the rows of each, and the lanes that are missing between them.
        self._gaps: list[tuple[Ints, Ints, Flags]] = []
        groups = [np.flatnonzero(types == kind) for kind in pd.unique(types)]
        legs = [set(pair) for pair in inputs.schema.leg_ends.values()]
        customer = pd.Index(names).isin(inputs["Volumes"]["Node"])
        typed, missing = np.zeros(count), np.zeros(count)
        for these, those in itertools.permutations(groups, 2):
            if not self.listed[these].any():
                continue
            joined = np.zeros((len(these), len(those)), dtype=bool)
            for down, across in itertools.product((name[these], site[these]), (name, site)):
                joined |= _joined(*ends, down, across[those])
            likely = joined.any() or not (self.listed[those].any() or customer[these].any())
            if {types[these[0]], types[those[0]]} in legs if legs else likely:
                gaps = ~joined & (site[these][:, None] != site[those])
                self._gaps.append((these, those, gaps))
                typed[these] += joined.sum(axis=1)
                missing[these] += gaps.sum(axis=1)
        self.complete = self.listed & (missing == 0)
        # Distances is these nodes' list of lanes, not a few corrections.
        self.tabulated = self.listed & ((typed > missing) | self.listed.all())

    def better_unplaced(self, row: int, want: _Wanted, found: Found) -> bool:
        """Whether a match is both in doubt and not needed."""
        ambiguous = want.guessed and bool(found.rivals)
        return bool(
            (self.tabulated[row] and want.by_chance(found)) or (self.complete[row] and ambiguous)
        )

    def missing_to(self, placed: Flags) -> Ints:
        """For each node, a placed node to which it has no lane on Distances, or -1."""
        others = np.full(len(placed), -1)
        for these, those, gaps in self._gaps:
            open_gaps = gaps & placed[those]
            some = open_gaps.any(axis=1)
            others[these[some]] = those[open_gaps.argmax(axis=1)[some]]
        return others


def _joined(starts: Ints, stops: Ints, down: Ints, across: Ints) -> Flags:
    (rows, row_at), (columns, column_at) = (
        np.unique(labels, return_inverse=True) for labels in (down, across)
    )
    # Lanes between other places land in the spare last line and column.
    grid = np.zeros((len(rows) + 1, len(columns) + 1), dtype=bool)
    lines = pd.Index(rows).get_indexer(pd.Index(starts))
    grid[lines, pd.Index(columns).get_indexer(pd.Index(stops))] = True
    return np.asarray(grid[np.ix_(row_at, column_at)])


def _report_missed(
    nodes: Table,
    wanted: Mapping[int, _Wanted],
    missed: Mapping[int, Found | NotFound],
    lanes: _TypedLanes,
    placed: Flags,
    findings: Findings,
) -> None:
    names, cut_off = nodes["Node"], lanes.missing_to(placed)

    def reason(row: int) -> str:
        answer = missed[row]
        if isinstance(answer, NotFound):
            return _not_found(wanted[row], answer)
        return f"If it is in {answer.town}, type that under City."

    def partly_listed(row: int) -> str:
        return (
            f"{names[row]} has no place on the map, so it has only its lanes on Distances, and "
            f"none with {names[cut_off[row]]}. {reason(row)}"
        )

    faults: dict[str, list[int]] = {}
    for row, answer in missed.items():
        column = wanted[row].column
        if isinstance(answer, NotFound) and answer.part != "city":
            column = answer.part.title()
        if not (lanes.complete[row] or (lanes.listed[row] and wanted[row].guessed)):
            faults.setdefault(column, []).append(row)
    for column, rows in faults.items():
        findings.each(nodes, column, rows, reason)
    partly = [row for row in missed if lanes.listed[row] and wanted[row].guessed]
    findings.each(nodes, "Node", (r for r in partly if cut_off[r] >= 0), partly_listed, warning)


def _not_found(want: _Wanted, answer: NotFound) -> str:
    guesses = " or ".join(map(quote, answer.suggestions()))
    guess = f" Did you mean {guesses}?" if guesses else ""
    if answer.part == "country":
        text = f"{quote(want.query.country)} is not a known country.{guess}"
        return f"{text} Use its English name or its ISO code."
    if answer.part == "state":
        text = f"{quote(want.query.state)} is not a state of the United States.{guess}"
        return f"{text} Use its name or its two letters."
    return (
        f"No town {quote(want)} was found.{guess} Type it, or a town nearby of 1,000 people or "
        "more, under City; or give Latitude and Longitude."
    )


def _warn_of_doubts(
    nodes: Table, wanted: Mapping[int, _Wanted], found: Mapping[int, Found], findings: Findings
) -> None:
    if not found:
        return
    latitudes, longitudes = nodes["Latitude"], nodes["Longitude"]
    middle = np.nanmedian(latitudes), np.nanmedian(longitudes)
    from_middle = great_circle(latitudes, longitudes, *middle)
    far = max(_FAR_KM, 3 * np.nanmedian(from_middle))

    def doubt(row: int) -> str | None:
        match, want = found[row], wanted[row]
        if match.unchecked and (match.rivals or not match.narrowed):
            others = f", and there is also {_towns(match.rivals)}" if match.rivals else ""
            return f"{quote(match.unchecked)} could not be checked{others}"
        if match.rivals:
            return f"There is also {_towns(match.rivals)}"
        if match.renamed:
            return "That is a small place, and only another name of it fits"
        if match.narrowed:
            return None
        if want.by_chance(match):
            return "That is a small place, which may have the name by chance"
        if from_middle[row] > far:
            spots = np.array([(t.latitude, t.longitude) for t in match.namesakes]).reshape(-1, 2)
            near = np.flatnonzero(great_circle(spots[:, 0], spots[:, 1], *middle) < far)
            if len(near):
                return f"That is far from most nodes, unlike {match.namesakes[near[0]]}"
            if want.guessed and match.town.population < _METROPOLIS:
                return "That is far from most nodes"
        return None

    def message(row: int) -> str:
        match = found[row]
        regions = {(town.country, town.state) for town in (match.town, *match.rivals)}
        settled = match.narrowed and (match.unchecked or len(regions) == 1)
        remedy = "Latitude and Longitude" if settled else "its Country and State, or coordinates"
        return (
            f"{quote(wanted[row])} was taken to be {_towns([match.town])}. {doubt(row)}. "
            f"To be sure, give {remedy}."
        )

    doubtful = {wanted[row]: row for row in reversed(list(found)) if doubt(row)}
    for column in ("City", "Site", "Node"):
        rows = sorted(row for want, row in doubtful.items() if want.column == column)
        findings.each(nodes, column, rows, message, warning)


def _towns(towns: Sequence[Town]) -> str:
    return listing((f"{town} ({town.population:,} people)" for town in towns), most=3)


def _warn_of_new_lanes(
    inputs: Inputs, guessed: list[int], lanes: _TypedLanes, placed: Flags, findings: Findings
) -> None:
    """A blank in a table of lanes may have meant that there is no such lane."""
    names, gained = inputs["Nodes"]["Node"], lanes.missing_to(placed & lanes.listed)
    if rows := [row for row in guessed if lanes.tabulated[row] and gained[row] >= 0]:
        message = (
            f"Distances lacks some lanes, such as {names[rows[0]]} to {names[gained[rows[0]]]}. "
            "They were worked out from the towns that these nodes are named after. If only the "
            "lanes on Distances exist, set Locate places to No; if not, fill in City on Nodes."
        )
        findings.add(warning(message, *inputs.settings.place("Locate places")))
