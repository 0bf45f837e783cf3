"""The towns that were found for nodes without coordinates."""

import pandas as pd

from xlrl.basics.json_answers import Answer
from xlrl.report.layout import Look, Page
from xlrl.report.page_builder import PageBuilder
from xlrl.tables.inputs import Inputs

CREDIT = (
    "Place names and positions are from GeoNames (geonames.org), under the license CC BY 4.0 "
    "(creativecommons.org/licenses/by/4.0)."
)
_COLUMNS = {
    "node": "Node",
    "asked": "Looked up as",
    "name": "Town",
    "state": "State",
    "country": "Country",
    "population": "Population",
    "latitude": "Latitude",
    "longitude": "Longitude",
}


def places_page(inputs: Inputs) -> Page:
    builder = PageBuilder(
        "Result Places",
        "Places",
        "Where the nodes without coordinates were put. To move one, give its State and Country, "
        "or its Latitude and Longitude, on Nodes.",
    )
    builder.say(CREDIT, Look.NOTE)
    builder.gap()
    frame = pd.DataFrame(
        {title: [getattr(place, f) for place in inputs.places] for f, title in _COLUMNS.items()}
    )
    if not any(place.state for place in inputs.places):
        frame = frame.drop(columns="State")
    formats = {"Population": "#,##0", "Latitude": "0.0000", "Longitude": "0.0000"}
    builder.table(frame, formats, main=True)
    return builder.page()


def places_json(inputs: Inputs) -> Answer:
    """The key `places`, to be merged into the answer; nothing if no node was located."""
    keys = ("node", "name", "country", "latitude", "longitude")
    places = [{key: getattr(place, key) for key in keys} for place in inputs.places]
    return {"places": places} if places else {}
