import pytest
from pytest import approx

import xlrl
from tests.helpers import assert_says, case, frames, sheets, solve

TWO_SITES = """[Settings]
Setting,Value
Model,repair-centers
[Nodes]
Node,Type,Site,Status,Capacity
A,Customer
B,Customer
At A,Repair center,A
At B,Repair center,B
F,Factory
[Volumes]
Node,Returns,Factory share
A,10,0.1
B,10,0.1
[Costs]
Node,Fixed cost
At A,{fixed}
At B,{fixed}
[Distances]
From,To,Unit cost
A,B,5
A,F,{factory}
B,F,3"""


def test_the_matrices_are_the_papers():
    tables = xlrl.solve(frames(case("chen-matrices"))).tables
    # Market 1's 100 units: its own site's 50,000 euros at 5, and 2 × 100 × 100 dollars to center 2.
    assert tables["icmp_a"].iloc[0, 1:3].tolist() == approx([250_000, 20_000])
    assert tables["icmp_c"].iloc[0, 1:3].tolist() == approx([500_000, 56_000])


def test_every_picked_site_is_opened_and_paid_for():
    found = solve(sheets(TWO_SITES.format(fixed=1000, factory=3)), "icmp")
    assert (found["open"], found["status"]) == (["At A", "At B"], "feasible")
    assert (found["total_cost"], found["optimal_cost"]) == approx(
        (2000 + 200 + 12, 1000 + 100 + 12)
    )
    assert found["gap"] == approx(1100 / 2212)


@pytest.mark.parametrize(
    ("factory", "opened"), [(2, ["At A"]), (4, ["At B"]), (3, ["At A", "At B"])]
)
def test_a_tie_goes_to_the_factory_leg_and_then_to_the_diagonal(factory, opened):
    assert solve(sheets(TWO_SITES.format(fixed=100, factory=factory)), "icmp")["open"] == opened


@pytest.mark.parametrize(
    ("row", "more", "place"),
    [
        ("At B,Repair center,B,,500", "", "Nodes!E5"),
        ("At B,Repair center,B,Open", "", "Nodes!D5"),
        ("At B,Repair center,Elsewhere", "", "Nodes!C5"),
        ("At B,Repair center,B", "[Limits]\nMax open\n1", "Limits!A2"),
    ],
)
def test_what_the_procedure_cannot_weigh_is_refused(row, more, place):
    text = TWO_SITES.format(fixed=1, factory=1).replace("At B,Repair center,B", row)
    assert_says(solve(sheets(text, more), "icmp"), place, "optimize")


def test_a_heuristic_is_refused_for_another_model():
    assert_says(solve(case("ko"), "icmp"), "Settings!B2", "only for repair-centers")
