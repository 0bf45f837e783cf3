"""Clicks, through the real xlwings API over a test engine."""

import ast
import shutil
from pathlib import Path

import openpyxl
import pytest
import xlwings
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Font
from openpyxl.workbook.protection import WorkbookProtection
from pytest import approx

from tests.excel import engine
from tests.helpers import MODELS, TINY_COST, WORKBOOKS, cells_of, command, solve, tiny, write
from tests.test_reading import column
from xlrl.excel.click import handle
from xlrl.solving.search import Planner


@pytest.fixture
def excel(monkeypatch):
    monkeypatch.setattr(xlwings.engines, "active", None)
    app = engine.start_excel()
    yield app
    assert app.settings["screen_updating"]
    assert app.settings["display_alerts"]
    assert app.settings["status_bar"] is False


def click(book, action="solve"):
    handle(engine.request(action, book.title))
    return book.cells


def total(book):
    return list(book.cells["Result Costs"].values)[-1][1]


def during_the_search(monkeypatch, happening):
    optimize = Planner.optimize
    monkeypatch.setattr(
        Planner, "optimize", lambda *arguments: (happening(), optimize(*arguments))[1]
    )


@pytest.mark.parametrize(
    ("model", "method"),
    [
        *((m, "optimize") for m in MODELS),
        *(("repair-centers", m) for m in ("robust", "pareto", "compromise", "icmp", "lagrangian")),
    ],
)
def test_the_live_path_writes_what_the_headless_one_does(model, method, excel, tmp_path):
    path = Path(shutil.copy(WORKBOOKS / f"{model}.xlsx", tmp_path))
    book = excel._open(path)
    live = click(book, method)
    assert command("solve", path, "--in-place", "-m", method).code == 0
    headless = openpyxl.load_workbook(path)
    assert (live.sheetnames, book.shown, excel.told) == (headless.sheetnames, "Result Summary", [])
    for sheet in (sheet for sheet in headless if sheet.title.startswith("Result")):
        for cell in (c for row in sheet.iter_rows() for c in row if c.value is not None):
            looks = {
                name: book.looks.get((sheet.title, cell.coordinate, name))
                for name in ("format", "bold", "fill")
            }
            value = live[sheet.title][cell.coordinate].value
            assert value == approx(cell.value) or (
                "fingerprint" in value and value[-17:] == cell.value[-17:]
            )
            assert (looks["format"] or "General", bool(looks["bold"])) == (
                cell.number_format,
                bool(cell.font.b),
            )
            assert (looks["fill"] or "#000000")[1:] == cell.fill.fgColor.rgb[2:]
        charts = [
            [(s.tx.v, (s.val or s.yVal).numRef.f.split("!")[1].replace("$", "")) for s in c.series]
            for c in sheet._charts
        ]
        assert [chart.series for chart in book.drawn.get(sheet.title, [])] == charts
        assert live[sheet.title].auto_filter.ref == sheet.auto_filter.ref
    # Once for the solve, and once to see that nothing was edited meanwhile.
    assert excel.calls.count("read Nodes") == 2
    assert excel.calls.count("write") < 60
    assert any("xlrl: " in str(status) for status in excel.statuses)


def test_unsaved_edits_count_and_currency_cells_keep_their_digits(excel, tmp_path):
    book = excel._open(write(tiny(), tmp_path / "a b'é.xlsx"))
    book.cells["Transport"]["B2"] = 0.00004
    book.cells["Transport"]["B2"].number_format = "$0.00"
    excel.settings["calculation"] = "manual"
    click(book)
    assert total(book) == approx(1750 + 2.4)
    assert (excel.settings["calculation"], excel.recalculations > 0) == ("manual", True)


def test_a_messy_live_book_reads_as_its_file_does(excel, tmp_path):
    def finish(book):
        book["Distances"].merge_cells("A2:A3")
        book["Volumes"].row_dimensions[3].hidden = True
        book["Costs"].move_range("A1:D3", rows=4, cols=2)
        book["Transport"]["Z1048576"].font = Font(bold=True)

    rows = {
        t: [
            ["007" if c == "North" else "=South" if c == "South" else c for c in row]
            for row in lines
        ]
        for t, lines in tiny().items()
    }
    book = excel._open(write(rows, tmp_path / "a.xlsx", finish))
    sites = click(book)["Result Sites"]
    assert total(book) == approx(TINY_COST)
    assert [(cell.value, cell.data_type) for cell in (sites["A5"], sites["A6"])] == [
        ("007", "s"),
        ("=South", "s"),
    ]
    assert "Hidden" in book.cells["Result Problems"]["D5"].value


def test_errors_go_to_a_sheet_with_links_and_leave_it_when_mended(excel, tmp_path):
    book = excel._open(
        write(column(tiny(), "Nodes", "Capacity", None, None, ("#N/A",)), tmp_path / "a.xlsx")
    )
    assert "#N/A" in click(book)["Result Problems"]["D5"].value
    assert (book.shown, book.looks["Result Problems", "C5", "link"]) == (
        "Result Problems",
        "'Nodes'!E4",
    )
    book.cells["Nodes"]["E4"] = None
    assert "Result Problems" not in click(book, "check").sheetnames
    assert excel.told == ["No problems were found. The inputs are ready to solve."]
    click(book)
    book.cells["Volumes"]["B2"] = 5
    assert "stale" in click(book, "check")["Result Problems"]["D5"].value
    assert "Result Summary" in book.cells.sheetnames


