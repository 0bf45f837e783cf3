"""One small network for each rule, with lanes that cost more one way than the other."""

import pytest
from pytest import approx

import xlrl
from tests.helpers import TINY_COST, assert_says, frames, sheets, solve, tiny

NODES = "[Nodes]\nNode,Type,Currency,Status,Capacity\nLyon,Customer\nGraz,Customer\n"


def test_the_tiny_network():
    found = solve(tiny())
    assert found["open"] == ["North"]
    assert found["costs"] == approx(
        {"Fixed costs": 1000, "Repair": 750, "Transport: Customer": 600}
    )
    assert "baseline_cost" not in found


@pytest.mark.parametrize(
    ("text", "settings", "cost", "opened"),
    [
        (f"{NODES}North,Repair center,,Closed\nSouth,Repair center,EUR", {}, 2500, ["South"]),
        (f"{NODES}North,Repair center\nSouth,Repair center,EUR,Open", {}, 2500, ["South"]),
        # 80 of Lyon at 7, its other 20 at 10, and Graz at 6.
        (
            f"{NODES}North,Repair center,,Open,80\nSouth,Repair center,EUR",
            {},
            3260,
            ["North", "South"],
        ),
        (
            f"{NODES}North,Repair center,,Open,80\nSouth,Repair center,EUR",
            {"Sourcing": "Single"},
            3500,
            ["North", "South"],
        ),
        ("[Limits]\nMin open\n2", {}, 3200, ["North", "South"]),
        ("[Limits]\nWhere,Max open\nCurrency=USD,0", {}, 2500, ["South"]),
        ("", {"Max_distance": 300}, 2500, ["South"]),
        ("[Exchange rates]\nCurrency,Rate\nEUR,1", {}, 1600, ["South"]),
    ],
)
def test_statuses_capacities_and_limits(text, settings, cost, opened):
    found = solve(tiny(text, **settings))
    assert (found["total_cost"], found["open"]) == (approx(cost), opened)


@pytest.mark.parametrize(("closing", "cost"), [(50, 2450), (100, 2500), (-100, 2150)])
def test_shutting_an_existing_site_costs_its_closing_cost(closing, cost):
    costs = (
        f"[Costs]\nNode,Fixed cost,Closing cost,Unit cost\nNorth,1000,999,5\nSouth,600,{closing},2"
    )
    found = solve(tiny(f"{NODES}North,Repair center\nSouth,Repair center,EUR,Existing\n{costs}"))
    assert (found["total_cost"], found["baseline_cost"]) == approx((cost, 2500))


def test_todays_sites_are_costed_even_if_they_break_a_limit():
    rows = tiny(
        f"{NODES}North,Repair center,,Existing\nSouth,Repair center,EUR,Existing\n[Limits]\n"
        "Max open\n1"
    )
    assert solve(rows)["baseline_cost"] == approx(3200)
    assert_says(solve(rows, "evaluate"), "Limits!A2", "not met", severity="warning")


def test_today_has_no_cost_if_it_cannot_carry_the_volume():
    found = solve(tiny(f"{NODES}North,Repair center\nSouth,Repair center,EUR,Existing,10"))
    assert (found["total_cost"], found["baseline_cost"]) == (approx(TINY_COST), None)
    assert_says(found, "Nodes!E5", "140 short", severity="warning")


def test_a_free_candidate_is_not_opened_for_nothing():
    rows = tiny(f"{NODES}North,Repair center\nSouth,Repair center,EUR\nIdle,Repair center")
    assert solve(rows)["open"] == ["North"]


def test_a_products_own_row_wins_cell_by_cell():
    text = """[Volumes]
    Node,Product,Returns
    Lyon,Pump,100
    Lyon,Valve,10
    [Costs]
    Node,Product,Fixed cost,Unit cost
    North,,1000,5
    North,Valve,,50
    South,,9000"""
    assert solve(tiny(text))["total_cost"] == approx(1000 + 100 * 7 + 10 * 52)


ONE_CENTER = """
[Settings]
Setting,Value
Model,repair-centers
[Nodes]
Node,Type,Site,Latitude,Longitude
Shop,Customer,Here,0,10
Center,Repair center,There,0,11
[Volumes]
Node,Returns
Shop,1
[Transport]
Leg,Cost per distance
All,1
"""
DEGREE = 111.195080


