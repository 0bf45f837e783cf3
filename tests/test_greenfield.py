"""greenfield as a method. The search itself is tested in test_weber."""

import math

import openpyxl
import pandas as pd
import pytest
from pytest import approx

import xlrl
from tests.helpers import MODELS, assert_says, command, frames, sheets, solve, write
from tests.random_networks import random_network, with_setting

# A customer with half of the volume or more is the best place for its site.
PLANE = """
[Settings]
Setting,Value
Model,repair-centers
New sites,2
[Nodes]
Node,Type,Status,X,Y
A,Customer,,0,0
B,Customer,,3,4
C,Customer,,100,0
D,Customer,,106,8
[Volumes]
Node,Returns
A,10
B,1
C,30
D,2
"""
GLOBE = """
[Nodes]
Node,Country,Type,Longitude,Latitude
Lyon,,Customer,4.84,45.76
North,,Customer,4.84,46.76
East,,Customer,21.01,52.23
[Volumes]
Node,Returns
Lyon,10
North,1
East,5
"""
KM_PER_DEGREE = 111.195


def test_customers_coordinates_and_volumes_are_enough():
    found = solve(sheets(PLANE), "greenfield")
    assert (found["status"], found["problems"]) == ("feasible", [])
    assert found["weighted_distance"] == approx(1 * 5 + 2 * 10)
    assert found["new_sites"] == [
        {"name": "New site 1", "volume": 32, "x": 100, "y": 0},
        {"name": "New site 2", "volume": 11, "x": 0, "y": 0},
    ]


@pytest.mark.parametrize(
    ("model", "kind", "column"),
    [
        ("forward-reverse", "Customer", "Demand"),
        ("repair-capacity", "Collection center", "Returns"),
        ("collection-repair", "Customer", "Returns"),
        ("service-parts", "Service center", "Faulty"),
        ("custom", "Shop", "Demand"),
    ],
)
def test_that_holds_on_every_model(model, kind, column):
    rows = sheets(PLANE.replace("Customer", kind).replace("Returns", column), Model=model)
    assert solve(rows, "greenfield")["weighted_distance"] == approx(25)
    assert solve(sheets(PLANE, Method="greenfield") | rows, "optimize")["status"] == "invalid"


@pytest.mark.parametrize("model", ["repair-centers", "custom"])
def test_only_sites_with_the_status_open_serve_too(model):
    sites = "Kept,Repair center,Open,106,0\nOld,Repair center,Existing,0,0\n[Volumes]"
    rows = sheets(PLANE.replace("[Volumes]", sites), Model=model, New_sites=1)
    result = xlrl.solve(frames(rows), method="greenfield")
    assert result.to_dict()["weighted_distance"] == approx(1 * 5 + 30 * 6 + 2 * 8)
    assert result.tables["customers"]["Site"].tolist() == ["New site 1"] * 2 + ["Kept"] * 2


def test_on_the_globe_sites_are_named_after_towns_and_distances_are_as_elsewhere():
    rows = sheets(PLANE, GLOBE, Distance_unit="mi", Road_factor=1.3)
    found = solve(rows, "greenfield")
    assert found["weighted_distance"] == approx(1.3 * KM_PER_DEGREE / 1.609344, rel=1e-4)
    assert found["new_sites"] == [
        {"name": "Lyon (new)", "volume": 11, "latitude": 45.76, "longitude": 4.84},
        {"name": "Warsaw", "volume": 5, "latitude": 52.23, "longitude": 21.01},
    ]


def test_the_rows_can_be_pasted_into_nodes():
    given = frames(sheets(PLANE, GLOBE, "[Transport]\nLeg,Cost per distance\nAll,0.5"))
    rows = xlrl.solve(given, method="greenfield").tables["nodes"]
    assert list(rows) == list(given["Nodes"])
    result = xlrl.solve(given | {"Nodes": pd.concat([given["Nodes"], rows])})
    assert result.open == ["Lyon (new)", "Warsaw"]
    assert result.total_cost == approx(KM_PER_DEGREE, rel=1e-4)


def test_the_chosen_period_sets_the_volumes():
    rows = sheets(PLANE, "[Periods]\nPeriod,Growth\nNow\nLater,100%", Period="Later")
    assert solve(rows, "greenfield")["weighted_distance"] == approx(50)


def test_what_is_missing_is_named():
    assert_says(solve(sheets(PLANE, New_sites=None), "greenfield"), "Settings", "New sites")
    unplaced = sheets(PLANE.replace(",,3,4", ""))
    assert_says(solve(unplaced, "greenfield"), "Nodes!D3", "B has no coordinates")
    many = solve(sheets(PLANE, New_sites=9), "greenfield")
    assert_says(many, "Settings", "with 4 every customer", severity="warning")


@pytest.mark.parametrize("model", MODELS[-3:])
def test_a_whole_network_is_read_as_well(model):
    network = with_setting(random_network(model, 0), "New sites", 1)
    nodes = network["Nodes"].assign(X=range(len(network["Nodes"])), Y=0, Status=None)
    result = xlrl.solve(network | {"Nodes": nodes}, method="greenfield")
    served = result.tables["customers"]
    along = nodes.set_index("Node")["X"][served["Customer"]].to_numpy()
    factor = dict(network["Settings"].to_numpy()).get("Road factor", 1)
    least = min(math.fsum(abs(along - x) * served["Volume"]) for x in along)
    assert result.to_dict()["weighted_distance"] == approx(least * factor, rel=1e-6)


@pytest.mark.slow
def test_the_command_line_checks_solves_and_writes(tmp_path):
    path = write(sheets(PLANE, Method="greenfield"), tmp_path / "a.xlsx")
    assert command("check", path, "--json").json["status"] == "valid"
    done = command("solve", path)
    assert (done.code, "heuristic" in done.out) == (0, True)
    solved = tmp_path / "a.solved.xlsx"
    assert {"Result Summary", "Result New Sites"} <= set(openpyxl.load_workbook(solved).sheetnames)
    assert command("check", solved, "--json").json["results"] == "current"
    assert command("batch", path, "--output", tmp_path / "out").code == 0
    assert (tmp_path / "out" / "a.solved.xlsx").exists()
