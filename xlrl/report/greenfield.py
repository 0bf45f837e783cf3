"""The sheets of greenfield, which has places to show and no plan."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from xlrl.methods.greenfield import NewSites, volume_columns
from xlrl.report.layout import Look, Page
from xlrl.report.map.drawing import draw_maps
from xlrl.report.map.scene import Places, Role, Scene
from xlrl.report.page_builder import PageBuilder
from xlrl.report.places import CREDIT
from xlrl.report.run import Run, figure
from xlrl.report.section import Section
from xlrl.report.summary import SUMMARY, add_footer
from xlrl.schema.methods import METHODS
from xlrl.tables.parsing.names import listing

_HEURISTIC = (
    "This is a heuristic: the places are good, but not proven to be the best. It weighs only "
    "volume and distance, and knows nothing of costs, capacities or the sea."
)
_MOST_ON_SUMMARY = 12


def greenfield_section(run: Run, found: NewSites, cautions: Sequence[str]) -> Section:
    """Its first page is the summary, and its sentences are all that the summary says."""
    sites, customers = _sites(run, found), _customers(run, found)
    rows, sentences = _node_rows(run, found), [*_sentences(run, found), _HEURISTIC]
    pages = [
        _summary_page(run, found, sites, sentences, cautions),
        _sites_page(run, found, sites, rows),
        _customers_page(run, customers),
    ]
    return Section(sentences, pages, {"new_sites": sites, "nodes": rows, "customers": customers})


def _names(run: Run, found: NewSites) -> NDArray[Any]:
    return np.array([*(site.name for site in found.sites), *run.network.names[found.kept]], object)


def _axes(found: NewSites) -> tuple[str, str]:
    return ("Longitude", "Latitude") if found.degrees else ("X", "Y")


def _with_unit(run: Run, frame: pd.DataFrame) -> pd.DataFrame:
    unit = run.model.settings["Distance unit"]
    return frame.rename(columns={n: f"{n} ({unit})" for n in ("Distance", "Average distance")})


def _sites(run: Run, found: NewSites) -> pd.DataFrame:
    volumes = pd.Series(found.by_site(found.volumes))
    return pd.DataFrame(
        {
            "Site": _names(run, found),
            "Decision": ["New"] * len(found.sites) + ["Stays open"] * len(found.kept),
            "Customers": found.by_site(np.ones(len(found.customers))).astype(int),
            "Volume": volumes,
            "Average distance": found.by_site(found.volumes * found.distances) / volumes,
        }
    )


def _customers(run: Run, found: NewSites) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Customer": run.network.names[found.customers],
            "Site": _names(run, found)[found.served_by],
            "Volume": found.volumes,
            "Distance": found.distances,
        }
    )


def _node_rows(run: Run, found: NewSites) -> pd.DataFrame:
    """In the order of the planner's own columns on Nodes. Those that it lacks come last."""
    network, (east, north), sites = run.network, _axes(found), found.sites
    filled = {
        "Node": [site.name for site in sites],
        "Type": next(iter(network.schema.facility_types), "Site"),
        "Status": "Candidate",
        "City": [site.town for site in sites],
        "Country": [site.country for site in sites],
        north: [site.north for site in sites],
        east: [site.east for site in sites],
    }
    nodes = network.inputs["Nodes"]
    own = {
        int(origin.columns[at]): name
        for name, origin in nodes.origins.items()
        for at in np.flatnonzero((origin.sheets == nodes.name) & (origin.rows > 0))[:1]
    }
    titles = [own.get(n, "") for n in range(min(own, default=0), max(own, default=-1) + 1)]
    needed = ("Node", "Type", *((north, east) if found.degrees else (east, north)))
    titles += [name for name in needed if name not in titles]
    return pd.DataFrame(filled).reindex(columns=titles, fill_value="")


