"""Distances on the globe, and coordinates that cannot be right."""

import numpy as np

from xlrl.basics.arrays import Floats
from xlrl.basics.problems import error, warning
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Table

EARTH_RADIUS_KM = 6371.0088
# A node this far from all others stands alone.
_FAR_KM = 1500


def great_circle(lat1: Floats, lon1: Floats, lat2: Floats, lon2: Floats) -> Floats:
    """In kilometers, from degrees."""
    a, b, east = np.radians(lat1), np.radians(lat2), np.radians(lon2 - lon1)
    haversine = np.sin((b - a) / 2) ** 2 + np.cos(a) * np.cos(b) * np.sin(east / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1))))


def check_coordinates(nodes: Table, findings: Findings) -> None:
    for pair in (("Latitude", "Longitude"), ("X", "Y")):
        for given, missing in (pair, pair[::-1]):
            half = np.flatnonzero(nodes.filled(given) & ~nodes.filled(missing))
            message = f"This node has {given} but no {missing}. Give both, or neither."
            findings.each(nodes, missing, half, lambda _: message)
    if nodes.filled("Latitude").any() and nodes.filled("X").any():
        message = "Nodes has both X, Y and Latitude, Longitude. Use one pair for all nodes."
        findings.add(error(message, *nodes.place(int(np.argmax(nodes.filled("X"))), "X")))
    lat, lon = nodes["Latitude"], nodes["Longitude"]
    findings.each(
        nodes,
        "Latitude",
        np.flatnonzero((np.abs(lat) > 90) & (np.abs(lat) <= 180) & (np.abs(lon) <= 90)),
        lambda row: f"Latitude is {lat[row]:g}, but ends at 90. Is it swapped with Longitude?",
    )
    findings.each(
        nodes,
        "Latitude",
        np.flatnonzero((lat == 0) & (lon == 0)),
        lambda _: "Latitude 0, longitude 0 is in the Atlantic. Leave unknown coordinates blank.",
        warning,
    )
    _check_swaps(nodes, findings)


def _check_swaps(nodes: Table, findings: Findings) -> None:
    """Find a node that stands alone, and would be among the others with its two numbers swapped."""
    rows = np.flatnonzero((np.abs(nodes["Latitude"]) <= 90) & (np.abs(nodes["Longitude"]) <= 180))
    if len(rows) < 4:
        return
    lat, lon, countries = nodes["Latitude"][rows], nodes["Longitude"][rows], nodes["Country"][rows]
    from_middle = great_circle(lat, lon, np.median(lat), np.median(lon))
    for index in np.argsort(-from_middle)[:20]:
        others = np.arange(len(rows)) != index
        as_typed = great_circle(lat[index], lon[index], lat, lon)
        swapped = great_circle(lon[index], lat[index], lat, lon)
        nearest = as_typed[others].min()
        if abs(lon[index]) > 90 or nearest < max(_FAR_KM, 4 * swapped[others].min()):
            continue
        compatriots = others & (countries == countries[index]) & (countries != "")
        if compatriots.any():
            surely = swapped[compatriots].min() < nearest / 4
        else:
            surely = not countries[index] and nearest > 2 * from_middle[others].max()
        message = (
            f"{nodes['Node'][rows[index]]} is {nearest:,.0f} km from every other node, and would "
            "be among them with Latitude and Longitude swapped. Swap them, or if it is right, "
            "give the node a Country of its own."
        )
        if surely or not countries[index]:
            findings.add(
                (error if surely else warning)(message, *nodes.place(rows[index], "Latitude"))
            )
