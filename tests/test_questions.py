"""sweep, alternatives and roadmap against an independent formulation."""

import functools
import itertools
import math
from contextlib import closing

import pytest
from pytest import approx

import xlrl
from benchmarks.plain import Plain, Tables
from tests.helpers import MODELS, assert_says, case, slow_if, solve, tiny
from tests.helpers import frames as frames_of
from tests.random_networks import random_network, with_setting
from tests.transformations import (
    money_times,
    shuffled,
    volume_times,
    with_constant,
    with_dear_lanes,
)
from xlrl.basics.watch import Watch
from xlrl.report.as_json import as_json
from xlrl.report.book import build_report
from xlrl.system.workers import Processes, open_pool
from xlrl.tables.reading.dataframes import grids_from_frames
from xlrl.tasks.check import check_request
from xlrl.tasks.request import Request
from xlrl.tasks.solve import solve_request

QUESTIONS = ["sweep", "alternatives", "roadmap"]


def every_model(*quick):
    return pytest.mark.parametrize("model", [slow_if(m not in quick, m) for m in MODELS])


@functools.cache
def with_a_plan(model, periods=0):
    """The first seeded network that has one."""
    networks = (random_network(model, seed, economics=True, periods=periods) for seed in range(99))
    return next(n for n in networks if Plain(n, roadmap=periods > 0).solve() < math.inf)


def costs(rows, key):
    return {row[key]: math.inf if row["cost"] is None else row["cost"] for row in rows}


def answers(frames, method):
    for fast in ("Yes", "No"):
        yield xlrl.solve(with_setting(frames, "Fast paths", fast), method=method).to_dict()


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


@pytest.mark.parametrize(
    ("name", "cost"), [("roadmap", 2249135.16), slow_if(True, "roadmap-sizes", 2240822.53)]
)
def test_the_known_roadmaps(name, cost):
    found = solve(case(name), "roadmap")
    assert (found["status"], found["present_cost"]) == ("optimal", approx(cost, abs=0.01))
    assert sum(period["present_cost"] for period in found["periods"]) == approx(cost)
    assert found["open"] == found["periods"][0]["open"]
    assert found["bound"] == approx(cost, rel=1e-4)


@every_model("repair-centers", "custom")
def test_each_count_costs_what_a_plain_formulation_says(model):
    frames = with_a_plan(model)
    counts = range(1, len(Plain(frames).open) + 1)
    expected = {count: Plain(frames, count=count).solve() for count in counts}
    for found in answers(frames, "sweep"):
        assert found["status"] == "optimal"
        assert costs(found["counts"], "count") == approx(expected, rel=1e-6)
        assert found["total_cost"] == approx(min(expected.values()), rel=1e-6)
        assert all(len(row["open"]) == row["count"] for row in found["counts"] if row["open"])


@every_model("forward-reverse", "service-parts")
def test_each_alternative_costs_what_a_plain_formulation_says(model):
    frames = with_a_plan(model)
    nodes, best = Tables(frames).nodes, Plain(frames).solve()
    free = [n for n in Plain(frames).open if nodes[n].get("Status") not in ("Open", "Closed")]
    for found in answers(frames, "alternatives"):
        assert (found["status"], found["total_cost"]) == ("optimal", approx(best, rel=1e-6))
        expected = {n: Plain(frames, forced={n: n not in found["open"]}).solve() for n in free}
        assert costs(found["alternatives"], "node") == approx(expected, rel=1e-6)


@every_model("repair-centers")
def test_a_roadmap_costs_what_a_plain_formulation_says(model):
    frames = with_a_plan(model, periods=3)
    expected = Plain(frames, roadmap=True).solve()
    for found in answers(frames, "roadmap"):
        assert (found["status"], found["present_cost"]) == ("optimal", approx(expected, rel=1e-6))
        assert found["bound"] <= found["present_cost"]


def figures(found):
    """Every cost that a method gives, by what it is the cost of."""
    if "present_cost" in found:
        return {"present": found["present_cost"]}
    if "counts" in found:
        return costs(found["counts"], "count")
    return costs(found.get("alternatives", ()), "node")


@pytest.mark.slow
@pytest.mark.parametrize("method", QUESTIONS)
@pytest.mark.parametrize("model", MODELS[:2])
def test_units_order_and_constants_change_nothing(model, method):
    frames = random_network(
        model, MODELS.index(model), economics=True, periods=2 * (method == "roadmap")
    )
    base = figures(xlrl.solve(frames, method=method).to_dict())
    assert min(base.values()) < math.inf
    factor = 1e-5 if model == "repair-centers" else 1e6
    changed = shuffled(volume_times(money_times(frames, factor), 1e4), 0)
    for found in answers(changed, method):
        assert figures(found) == approx({key: c * factor for key, c in base.items()}, rel=1e-6)
    for found in answers(with_dear_lanes(frames), method):
        for key, cost in figures(found).items():
            assert cost == approx(base[key]) or (base[key] == math.inf and cost > 1e8)
    for found in answers(with_constant(frames, 1e10), method):
        more = [cost for cost in figures(found).values() if cost < math.inf]
        usual = [cost for cost in base.values() if cost < math.inf]
        if method == "roadmap":
            usual = [Plain(with_constant(frames, 1), roadmap=True).solve()]
            years = usual[0] - base["present"]
            assert more[0] - 1e10 * years == approx(base["present"], rel=1e-3)
        else:
            assert [cost - 1e10 for cost in more[-len(usual) :]] == approx(usual, rel=1e-6)