def _sentences(run: Run, found: NewSites) -> Iterator[str]:
    sites, network, unit = found.sites, run.network, run.model.settings["Distance unit"]
    places = [s.town or f"({figure(s.east)}; {figure(s.north)})" for s in sites]
    count = "one new site" if len(sites) == 1 else f"{len(sites):,} new sites"
    where = f"{'near' if found.degrees else 'at'} {listing(places)}"
    yield f"Put {count} {where}." if sites else "No new site is needed."
    if len(found.kept):
        yield f"These have the Status Open, and serve too: {listing(network.names_of(found.kept))}."

    def average(weighted: float) -> str:
        distance = weighted / float(found.volumes.sum())
        return f"{figure(round(distance) if distance >= 100 else distance)} {unit}"

    sentence = f"A unit is {average(found.weighted_distance)} from its site on average"
    if found.today is not None:
        sentence += f", against {average(found.today)} from the nearest of today's"
    yield f"{sentence}. Volume × distance adds up to {figure(found.weighted_distance)}."


def _summary_page(
    run: Run,
    found: NewSites,
    sites: pd.DataFrame,
    sentences: Sequence[str],
    cautions: Sequence[str],
) -> Page:
    schema = run.network.schema
    builder = PageBuilder(SUMMARY, schema.title, METHODS[run.method], widths=(35, 16, 16, 16, 24))
    builder.say(sentences[0], Look.ANSWER)
    for sentence in sentences[1:-1]:
        builder.say(sentence)
    for caution in (sentences[-1], *cautions):
        builder.say(caution, Look.WARNING)
    builder.gap()
    if len(sites) <= _MOST_ON_SUMMARY:
        builder.table(_with_unit(run, sites))
    _add_map(builder, run, found)
    add_footer(builder, run)
    return builder.page(one_page=True)


def _add_map(builder: PageBuilder, run: Run, found: NewSites) -> None:
    """The new sites come first, then those that are kept, and then the customers."""
    network, (east, north, degrees) = run.network, run.model.atlas.coordinates
    nodes, new = np.append(found.kept, found.customers), found.sites
    places = Places(
        np.append([site.east for site in new], east[nodes]),
        np.append([site.north for site in new], north[nodes]),
        degrees,
        np.append(_names(run, found), network.sites[found.customers]),
        np.append(np.full(len(new), "New site", object), network.types[nodes]),
    )
    counts = len(new), len(found.kept), len(found.customers)
    roles = np.repeat([Role.SITE, Role.SITE, Role.CUSTOMER], counts)
    site_of = np.append(np.full(sum(counts[:2]), -1), found.served_by)
    customers = np.flatnonzero(roles == Role.CUSTOMER)
    title = "The sites, and who is nearest to each"
    scene = Scene(title, roles, site_of, customers, found.served_by, found.volumes)
    draw_maps(builder, places, [scene], 380)


def _sites_page(run: Run, found: NewSites, sites: pd.DataFrame, rows: pd.DataFrame) -> Page:
    builder = PageBuilder(
        "Result New Sites",
        "New sites",
        "To weigh them against your other sites, copy these rows to the end of Nodes, check their "
        "Type, give them costs, and run optimize.",
    )
    builder.table(rows, dict.fromkeys(_axes(found), "0.0000"))
    builder.say("What each site would serve", Look.HEADING)
    builder.table(_with_unit(run, sites))
    factor = run.model.settings["Road factor"]
    builder.say(
        f"Volume is {' plus '.join(volume_columns(run.network))}, over all products. Distances are "
        + ("straight lines." if factor == 1 else f"straight lines × the Road factor, {factor:g}."),
        Look.NOTE,
    )
    if found.degrees:
        builder.say(CREDIT, Look.NOTE)
    return builder.page()


def _customers_page(run: Run, customers: pd.DataFrame) -> Page:
    builder = PageBuilder("Result Customers", "Customers", "Each one goes to its nearest site.")
    builder.table(_with_unit(run, customers), main=True)
    return builder.page()
