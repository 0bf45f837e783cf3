"""Infeasible is never the whole answer."""

import pytest

from tests.helpers import assert_says, case, sheets, solve, tiny
from tests.test_hand_arithmetic import MACHINES, NODES, PARTS


def capacities(north, south, status=""):
    return (
        f"{NODES}North,Repair center,,{status},{north}\nSouth,Repair center,EUR,{status},{south}\n"
    )


@pytest.mark.parametrize(
    ("rows", "place", "words"),
    [
        (tiny(capacities(50, 40)), "Nodes!E4", ["returns is 150", "capacity is 90", "60 short"]),
        (
            tiny(Max_distance=50),
            "Nodes!A2",
            ["Lyon has no lane within 50 km", "North, is 100.0 km"],
        ),
        (tiny("[Distances]\nFrom,To,Distance\nLyon,North,1"), "Nodes!A3", ["Graz has no lane"]),
        (tiny(capacities("", "", "Closed")), "Nodes!A2", ["no site"]),
        (
            tiny(capacities("", "", "Open") + "[Limits]\nMax open\n1"),
            "Limits!A2",
            ["North (Nodes!D4)"],
        ),
        (tiny("[Limits]\nMin open\n3"), "Limits!A2", ["at least 3", "only 2"]),
        (tiny(capacities(80, 80), Sourcing="Single"), "Nodes!A2", ["100", "single site", "80"]),
        (tiny("[Capacities]\nNode,Capacity\nNorth,10\nSouth,20"), "Capacities!B2", ["120 short"]),
        # These need the relaxed solve.
        (
            tiny(capacities(100, 120) + "[Limits]\nMax open\n1"),
            "Limits!A2",
            ["A plan exists with 2"],
        ),
        (
            tiny(capacities(100, 120) + "[Limits]\nMax open\n1"),
            "Nodes!E5",
            ["Or else", "South", "30 more"],
        ),
        (tiny(capacities(70, 900), Max_distance=200), "Nodes!E4", ["North", "30 more"]),
        (
            sheets(MACHINES, Machines_available=3, Method="optimize"),
            "Settings!B7",
            ["needs 4 machines"],
        ),
        (
            sheets(MACHINES.replace("Existing,9", "Existing,2"), Method="evaluate"),
            "Nodes!D3",
            ["adds up to 2"],
        ),
        (
            sheets(MACHINES, "[Capacities]\nNode,Product,Capacity\nP,Pump,15"),
            "Capacities!C2",
            ["spare parts", "5 short"],
        ),
        (sheets(PARTS.replace(",20,60", ",20,")), "Nodes!A3", ["Board", "Purchase price"]),
        (sheets(PARTS.replace("Retailer,Home", "Retailer,Far")), "Nodes!A2", ["in its country"]),
        (case("ko", Max_distance=5), "Nodes!A", ["no lane within 5 km"]),
        (
            case("collection-repair")
            | {"Limits": [["Type", "Max open"], ["Collection center", 1]]},
            "Limits!B2",
            ["exists with 2"],
        ),
    ],
)
def test_the_cause_is_named_with_its_cell_and_size(rows, place, words):
    found = solve(rows)
    assert found["status"] == "infeasible"
    assert "total_cost" not in found
    assert_says(found, place, *words)
