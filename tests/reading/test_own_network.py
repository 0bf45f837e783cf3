"""The node types, legs, products and processes that a planner names."""

import pytest

from tests.helpers import frames, sheets
from xlrl.schema.custom import SCHEMA
from xlrl.tables.reading.dataframes import grids_from_frames
from xlrl.tables.reading.workbook import read_inputs

NETWORK = """
[Settings]
Setting,Value
Model,custom
[Nodes]
Node,Type,X,Y
Lyon,Town,0,0
Hub,Back to base,1,0
Mill,Sorter,2,0
[Volumes]
Node,Returns
Lyon,10
[Costs]
Node,Product,Unit cost
Hub,pack,1
Mill,SHRED,2
[Processes]
Type,Process,Product,Takes
sorter,Shred,Pack,1
[Transport]
Leg,Cost per distance
back to base to SORTERS,1
All,2
Town to Back to base
"""


def read(text="", **settings):
    grids = grids_from_frames(frames(sheets(NETWORK, text, **settings)))
    return read_inputs(grids, {"custom": SCHEMA})


def test_the_schema_takes_the_planners_names():
    inputs = read(Sweep_type="sorter")
    assert inputs.problems == ()
    assert inputs.schema.facility_types == ("Back to base", "Sorter")
    assert list(inputs.schema.leg_ends.items()) == [
        ("Back to base to Sorter", ("Back to base", "Sorter")),
        ("Town to Back to base", ("Town", "Back to base")),
    ]
    assert list(inputs["Costs"]["Product"]) == ["Pack", "Shred"]
    assert list(inputs["Volumes"]["Product"]) == ["Pack"]
    assert inputs.settings["Sweep type"] == "Sorter"


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("[Transport]\nLeg\nTown to Sortr", "Transport!A2", 'Did you mean "Sorter"'),
        ("[Transport]\nLeg\nTrunk", "Transport!A2", "such as Town to Sorter"),
        ("[Transport]\nLeg\nAll", "Transport!A1", "no leg yet"),
        ("[Transport]\nLeg\nTown to Sorter", "Nodes!B3", "No leg leads"),
        ("[Distances]\nFrom,To,Leg\nLyon,Mill,Town to Sorter", "Distances!C2", "no row on"),
        ("[Processes]\nType,Process,Takes\nTown,Eat,1", "Processes!A2", "type of customer"),
        ("[Processes]\nType,Process,Takes\nSorter,Shred", "Processes!C2", "Takes or Gives"),
        ("[Costs]\nNode,Product,Unit cost\nMill,Pack,1", "Costs!B2", "not a process"),
        ("[Products]\nProduct,Size\nCell,2", "Volumes!A2", "Product is blank"),
        ("[Limits]\nType,Max open\nShop,1", "Limits!A2", "No node has the type"),
    ],
)
def test_a_name_that_fits_nothing_is_reported_at_its_cell(text, place, words):
    said = [str(problem) for problem in read(text).problems]
    assert any(line.startswith(place) and words in line for line in said), said
