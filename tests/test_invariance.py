"""An answer does not depend on units, order, constants, forbidden lanes, or being stopped."""

import itertools
import math
import random

import pandas as pd
import pytest
from pytest import approx

import xlrl
from tests import transformations
from tests.helpers import case, frames, slow_if
from tests.random_networks import random_network, with_setting
from xlrl.basics.watch import Watch
from xlrl.report.as_json import as_json
from xlrl.tables.reading.dataframes import grids_from_frames
from xlrl.tasks.request import Request
from xlrl.tasks.solve import solve_request

MODELS = [
    *("repair-centers", "forward-reverse", "repair-capacity"),
    *("collection-repair", "service-parts", "custom"),
]
METHODS = ["optimize", "evaluate", "scenarios", "robust", "expected", "pareto", "compromise"]
SCENARIOS = pd.DataFrame(
    [
        ("Calm", None, None, None, 0.5),
        ("Dear", "Exchange rates", "Rate", 1.0, 0.2),
        ("Tight", "Nodes", "Capacity", -0.1, 0.3),
    ],
    columns=["Scenario", "Sheet", "Column", "Change by", "Probability"],
)


def network(model, seed):
    """Every other one has site economics; the rest can take the fast paths."""
    drawn = random_network(model, seed, customers=4, economics=seed % 2 == 1, Pareto_points=3)
    transport = drawn["Transport"].assign(**{"Emissions per distance": 0.01})
    return drawn | {
        "Transport": transport,
        "Scenarios": SCENARIOS,
        "Objectives": pd.DataFrame({"Objective": ["Cost", "Emissions"]}),
    }


def disguised(original, draw, constants=(0, 1e3, 1e8)):
    """The same network otherwise put, and the way back from its costs to the original's."""
    money, volume = (10.0 ** draw.choice([-6, -3, 0, 4, 7]) for _ in range(2))
    constant = draw.choice(constants)
    changed = transformations.with_constant(original, constant) if constant else original
    if draw.random() < 0.5 and 1e-6 <= money / volume <= 1e4:
        changed = transformations.with_dear_lanes(changed)
    elif not 1e-10 <= money / volume <= 1e10:
        volume = 1.0
    changed = transformations.money_times(transformations.volume_times(changed, volume), money)
    changed = transformations.shuffled(changed, draw.random())
    return with_setting(changed, "Fast paths", draw.choice(["Yes", "Yes", "No"])), money, constant


def answer(network, method, patience=math.inf):
    """Cancelled once the run has asked so many times whether it is."""
    polls = itertools.count()
    watch = Watch(cancelled=lambda: next(polls) >= patience)
    try:
        found = as_json(solve_request(Request.read(grids_from_frames(network), method), watch))
    except xlrl.InputError as fault:
        found = {"status": "invalid", "problems": fault.problems}
    return found | {"polls": next(polls)}


def figures(found, money=1.0, constant=0.0):
    """What the method answers, in the original's terms. Which of two ties it picks is left out."""

    def cost(amount):
        return math.inf if amount is None else amount / money - constant

    method = found["method"]
    if method == "pareto":
        pairs = [point["objectives"] for point in found["points"]]
        return [x for pair in pairs for x in (cost(pair["Cost"]), pair["Emissions"])]
    if method == "compromise":
        return [found["lambda"] * 1000]
    if method == "robust":
        return [found["max_regret"] / money]
    optima = sorted(cost(row["best_cost"]) for row in found.get("scenarios", ()))
    return [cost(found.get("expected_cost", found["total_cost"])), *optima]


def check_disguise(model, method, seed):
    original = network(model, seed)
    expected = answer(original, method)
    if expected["status"] != "optimal":
        assert expected["status"] in ("infeasible", "invalid"), expected
        return False
    changed, money, constant = disguised(original, random.Random(f"{model} {method} {seed}"))
    found = answer(changed, method)
    assert found["status"] == "optimal", found["problems"]
    assert figures(found, money, constant) == approx(figures(expected), rel=2e-5, abs=2e-3)
    return True


def check_stops(model, method, seed):
    draw = random.Random(f"{model} {method} {seed} stops")
    changed, money, _ = disguised(network(model, seed), draw, constants=[0])
    whole = answer(changed, method)
    if whole["status"] != "optimal":
        return False
    key = {"robust": "max_regret", "expected": "expected_cost", "compromise": "lambda"}
    best = whole[key.get(method, "total_cost")]
    near = 1e-5 * (abs(best) + (1 if method == "compromise" else 100 * money))
    for patience in draw.sample(range(whole["polls"]), min(3, whole["polls"])):
        found = answer(changed, method, patience)
        assert found["status"] in ("optimal", "feasible", "stopped")
        if found["status"] == "optimal":
            assert figures(found, money) == approx(figures(whole, money), rel=2e-5, abs=2e-3)
        if found.get("bound") is not None and method != "compromise":
            assert found["bound"] <= best + near
        if found.get("total_cost") is not None and method in ("optimize", "evaluate", "pareto"):
            assert found["total_cost"] >= best - near
    return True


def on_networks_with_a_plan(check, model, method, first_seed):
    seeds = range(first_seed, first_seed + 20)
    assert any(check(model, method, seed) for seed in seeds)


def cases(quick):
    """Each model and method, with and without economics in turn. Every other one is `quick`."""
    pairs = enumerate(itertools.product(MODELS, METHODS))
    return [slow_if(n % 2 != quick, *pair, n // 2 % 2) for n, pair in pairs]


@pytest.mark.parametrize(("model", "method", "seed"), cases(0))
def test_the_answer_is_the_same_however_the_network_is_put(model, method, seed):
    on_networks_with_a_plan(check_disguise, model, method, seed)


@pytest.mark.parametrize(("model", "method", "seed"), cases(1))
def test_a_run_that_is_stopped_claims_no_more_than_is_true(model, method, seed):
    on_networks_with_a_plan(check_stops, model, method, seed + 1)


@pytest.mark.parametrize("seed", range(4))
def test_icmp_picks_the_same_sites_however_the_network_is_put(seed):
    changed, money, _ = disguised(frames(case("chen-totals")), random.Random(seed), constants=[0])
    found = answer(changed, "icmp")
    assert found["open"] == ["Center 2", "Center 3", "Center 4"]
    assert found["total_cost"] / money == approx(615_500)


@pytest.mark.parametrize("seed", range(0, 12, 2))
@pytest.mark.parametrize("model", MODELS[:2])
def test_lagrangian_bounds_hold_however_the_network_is_put(model, seed):
    draw, expected = random.Random(seed), answer(network(model, seed), "optimize")
    changed, money, constant = disguised(network(model, seed), draw)
    found = answer(changed, "lagrangian", draw.choice([math.inf, 30]))
    if expected["status"] == "optimal" and "total_cost" in found:
        low, high = (found[key] / money - constant for key in ("bound", "total_cost"))
        assert low - 1e-3 <= expected["total_cost"] <= high + 1e-3
        assert found["status"] == "feasible" or high == approx(expected["total_cost"], rel=1e-6)
    else:
        assert found["status"] != "infeasible" or expected["status"] == "infeasible"
