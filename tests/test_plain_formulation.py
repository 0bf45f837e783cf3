"""The oracle itself, against known answers and arithmetic; and the networks that it is given."""

import math

import pytest
from pytest import approx

from benchmarks.plain import Plain
from benchmarks.plain.problem import MODELS
from tests import transformations
from tests.custom_twins import twins
from tests.helpers import case, frames, slow_if, tiny
from tests.random_networks import random_network


@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("economics-sizes", 257_644.19),
        ("economics-minimum", 262_831.17),
        ("economics-unserved", 248_018.05),
        ("economics-service", 270_406.55),
        ("economics-bands", 287_767.76),
        ("custom-batteries", 103_381.87),
        ("custom-sizes", 109_065.62),
        ("questions", 262_025.16),
        ("roadmap", 2_249_135.16),
        slow_if(True, "roadmap-sizes", 2_240_822.53),
    ],
)
def test_known_optimum(name, cost):
    plain = Plain(frames(case(name)), roadmap=name.startswith("roadmap"))
    assert plain.solve() == approx(cost, abs=0.01)


def test_known_sweep():
    network = frames(case("questions"))
    known = [math.inf, 262_831.17, 262_025.16, 267_704.03, 276_045.02, 286_732.89, 298_626.83]
    assert [Plain(network, count=n).solve() for n in range(2, 9)] == approx(known, abs=0.01)


def test_known_alternatives():
    network = frames(case("questions"))
    best = Plain(network)
    best.solve()
    costs = [Plain(network, forced={n: n not in best.design()}).solve() for n in best.open]
    known = [265_878.62, 279_068.18, 262_831.17, 268_480.18, 272_413.42, 268_480.18]
    assert costs == approx([*known, 262_831.17, 262_831.17], abs=0.01)


def test_known_ends_of_the_front_of_cost_and_emissions():
    network = frames(case("repair-centers"))
    assert Plain(network).solve_in_order("Cost", "Emissions") == approx([475_029.24, 11_433.63])
    assert Plain(network).solve_in_order("Emissions", "Cost") == approx([9456.74, 524_503.07])


RUNNING = """
[Nodes]
Node,Type,Currency,Status,Min throughput
Lyon,Customer
Graz,Customer
North,Repair center,,Existing,140
South,Repair center,EUR,Existing
[Volumes]
Node,Returns,Served by
Lyon,100,South
Graz,50
[Limits]
Max open
1
"""


def test_today_is_bound_by_served_by_and_by_no_limit():
    network = frames(tiny(RUNNING))
    assert Plain(network, today=True).solve() == approx(2200 + 100 * 10 + 50 * 6)
    assert Plain(network).solve() == approx(2350)
    assert Plain(network, {"North", "South"}).solve() == math.inf


def test_a_count_overrules_the_limit_on_it_but_not_a_minimum():
    cost = Plain(frames(tiny(RUNNING)), count=2).solve()
    assert cost == approx(2200 + 100 * 7 + 40 * 13 + 10 * 6)


def test_distance_counts_a_round_trip_one_way():
    assert Plain(frames(tiny())).solve(objective="Distance") == approx(150 * 100)


def test_a_design_may_name_sizes():
    sizes = "[Sizes]\nNode,Size,Capacity,Fixed cost,Unit cost\nNorth,S,100,10\nNorth,L,,,1"
    network = frames(tiny(sizes))
    assert Plain(network, {"North": "S"}).solve() == math.inf
    assert Plain(network, {"North": "L"}).solve() == approx(1000 + 100 * 3 + 50 * 9)
    assert Plain(network, {"North": "S", "South": None}).solve() == approx(1210 + 700 + 300)


def test_a_row_for_a_period_does_not_grow():
    periods = """
    [Periods]
    Period,Growth
    2027,0.5
    2028,1
    [Volumes]
    Node,Returns,Period
    Lyon,100
    Graz,50
    Graz,10,2028
    """
    network = frames(tiny(periods))
    assert Plain(network, {"North"}).solve() == approx(1000 + 150 * 7 + 75 * 13)
    assert Plain(network, {"North"}, period=2028).solve() == approx(1000 + 300 * 7 + 10 * 13)


@pytest.mark.parametrize("seed", [0, slow_if(True, 1), slow_if(True, 2)])
@pytest.mark.parametrize("model", MODELS)
def test_transformations_change_the_cost_as_they_say(model, seed):
    network = random_network(model, seed, customers=4, economics=True)
    cost = Plain(network).solve()
    changed = transformations.money_times(network, 7)
    changed = transformations.volume_times(changed, 0.2)
    changed = transformations.shuffled(transformations.with_constant(changed, 1000), seed)
    if cost < math.inf:
        changed = transformations.with_dear_lanes(changed)
    assert Plain(changed).solve() == approx(7 * cost + 1000)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("model", ["repair-centers", "forward-reverse"])
def test_a_custom_twin_costs_the_same(model, seed):
    original, twin = twins(random_network(model, seed, economics=True))
    assert Plain(twin).solve() == approx(Plain(original).solve())
