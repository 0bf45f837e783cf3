"""Where new sites would stand if they could be anywhere."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, count
from typing import Any

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.basics.problems import Problem, error, raise_errors, warning
from xlrl.basics.watch import Watch
from xlrl.methods.solution import Solution
from xlrl.methods.study import Study
from xlrl.models.model import Model
from xlrl.models.routes import Routes
from xlrl.network.network import Network
from xlrl.places import nearest_towns
from xlrl.schema import Schema
from xlrl.solving.weber import place_sites
from xlrl.solving.weber.placement import Placement
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Inputs
from xlrl.tables.parsing.names import fold
from xlrl.tables.parsing.units import KILOMETERS

GREENFIELD = "greenfield"


def customers_only(schema: Schema) -> Schema:
    """The schema without its demands for sites, legs, costs and the model's own figures."""
    return replace(
        schema,
        methods=(GREENFIELD,),
        node_types=tuple(replace(t, required=False, needed_for=()) for t in schema.node_types),
        settings=tuple(replace(setting, required=False) for setting in schema.settings),
        sheets=tuple(replace(s, required=s.name in ("Nodes", "Volumes")) for s in schema.sheets),
        own_network=False,
    )


class Customers(Model):
    """Any model's network with nothing routed through it. Raises InputError as a model does."""

    def __init__(self, inputs: Inputs) -> None:
        for name in inputs.tables.keys() & {"Limits", "Service", "Comparisons"}:
            inputs = inputs.with_table(name, inputs[name].take(np.zeros(0, np.intp)))
        super().__init__(inputs)
        self.findings = Findings()
        _check(self, self.findings)
        raise_errors(self.findings.problems)

    def routes(self) -> list[Routes]:
        return []


@dataclass(frozen=True)
class NewSite:
    name: str
    east: float
    north: float
    # Blank on the plane.
    town: str = ""
    country: str = ""


@dataclass(frozen=True)
class NewSites:
    """`served_by` counts through the new `sites`, and then through the nodes that are `kept`."""

    sites: list[NewSite]
    kept: Ints
    degrees: bool
    # The nodes that have volume, and for each its volume, its site and its distance.
    customers: Ints
    volumes: Floats
    served_by: Ints
    distances: Floats
    # The weighted distance to the nearest of today's sites, if they all have coordinates.
    today: float | None
    complete: bool

    @property
    def weighted_distance(self) -> float:
        return float(self.volumes @ self.distances)

    def by_site(self, amounts: Floats) -> Floats:
        return np.bincount(self.served_by, amounts, len(self.sites) + len(self.kept)).astype(float)

    def to_dict(self) -> dict[str, Any]:
        east, north = ("longitude", "latitude") if self.degrees else ("x", "y")
        sites = [
            {"name": site.name, "volume": volume, east: site.east, north: site.north}
            for site, volume in zip(self.sites, self.by_site(self.volumes).tolist(), strict=False)
        ]
        return {"weighted_distance": self.weighted_distance, "new_sites": sites}


def volume_columns(network: Network) -> list[str]:
    """Beside Faulty, Demand is only a limit on sales."""
    table = network.inputs["Volumes"]
    names = ("Returns", "Faulty" if "Faulty" in table.frame else "Demand")
    return [name for name in names if name in table.frame and table.filled(name).any()]


def _volumes(network: Network) -> Floats:
    """By node, over all products."""
    table = network.inputs["Volumes"]
    amounts = table.frame[volume_columns(network)].sum(axis=1).to_numpy(float)
    return np.bincount(network.nodes_named(table["Node"]), amounts, len(network)).astype(float)


def _sites(network: Network, *statuses: str) -> Flags:
    """If the schema has no types, any node that is not a customer is a site."""
    is_site = network.is_facility if network.schema.node_types else _volumes(network) == 0
    return is_site & np.isin(network.statuses, statuses)


def _check(model: Model, findings: Findings) -> None:
    network, (east, _, degrees) = model.network, model.atlas.coordinates
    if model.settings["New sites"] is None:
        message = "On Settings, fill in New sites: how many sites greenfield is to place."
        findings.add(error(message, *model.settings.place("New sites")))
    if not (busy := _volumes(network) > 0).any():
        message = "No customer has any volume, so there is nothing to be near to. Fill in Volumes."
        findings.add(error(message, network.inputs["Volumes"].name, "A2"))
    findings.each(
        network.inputs["Nodes"],
        "Latitude" if degrees else "X",
        np.flatnonzero((busy | _sites(network, "Open")) & np.isnan(east)),
        lambda row: (
            f"{network.names[row]} has no coordinates, and greenfield cannot use Distances. Give "
            "it Latitude and Longitude, or X and Y, or a City with Locate places set to Yes."
        ),
    )


def greenfield(study: Study) -> Solution:
    model, network, settings = study.model, study.model.network, study.model.settings
    east, north, degrees = model.atlas.coordinates
    places, volumes = np.column_stack([east, north]), _volumes(network)
    customers, kept = np.flatnonzero(volumes), np.flatnonzero(_sites(network, "Open"))
    unit = settings["Road factor"] / (KILOMETERS[settings["Distance unit"]] if degrees else 1)

    def place(new: int, fixed: Ints | Flags, watch: Watch) -> Placement:
        where, weights = places[customers], volumes[customers]
        return place_sites(where, weights, new, places[fixed], globe=degrees, watch=watch)

    watch = study.watch.during("Placing the new sites")
    found = place(round(settings["New sites"]), kept, _in_units(watch, unit))
    complete, standing = not watch.expired(), _sites(network, "Existing", "Open")
    known = standing.any() and not np.isnan(east[standing]).any()
    detail = NewSites(
        list(_named(network, found.sites, degrees)),
        kept,
        degrees,
        customers,
        volumes[customers],
        found.served_by,
        found.distances * unit,
        place(0, standing, watch).weighted_distance * unit if known else None,
        complete,
    )
    return Solution("feasible", model, problems=list(_remarks(model, detail)), detail=detail)


def _in_units(watch: Watch, unit: float) -> Watch:
    """The search reports straight kilometers."""
    return replace(
        watch, listener=lambda p: watch.listener(replace(p, value=p.value and p.value * unit))
    )


def _named(network: Network, sites: Floats, degrees: bool) -> Iterator[NewSite]:
    """No name is one that Nodes has, or the pasted row would merge with that node."""
    taken = set(map(fold, chain(network.names, network.sites)))
    towns = nearest_towns(sites[:, 1], sites[:, 0]) if degrees else [None] * len(sites)
    for (east, north), town in zip(sites.tolist(), towns, strict=True):
        names: Iterator[str] = (f"New site {n}" for n in count(1))
        if town:
            numbered = (f"{town.name} (new {n})" for n in count(2))
            names = chain([town.name, f"{town.name} (new)"], numbered)
        taken.add(fold(name := next(name for name in names if fold(name) not in taken)))
        yield NewSite(name, east, north, *((town.name, town.country) if town else ()))


def _remarks(model: Model, found: NewSites) -> Iterator[Problem]:
    settings = model.settings
    if len(found.sites) < settings["New sites"]:
        message = (
            f"New sites is {settings['New sites']:,.0f}, but with {len(found.sites):,} "
            "every customer has a site at its door."
        )
        yield warning(message, *settings.place("New sites"))
    if not found.complete:
        message = "The search was cut short, so a longer run may find better places."
        yield warning(message, *settings.place("Time limit"))
