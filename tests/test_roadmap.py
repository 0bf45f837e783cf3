"""Roadmaps that can be worked out by hand."""

import pytest
from pytest import approx

import xlrl
from benchmarks.plain import Plain
from tests.helpers import assert_says, frames, solve, tiny
from tests.random_networks import random_network, with_setting
from xlrl.tables.reading.dataframes import grids_from_frames
from xlrl.tasks.check import check_request
from xlrl.tasks.request import Request

# A year of the first period costs 1000 + 1350 with North, and 1200 + 1300 with South. At ten times
# the volume it is 14,500 and 14,200; with both, 2200 + 10,000.
GROWING = """
[Periods]
Period,Length,Growth
Now,1
Later,2,900%
[Nodes]
Node,Type,Currency,Status,Capacity,Not before
Lyon,Customer
Graz,Customer
North,Repair center,,Existing,{capacity}
South,Repair center,EUR,,,{not_before}
[Costs]
Node,Fixed cost,Opening cost,Unit cost
North,1000,,5
South,{south}
"""


def growing(capacity="", not_before="", south="600,200,2", **settings):
    return tiny(GROWING.format(capacity=capacity, not_before=not_before, south=south), **settings)


@pytest.mark.parametrize("settings", [{}, {"Years": 7, "Period": "Later"}])
def test_a_site_opens_when_it_pays(settings):
    result = xlrl.solve(frames(growing(Discount_rate=1, **settings)), method="roadmap")
    found = result.to_dict()
    assert [(p["open"], p["cost"], p["one_off_cost"]) for p in found["periods"]] == [
        (["North"], approx(2350), 0),
        (["North", "South"], approx(12_200), 400),
    ]
    assert found["present_cost"] == approx(2350 + 400 / 2 + 12_200 * (1 / 2 + 1 / 4))
    assert found["baseline_present_cost"] == approx(2350 + 14_500 * (1 / 2 + 1 / 4))
    assert (found["total_cost"], found["baseline_cost"]) == approx((2350, 2350))
    assert "Later: open South." in result.summary
    assert "USD 1,525 (11.5%) less than doing nothing" in result.summary
    assert result.tables["roadmap"]["Later"].tolist() == ["●", "Opens"]


def test_doing_nothing_may_be_no_option():
    result = xlrl.solve(frames(growing(capacity=1000)), method="roadmap")
    assert result.to_dict()["baseline_present_cost"] is None
    assert "today's sites cannot carry Later" in result.summary


def test_not_before_is_named_if_it_leaves_no_plan():
    found = solve(growing(capacity=100, not_before="Later"), "roadmap")
    assert found["status"] == "infeasible"
    assert_says(found, "Nodes!F5", "Not before holds back South")
    assert_says(found, "Nodes!E4", "In period Now:", "North")


@pytest.mark.parametrize("fast", ["Yes", "No"])
@pytest.mark.parametrize(("capacity", "later"), [("", ["North"]), (1000, ["North", "South"])])
def test_a_free_site_opens_no_sooner_than_it_is_used(capacity, later, fast):
    found = solve(growing(capacity, south="0,0,50", Fast_paths=fast), "roadmap")
    assert [period["open"] for period in found["periods"]] == [["North"], later]


def test_a_roadmap_needs_periods():
    assert_says(solve(tiny(), "roadmap"), "Periods!A2", "Add the sheet Periods")


@pytest.mark.parametrize("model", ["repair-centers", "repair-capacity"])
def test_one_period_as_long_as_years_is_optimize(model):
    network = with_setting(random_network(model, 0, economics=True), "Years", 4)
    network |= frames({"Periods": [["Period", "Length"], ["All", 4]]})
    found, best = (xlrl.solve(network, method=m) for m in ("roadmap", "optimize"))
    assert (found.open, found.total_cost) == (best.open, approx(Plain(network).solve()))


def test_check_looks_at_every_period():
    rows = growing(capacity=1000, Method="roadmap")
    rows["Nodes"][-1][3] = "Closed"
    grids = grids_from_frames(frames(rows))
    assert (
        check_request(Request.read(grids), grids).problems[0].message.startswith("In period Later")
    )
    assert not check_request(Request.read(grids, "optimize"), grids).infeasible
