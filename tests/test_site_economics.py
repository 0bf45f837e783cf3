"""Site economics on the tiny network, by hand arithmetic.

A unit of Lyon's 100 costs 7 at North and 10 at South, and one of Graz's 50 costs 13 and 6.
North's fixed cost is 1000 and South's 1200, which is 600 in its own currency.
"""

import pytest
from pytest import approx

import xlrl
from tests.helpers import assert_says, frames, solve, tiny

VOLUMES = "[Volumes]\nNode,Returns,Unserved cost,Served by,Period\n"
COSTS = "[Costs]\nNode,Fixed cost,Unit cost,Opening cost,Unit revenue\n"
RATES = "[Transport]\nLeg,Cost per distance,Cost per unit,Up to,Emissions per distance\n"
SIZES = "[Sizes]\nNode,Size,Capacity,Min throughput,Fixed cost,Opening cost,Unit cost\n"
SERVICE = "[Service]\nWhere,Within,Share,Average\n"
PERIODS = "[Periods]\nPeriod,Growth\n2027,0.1\n2028,1\n"
TWO_SIZES = f"{SIZES}North,S,100,,500\nNorth,L,200,,900,,4\n"
ONE_SITE = "[Limits]\nType,Max open\nRepair center,1\n"


def sites(north="", south=""):
    return (
        "[Nodes]\nNode,Type,Currency,Status,Capacity,Min throughput,Current size,Site\n"
        f"Lyon,Customer\nGraz,Customer\nNorth,Repair center,,{north}\n"
        f"South,Repair center,EUR,{south}\n"
    )


@pytest.mark.parametrize(
    ("text", "settings", "cost"),
    [
        (f"{COSTS}North,1000,5,210\nSouth,600,2,0", {"Years": 2, "Discount_rate": 0.1}, 2350 + 110),
        (f"{COSTS}North,1000,5\nSouth,600,2,,1", {}, 2500 - 150 * 2),
        (f"{RATES}All,0.01,,,0.001", {"Carbon_price": 2}, 2350 + 60 * 2),
        (f"{RATES}All,0.01,1", {}, 2350 + 150 * 2),
        (f"{RATES}Customer,0.02\nCustomer,0.01,,100", {}, 2350 + 50 * 8),
        (f"{RATES}Customer,0.01,,100\nCustomer,0.02,,300", {}, 2500 + 100 * 6),
        (sites(",120", "Closed") + f"{VOLUMES}Lyon,100,20\nGraz,50,20", {}, 1700 + 20 * 13 + 600),
        (
            sites(",120", "Closed") + f"{VOLUMES}Lyon,100,20\nGraz,50,20",
            {"Sourcing": "Single"},
            2700,
        ),
        (TWO_SIZES, {}, 900 + 100 * 6 + 50 * 12),
        (f"{SIZES}South,S,100,,100,0\nSouth,L,200,,400,50", {}, 1000 + 200 + 700 + 300),
        (sites("Existing,,,S") + f"{SIZES}North,S,150,,1000,100\nNorth,L,200,,700,300", {}, 2250),
        (sites("Open,,,L") + f"{SIZES}North,S,150,,700,100\nNorth,L,200,,1000,300", {}, 2050),
        (f"{SERVICE}Node=Graz,100", {}, 2500),
        (f"{SERVICE},100,0.9\n{VOLUMES}Lyon,100,0\nGraz,50,0", {}, 2200 + 50 * 6 + 85 * 7),
        (PERIODS, {}, 1000 + 1350 * 1.1),
        (
            f"{PERIODS}{VOLUMES}Lyon,100\nGraz,50\nGraz,10,,,2028",
            {"Period": 2028},
            1000 + 1540 + 130,
        ),
    ],
)
def test_the_cheapest_plan_costs_what_it_should(text, settings, cost):
    found = solve(tiny(text, **settings))
    assert (found["status"], found["total_cost"]) == ("optimal", approx(cost))