@pytest.mark.parametrize("method", [slow_if(m == "roadmap", m) for m in QUESTIONS])
@pytest.mark.parametrize("fast", ["Yes", slow_if(True, "No")])
def test_a_cancel_at_any_moment_claims_nothing_false(method, fast):
    rows = case("roadmap" if method == "roadmap" else "questions", Fast_paths=fast)
    request, polls = Request.read(grids_from_frames(frames_of(rows)), method), itertools.count()
    whole = as_json(solve_request(request, Watch(cancelled=lambda: next(polls) < 0)))
    true, total, statuses = figures(whole), next(polls), set()
    for patience in (1, total // 30, total // 7, total // 3, total * 2 // 3):
        polls = itertools.count()
        run = solve_request(request, Watch(cancelled=lambda: next(polls) >= patience))
        statuses.add((found := as_json(run))["status"])
        if found["status"] == "stopped":
            continue
        assert ("not proven" in build_report(run).words[-1]) == (found["status"] == "feasible")
        assert (found["bound"] or -math.inf) <= whole.get(
            "present_cost", whole["total_cost"]
        ) + 0.01
        if method == "roadmap":
            assert found["present_cost"] >= true["present"] - 0.01
        for row in found.get("counts", found.get("alternatives", ())):
            if "count" in row or found["open"] == whole["open"]:
                cost, least = row["cost"] or math.inf, true[row.get("count") or row["node"]]
                assert cost == approx(least, rel=1e-4) if row["proven"] else cost >= least - 0.01
    assert "feasible" in statuses
    assert "infeasible" not in statuses


@pytest.mark.slow
def test_other_processes_give_the_same_answers(monkeypatch):
    rows, method = case("questions"), "sweep"
    request, expected = (
        Request.read(grids_from_frames(frames_of(rows)), method),
        solve(rows, method),
    )
    monkeypatch.setattr(Processes, "is_remote", True)
    monkeypatch.setattr(Processes, "ready", 2)
    with closing(open_pool(2)) as pool:
        found = as_json(solve_request(request, Watch(), pool=pool))
    assert (found["status"], figures(found)) == ("optimal", approx(figures(expected)))


def words(rows, method):
    return xlrl.solve(frames_of(rows), method=method).summary


# In these, North alone costs 2350, South alone 2500, and both 3200.
def test_the_sweep_says_how_flat_it_is():
    result = xlrl.solve(frames_of(tiny()), method="sweep")
    assert "has 1 site.\nOne site more costs 36.2% more (USD 850)." in result.summary
    parts = ["Fixed cost", "Transport cost", "Other costs", "Average distance"]
    assert result.tables["counts"][parts].to_numpy().tolist() == [
        approx([1000, 600, 750, 200]),
        approx([2200, 300, 700, 100]),
    ]


def test_only_limits_on_the_same_count_give_way():
    found = solve(tiny("[Limits]\nMin open\n2"), "sweep")
    assert costs(found["counts"], "count") == approx({1: 2350, 2: 3200})
    assert_says(found, "Limits!A2", "does not keep to it", severity="warning")
    found = solve(tiny("[Limits]\nWhere,Max open\nNode=North,0"), "sweep")
    assert costs(found["counts"], "count") == approx({1: 2500, 2: math.inf})


def test_a_sweep_that_ends_too_soon_says_so():
    short = words(case("questions", Sweep_to=3), "sweep")
    assert "Outside the sweep, a network with 4 sites costs USD 806.01 less." in short
    assert_says(solve(case("questions", Sweep_to=2), "sweep"), "Settings!", "Raise Sweep to")


def test_alternatives_tell_toss_ups_from_firm_decisions():
    table = xlrl.solve(frames_of(case("questions")), method="alternatives").tables["alternatives"]
    assert set(table["Facility"][table["Verdict"] == "Toss-up"]) == {"RC3", "RC7", "RC8"}
    said = words(tiny(), "alternatives")
    assert "cannot be reversed: open North; leave out South." in said
    assert "not opening North costs 6.4% more (USD 150)." in said


def test_a_wide_gap_leaves_no_alternative_cheaper_than_the_plan():
    found = solve(case("questions", Gap=1), "alternatives")
    assert min(figures(found).values()) >= found["total_cost"]


@pytest.mark.parametrize("method", QUESTIONS)
def test_a_network_without_a_plan_gets_its_cause(method):
    found = solve(tiny("[Periods]\nPeriod\nNow", Max_distance=50), method)
    assert found["status"] == "infeasible"
    assert_says(found, "", "Lyon", "Max distance")


def test_check_lets_the_same_limits_give_way():
    grids = grids_from_frames(frames_of(tiny("[Limits]\nMin open\n3")))
    found = [check_request(Request.read(grids, m), grids).infeasible for m in ("sweep", "optimize")]
    assert found == [False, True]
