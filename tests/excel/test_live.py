"""Clicks: the real VBA and the real xlwings API, over a stand-in Excel."""

import ast
import shutil
from pathlib import Path

import openpyxl
import pytest
from openpyxl.styles import Font
from pytest import approx

from tests.excel import engine
from tests.excel.model import Cell, Workbook
from tests.helpers import MODELS, TINY_COST, WORKBOOKS, command, slow_if, solve, tiny, write
from xlrl.basics.cells import ErrorValue
from xlrl.excel import actions
from xlrl.excel.connection import xlwings


@pytest.fixture
def book(excel, tmp_path):
    return excel.open(write(tiny(), tmp_path / "a b'é.xlsx"))


def text_of(sheet):
    return " ".join(str(cell.value) for cell in sheet.cells.values())


def total(book):
    return next(row[1] for row in book["Result Costs"].rows() if row[0] == "Total")


def during_the_solve(monkeypatch, happening):
    solve_request = actions.solve_request
    monkeypatch.setattr(
        actions, "solve_request", lambda *a, **k: (happening(), solve_request(*a, **k))[1]
    )


@pytest.mark.usefixtures("coarse_outlines")
def test_a_live_book_gets_the_sheets_that_a_file_gets(excel, tmp_path, own_home):
    path = Path(shutil.copy(WORKBOOKS / "repair-centers.xlsx", tmp_path))
    book = excel.open(path)
    excel.click("icmp")
    assert command("solve", path, "--in-place", "-m", "icmp").code == 0
    filed = Workbook(excel, "").load(path)
    assert (book.titles, book.shown, excel.told) == (filed.titles, "Result Summary", [])
    for ours, theirs in zip(book.sheets, filed.sheets, strict=True):
        different = [cell for at, cell in theirs.cells.items() if ours.cells[at] != cell]
        assert all("fingerprint" in cell.value for cell in different)  # beside the time
        assert [[s.Formula for s in chart] for chart in ours.charts] == [
            [s.Formula for s in chart] for chart in theirs.charts
        ]
    assert book["Result Summary"].charts
    assert (excel.books, list(own_home.rglob("*.xlsx"))) == ([book], [])
    assert ("xlrl: " in excel.app._statuses[0], excel.StatusBar) == (True, False)


@pytest.mark.parametrize("model", [slow_if(True, model) for model in MODELS])
def test_every_template_solves_in_few_calls(model, excel):
    book = excel.open(WORKBOOKS / f"{model}.xlsx")
    sheets = len(book.titles)
    excel.click()
    cost = solve(WORKBOOKS / f"{model}.xlsx")["total_cost"]
    assert approx(cost) in [cell.value for cell in book["Result Costs"].cells.values()]
    calls = [call for call in excel.app._calls if call != "status bar"]
    assert (len(calls) < 15 + 4 * sheets, calls.count("xlrl.xlam!xlrlBring")) == (True, 1)


def test_unsaved_edits_count_and_currency_cells_keep_their_digits(excel, book):
    book["Transport"].cells[2, 2] = Cell(0.00004, "$0.00")
    excel.Calculation = -4135
    excel.click()
    assert total(book) == approx(1750 + 2.4)
    assert (excel.Calculation, excel.recalculations > 0) == (-4135, True)


def test_a_messy_live_book_reads_as_its_file_does(excel, tmp_path, monkeypatch):
    def finish(book):
        book["Distances"].merge_cells("A2:A3")
        book["Volumes"].row_dimensions[3].hidden = True
        book["Costs"].move_range("A1:D3", rows=4, cols=2)
        book["Transport"]["Z1048576"].font = Font(bold=True)

    monkeypatch.setattr("xlrl.excel.reading._CELLS_A_CALL", 6)
    names = {"North": "007", "South": "=South"}
    rows = {t: [[names.get(c, c) for c in row] for row in lines] for t, lines in tiny().items()}
    book = excel.open(write(rows, tmp_path / "a.xlsx", finish))
    excel.click()
    assert total(book) == approx(TINY_COST)
    assert [row[0] for row in book["Result Sites"].rows()[4:6]] == ["007", "=South"]
    assert "Hidden" in text_of(book["Result Problems"])


def test_errors_go_to_a_sheet_with_links_and_leave_it_when_mended(excel, book):
    book["Nodes"].cells[4, 5] = Cell(ErrorValue("#N/A"))
    excel.click()
    problems = book["Result Problems"]
    assert (book.shown, problems.links, "#N/A" in text_of(problems)) == (
        "Result Problems",
        ["'Nodes'!E4"],
        True,
    )
    del book["Nodes"].cells[4, 5]
    excel.click("check")
    assert "Result Problems" not in book.titles
    assert excel.told == ["No problems were found. The inputs are ready to solve."]
    excel.click()
    book["Volumes"].Range("B2").Formula = "5"
    excel.click("check")
    assert ("stale" in text_of(book["Result Problems"]), total(book)) == (True, approx(TINY_COST))


