"""Workbooks whose numbers are very large, very small or far apart, and runs that are stopped."""

import subprocess
import sys
import tempfile

import pytest
from pytest import approx

from tests.helpers import ROOT, assert_says, case, frames, solve, tiny, write
from xlrl.basics.watch import Watch
from xlrl.lp.pulp_solvers import find_solver
from xlrl.tables.reading.dataframes import grids_from_frames
from xlrl.tasks.request import Request
from xlrl.tasks.solve import solve_request

LANES = "[Distances]\nFrom,To,Unit cost\n"


@pytest.mark.parametrize("fast", ["Yes", "No"])
@pytest.mark.parametrize(
    ("name", "cost", "within"),
    [
        ("forbidden-lane", 66_400, 0.01),
        ("forbidden-lane-single", 3_234_998_338, 100_000),
        ("money-in-millions", 0.314809, 1e-6),
        ("billions-of-units", 314_809.16, 1),
        ("large-unavoidable-cost", 10_000_000_000 + 1_582_689.37, 50),
    ],
)
def test_the_optimum_is_found_and_proven(name, cost, within, fast):
    found = solve(case(f"faults/{name}", Fast_paths=fast))
    assert (found["status"], found["total_cost"]) == ("optimal", approx(cost, abs=within))


def test_a_forbidden_lane_is_on_no_point_of_a_front():
    points = solve(case("faults/forbidden-lane-pareto"), "pareto")["points"]
    assert points[0]["objectives"]["Cost"] == approx(500)
    assert max(point["objectives"]["Cost"] for point in points) < 1e6
    assert solve(case("faults/forbidden-lane-pareto"), "compromise")["total_cost"] < 1e6


def test_a_forbidden_lane_is_named():
    found = solve(tiny(f"{LANES}Lyon,North,1\nLyon,South,3\nGraz,North,999999999\nGraz,South,1"))
    assert found["total_cost"] == approx(2500)
    assert_says(found, "Distances!C4", "taken as forbidden", severity="warning")


@pytest.mark.parametrize("fast", ["Yes", "No"])
def test_a_dear_lane_that_no_plan_does_without_counts_at_its_price(fast):
    lanes = f"{LANES}Lyon,North,1\nLyon,South,3\nGraz,North,999999999"
    found = solve(tiny(lanes, Fast_paths=fast))
    cost = 1000 + 100 * (5 + 2) + 50 * (5 + 2 * 999_999_999)
    assert (found["open"], found["total_cost"]) == (["North"], approx(cost, abs=0.01))
    assert_says(found, "Distances!C4", "count at their price", severity="warning")


def test_a_lane_that_is_merely_dear_is_weighed():
    # Graz's one unit costs 200,000 by North, and South would cost 1,200,000 to open.
    volumes = "[Volumes]\nNode,Returns\nLyon,100\nGraz,1\n[Costs]\nNode,Fixed cost\nSouth,600000\n"
    found = solve(tiny(f"{volumes}{LANES}Lyon,North,1\nGraz,North,100000\nGraz,South,1"))
    assert (found["total_cost"], "forbidden" in str(found)) == (approx(200_200), False)


@pytest.mark.parametrize("method", ["robust", "expected"])
def test_a_free_site_that_no_scenario_uses_stays_shut(method):
    assert solve(case("faults/idle-site"), method)["open"] == ["E"]


def test_a_scenario_that_closes_a_site_pays_for_closing_it():
    (row,) = solve(case("faults/scenario-closes-a-site"))["scenarios"]
    assert row["best_cost"] == approx(1350)


@pytest.mark.skipif(not find_solver("CBC"), reason="PuLP 4 does not come with CBC")
def test_cbc_runs_where_the_scratch_folder_has_a_space(tmp_path, monkeypatch):
    (folder := tmp_path / "a b").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    assert solve(case("faults/cbc-and-a-space"))["total_cost"] == approx(300)


def test_a_large_constant_costs_a_front_no_point():
    rows = case("repair-centers", Gap=0, Pareto_points=5)
    plain = solve(rows, "pareto")["points"]
    rows["Nodes"].append(
        [{"Node": "HQ", "Type": "Repair center", "Status": "Open"}.get(c) for c in rows["Nodes"][0]]
    )
    rows["Costs"].append([{"Node": "HQ", "Fixed cost": 1e8}.get(c) for c in rows["Costs"][0]])
    costs = [point["objectives"]["Cost"] - 1e8 for point in solve(rows, "pareto")["points"]]
    assert costs == approx([point["objectives"]["Cost"] for point in plain], abs=0.05)


@pytest.mark.parametrize("fast", ["Yes", pytest.param("No", marks=pytest.mark.slow)])
def test_no_bound_on_the_way_exceeds_the_cost_of_a_known_plan(fast):
    seen = []
    watch = Watch(
        cancelled=lambda: sum(p.stage.startswith("Searching") and bool(p.bound) for p in seen) > 3,
        listener=seen.append,
    )
    rows = case("faults/stopped-early", Fast_paths=fast)
    solution = solve_request(Request.read(grids_from_frames(frames(rows))), watch).solution
    bounds = [p.bound for p in seen if p.stage.startswith("Searching") and p.bound]
    assert solution.status == "feasible" or solution.plan.cost <= 20_856_769
    assert max(*bounds, solution.bound) <= 20_856_769


def test_a_program_ends_cleanly_after_a_solve_that_was_cut_short(tmp_path):
    path = write(case("faults/stopped-early", Fast_paths="No"), tmp_path / "a.xlsx")
    script = "import sys, xlrl; print(xlrl.solve(sys.argv[1], time_limit=4).status)"
    done = subprocess.run(
        [sys.executable, "-c", script, path], capture_output=True, text=True, cwd=ROOT
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.strip() in ("feasible", "stopped")


@pytest.mark.parametrize("fast", ["Yes", "No"])
def test_a_huge_closing_cost_holds_the_cheap_end_of_a_front(fast):
    # North must stay at some size; only by closing it, for 1e9, could South alone emit nothing.
    text = """
        [Nodes]
        Node,Type,Status,Current size,Emissions
        Lyon,Customer
        Graz,Customer
        North,Repair center,Existing,S,10
        South,Repair center
        [Costs]
        Node,Fixed cost,Closing cost
        North,1000,1000000000
        South,5000
        [Sizes]
        Node,Size,Fixed cost
        North,S,1000
        North,M,2000
        North,L,3000
        [Objectives]
        Objective
        Cost
        Emissions
    """
    points = solve(tiny(text, Fast_paths=fast), "pareto")["points"]
    found = [tuple(point["objectives"].values()) for point in points]
    assert found == [approx((1000 + 200 + 400, 10)), approx((1e9 + 5000 + 600 + 100, 0))]