def test_an_unexpected_failure_names_its_log(excel, tmp_path, monkeypatch, own_home):
    during_the_search(monkeypatch, lambda: 1 / 0)
    message = click(excel._open(write(tiny(), tmp_path / "a.xlsx")))["Result Problems"]["D5"].value
    (log,) = own_home.rglob("xlrl.log")
    assert (
        str(log) in message,
        "Traceback" in message,
        "ZeroDivisionError" in log.read_text(),
    ) == (True, False, True)


@pytest.mark.parametrize("by", ["formula", "chart"])
def test_sheets_that_the_planner_points_at_are_never_replaced_by_new_ones(by, excel, tmp_path):
    path = write(
        tiny("[Scenarios]\nScenario\nCalm") | {"Result Sites": [["Mine"]]}, tmp_path / "a.xlsx"
    )
    command("solve", path, "--in-place", "-m", "scenarios")
    book = excel._open(path)
    costs, scenarios, mine = (
        book.cells[f"Result {title}"] for title in ("Costs", "Scenarios", "Sites")
    )
    if by == "formula":
        mine["B1"] = "='Result Scenarios'!C7"
    else:
        mine.add_chart(chart := BarChart())
        chart.add_data(Reference(scenarios, 3, 7))
    cells = click(book)
    assert (cells["Result Costs"], cells["Result Scenarios"]) == (costs, scenarios)
    assert (cells_of(scenarios), mine["A1"].value) == ([], "Mine")
    assert [title for title in cells.sheetnames if "Site" in title] == [
        "Result Sites",
        "Result Sites (xlrl)",
    ]


def test_results_go_to_the_book_that_was_solved(excel, tmp_path, monkeypatch):
    book = excel._open(write(tiny(), tmp_path / "a.xlsx"))
    others = []
    during_the_search(
        monkeypatch, lambda: others.append(excel._open(write(tiny(), tmp_path / "b.xlsx")))
    )
    assert "Result Summary" in click(book).sheetnames
    assert "Result Summary" not in others[0].cells.sheetnames


def test_an_edit_during_the_solve_is_pointed_out(excel, tmp_path, monkeypatch):
    book = excel._open(write(tiny(), tmp_path / "a.xlsx"))
    during_the_search(monkeypatch, lambda: book.cells["Volumes"].cell(2, 2, 7))
    assert "edited during the solve" in click(book)["Result Problems"]["D5"].value


def test_a_second_click_is_refused_and_cancel_keeps_the_best_plan(excel, tmp_path, monkeypatch):
    book = excel._open(Path(shutil.copy(WORKBOOKS / "repair-centers.xlsx", tmp_path)))
    during_the_search(monkeypatch, lambda: (click(book), click(book, "cancel")))
    assert any("not proven" in str(text) for text in cells_of(click(book)["Result Summary"]))
    assert "still working" in excel.told[0]


def test_cancel_without_a_solve_does_not_stop_the_next(excel, tmp_path):
    book = excel._open(write(tiny(), tmp_path / "a.xlsx"))
    click(book, "cancel")
    assert any("is proven" in str(text) for text in cells_of(click(book)["Result Summary"]))
    assert excel.told == ["Nothing is being solved."]


def test_a_busy_excel_is_tried_again(excel, tmp_path):
    book = excel._open(write(tiny(), tmp_path / "a.xlsx"))
    excel.refusals = {1, 2, 5, 20, 35, 36, 37, 38, 60, 150}
    assert click(book).sheetnames[-4:] == [
        "Result Summary",
        "Result Sites",
        "Result Costs",
        "Result Flows",
    ]
    assert (total(book), len(book.drawn["Result Summary"]), excel.settings["calculation"]) == (
        approx(TINY_COST),
        2,
        "automatic",
    )


@pytest.mark.parametrize("mishap", ["closed", "protected"])
def test_results_that_excel_cannot_take_are_saved_to_a_file(
    mishap, excel, tmp_path, monkeypatch, own_home
):
    book = excel._open(write(tiny(), tmp_path / "a.xlsx"))
    with monkeypatch.context() as patch:
        book.cells.security = WorkbookProtection(lockStructure=True)
        during_the_search(patch, excel.books.open_ones.clear if mishap == "closed" else list)
        click(book)
    (saved,) = own_home.rglob("*.solved.xlsx")
    assert (mishap in excel.told[0], str(saved) in excel.told[0]) == (True, True)
    assert solve(saved)["total_cost"] == approx(TINY_COST)
    assert excel.settings["calculation"] == "automatic"


@pytest.mark.parametrize("platform", ["_xlwindows", "_xlmac"])
def test_all_that_the_engine_models_exists_on_both_platforms(platform):
    source = ast.parse(
        (Path(xlwings.__file__).parent / f"{platform}.py").read_text(encoding="utf-8")
    )
    real = {
        c.name: {f.name for f in c.body if isinstance(f, ast.FunctionDef)}
        for c in source.body
        if isinstance(c, ast.ClassDef)
    }
    # xlwings' base classes supply these on both.
    inherited = {"max_cells_per_read", "max_cells_per_write", "snapshot"}
    for name in ("App", "Book", "Sheets", "Sheet", "Names", "Range", "Font", "Borders"):
        modelled = {member for member in vars(getattr(engine, name)) if not member.startswith("_")}
        assert modelled - inherited <= real[name]