def test_an_unexpected_failure_names_its_log(excel, book, monkeypatch, own_home):
    during_the_solve(monkeypatch, lambda: 1 / 0)
    excel.click()
    message, (log,) = text_of(book["Result Problems"]), own_home.rglob("xlrl.log")
    assert (str(log) in message, "Traceback" in message) == (True, False)
    assert "ZeroDivisionError" in log.read_text()


def test_results_go_to_the_book_that_was_solved_under_its_new_name(excel, book, monkeypatch):
    def meanwhile():
        excel.open(WORKBOOKS / "repair-centers.xlsx")
        book.title = "Saved as.xlsx"

    during_the_solve(monkeypatch, meanwhile)
    excel.click()
    assert [other for other in excel.books if "Result Summary" in other.titles] == [book]


def test_an_edit_during_the_solve_is_pointed_out(excel, book, monkeypatch):
    during_the_solve(monkeypatch, lambda: setattr(book["Volumes"].Range("B2"), "Formula", "7"))
    excel.click()
    assert "edited during the solve" in text_of(book["Result Problems"])


def test_a_second_click_is_refused_and_cancel_reaches_the_solve(excel, book, monkeypatch):
    def solve_request(request, watch, pool):
        asked.append(watch.cancelled())
        excel.click()
        excel.click("cancel")
        asked.append(watch.cancelled())
        raise ZeroDivisionError

    asked = []
    excel.click("cancel")
    monkeypatch.setattr(actions, "solve_request", solve_request)
    excel.click()
    assert asked == [False, True]
    assert (excel.told[0], "still working" in excel.told[1]) == ("Nothing is being solved.", True)


def test_a_busy_excel_is_tried_again_at_any_call(excel, book, monkeypatch):
    monkeypatch.setattr("xlrl.excel.connection.time.sleep", lambda seconds: None)
    excel.click()
    titles, calls = book.titles, len(excel.app._calls)
    book["Volumes"].Range("B2").Formula = "101"
    refused, called = set(), excel.app._called

    def refuse_each_kind_once(what):
        called(what)
        if what not in refused:
            refused.add(what)
            raise engine.Busy

    excel.app._called = refuse_each_kind_once
    excel.click()
    assert len(excel.app._calls) > 2 * calls
    assert (book.titles, total(book), excel.told) == (titles, approx(TINY_COST + 7), [])


@pytest.mark.parametrize("mishap", ["closed", "protected", "Made to fail"])
def test_results_that_excel_cannot_take_are_saved_to_a_file(
    mishap, excel, book, monkeypatch, own_home
):
    happenings = {
        "closed": book.Close,
        "protected": lambda: setattr(book, "ProtectStructure", True),
        "Made to fail": lambda: excel.failing.append("Copy Result Costs"),
    }
    during_the_solve(monkeypatch, happenings[mishap])
    excel.click()
    (saved,), (told,) = own_home.rglob("*.xlsx"), excel.told
    assert (mishap in told, str(saved) in told) == (True, True)
    assert ("protected" in told) == (mishap == "protected")
    assert "Result Summary" in openpyxl.load_workbook(saved).sheetnames
    assert solve(saved)["total_cost"] == approx(TINY_COST)


@pytest.mark.parametrize(
    ("member", "value", "remedy"),
    [
        ("ProtectStructure", True, "Protect Workbook"),
        ("MultiUserEditing", True, "Unshare"),
        ("rows", 65536, "Save it as .xlsx"),
    ],
)
def test_a_book_that_takes_no_sheets_is_refused_before_the_solve(
    member, value, remedy, excel, book, monkeypatch
):
    setattr(book, member, value)
    during_the_solve(monkeypatch, lambda: excel.events.append("solved"))
    excel.click()
    assert (remedy in excel.told[0], excel.events) == (True, [])


@pytest.mark.parametrize("platform", ["_xlwindows", "_xlmac"])
def test_all_that_the_engine_models_exists_on_both_platforms(platform):
    source = ast.parse((Path(xlwings.__file__).parent / f"{platform}.py").read_text("utf-8"))
    real = {
        c.name: {f.name for f in c.body if isinstance(f, ast.FunctionDef)}
        for c in source.body
        if isinstance(c, ast.ClassDef)
    }
    for name in ("App", "Books", "Book", "Sheet", "Range"):
        modelled = {member for member in vars(getattr(engine, name)) if not member.startswith("_")}
        assert modelled <= real[name]
