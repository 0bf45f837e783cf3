"""From a city, a state and a country as typed to one town, or to the reason why there is none."""

import difflib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from xlrl.places.index import Town, world
from xlrl.places.regions import Region, countries_called, lies_in, likely_region, states_called
from xlrl.places.spelling import everyday_forms, key, slips

# A town's own name counts for this many times its people, against another town's foreign or
# former name. Always preferring it would send Cologne to a village in Italy.
_OWN_NAME = 10
_FAR_LARGER = 10
# Namesakes this close, about 20 km, are a town and its district: either will do.
_SAME_PLACE = 0.2
_SMALL = 15_000
_LONGEST_NAME = 60
_WELL_KNOWN = 3000


@dataclass(frozen=True)
class Query:
    """`city` may carry its own state and country, as in "Springfield, IL"."""

    city: str
    state: str = ""
    country: str = ""


@dataclass(frozen=True)
class Found:
    town: Town
    # The other towns that fit, the likeliest first; and those of them that may well be meant.
    namesakes: Sequence[Town]
    rivals: Sequence[Town]
    # Whether a state or a country bore the match out, and what was typed but could not be checked.
    narrowed: bool
    unchecked: str
    # A small place that once had the name, while the place meant may be too small to be listed.
    renamed: bool


@dataclass(frozen=True)
class NotFound:
    query: Query
    part: Literal["city", "state", "country"]

    def suggestions(self) -> list[str]:
        """Slow beside a lookup, so it is left until a message needs it."""
        if self.part == "city":
            return [str(town) for town in _similar_towns(self.query)]
        likely = likely_region(getattr(self.query, self.part), states=self.part == "state")
        return [likely] if likely else []


@dataclass(frozen=True)
class _Reading:
    """One way to take a query: a name, and the regions that the town must lie in, one of each."""

    name: str
    within: Sequence[frozenset[Region]]
    unchecked: str

    def towns(self, spelling: str) -> list[Town]:
        return [town for town in world().called(spelling) if self.admits(town)]

    def admits(self, town: Town) -> bool:
        return all(lies_in((town.country_code, town.state_code), area) for area in self.within)


def find_town(query: Query) -> Found | NotFound:
    country = countries_called(query.country)
    if query.country and not country:
        return NotFound(query, "country")
    # Every state of the US is known, so another is a slip. Elsewhere it may be a county.
    if query.state and country == {("US", "")} and not _states_of(query.state, country):
        return NotFound(query, "state")
    for reading in _readings(query):
        if towns := reading.towns(key(reading.name)):
            return _choose(towns, reading)
    return NotFound(query, "city")


def _readings(query: Query) -> Iterator[_Reading]:
    name, *rest = [part.strip() for part in re.split(r"[,()]", query.city)]
    coded = re.fullmatch(r"(.+) ([A-Z]{2,3})", name)
    if coded and (states_called(coded[2]) or countries_called(coded[2])):
        yield _read(query, coded[1], [coded[2], *rest])
    whole = _read(query, query.city, [])
    split = _read(query, name, rest) if rest else whole
    # "Frankfurt (Oder)" is one name, but "Salem, MA" is not Salema.
    yield from (whole, split) if split.unchecked != whole.unchecked else (split, whole)


def _read(query: Query, name: str, qualifiers: Sequence[str]) -> _Reading:
    country = countries_called(query.country)
    areas = {query.state: _states_of(query.state, country)} if query.state else {}
    for text in filter(None, reversed(qualifiers)):
        # IL is Illinois and Israel: the name decides.
        areas[text] = _states_of(text, country) | countries_called(text)
        if not country and not states_called(text):
            country = countries_called(text)
    unchecked = ", ".join(text for text, area in areas.items() if not area)
    return _Reading(name, [area for area in (country, *areas.values()) if area], unchecked)


def _states_of(name: str, country: frozenset[Region]) -> frozenset[Region]:
    return frozenset(s for s in states_called(name) if not country or lies_in(s, country))


def _choose(towns: list[Town], reading: _Reading) -> Found:
    spelling = key(reading.name)

    def weight(town: Town) -> int:
        return (town.population + 1) * (_OWN_NAME if key(town.name) == spelling else 1)

    def may_be_meant(other: Town) -> bool:
        if reading.unchecked and key(other.name) == spelling:
            return True
        return weight(other) * _FAR_LARGER > weight(best) or other.population > best.population / 2

    best, *others = sorted(towns, key=weight, reverse=True)
    namesakes = [
        town
        for town in others
        if max(abs(town.latitude - best.latitude), abs(town.longitude - best.longitude))
        > _SAME_PLACE
    ]
    rivals = list(filter(may_be_meant, namesakes))
    own_names = map(key, (best.name, *everyday_forms(best.name)))
    renamed = best.population < _SMALL and spelling not in own_names
    return Found(best, namesakes, rivals, bool(reading.within), reading.unchecked, renamed)


def _similar_towns(query: Query) -> list[Town]:
    """Up to three: with a slip mended, with words left out, and the name itself elsewhere."""
    name, *rest = re.split(r"[,()]", query.city[:_LONGEST_NAME])
    reading, spelling, words = _read(query, name, rest), key(name), name.split()
    runs = [key("".join(words[a:b])) for b in range(len(words) + 1) for a in range(b)]
    tries = {*(slips(spelling) if len(spelling) > 3 else ()), *(r for r in runs if len(r) > 3)}
    near = [town for attempt in sorted(tries) for town in reading.towns(attempt)]
    near = near or _well_known_like(spelling, reading)
    near.sort(key=lambda town: -town.population * (100 if key(town.name) in tries else 1))
    near = [town for town in near if town.population * _FAR_LARGER >= near[0].population]
    if elsewhere := world().called(spelling):
        near.insert(0, _choose(elsewhere, reading).town)
    return list(dict.fromkeys(near))[:3]


def _well_known_like(spelling: str, reading: _Reading) -> list[Town]:
    index = world()
    countries = [country.encode() for area in reading.within for country, _ in area]
    numbers = np.flatnonzero(np.isin(index.countries, countries) | (not countries))[:_WELL_KNOWN]
    known = {key(index.names[number]) for number in numbers}
    close = difflib.get_close_matches(spelling, known, cutoff=0.75)
    return [town for match in close for town in reading.towns(match)]
