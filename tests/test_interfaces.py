"""The command line and the Python API."""

import ast
import graphlib
import subprocess
import sys

import pandas as pd
import pytest
from pytest import approx

import xlrl
from tests.helpers import MODELS, ROOT, TINY_COST, WORKBOOKS, command, frames, tiny, write
from xlrl.schema.methods import METHODS

COMMANDS = [
    "",
    "new",
    "add",
    "check",
    "solve",
    "batch",
    "doctor",
    "addin",
    "addin build",
    "addin install",
    "addin remove",
]


def loaded_by(code):
    script = f"import sys\n{code}\nprint(*sys.modules, file=sys.stderr)"
    return subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stderr.split()


def test_help_loads_no_solver_and_a_solve_loads_no_xlwings(tmp_path):
    run = "from xlrl.cli.commands import run\nrun({})".format
    assert not {"pandas", "pulp", "highspy", "numpy"} & set(loaded_by(run(["--help"])))
    modules = loaded_by(run(["solve", str(write(tiny(), tmp_path / "a.xlsx"))]))
    assert ("pandas" in modules, "xlwings" in modules) == (True, False)


@pytest.mark.parametrize("words", COMMANDS)
def test_every_help_has_an_example_and_no_value_for_a_switch(words):
    shown = command(*words.split(), "--help").out
    assert ("Example: xlrl" in shown, "--help" in shown, "<bool>" in shown) == (True, True, False)


def test_help_names_every_model_and_method():
    assert all(model in command("new", "--help").out for model in MODELS)
    assert all(method in command("solve", "--help").out for method in METHODS)


def test_the_json_of_a_plan(tmp_path):
    done = command("solve", write(tiny(), tmp_path / "my.plan.xlsx"), "--json")
    assert done.json == {
        "status": "optimal",
        "problems": [],
        "model": "repair-centers",
        "method": "optimize",
        "total_cost": approx(TINY_COST),
        "costs": approx({"Fixed costs": 1000, "Repair": 750, "Transport: Customer": 600}),
        "open": ["North"],
        "objectives": approx({"Cost": TINY_COST}),
        "bound": approx(TINY_COST, rel=1e-4),
        "gap": approx(0, abs=1e-4),
        "currency": "USD",
        # North's 1000 is shared 2 to 1, on top of 100·(5 + 2) and 50·(5 + 8).
        "cost_to_serve": approx({"Lyon": 700 + 2000 / 3, "Graz": 650 + 1000 / 3}),
        "unallocated_cost": approx(0, abs=1e-6),
        "unserved": {},
        "output": str(tmp_path / "my.plan.solved.xlsx"),
    }


@pytest.mark.parametrize(
    "options",
    [
        ["--method", "best"],
        ["--time-limit", "-1"],
        ["--time-limit", "soon"],
        ["--wrong"],
        ["-o", "b.csv"],
        ["-o", "no/such/b.xlsx"],
        ["-o", "b.xlsx", "--in-place"],
        ["--write-model", "b.txt"],
    ],
)
def test_bad_usage_is_json_too(options, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = command("solve", write(tiny(), tmp_path / "a.xlsx"), "--json", *options)
    assert (done.code, done.json["status"], len(list(tmp_path.iterdir()))) == (2, "invalid", 1)


def test_infeasible_exits_with_3_in_solve_and_in_check(tmp_path):
    path = write(tiny(Max_distance=1), tmp_path / "a.xlsx")
    assert [command(verb, path).code for verb in ("solve", "check")] == [3, 3]
    assert command("check", tmp_path / "missing.xlsx").code == 2


def test_a_name_cannot_steer_the_terminal(tmp_path):
    done = command("solve", write(tiny(Method="_x001B_[2J"), tmp_path / "a.xlsx"))
    assert ("[2J" in done.err, "\x1b" in done.err) == (True, False)


def test_piped_output_is_utf_8_whatever_the_code_page(tmp_path):
    narrow = (
        "import sys; sys.stdout.reconfigure(encoding='cp1252'); from xlrl.cli import main; main()"
    )
    line = [sys.executable, "-c", narrow, "addin", "build", tmp_path / "Wrocław.xlam"]
    assert "Wrocław" in subprocess.run(line, capture_output=True).stdout.decode("utf-8")


def test_the_api_gives_dataframes_and_saves_them(tmp_path):
    result = xlrl.solve(frames(tiny()))
    assert all(
        isinstance(table, pd.DataFrame) for table in (result.sites, result.flows, result.costs)
    )
    assert result.sites["Decision"].tolist() == ["Open", "Not used"]
    assert result.flows["Cost"].sum() + result.sites["Cost"].sum() == approx(TINY_COST)
    result.save(tmp_path / "a.xlsx")
    assert xlrl.solve(tmp_path / "a.xlsx").total_cost == approx(TINY_COST)


def test_without_a_plan_there_is_nothing_to_save(tmp_path):
    result = xlrl.solve(frames(tiny(Max_distance=1)))
    assert (result.total_cost, result.open, result.sites.empty) == (None, [], True)
    with pytest.raises(ValueError, match="infeasible"):
        result.save(tmp_path / "a.xlsx")


@pytest.mark.parametrize("model", MODELS)
def test_tables_that_were_read_solve_as_their_workbook_does(model):
    path = WORKBOOKS / f"{model}.xlsx"
    assert xlrl.solve(xlrl.read(path)).to_dict() == xlrl.solve(path).to_dict()


def test_imports_run_one_way():
    """Between modules, and between the folders too."""
    modules = {
        ".".join(p.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): p
        for p in (ROOT / "xlrl").rglob("*.py")
    }
    graph = {name: set() for name in modules}
    for name, path in modules.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module in modules:
                inner = {f"{node.module}.{alias.name}" for alias in node.names}
                graph[name] |= inner & modules.keys() or {node.module}
    folders = {}
    for name, imported in graph.items():
        top = ".".join(name.split(".")[:2])
        folders.setdefault(top, set()).update(
            {".".join(other.split(".")[:2]) for other in imported} - {top}
        )
    for dependencies in (graph, folders):
        assert len(list(graphlib.TopologicalSorter(dependencies).static_order())) == len(
            dependencies
        )
