"""What each customer costs, against hand arithmetic, and who is worse off."""

import pytest
from pytest import approx

import xlrl
from tests.charts import charts_of
from tests.helpers import frames, sheets, slow_if, solve, tiny
from tests.random_networks import random_network
from xlrl.models import MODELS

CUSTOM = "[Settings]\nSetting,Value\nModel,custom"
# Today North serves both. South is nearer to Graz and farther from Lyon, and alone costs
# 200 + 100·(4 + 6) + 50·(4 + 2) + 30 for closing North = 1530.
MOVE = """
[Nodes]
Node,Type,Currency,Status
Lyon,Customer
Graz,Customer
North,Repair center,,Existing
South,Repair center,EUR
[Costs]
Node,Fixed cost,Closing cost,Unit cost
North,1000,30,5
South,100,,2
"""


def test_a_customer_pays_its_own_trips_and_its_share_of_the_site():
    answer = solve(tiny(MOVE))
    assert answer["cost_to_serve"] == approx({"Lyon": 1000 + 400 / 3, "Graz": 300 + 200 / 3})
    assert answer["unallocated_cost"] == approx(30)
    today = {"Fixed costs": 1000, "Repair": 750, "Transport: Customer": 600}
    assert answer["baseline_costs"] == approx(today)


def test_the_table_and_the_chart_show_who_is_worse_off():
    result = xlrl.solve(frames(tiny(MOVE)))
    table = result.tables["customers"].set_index("Customer")
    assert table.loc["Lyon", ["Sites", "Sites today"]].tolist() == ["South", "North"]
    assert table["Distance"].to_dict() == {"Lyon": 300, "Graz": 100}
    assert table["Distance today"].to_dict() == {"Lyon": 100, "Graz": 400}
    assert table["Cost per unit today"].tolist() == approx([7 + 20 / 3, 13 + 20 / 3])
    assert table["Worse off"].to_dict() == {"Lyon": "Farther", "Graz": ""}
    page = next(page for page in result._report.pages if page.name == "Result Customers")
    assert any("Most of all Lyon, by 200 km." in getattr(item, "text", "") for item in page.items)
    today, plan = charts_of(page)[0].series
    assert list(today.spots[2:5]) == approx([100 + 2j / 3, 400 + 2j / 3, 400 + 1j])
    assert list(plan.spots[2:5]) == approx([100 + 1j / 3, 300 + 1j / 3, 300 + 1j])


def test_onward_costs_sizes_carbon_and_unserved_volume_reach_their_customers():
    rows = tiny(
        """
        [Nodes]
        Node,Type,Status,Emissions
        Lyon,Customer
        Graz,Customer
        Oslo,Customer
        North,Repair center,Candidate,15
        Idle,Repair center,Open
        Works,Factory
        [Volumes]
        Node,Returns,Factory share,Unserved cost
        Lyon,100,0.1
        Graz,50,0.4
        Oslo,10,,3
        [Costs]
        Node,Fixed cost,Unit cost
        Idle,77
        Works,,20
        [Sizes]
        Node,Size,Capacity,Fixed cost,Opening cost,Unit cost
        North,Small,200,300,120,5
        North,Large,900,9000,500,1
        [Distances]
        From,To,Distance
        Lyon,North,100
        Graz,North,400
        Oslo,North,900
        North,Works,500
        """,
        Carbon_price=2,
    )
    answer, site = solve(rows), (300 + 120 + 15 * 2) / 150
    lyon, graz = 100 * (2 + 5 + site + 0.1 * 30), 50 * (8 + 5 + site + 0.4 * 30)
    assert answer["cost_to_serve"] == approx({"Lyon": lyon, "Graz": graz, "Oslo": 30})
    assert (answer["unallocated_cost"], answer["unserved"]) == (approx(77), {"Oslo": 10})


