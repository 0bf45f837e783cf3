"""Wrong plans are withheld, and unproven ones are called so."""

import itertools
import json
import math
import signal
import subprocess
import sys

import highspy
import numpy as np
import pytest
from pytest import approx

import xlrl
from benchmarks import instances
from benchmarks.plain import Plain
from tests.helpers import TINY_COST, WORKBOOKS, case, command, frames, solve, tiny, write
from tests.random_networks import random_network
from tests.test_hand_arithmetic import NODES
from xlrl.basics.watch import Watch
from xlrl.description.activities import Flow
from xlrl.description.design import Design
from xlrl.files.source import Source
from xlrl.lp.pulp_solvers import find_solver
from xlrl.report.book import build_report
from xlrl.solving.checking.accounts import settle
from xlrl.solving.checking.verification import WrongPlan
from xlrl.tables.reading.dataframes import grids_from_frames
from xlrl.tasks.request import Request, is_input
from xlrl.tasks.solve import solve_request

CAPPED = f"{NODES}North,Repair center,,,120\nSouth,Repair center,EUR"


def request(rows, method=None):
    return Request.read(grids_from_frames(frames(rows)), method)


@pytest.mark.parametrize(
    ("rows", "opened", "flows", "claimed", "reason"),
    [
        (tiny(), "N", [(0, 0, 100), (1, 0, 50)], 2349, "the tables say 2350"),
        (tiny(), "N", [(0, 0, 100), (1, 0, 49)], 2337, "do not balance"),
        (tiny(), "N", [(0, 0, 100), (1, 1, 50)], 2000, "closed site"),
        (tiny(CAPPED), "N", [(0, 0, 100), (1, 0, 50)], 2350, "capacity"),
        (tiny(Max_distance=350), "N", [(0, 0, 100), (1, 0, 50)], 2350, "Max distance"),
        (tiny(Sourcing="Single"), "NS", [(0, 0, 50), (0, 1, 50), (1, 1, 50)], 3350, "split"),
    ],
)
def test_a_wrong_plan_is_withheld(rows, opened, flows, claimed, reason):
    model, _ = request(rows).model()
    design = Design(np.array([False, False, "N" in opened, "S" in opened]))
    need, option, quantity = map(np.array, zip(*flows, strict=True))
    with pytest.raises(WrongPlan, match=reason):
        settle(model.description, design, [Flow(need, option, quantity.astype(float))], claimed)


def test_a_withheld_plan_writes_no_file_and_names_the_log(tmp_path, monkeypatch, own_home):
    def refuse(model, plan):
        raise WrongPlan("of a test")

    monkeypatch.setattr("xlrl.solving.checking.accounts.verify", refuse)
    done = command("solve", write(tiny(), tmp_path / "plan.xlsx"), "--json")
    (log,) = own_home.rglob("xlrl.log")
    assert (done.code, [path.name for path in tmp_path.iterdir()]) == (1, ["plan.xlsx"])
    assert str(log) in done.err
    assert "Traceback" in log.read_text()
    assert "Traceback" not in done.err


def cancelled_at(stage, method, model="repair-centers"):
    """A run that is cancelled as soon as a stage begins."""
    stages = []
    watch = Watch(
        cancelled=lambda: any(s.startswith(stage) for s in stages),
        listener=lambda p: stages.append(p.stage),
    )
    grids = Source.open(WORKBOOKS / f"{model}.xlsx").grids(is_input)
    return solve_request(Request.read(grids, method), watch)


@pytest.mark.parametrize(
    ("stage", "method", "model"),
    [
        ("Searching for the cheapest", "optimize", "repair-centers"),
        ("Searching for the cheapest", "optimize", "repair-capacity"),
        ("Searching for the cheapest", "optimize", "service-parts"),
        ("Raising", "lagrangian", "repair-centers"),
        ("Scenario Nordic", "scenarios", "repair-centers"),
        ("Scenario Nordic", "robust", "repair-centers"),
        ("Searching for one design", "robust", "repair-centers"),
        ("Searching for one design", "expected", "service-parts"),
        ("Best Emissions", "pareto", "repair-centers"),
        ("Point", "pareto", "repair-centers"),
        ("Best Cost", "compromise", "repair-centers"),
        ("Balancing", "compromise", "repair-centers"),
    ],
)
def test_a_cancel_keeps_a_plan_and_calls_it_unproven(stage, method, model):
    run = cancelled_at(stage, method, model)
    assert run.solution.status == "feasible"
    assert run.plan.cost > 0
    assert "not proven" in build_report(run).words[-1]
    assert not any("time" in p.message for p in run.problems if "not proven" in p.message)


def test_a_missing_proof_is_blamed_on_time_only_if_time_was_short(monkeypatch):
    late = xlrl.solve(frames(tiny()), time_limit=1e-9).to_dict()
    assert "No plan was found. Time ran short." in late["problems"][0]["message"]
    monkeypatch.setattr("xlrl.solving.outcomes.Outcome.proven", lambda *_: False)
    imprecise = solve(tiny(), "sweep")
    (doubt,) = (p["message"] for p in imprecise["problems"] if "not proven" in p["message"])
    assert (imprecise["status"], "There was time enough" in doubt) == ("feasible", True)


