"""The devices that the search uses on large programs, forced on small ones."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import xlrl
from benchmarks.format_2_instances import five_tiers
from benchmarks.instances import repair_centers
from benchmarks.plain import Plain
from tests.helpers import MODELS, slow_if
from tests.random_networks import random_network, with_setting
from tests.test_random_networks import cost_of
from xlrl.basics.watch import Watch
from xlrl.lp.answer import Tolerance
from xlrl.lp.program import Role, dot
from xlrl.lp.relaxation import Relaxation
from xlrl.lp.rough_relaxation import RoughRelaxation, rough_relaxation
from xlrl.lp.search_state import SearchState
from xlrl.solving.formulation.cover_cuts import CoverCuts
from xlrl.solving.formulation.formulation import Formulation
from xlrl.tables.reading.dataframes import grids_from_frames
from xlrl.tasks.request import Request

FEATURES = ["opening", "sizes", "minimum", "unserved", "service"]
AS_IF_LARGE = {
    "solving.formulation.activity_list._LIKELY_OPTIONS": 1,
    "solving.formulation.activity_list._FEW_ACTIVITIES": 0,
    "lp.relaxation._FEW": 0,
    "lp.mip_process._SMALL": 0,
    "lp.handover._MANY_ASSIGNMENTS": 1,
    "lp.handover._CLOSE_CALLS": 1,
    "lp.heuristics._MANY_COLUMNS": 0,
    "lp.heuristics._QUICK_SECONDS": 0,
}
AS_IF_CROWDED = {
    "lp.clusters._MANY_NEEDS": 0,
    "lp.clusters._NEEDS_PER_CLUSTER": 1,
    "lp.clusters._DEPTHS": [2],
    "lp.heuristics._MANY_COLUMNS": 0,
    "lp.branch_and_bound._BLUR_AT_ROOT": math.inf,
}


def pretend(monkeypatch, settings):
    for name, value in settings.items():
        monkeypatch.setattr(f"xlrl.{name}", value)


@pytest.mark.parametrize("seed", [slow_if(seed >= 1, seed) for seed in range(4)])
@pytest.mark.parametrize("model", MODELS)
def test_sifting_local_search_and_a_second_process_keep_the_optimum(model, seed, monkeypatch):
    pretend(monkeypatch, AS_IF_LARGE)
    frames = random_network(model, seed, sites=4, customers=7, economics=FEATURES[: 2 + seed % 4])
    assert cost_of(frames) == approx(Plain(frames).solve(), rel=1e-6)


@pytest.mark.parametrize("seed", [slow_if(seed >= 2, seed) for seed in range(8)])
@pytest.mark.parametrize("model", ["repair-centers", "repair-capacity", "custom"])
def test_clusters_of_needs_keep_the_optimum(model, seed, monkeypatch):
    pretend(monkeypatch, AS_IF_CROWDED)
    rough, solve = [], RoughRelaxation.solve
    monkeypatch.setattr(RoughRelaxation, "solve", lambda *a: rough.append(1) or solve(*a))
    features = FEATURES[: 2 + seed % 4]
    frames = random_network(model, seed, 4, 16, economics=features, Sourcing="Split")
    expected = Plain(frames).solve()
    assert cost_of(frames) == approx(expected, rel=1e-6)
    assert rough or expected == math.inf


def test_a_rough_bound_lies_a_little_below_the_exact_one_at_any_node(monkeypatch):
    monkeypatch.setattr("xlrl.lp.clusters._MANY_NEEDS", 0)
    monkeypatch.setattr("xlrl.lp.clusters._NEEDS_PER_CLUSTER", 1.5)
    model, _ = Request.read(grids_from_frames(five_tiers(300))).model()
    formulation, random = Formulation([model.description]), np.random.default_rng(1)
    program = formulation.program
    cost = formulation.objective().dense(len(program)) / 1000
    exact, rough = Relaxation(program), rough_relaxation(Relaxation(program), cost)
    assert len(rough.clusters.small) < len(program) * 0.75
    low, high = program.low.copy(), program.high.copy()
    for site in random.permutation(np.flatnonzero((program.roles == Role.SITE) & (low == 0)))[:5]:
        low[site] = high[site] = random.integers(2)
        truth, found = (one.solve(cost, low, high, Watch()) for one in (exact, rough))
        assert truth.bound * 0.995 < found.bound <= truth.bound * (1 + 1e-9)
        assert program.admits(found.values)


@pytest.mark.slow
def test_five_tiers_with_clusters_cost_what_the_whole_formulation_does(monkeypatch):
    frames = five_tiers(120)
    keep = ~frames["Nodes"]["Node"].str.fullmatch(r"D[2-6]\d|S[12]\d|R1\d")
    frames["Nodes"] = frames["Nodes"][keep].assign(Capacity=lambda nodes: nodes["Capacity"] * 1.5)
    frames["Costs"] = frames["Costs"][frames["Costs"]["Node"].isin(frames["Nodes"]["Node"])]
    frames = with_setting(frames, "Gap", 0)
    pretend(monkeypatch, AS_IF_CROWDED)
    assert cost_of(frames) == approx(Plain(frames).solve(), rel=1e-6)


@pytest.mark.parametrize("unit", [1e-6, 1, 1e9])
def test_a_cover_cut_removes_the_fraction_but_no_design_with_enough_capacity(unit):
    random, cuts = np.random.default_rng(0), 0
    designs = np.array(list(itertools.product([0.0, 1.0], repeat=8)))
    for _ in range(200):
        supplies = random.choice([0, 1e-7, 3, 4, 5, 7.5, 10, 10, 23], 8) * unit
        # Often exactly what some design holds, where rounding could tip it out.
        least = random.choice(designs @ supplies) * random.choice([1, 1, 0.93])
        values = np.clip(random.uniform(-0.5, 1.5, 8), 0, 1)
        if cut := CoverCuts(dot(range(8), supplies), least)(values):
            cuts += 1
            enough = designs[designs @ supplies >= least * (1 - 1e-9)]
            assert (enough @ cut.dense(8)).max() + cut.constant <= 1e-9 < cut.value(values)
    assert cuts > 50


def test_a_cover_cut_asks_for_a_second_site_where_one_and_a_fifth_would_do():
    cut = CoverCuts(dot(range(3), 10.0), 12.0)(np.array([1.0, 0.2, 0.0]))
    assert (cut.dense(3), cut.constant) == (approx([-1, -1, -1]), approx(2))


def test_single_sourcing_has_a_plan_before_its_first_bound_is_done(monkeypatch):
    pretend(monkeypatch, AS_IF_LARGE)
    monkeypatch.setattr("xlrl.lp.heuristics._ROUNDS_OF_CUTS", 99)
    frames, relax, known = random_network("collection-repair", 3, 4, 7), SearchState.relax, []

    def note(state, node, watch, rounds=0):
        if rounds == 99:
            known.append(state.objective)
        return relax(state, node, watch)

    monkeypatch.setattr(SearchState, "relax", note)
    frames["Nodes"] = frames["Nodes"].drop(columns="Status")
    assert xlrl.solve(frames).status == "optimal"
    assert known[0] < math.inf


def test_a_unit_that_is_far_too_large_is_given_up_before_the_search_is_spent_on_it(monkeypatch):
    monkeypatch.setattr("xlrl.lp.solver._FEW_COLUMNS", 0)
    frames = repair_centers(12, 30)
    model, _ = Request.read(grids_from_frames(frames)).model()
    answers, work = [], []
    for times in (1, 1, 1e4):
        formulation = Formulation([model.description])
        solver, starts = formulation.solver, [answer.values for answer in answers[:1]]
        cost = solver.objective(formulation.objective(), Watch())
        cost = replace(cost, typical=cost.typical * times)
        answers.append(solver.minimize(cost, Watch(), Tolerance(), starts))
        work.append(solver.relaxation.simplex.work)
    assert answers[2].proven
    assert answers[2].objective == approx(Plain(frames).solve(), rel=1e-6)
    assert work[2] < 1.3 * work[1]
