"""The answer in words and key figures."""

from dataclasses import replace

import pytest
from pytest import approx

import xlrl
from tests.helpers import ROOT, frames, sheets, tiny
from tests.test_cost_to_serve import MOVE
from xlrl.report.verdict import verdict

# Both sites are open, and each serves the other's customer: 2200 + 100·10 + 50·13 = 3850.
# With the best flows they cost 3200, and North alone costs 2350.
CROSSED = """
[Nodes]
Node,Type,Currency,Status
Lyon,Customer
Graz,Customer
North,Repair center,,Existing
South,Repair center,EUR,Existing
[Volumes]
Node,Returns,Served by
Lyon,100,South
Graz,50,North
"""


def solved(rows, method=None):
    return xlrl.solve(frames(rows), method=method)


@pytest.mark.parametrize(
    ("status", "margin", "words"),
    [
        ("optimal", 0.0, "proven optimal: its cost is the lowest possible, to within rounding."),
        ("optimal", 0.1234, "proven optimal: its cost is within USD 0.13 of the lowest possible."),
        ("optimal", 1e-5, "proven optimal: its cost is within USD 0.001 of the lowest possible."),
        ("feasible", 231.0, "its cost may be up to USD 240 (9.8%) from the lowest possible."),
    ],
)
def test_the_words_claim_no_more_than_the_proof(status, margin, words):
    run = solved(tiny())._run
    solution = replace(run.solution, status=status, margin=margin, gap=margin / 2350)
    assert verdict(replace(run, solution=solution))[1].endswith(words)


def test_utilization_is_that_of_the_tightest_limit():
    text = (ROOT / "tests/cases/faults/full-on-one-product.txt").read_text(encoding="utf-8")
    assert solved(sheets(text)).sites["Utilization"][0] == approx(1)
    rows = sheets(text.replace("999999999", "125").replace("A,P,100", "A,P,400"))
    assert solved(rows).sites["Utilization"][0] == approx(0.8)


def test_machine_time_is_a_limit_too():
    rows = tiny(
        "[Products]\nProduct,Repair time\nP,2", Model="repair-capacity", Machine_capacity=200
    )
    rows |= sheets("[Volumes]\nNode,Product,Returns\nLyon,P,100\nGraz,P,50")
    rows["Nodes"][1][1] = rows["Nodes"][2][1] = "Collection center"
    rows["Nodes"][4][3] = "Closed"
    result = solved(rows)
    assert result.summary.startswith("Open North (2 machines).")
    assert result.sites["Utilization"][0] == approx(300 / 400)


def test_an_outlay_has_a_yearly_saving_and_a_payback_time():
    costs = "[Costs]\nNode,Fixed cost,Closing cost,Unit cost,Opening cost\n"
    result = solved(tiny(MOVE, Years=4) | sheets(costs + "North,1000,300,5\nSouth,100,,2,700"))
    # 2350 today, and 1500 after paying 300 + 2·700.
    expected = {"outlay": 1700, "yearly_saving": 850, "payback_years": 2}
    assert {key: result.to_dict()[key] for key in expected} == approx(expected)
    assert dict(result.tables["savings"].iloc[0]) == approx(expected)
    assert "USD 1,700, which the total spreads over 4 years" in result.summary
    assert "saves USD 850 a year, and pays back in 2.0 years" in result.summary


def test_served_by_splits_the_saving():
    result = solved(tiny(CROSSED))
    answer = result.to_dict()
    assert (answer["rerouting_saving"], answer["redesign_saving"]) == approx((650, 850))
    assert "today's sites saves USD 650, and the redesign saves USD 850 on top" in result.summary
    texts = [getattr(item, "text", "") for page in result._report.pages for item in page.items]
    assert "best flows" not in " ".join(texts)
    assert "today's sites saves USD 650." in solved(tiny(CROSSED), "evaluate").summary


def test_a_change_of_size_is_told():
    result = solved(
        tiny(
            """
            [Nodes]
            Node,Type,Status,Current size
            Lyon,Customer
            Graz,Customer
            North,Repair center,Existing,Large
            South,Repair center,Closed
            [Sizes]
            Node,Size,Capacity,Fixed cost
            North,Small,200,400
            North,Large,900,1000
            """
        )
    )
    assert result.summary.startswith("Resize North from Large to Small.\n")
    assert result.to_dict()["sizes"] == {"North": "Small"}
    shown = result.sites.loc[0, ["Size today", "Size", "Capacity", "Utilization"]]
    assert shown.tolist() == ["Large", "Small", 200, approx(0.75)]


def test_a_negative_total_is_a_profit():
    costs = "[Costs]\nNode,Fixed cost,Unit cost,Unit revenue\nNorth,1000,5,20\nSouth,100,2,10"
    result = solved(tiny(MOVE) | sheets(costs))
    assert "The profit is USD 1,500, a gain of USD 850 (130.8%) against" in result.summary
    assert "revenue of USD 3,000" in result.summary
    assert result.tables["figures"].iloc[0].tolist() == ["Profit (USD)", 650, 1500, 850]


def test_unserved_volume_is_told_and_is_never_within_reach():
    volumes = "[Volumes]\nNode,Returns,Unserved cost\nLyon,100\nGraz,50,1"
    result = solved(tiny(f"{volumes}\n[Service]\nWithin,Share\n500,0.5"))
    assert "leaves 50 units unserved (33.3% of the volume), at 1 customer." in result.summary
    figures = dict(result.tables["figures"].to_numpy())
    assert figures["Volume within 500 km"] == approx(2 / 3)
    assert (figures["Average distance served (km)"], figures["Units unserved"]) == (100, 50)