@pytest.mark.parametrize(
    ("text", "settings", "trip"),
    [
        ("", {}, 2 * DEGREE),
        ("", {"Road_factor": 1.5, "Distance_unit": "mi"}, 3 * DEGREE / 1.609344),
        ("[Distances]\nFrom,To,Distance\nThere,Here,7", {"Road_factor": 2}, 14),
        ("[Distances]\nFrom,To,Distance\nHere,There,7\nThere,Here,9", {}, 16),
        ("[Distances]\nFrom,To,Distance\nHere,There,7\nShop,Center,3", {}, 6),
        ("[Distances]\nFrom,To,Leg,Distance\nShop,Center,Factory,7", {}, 2 * DEGREE),
        ("[Distances]\nFrom,To,Leg,Distance\nShop,Center,,7\nShop,Center,Customer,2", {}, 4),
        (
            "[Distances]\nFrom,To,Unit cost,Currency\nShop,Center,3,EUR\n[Exchange rates]\n"
            "Currency,Rate\nEUR,2",
            {},
            12,
        ),
        ("[Transport]\nLeg,Cost per distance\nAll,1\nCustomer,2", {}, 4 * DEGREE),
        ("[Nodes]\nNode,Type,Site\nShop,Customer,Here\nCenter,Repair center,here", {}, 0),
        ("[Nodes]\nNode,Type,X,Y\nShop,Customer,0,-3\nCenter,Repair center,4,0", {}, 10),
    ],
)
def test_where_a_lanes_cost_comes_from(text, settings, trip):
    assert solve(sheets(ONE_CENTER, text, **settings))["total_cost"] == approx(trip)


def test_repair_centers():
    text = """[Nodes]
    Node,Type,Emissions
    Shop,Customer
    Center,Repair center,500
    Near,Factory
    Cheap,Factory
    [Volumes]
    Node,Returns,Factory share
    Shop,100,0.2
    Center,10
    [Costs]
    Node,Fixed cost,Unit cost
    Center,1000,5
    Near,,40
    Cheap,,10
    [Distances]
    From,To,Unit cost,Emissions
    Shop,Center,1,2
    Center,Shop,2,3
    Center,Near,1,1
    Center,Cheap,4,10
    Cheap,Center,6,20"""
    found = solve(sheets(ONE_CENTER, text))
    cost = 1000 + 100 * (5 + 1 + 2 + 0.2 * (10 + 4 + 6)) + 10 * 5
    assert found["objectives"] == approx({"Cost": cost, "Emissions": 500 + 100 * 5 + 20 * 30})


def test_forward_reverse():
    found = solve(
        sheets("""[Settings]
        Setting,Value
        Model,forward-reverse
        [Nodes]
        Node,Type,Site
        Cheap,Plant
        Dear,Plant
        W,Warehouse,Hub
        R,Collection center,Hub
        C,Customer
        [Products]
        Product,Size
        Box,2
        [Volumes]
        Node,Demand,Returns
        C,100,10
        [Costs]
        Node,Fixed cost,Unit cost,Hybrid saving
        Cheap,,1
        Dear,,9
        W,500,3
        R,200,4,150
        [Capacities]
        Node,Product,Capacity
        Cheap,Box,60
        [Distances]
        From,To,Unit cost
        Cheap,Hub,1
        Hub,Cheap,7
        Dear,Hub,2
        Hub,Dear,5
        Hub,C,3
        C,Hub,11""")
    )
    forward = 60 * (1 + 1) + 40 * (9 + 2) + 100 * (2 * 3 + 3)
    assert found["total_cost"] == approx(500 + 200 - 150 + forward + 10 * (11 + 2 * 4 + 5))


MACHINES = """[Settings]
Setting,Value
Model,repair-capacity
Machine capacity,100
Scale exponent,0.5
Spare parts share,0.25
Promised time,6
[Nodes]
Node,Type,Status,Machines
C,Collection center
R,Repair center,Existing,9
P,Plant
D,Disposal center
[Products]
Product,Repair time,Scrap share
Pump,4,0.2
[Volumes]
Node,Returns
C,100
[Costs]
Node,Fixed cost,Unit cost
R,1000,2
[Distances]
From,To,Unit cost,Time
C,R,1,2
R,C,3,3
P,R,5
R,P,99
R,D,7
D,R,99"""


def test_repair_capacity():
    result = xlrl.solve(frames(sheets(MACHINES)))
    found, flows = result.to_dict(), 100 * (2 + 1 + 3) + (20 + 20) * 5 + (20 + 20) * 7
    # 320 hours need four machines. A repaired unit is 5 + 4 − 6 late, and a replaced one is not.
    assert found["objectives"] == approx({"Cost": 2000 + flows, "Tardiness": 80 * 3})
    assert (found["machines"], found["baseline_cost"]) == ({"R": 4}, approx(3000 + flows))
    assert result.tables["machines"]["Load"].tolist() == approx([0.8])
    assert result.tables["lateness"]["Late returns"].tolist() == approx([80])


