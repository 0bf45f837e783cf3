"""sweep, alternatives and roadmap against an independent formulation."""

import math

import pytest
from pytest import approx

import xlrl
from benchmarks.plain import Plain, Tables
from tests.helpers import MODELS, assert_says, case, slow_if, solve, tiny
from tests.random_networks import random_network, with_setting

EVERY_MODEL = [*MODELS, "custom"]
SEEDS = [slow_if(seed > 0, seed) for seed in range(3)]


def costs(rows, key):
    return {row[key]: math.inf if row["cost"] is None else row["cost"] for row in rows}


def answers(frames, method):
    for fast in ("Yes", "No"):
        yield xlrl.solve(with_setting(frames, "Fast paths", fast), method=method).to_dict()


def assert_refused(found):
    assert found["status"] == "infeasible"
    assert all(p["cell"] for p in found["problems"]), found


def test_the_known_sweep():
    found = solve(case("questions"), "sweep")
    known = [math.inf, math.inf, 262831.17, 262025.16, 267704.03, 276045.02, 286732.89, 298626.83]
    assert costs(found["counts"], "count") == approx(dict(enumerate(known, 1)), abs=0.01)
    assert (found["status"], len(found["open"])) == ("optimal", 4)
    assert found["total_cost"] == approx(262025.16, abs=0.01)


def test_the_known_alternatives_come_closest_first():
    found = costs(solve(case("questions"), "alternatives")["alternatives"], "node")
    known = [265878.62, 279068.18, 262831.17, 268480.18, 272413.42, 268480.18, 262831.17, 262831.17]
    assert found == approx({f"RC{n}": cost for n, cost in enumerate(known, 1)}, abs=0.01)
    assert list(found.values()) == sorted(found.values())


@pytest.mark.parametrize(("name", "cost"), [("roadmap", 2249135.16), ("roadmap-sizes", 2240822.53)])
def test_the_known_roadmaps(name, cost):
    found = solve(case(name), "roadmap")
    assert (found["status"], found["present_cost"]) == ("optimal", approx(cost, abs=0.01))
    assert sum(period["present_cost"] for period in found["periods"]) == approx(cost)
    assert found["open"] == found["periods"][0]["open"]
    assert found["bound"] == approx(cost, rel=1e-4)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("model", EVERY_MODEL)
def test_each_count_costs_what_a_plain_formulation_says(model, seed):
    frames = random_network(model, seed, economics=seed % 3 != 1)
    counts = range(1, len(Plain(frames).open) + 1)
    expected = {count: Plain(frames, count=count).solve() for count in counts}
    for found in answers(frames, "sweep"):
        if min(expected.values()) == math.inf:
            assert_refused(found)
            continue
        assert found["status"] == "optimal"
        assert costs(found["counts"], "count") == approx(expected, rel=1e-6)
        assert found["total_cost"] == approx(min(expected.values()), rel=1e-6)
        assert all(len(row["open"]) == row["count"] for row in found["counts"] if row["open"])


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("model", EVERY_MODEL)
def test_each_alternative_costs_what_a_plain_formulation_says(model, seed):
    frames = random_network(model, seed, economics=seed % 3 != 1)
    nodes, best = Tables(frames).nodes, Plain(frames).solve()
    free = [n for n in Plain(frames).open if nodes[n].get("Status") not in ("Open", "Closed")]
    for found in answers(frames, "alternatives"):
        if best == math.inf:
            assert_refused(found)
            continue
        assert (found["status"], found["total_cost"]) == ("optimal", approx(best, rel=1e-6))
        expected = {n: Plain(frames, forced={n: n not in found["open"]}).solve() for n in free}
        assert costs(found["alternatives"], "node") == approx(expected, rel=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("model", EVERY_MODEL)
def test_a_roadmap_costs_what_a_plain_formulation_says(model, seed):
    frames = random_network(model, seed, economics=seed % 3 != 1, periods=3)
    expected = Plain(frames, roadmap=True).solve()
    for found in answers(frames, "roadmap"):
        if expected == math.inf:
            assert_refused(found)
            continue
        assert (found["status"], found["present_cost"]) == ("optimal", approx(expected, rel=1e-6))
        assert found["bound"] <= found["present_cost"]


def test_a_roadmap_needs_periods():
    assert_says(solve(tiny(), "roadmap"), "Periods!A2", "Add the sheet Periods")
