"""The planner's own network: odd shapes, refusals and diagnoses, by hand arithmetic."""

import pytest
from pytest import approx

from tests.helpers import assert_says, said, sheets, solve

NODES = """
[Nodes]
Node,Type,X,Y,Status,Capacity,Min throughput
A,Town,0,0
B,Town,10,0
H1,Hub,1,0
H2,Hub,8,0
"""
VOLUMES = "[Volumes]\nNode,Product,Returns,Demand,Unserved cost,Period\n"
COSTS = "[Costs]\nNode,Product,Fixed cost,Unit cost,Unit revenue\nH1,,50,1\nH2,,60,1\n"
LEGS = "[Transport]\nLeg,Cost per distance,Up to\n"
PROCESSES = "[Processes]\nType,Process,Product,Takes,Gives\n"
INWARD = f"{LEGS}Town to Hub,1\nHub to Works,0.1\n"
PACKS = f"{VOLUMES}A,Pack,10\nB,Pack,20\n{PROCESSES}Works,Shred,Pack,1\n"
# Both hubs: 110 fixed, 10·1 + 20·2 to them, 10·1.9 + 20·1.2 onward, and 30·(1 + 2) to handle: 293.
# H2 alone: 60 + 10·8 + 20·2 + 30·1.2 + 90 = 306.
BASE = f"""
[Settings]
Setting,Value
Model,custom
{NODES}W,Works,20,0
{VOLUMES}A,,10
B,,20
{COSTS}W,,0,2
{INWARD}{PROCESSES}Works,Shred,,1
"""
DELIVERY = f"{VOLUMES}A,,,10\nB,,,20\n{LEGS}Hub to Town,1\nWorks to Hub,0.1\n"
LOOP = f"""
{VOLUMES}A,Old,5
A,New,,10
B,New,,20
{INWARD}Hub to Town,1
Works to Hub,0.1
{PROCESSES}Works,Rebuild,Old,1
Works,Rebuild,New,,1
"""


def network(text="", **settings):
    return solve(sheets(BASE, text, **settings))


def mine(revenue, capacity=""):
    """A unit from M costs 1 + 1 + 1.2 + 2 = 5.2 by the time that it is shredded."""
    return (
        f"{NODES}W,Works,20,0,,{capacity}\nM,Mine,8,0\n{INWARD}Mine to Hub,1\n"
        f"{PROCESSES}Works,Shred,,1\nMine,Dig,,,1\n{COSTS}W,,0,2,{revenue}\nM,,0,1"
    )


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("", 293),
        (f"{VOLUMES}A,Pack,10\nB,,20", 293),
        (f"{LEGS}Town to Hub\nHub to Works,0.1\nAll,1", 293),
        (f"{PROCESSES}Works,Shred,,2", 293 - 15 * 2),
        (f"{PROCESSES}Works,Shred,,1\nHub,Dry,,1,0.5", 293 - (43 + 60) / 2),
        (f"{PACKS}[Products]\nProduct,Size\nPack,2", 293 + 50 + 43),
        (f"{VOLUMES}A,,10,,5\nB,,20", 10 * 5 + 60 + 20 * (2 + 1.2 + 3)),
        (f"{DELIVERY}{PROCESSES}Works,Make,,,1", 293),
        (f"{LOOP}Works,Make,New,,1", 293 + 5 * (1 + 1 + 1.9)),
        (mine(5), 293 - 30 * 5),
        (mine(10, capacity=100), 293 - 30 * 10 - 70 * (10 - 5.2)),
    ],
)
def test_a_shape_costs_what_it_should(text, cost):
    found = network(text)
    assert (found["status"], found["total_cost"], found["problems"]) == (
        "optimal",
        approx(cost),
        [],
    )


@pytest.mark.parametrize("old", ["A,Old,0", "A,Old,5,,,2028"])
def test_a_process_may_stand_idle_while_its_product_has_no_volume(old):
    text = f"{LOOP}Works,Make,New,,1\n[Periods]\nPeriod\n2027\n2028".replace("A,Old,5", old)
    assert network(text)["total_cost"] == approx(293)


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        (PROCESSES, "Volumes!C2", "add up to 30, but nothing downstream of Town"),
        (f"{DELIVERY}{PROCESSES}", "Volumes!D2", "add up to 30, but nothing upstream of Town"),
        (f"{PACKS}Works,Shred,Dust,,0.1", "Processes!E3", "gives Dust, but nothing downstream"),
        (f"{PACKS}Works,Shred,Acid,2", "Processes!D3", "takes Acid, but nothing upstream"),
        (f"{INWARD}Hub to Hub,1", "Transport!A4", "circle"),
        (mine(5.3), "Costs!E4", "no end"),
        (f"{VOLUMES}A,,10\nB,,20\nH1,,0", "Transport!A2", "Volumes!A2 and Volumes!A4"),
        (f"{LEGS}Town to Hub,1\nHub to Works", "Transport!B3", "no Cost per distance"),
        (f"{LEGS}All,1", "Transport!A1", "no leg"),
        (f"{PACKS}{COSTS}W,Pack,0,2", "Costs!B4", "not a process"),
        (f"{VOLUMES}A,Pack,10\nB,Cell,20", "Processes!C2", "Pack and Cell"),
    ],
)
def test_what_cannot_work_is_refused_at_its_cell(text, place, words):
    found = network(text)
    assert found["status"] == "invalid"
    assert_says(found, place, words)


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        # Only A is within 1.5 of a hub, and the shortest average is (10·1 + 20·2) / 30.
        ("[Service]\nWithin,Share\n1.5,0.5", "Service!B2", "only 33.3% can: 5 units short"),
        ("[Service]\nAverage\n1.5", "Service!A2", "below 1.67 km"),
        (f"{NODES}W,Works,20,0,Open,,45", "Nodes!G6", "15 short"),
        ("[Capacities]\nNode,Product,Capacity\nW,Shred,5", "Capacities!C2", "25 short"),
        (f"{NODES}W,Works,20,0,Closed", "Nodes!E6", "Works is 30"),
        (f"{LEGS}Town to Hub,1\nHub to Works,0.1,5", "Transport!A3", "30 of the product must go"),
        (LOOP, "Volumes!D3", "add up to 30, and every mix of the processes falls 25 short"),
        (LOOP.replace("A,Old,5", "A,Old,42"), "Volumes!C2", "falls 12 short"),
    ],
)
def test_what_leaves_no_plan_is_named_with_its_cell_and_amount(text, place, words):
    found = network(text)
    assert found["status"] == "infeasible"
    assert_says(found, place, words)


def test_a_size_under_a_misspelled_product_is_reported():
    found = network(f"{PACKS}[Products]\nProduct,Size\nPakc,2")
    assert_says(found, "Products!A2", 'mean "Pack"', severity="warning")


def test_scenarios_change_yields_and_may_take_all_volume_away():
    rules = "Scenario,Sheet,Column,Change by\nTwo,Processes,Takes,1\nNone,Volumes,Returns,-1"
    found = network(f"[Scenarios]\n{rules}", Method="scenarios")
    assert not said(found)
    assert [case["best_cost"] for case in found["scenarios"]] == approx([263, 0])