def test_machines_are_chosen_once_for_all_scenarios():
    text = "[Scenarios]\nScenario,Sheet,Column,Change by\nCalm\nDouble,Volumes,Returns,1"
    found = solve(sheets(MACHINES, text), "robust")
    assert (found["machines"], found["max_regret"]) == ({"R": 7}, approx(1000 * 7**0.5 - 2000))


@pytest.mark.parametrize(
    ("kind", "late"), [("Late only", 0.3 * 12), ("Net", 0.1 * -4 + 0.6 * -1 + 0.3 * 12)]
)
def test_collection_repair(kind, late):
    text = """[Settings]
    Setting,Value
    Model,collection-repair
    Reject share,0.1
    Light repair share,0.6
    Heavy repair share,0.3
    Disposal cost,20
    Inspection time,1
    Light repair time,1
    Heavy repair time,14
    Promised time,12
    [Nodes]
    Node,Type,Capacity,Preference
    M,Customer
    I,Collection center
    J,Repair center,220,0.7
    K,Repair center,50,0.3
    [Volumes]
    Node,Returns,Low returns,High returns
    M,100,70,190
    [Costs]
    Node,Fixed cost,Replacement cost,Inspection cost,Light repair cost,Heavy repair cost
    I,100,50
    J,300,,2,10,40
    K,1
    [Distances]
    From,To,Unit cost,Time
    M,I,1,1
    I,M,2,2
    I,J,3,4
    J,I,5,2"""
    unit = 1 + 2 + 3 + 0.9 * 5 + 2 + 0.1 * (50 + 20) + 0.6 * 10 + 0.3 * 40
    expected = {
        "Cost": 400 + 110 * unit,
        "Tardiness": 110 * late,
        "Preference": 77,
        "Utilization": 0.25,
    }
    assert solve(sheets(text, Tardiness=kind))["objectives"] == approx(expected)


PARTS = """[Settings]
Setting,Value
Model,service-parts
[Nodes]
Node,Type,Country
Shop,Retailer,Home
SC,Service center,Home
Local,Country DC,Home
Hub,DC,Away
Maker,OEM
Fixer,Repair vendor
[Products]
Product,Refurbishable share,Resale price,Disposal cost
Laptop,0.8,100,5
[Modules]
Module,Failure share,Warranty share,Repairable share,Repair price,Disposal cost
Board,0.25,0.5,0.6,30,2
[Parts list]
Product,Module,Quantity
Laptop,Board,2
[Volumes]
Node,Returns,Faulty,Demand
Shop,50
SC,,200,30
[Costs]
Node,Product,Fixed cost,Unit cost,Refurbishing cost,Diagnosis cost,Repair cost,Purchase price
SC,,,,10,3
Local,,100,1
Hub,,1000,2
Maker,Board,,,,,20,60
Fixer,Board,,,,,8
[Distances]
From,To,Unit cost
Shop,SC,4
SC,Shop,99
SC,Hub,20
Hub,SC,6
SC,Local,1
Local,SC,2
Local,Hub,3
Hub,Local,4
Hub,Maker,1
Maker,Hub,2
Hub,Fixer,3
Fixer,Hub,4"""


def test_service_parts():
    result = xlrl.solve(frames(sheets(PARTS)))
    returns = 50 * 4 + 40 * 10 + 10 * 5 - 30 * 100
    # Of 100 boards, 50 go to the nearer maker under warranty and 30 to the cheaper fixer, all
    # through the country DC. The 20 new ones come in more cheaply without it.
    boards = 50 * (10 + 3 + 3) + 30 * (10 + 3 + 7 + 8) + 20 * (6 + 2 + 2 + 60 + 2) - 50 * 30
    assert result.total_cost == approx(1100 + 200 * 3 + returns + boards)
    assert dict(zip(result.sites["Facility"], result.sites["Throughput"], strict=True)) == approx(
        {"Hub": 100, "Local": 80}
    )


def test_single_sourcing_gives_a_modules_three_classes_one_first_stop():
    split, single = (
        solve(sheets(PARTS, Sourcing=kind))["total_cost"] for kind in ("Split", "Single")
    )
    assert single - split == approx(20 * (2 + 4 + 1 - 6))


def test_no_country_dc_opens_beside_a_dc_unless_the_rule_is_off():
    text = PARTS.replace("Hub,DC,Away", "Hub,DC,Home")
    assert solve(sheets(text))["open"] == ["Hub"]
    assert solve(sheets(text, No_country_DC_beside_a_DC="No"))["open"] == ["Hub", "Local"]
