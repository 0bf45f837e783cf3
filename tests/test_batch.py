"""Many workbooks, on this machine and on a cluster."""

import os
import socket
import sys
import threading
import time
from functools import partial

import openpyxl
import pytest
from pytest import approx

from tests.helpers import TINY_COST, case, command, tiny, write
from xlrl.system.workers import Processes


@pytest.fixture
def plans(tmp_path):
    for folder in ("plans/east", "plans/west"):
        (tmp_path / folder).mkdir(parents=True)
    write(tiny(), tmp_path / "plans/east/plan.xlsx")
    write(tiny(Max_distance=300), tmp_path / "plans/west/plan.xlsx")
    return tmp_path / "plans"


def test_a_batch_reports_every_file_and_goes_on(plans):
    write(tiny(Max_distance=1), plans / "far.xlsx")
    write(tiny(Sourcing="Both"), plans / "=bad.xlsx")
    (plans / "broken.xlsx").write_bytes(b"no")
    for ignored in ("~$far.xlsx", "notes.txt"):
        (plans / ignored).touch()
    done = command("batch", plans, "-o", plans / "out", "--json")
    assert done.code == 2
    assert [row["status"] for row in done.json] == [
        "invalid",
        "invalid",
        "optimal",
        "infeasible",
        "optimal",
    ]
    assert sorted(
        p.relative_to(plans / "out").as_posix() for p in (plans / "out").rglob("*.solved.*")
    ) == ["east/plan.solved.xlsx", "west/plan.solved.xlsx"]
    sheet = openpyxl.load_workbook(plans / "out" / "xlrl overview.xlsx").active
    header, *rows = list(sheet.values)[3:]
    table = {row[0]: dict(zip(header, row, strict=True)) for row in rows}
    assert (table["west/plan.xlsx"]["Total cost"], table["west/plan.xlsx"]["Open sites"]) == (
        2500,
        "South",
    )
    assert table["=bad.xlsx"]["First problem"].startswith("Settings!B4")
    assert sheet.cell(7, len(header)).hyperlink.target == "east/plan.solved.xlsx"
    assert len(command("batch", plans, "-o", plans / "out", "--json").json) == 5


def test_a_second_run_skips_what_has_not_changed(plans, tmp_path):
    def skipped(*options):
        done = command(
            "batch",
            plans / "*" / "*.xlsx",
            "-o",
            tmp_path / "out",
            "--jobs",
            "1",
            "--json",
            *options,
        )
        assert done.code == 0
        return [row.get("skipped", False) for row in done.json]

    assert skipped() == [False, False]
    with (tmp_path / "out" / ".xlrl-batch.jsonl").open("a") as journal:
        journal.write('\n{"name": "cut sho')
    write(tiny(Max_distance=350), plans / "west/plan.xlsx")
    assert skipped() == [True, False]
    (tmp_path / "out/east/plan.solved.xlsx").unlink()
    assert skipped() == [False, True]
    assert skipped("--force") == [False, False]
    assert skipped("--method", "lagrangian") == [False, False]


def test_an_output_that_cannot_be_written_is_refused_or_goes_beside(plans, tmp_path, monkeypatch):
    def submit(pool, job):
        (tmp_path / "out/west/plan.solved.xlsx").mkdir()  # fails for a second job
        return real(pool, job)

    real = Processes.submit
    monkeypatch.setattr(Processes, "submit", submit)
    (tmp_path / "out/east/plan.solved.xlsx").mkdir(parents=True)
    east, west = command("batch", plans, "-o", tmp_path / "out", "--json").json
    assert ("is a folder" in east["problems"][0]["message"], "seconds" in east) == (True, False)
    assert west["output"] == str(tmp_path / "out/west/plan (2).solved.xlsx")
    assert "Result Summary" in openpyxl.load_workbook(west["output"]).sheetnames


def test_no_workbook_at_all_is_bad_usage(tmp_path):
    assert command("batch", tmp_path / "*.xlsx", "-o", tmp_path / "out").code == 2


def test_a_crash_costs_only_its_own_workbook(plans, tmp_path, monkeypatch):
    jobs, submit = iter([partial(os._exit, 9)]), Processes.submit
    monkeypatch.setattr(Processes, "submit", lambda pool, job: submit(pool, next(jobs, job)))
    done = command("batch", plans, "-o", tmp_path / "out", "--jobs", "1", "--json")
    assert (done.code, [row.get("total_cost") for row in done.json]) == (1, [None, approx(2500)])
    assert command("batch", plans, "-o", tmp_path / "out", "--json").json[0][
        "total_cost"
    ] == approx(TINY_COST)


def test_scenarios_on_several_processes_give_the_same(tmp_path, monkeypatch):
    path = write(case("repair-centers"), tmp_path / "a.xlsx")
    alone = command("solve", path, "-m", "robust", "--json").json
    sent, submit = [], Processes.submit
    monkeypatch.setattr(Processes, "ready", 1)
    monkeypatch.setattr(
        Processes, "submit", lambda pool, job: sent.append(job) or submit(pool, job)
    )
    assert command("solve", path, "-m", "robust", "--json").json == alone
    assert sent


def but_for_rounding(value):
    """A solve that goes on from the one before differs from a fresh one in its last digit."""
    if isinstance(value, dict):
        return {key: but_for_rounding(part) for key, part in value.items()}
    if isinstance(value, list):
        return [but_for_rounding(part) for part in value]
    return approx(value, rel=1e-12, abs=1e-9) if isinstance(value, float) else value


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_local_results(cluster, tmp_path):
    client, victim = cluster
    (tmp_path / "plans").mkdir()
    for number in range(4):
        write(
            case("repair-centers", Road_factor=1 + number / 4, Pareto_points=4),
            tmp_path / "plans" / f"{number}.xlsx",
        )
    killed = threading.Event()

    def kill_when_both_are_busy():
        for _ in range(3000):
            if all(client.processing().values()):
                victim.kill()
                return killed.set()
            time.sleep(0.01)
        return None

    def results(*arguments):
        found = command(*arguments, "--json").json
        return [
            {k: v for k, v in row.items() if k not in ("seconds", "output")}
            for row in (found if isinstance(found, list) else [found])
        ]

    remote = "--scheduler", client.scheduler.address
    killer = threading.Thread(target=kill_when_both_are_busy)
    killer.start()
    there = results("batch", tmp_path / "plans", "-o", tmp_path / "there", *remote)
    killer.join()
    assert killed.is_set()
    assert there == results("batch", tmp_path / "plans", "-o", tmp_path / "here")
    assert len(list((tmp_path / "there").glob("*.solved.xlsx"))) == 4
    for method in ("scenarios", "pareto"):
        solve = "solve", tmp_path / "plans" / "0.xlsx", "-m", method
        assert results(*solve, *remote) == but_for_rounding(results(*solve))


def test_an_unreachable_scheduler_or_a_missing_extra_gets_one_sentence(
    plans, tmp_path, monkeypatch
):
    pytest.importorskip("distributed")
    monkeypatch.setattr("xlrl.system.workers._CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        line = (
            "batch",
            plans,
            "-o",
            tmp_path / "out",
            "--scheduler",
            f"tcp://127.0.0.1:{reserved.getsockname()[1]}",
        )
        done = command(*line)
        assert (done.code, done.err.count("\n"), "No Dask scheduler answers" in done.err) == (
            2,
            1,
            True,
        )
        monkeypatch.setitem(sys.modules, "distributed", None)
        assert "[dask]" in command(*line).err
