"""Clicks, each in a process of its own, through xlwings' Windows engine on the stand-in Excel."""

import subprocess
import time
import winreg

import pytest
import pythoncom
from pytest import approx
from win32com.server import policy

from tests.excel.model import Cell
from tests.helpers import solve, tiny, write
from tests.windows.server import Server, to_com
from tests.windows.test_command import xlrl_line
from xlrl.basics.cells import ErrorValue
from xlrl.excel.addin import addin_path, template_paths
from xlrl.system.folders import log_file


@pytest.fixture
def excel():
    yield (excel := Server())
    excel.close()
    assert not log_file().exists(), log_file().read_text("utf-8")
    assert excel.StatusBar is False


def values(sheet):
    return [cell.value for cell in sheet.cells.values()]


def test_check_and_two_solves_with_error_cells_currency_cells_and_a_busy_excel(excel, tmp_path):
    excel.open(addin_path())
    book = excel.open(write(tiny(), tmp_path / "sieć é.xlsx"))
    book["Nodes"].cells[4, 5] = Cell(ErrorValue("#N/A"))
    excel.wait_for(excel.press("check"))
    assert book["Result Problems"].links == ["'Nodes'!E4"]

    # Each kind of call is rejected once.
    seen = set()
    excel.is_busy = lambda what: what not in seen and not seen.add(what)
    del book["Nodes"].cells[4, 5]
    book["Transport"].cells[2, 2] = Cell(0.00004, "$0.00")
    excel.wait_for(excel.press("solve"))
    assert approx(1750 + 2.4) in values(book["Result Costs"])
    titles = book.titles

    # Then all calls, for some seconds from the middle of the reading.
    def spell(what):
        if rejected or "xlrlInspect" in what:
            rejected.append(time.monotonic())
        over = rejected and rejected[-1] > rejected[0] + 3
        excel.is_busy = (lambda what: False) if over else spell
        return bool(rejected)

    rejected, excel.is_busy = [], spell
    book["Volumes"].Range("B2").Formula = "200"
    excel.wait_for(excel.press("solve"))
    # South: 1200 + 250·4 + 2·0.00004·(200·300 + 50·100)
    assert approx(2205.2) in values(book["Result Costs"])
    assert (book.titles, excel.told, 1 < len(rejected) < 100) == (titles, [], True)


def test_the_largest_template_takes_at_most_400_calls(excel):
    excel.open(addin_path())
    path = template_paths()["service-parts"]
    book = excel.open(path)
    excel.wait_for(excel.press("solve"))
    assert approx(solve(path)["total_cost"]) in values(book["Result Costs"])
    print(f"{len(excel.calls)} calls")
    assert len(excel.calls) <= 400


def test_doctor_does_the_whole_checklist_with_a_second_click_and_cancel(
    excel, monkeypatch, tmp_path
):
    """The stand-in answers to Excel's name, so xlwings takes it for the one that it has started."""
    identity = "{7A1C0C10-1111-4222-8333-444455556660}"
    winreg.SetValue(winreg.HKEY_CLASSES_ROOT, r"Excel.Application\CLSID", winreg.REG_SZ, identity)
    monkeypatch.setattr(policy, "CreateInstance", lambda identity, interface: to_com(excel))
    factory = pythoncom.MakePyFactory(identity)
    how = pythoncom.CLSCTX_LOCAL_SERVER, pythoncom.REGCLS_MULTIPLEUSE
    registered = pythoncom.CoRegisterClassObject(identity, factory, *how)
    with (tmp_path / "report.txt").open("w") as report:
        streams = {"stdin": subprocess.DEVNULL, "stdout": report, "stderr": subprocess.STDOUT}
        excel.clicks.append(doctor := subprocess.Popen(xlrl_line("doctor", "--excel"), **streams))
        code = excel.wait_for(doctor)
    pythoncom.CoRevokeClassObject(registered)
    print(text := (tmp_path / "report.txt").read_text("utf-8"))
    assert (code, "Cancel: stops the solve" in text) == (0, True)
    assert (excel.books, excel.running) == ([], False)