def test_served_by_binds_today_and_splits_the_saving():
    text = sites("Existing", "Existing,,,,Wien") + f"{VOLUMES}Lyon,100,,Wien\nGraz,50,,north"
    result = xlrl.solve(frames(tiny(text)))
    today = 2200 + 100 * 10 + 50 * 13
    assert (result.total_cost, result.to_dict()["baseline_cost"]) == approx((2350, today))
    assert "saves USD 650" in result.summary
    assert "saves USD 850" in result.summary
    assert solve(tiny(text), "evaluate")["total_cost"] == approx(today)


def test_a_served_by_that_ties_nothing_is_reported():
    rows = tiny(sites("Existing") + f"{VOLUMES}Lyon,100,,Graz\nGraz,50,,North")
    assert_says(solve(rows), "Volumes!D2", "Repair center", severity="warning")


def test_a_row_that_is_served_today_is_not_left_unserved_today():
    rows = tiny(sites("Existing") + f"{VOLUMES}Lyon,100,1,North\nGraz,50,,North")
    assert solve(rows, "evaluate")["total_cost"] == approx(2350)


@pytest.mark.parametrize(
    ("text", "rule", "cost"),
    [
        ("", "Costs,Opening cost,Node=North,100", 2450),
        (f"{COSTS}North,1000,5,100\nSouth,600,2,0", "Settings,Years,,4", 2375),
        ("", "Costs,Unit revenue,Node=North,1", 2200),
        (f"{RATES}All,0.01,,,0.001", "Settings,Carbon price,,2", 2470),
        ("", "Nodes,Min throughput,Node=North,200", 2500),
        ("", "Volumes,Unserved cost,Node=Graz,10", 2200),
        ("", "Transport,Up to,,300", 2500),
        (TWO_SIZES, "Sizes,Capacity,Size=S,150", 1850),
        (f"{SERVICE},100,0.5", "Service,Share,,0.9", 3200),
        (PERIODS, "Periods,Growth,Period=2027,-0.2", 1000 + 1350 * 0.8),
    ],
)
def test_a_scenario_changes_it(text, rule, cost):
    rows = tiny(f"{text}\n[Scenarios]\nScenario,Sheet,Column,Where,Set to\nOther,{rule}")
    assert solve(rows, "scenarios")["scenarios"][0]["best_cost"] == approx(cost)


SMALL_OR_BUSY = sites("", "Closed") + f"{SIZES}North,S,100\nNorth,L,300,200"


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        (f"{ONE_SITE}{SERVICE},100,0.9", "Service!C2", "only 66.6% can: 35 units short"),
        (f"{ONE_SITE}{SERVICE},,,150", "Service!D2", "cannot be below 200 km"),
        (f"{SERVICE},,,50\n{VOLUMES}Lyon,100\nGraz,50,5", "Service!D2", "5,000 km too far in all"),
        (sites("Open,,200", "Closed"), "Nodes!F4", "falls 50 short"),
        (SMALL_OR_BUSY, "Sizes!D3", "of 200, and falls 50 short"),
        (SMALL_OR_BUSY, "Sizes!C", "50 more than the capacity of its size (100 as S or 300 as L)"),
    ],
)
def test_what_leaves_no_plan_is_named_with_its_cell_and_amount(text, place, words):
    found = solve(tiny(text))
    assert found["status"] == "infeasible"
    assert_says(found, place, words)


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        (sites(",10,40"), "Nodes!F4", "above Capacity"),
        (f"{SIZES}North,S,10,40", "Sizes!D2", "above Capacity"),
        ("[Periods]\nPeriod,Growth\n2027,5", "Periods!B2", "meant 5%"),
        (
            "[Volumes]\nNode,Product,Returns\nLyon,TV,100\nGraz,PC,50\n"
            f"[Costs]\nNode,Product,Unit cost\nNorth,,5\nNorth,PC,50\n{SIZES}North,S,,,,,4",
            "Sizes!G2",
            "replaces",
        ),
    ],
)
def test_a_likely_slip_gets_a_warning(text, place, words):
    assert_says(solve(tiny(text)), place, words, severity="warning")