def test_time_is_short_if_a_share_of_it_ran_out_but_not_a_fixed_allowance():
    watch = Watch().within(1000)
    assert (watch.within(0).expired(), watch.cut_short()) == (True, False)
    assert (watch.part(0).expired(), watch.cut_short()) == (True, True)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("sourcing", ["Split", "Single"])
def test_a_cancel_at_any_moment_gives_a_true_bound_or_no_plan(sourcing, seed):
    network = random_network("service-parts", seed, Sourcing=sourcing)
    optimum, asked = Plain(network).solve(), Request.read(grids_from_frames(network))
    for patience in range(1, 12):
        polls = itertools.count()
        solution = solve_request(asked, Watch(cancelled=lambda: next(polls) >= patience)).solution
        assert solution.status != "infeasible" or optimum == math.inf
        if solution.plan:
            assert (solution.bound or -math.inf) <= optimum + 0.01 <= solution.plan.cost + 0.02


def test_scenarios_that_finished_are_kept():
    rows = cancelled_at("Scenario Nordic", "scenarios").solution.detail.rows
    assert [row.proven for row in rows] == [True, True, True, False, False]


def test_no_plan_in_time_is_stopped_not_infeasible(tmp_path):
    done = command(
        "solve", write(case("ashayeri"), tmp_path / "a.xlsx"), "--time-limit", "1e-9", "--json"
    )
    assert (done.code, done.json["status"]) == (3, "stopped")


@pytest.mark.parametrize("fast", ["Yes", "No"])
def test_a_wide_gap_is_reported_with_a_true_bound(fast):
    found = solve(case("forward-reverse-large", Gap=0.05, Fast_paths=fast))
    assert found["bound"] <= 15_459_129.12 <= found["total_cost"] + 0.02
    assert found["gap"] == approx(1 - found["bound"] / found["total_cost"])
    assert found["gap"] <= 0.05


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize("fast", ["Yes", "No"])
def test_ctrl_c_writes_the_best_plan_so_far(fast, tmp_path):
    network = instances.repair_centers(*((150, 3000) if fast == "Yes" else (60, 400)))
    network["Settings"] = instances.settings("repair-centers", Gap=0, Fast_paths=fast)
    network["Nodes"]["Status"] = "Existing"
    rows = {
        n: [list(f), *f.astype(object).where(f.notna(), None).to_numpy().tolist()]
        for n, f in network.items()
    }
    arguments = [sys.executable, "-m", "xlrl", "solve", write(rows, tmp_path / "a.xlsx"), "--json"]
    with subprocess.Popen(
        arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        next(line for line in process.stderr if line.startswith("Searching"))
        process.send_signal(signal.SIGINT)
        found = json.loads(process.stdout.read())
    assert (process.returncode, found["status"]) == (0, "feasible")
    assert found["total_cost"] <= found["baseline_cost"]
    assert (tmp_path / "a.solved.xlsx").exists()


def test_progress_shows_cost_and_gap():
    lines = []
    solve_request(
        request(case("forward-reverse-large")), Watch(listener=lambda p: lines.append(str(p)))
    )
    assert any("best so far 15," in line and "gap" in line for line in lines)


@pytest.mark.skipif(not find_solver("CBC"), reason="PuLP 4 does not come with CBC")
def test_another_solver_gives_the_same_answers():
    assert solve(tiny(Solver="CBC"))["total_cost"] == approx(TINY_COST)
    assert solve(tiny(Solver="CBC", Max_distance=50))["status"] == "infeasible"
    assert solve(case("repair-centers", Solver="CBC"), "robust")["max_regret"] == approx(
        6538.47, abs=2
    )
    assert (
        len(solve(case("repair-centers", Solver="CBC", Pareto_points=3), "pareto")["points"]) == 3
    )


def test_a_program_that_ran_highs_with_its_own_threads_can_still_solve():
    highspy.Highs.resetGlobalScheduler(True)
    theirs = highspy.Highs()
    theirs.setOptionValue("threads", 2)
    theirs.addVar(0, 1)
    assert theirs.run() == highspy.HighsStatus.kOk
    assert solve(case("repair-centers"))["total_cost"] == approx(475_029.24, rel=1e-6)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_a_written_model_has_the_same_optimum_elsewhere(suffix, tmp_path):
    path = tmp_path / f"model{suffix}"
    assert (
        command(
            "solve", write(case("repair-centers"), tmp_path / "a.xlsx"), "--write-model", path
        ).code
        == 0
    )
    solver = highspy.Highs()
    solver.readModel(str(path))
    solver.run()
    assert solver.getObjectiveValue() == approx(475_029.24, rel=1e-6)
