"""The shipped workbooks: current, valid, and each with a story for every method."""

import io
import runpy
import shutil
from functools import cache

import openpyxl
import pytest
from pytest import approx

import xlrl
from benchmarks.plain import Plain
from tests.helpers import MODELS, ROOT, WORKBOOKS, cells_of, command, slow_if, solve, tiny, write
from tests.test_writing import ooxml_errors, parts
from xlrl.examples import example
from xlrl.files.input_sheets import template_sheets
from xlrl.files.package import Package
from xlrl.models import SCHEMAS


def test_the_workbooks_are_current():
    built = dict(runpy.run_path(WORKBOOKS / "build.py")["workbooks"]())
    # The README's first command leaves a solved copy here, and Excel leaves lock files.
    left = {*WORKBOOKS.rglob("*.solved.*"), *WORKBOOKS.rglob("~$*")}
    assert set(built) == set(WORKBOOKS.rglob("*.xls?")) - left
    for path, data in built.items():
        fresh, shipped = parts(io.BytesIO(data)), parts(path)
        stale = [
            name
            for name in fresh | shipped
            if name != "docProps/core.xml" and fresh.get(name) != shipped.get(name)
        ]
        assert not stale, f"{path.name} is stale. Run: python workbooks/build.py"


@cache
def optimum(model):
    return Plain(xlrl.read(WORKBOOKS / f"{model}.xlsx")).solve()


def is_quick(model, method):
    """Every method on one model, and one method on every model."""
    return model == "repair-centers" or method == "optimize"


@pytest.mark.parametrize(
    ("model", "method"),
    [
        slow_if(not is_quick(model, method), model, method)
        for model in MODELS
        for method in SCHEMAS[model].methods
        if method != "roadmap" or any(grid.name == "Periods" for grid in example(model))
    ],
)
def test_every_method_tells_a_story_on_every_template(model, method, tmp_path):
    done = command(
        "solve", WORKBOOKS / f"{model}.xlsx", "-m", method, "-o", tmp_path / "a.xlsx", "--json"
    )
    found, best = done.json, approx(optimum(model), rel=1e-4)
    unproven = method in ("icmp", "greenfield")
    assert (done.code, found["status"]) == (0, "feasible" if unproven else "optimal")
    if method == "greenfield":
        assert all(site["volume"] > 0 for site in found["new_sites"])
        assert (len(found["new_sites"]) > 2, "baseline_cost" in found) == (True, False)
    elif method == "roadmap":
        assert len({str((row["open"], row["sizes"])) for row in found["periods"]}) > 1
    elif method in ("optimize", "sweep", "alternatives", "scenarios", "pareto", "lagrangian"):
        assert found["total_cost"] == best
        assert found["total_cost"] < 0.95 * found["baseline_cost"]
    else:
        assert found["total_cost"] > optimum(model) * 1.001
    if method == "optimize":
        assert found["problems"] == []
    if method == "scenarios":
        assert len({tuple(row["best_open"]) for row in found["scenarios"]}) > 1
        assert all(row["name"] in done.err for row in found["scenarios"])
    if method == "pareto":
        assert len(found["points"]) > 3
    if is_quick(model, method):
        assert not ooxml_errors(tmp_path / "a.xlsx")


@pytest.mark.parametrize("model", MODELS)
def test_a_blank_template_has_hints_and_asks_for_its_data(model, tmp_path):
    path = tmp_path / "a.xlsx"
    assert command("new", model, path, "--blank").code == 0
    book = openpyxl.load_workbook(path)
    for sheet in template_sheets(SCHEMAS[model], ()):
        page = book[sheet.name]
        hints = {str(rule.sqref): rule.prompt for rule in page.data_validations.dataValidation}
        assert (page.max_row, page.freeze_panes) == (1, "A2")
        assert all(0 < len(hints[cell.coordinate]) <= 255 for cell in page[1])
    assert {"Nodes", "Volumes"} <= {problem["sheet"] for problem in solve(path)["problems"]}
    assert command("new", model, path).code == 2


# By benchmarks/plain. Those of format 2 use its new sheets, and have two places by name.
FROZEN = {
    (1, "repair-centers"): 6_202_107.84,
    (1, "forward-reverse"): 7_082_710.66,
    (1, "repair-capacity"): 863_877.19,
    (1, "collection-repair"): 3_670_722.61,
    (1, "service-parts"): 7_495_354.91,
    (2, "repair-centers"): 6_373_351.97,
    (2, "forward-reverse"): 7_198_769.52,
    (2, "repair-capacity"): 805_767.35,
    (2, "collection-repair"): 3_615_300.15,
    (2, "service-parts"): 7_242_142.06,
    (2, "custom"): 9_750_660.38,
}


def titles(path):
    package = Package(path.read_bytes())
    return [sheet.title for sheet in package.sheets(package.xml(package.workbook))]


@pytest.mark.parametrize(("number", "model"), FROZEN)
def test_a_solved_workbook_of_each_format_still_opens(number, model, tmp_path):
    """These files are never rebuilt."""
    frozen = ROOT / "tests" / f"format-{number}" / f"{model}.xlsx"
    path = shutil.copy(frozen, tmp_path / "a.xlsx")
    checked = command("check", path, "--json").json
    assert (checked["results"], checked["problems"]) == ("current", [])
    assert len(checked.get("places", [])) == {1: 0, 2: 2}[number]
    found = command("solve", path, "--in-place", "--json").json
    assert found["total_cost"] == approx(FROZEN[number, model], rel=1e-4)
    before = titles(frozen)
    assert [title for title in titles(path) if title in before] == before


def test_into_overwrites_no_sheet(tmp_path):
    path = write({"costs": [["Mine"]], "Start": [["Mine too"]]}, tmp_path / "a.xlsx")
    assert command("new", "repair-centers", "--into", path).code == 0
    book = openpyxl.load_workbook(path)
    assert (cells_of(book["costs"]), cells_of(book["Start"])) == (["Mine"], ["Mine too"])
    assert len(xlrl.read(path)["Costs"]) == book["Costs (xlrl)"].max_row - 1 > 5


@pytest.mark.parametrize("settings", [{"Format": 1}, {}])
@pytest.mark.parametrize("title", ["Sizes", "Sizes (xlrl)"])
def test_an_added_sheet_is_read_once_it_is_filled(settings, title, tmp_path):
    theirs = {} if title == "Sizes" else {"Sizes": [["Box"], ["Large"]]}
    path = write(tiny(**settings) | theirs, tmp_path / "a.xlsx")
    assert command("add", "sizes", path).code == 0
    assert not ooxml_errors(path)
    book = openpyxl.load_workbook(path)
    assert list(book["Settings"].values)[3:] == [("Format", 2)]
    assert len(book[title].data_validations.dataValidation) == book[title].max_column
    book[title].append(["North", "Small", 10])
    book.save(path)
    assert xlrl.read(path)["Sizes"]["Capacity"].tolist() == [10]
    before = path.read_bytes()
    assert "already there" in command("add", "Sizes", path).err
    assert 'Did you mean "Periods"' in command("add", "Peroids", path).err
    assert path.read_bytes() == before