def test_returns_carry_joint_products_and_bought_parts_but_not_a_separate_trade():
    rows = sheets(
        CUSTOM,
        """
        [Nodes]
        Node,Type,Status,Capacity
        A,Town
        B,Town
        Sort,Sorter,Open
        Parts,Supplier,Open
        Shop,Rebuilder,Open
        Mine,Quarry,Open,10
        Yard,Buyer,Open
        [Processes]
        Type,Process,Product,Takes,Gives
        Sorter,Dismantle,Pack,1
        Sorter,Dismantle,Cell,,4
        Sorter,Dismantle,Scrap,,0.5
        Supplier,Make,Case,,1
        Rebuilder,Rebuild,Cell,2
        Rebuilder,Rebuild,Case,1
        Quarry,Dig,Ore,,1
        Buyer,Sell scrap,Scrap,1
        Buyer,Sell ore,Ore,1
        [Volumes]
        Node,Product,Returns
        A,Pack,10
        B,Pack,30
        [Costs]
        Node,Product,Fixed cost,Unit cost,Unit revenue
        Sort,,80,1
        Parts,,40,3
        Yard,,,,2
        [Transport]
        Leg,Cost per unit
        Town to Sorter
        Sorter to Rebuilder
        Sorter to Buyer
        Supplier to Rebuilder
        Quarry to Buyer
        [Distances]
        From,To,Unit cost
        A,Sort,1
        B,Sort,5
        Sort,Shop,0.25
        Sort,Yard,1
        Parts,Shop,1
        Mine,Yard,0.5
        """,
    )
    # A pack: its share of the sorter, 4 cells shipped, scrap shipped and sold, and 2 cases.
    pack = (2 + 1) + 4 * 0.25 + 0.5 * (1 - 2) + 2 * (0.5 + 3 + 1)
    answer = solve(rows)
    assert answer["cost_to_serve"] == approx({"A": 10 * (1 + pack), "B": 30 * (5 + pack)})
    assert answer["unallocated_cost"] == approx(10 * (0.5 - 2))


def test_a_closed_loop_is_split_between_returns_and_demand():
    rows = sheets(
        CUSTOM,
        """
        [Nodes]
        Node,Type,Status
        Giver,Shop
        Near,Shop
        Far,Shop
        Wash,Washer,Open
        New,Maker,Open
        Hub,DC,Open
        [Processes]
        Type,Process,Product,Takes,Gives
        Washer,Clean,Dirty,1
        Washer,Clean,Crate,,1
        Maker,Mould,Crate,,1
        [Volumes]
        Node,Product,Returns,Demand
        Giver,Dirty,40
        Near,Crate,,75
        Far,Crate,,25
        [Costs]
        Node,Fixed cost,Unit cost
        Wash,,2
        New,,10
        Hub,140
        [Transport]
        Leg,Cost per unit
        Shop to Washer
        Washer to DC
        Maker to DC
        DC to Shop
        [Distances]
        From,To,Unit cost
        Giver,Wash,1
        Wash,Hub,1
        New,Hub,0
        Hub,Near,1
        Hub,Far,4
        """,
    )
    # Washing and its haul serve both sides in full. The hub handles 40% returns and 100% demand.
    returns, demand = 120 / 2 + 140 * 0.4 / 1.4, 120 / 2 + 140 / 1.4 + 600
    expected = {"Giver": 40 + returns, "Near": 75 + 0.75 * demand, "Far": 100 + 0.25 * demand}
    answer = solve(rows)
    assert (answer["cost_to_serve"], answer["unallocated_cost"]) == (approx(expected), 0)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("first", [slow_if(n > 0, 10 * n) for n in range(4)])
def test_only_closing_costs_and_idle_sites_are_left_over(model, first):
    networks = (random_network(model, seed, economics=True) for seed in range(first, first + 10))
    result = next(result for result in map(xlrl.solve, networks) if result.status == "optimal")
    answer = result.to_dict()
    sites, close = result.sites, 1e-9 * sum(map(abs, answer["costs"].values()))
    left = sites["Cost"][sites["Throughput"] == 0].sum()
    assert answer["unallocated_cost"] == approx(left, abs=close)
    assert sum(answer["cost_to_serve"].values()) + left == approx(answer["total_cost"], abs=close)
    table = result.tables["customers"]
    assert dict(table[["Customer", "Cost to serve"]].to_numpy()) == answer["cost_to_serve"]
    assert not (sites["Utilization"] > 1 + 1e-6).any()
