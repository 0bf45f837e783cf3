"""Each way that a click can fail ends in a sentence with the cause and the remedy."""

import subprocess
import sys
from datetime import datetime, timedelta

import pytest

from tests.excel.model import Refused, Thing
from tests.helpers import ROOT, tiny, write
from xlrl.excel import click
from xlrl.excel.failures import explain


@pytest.fixture
def book(excel, tmp_path):
    return excel.open(write(tiny(), tmp_path / "a.xlsx"))


@pytest.fixture
def notes(monkeypatch):
    monkeypatch.setattr(click, "tell_without_excel", (notes := []).append)
    return notes


def fault(text="", **members):
    return type("Fault", (Exception,), members)(text)


def test_importing_xlwings_leaves_nothing_to_run_at_exit():
    """On Windows this is xlwings' own engine. Elsewhere, one that only has its exit hook."""
    script = """
import atexit, sys, types
import xlwings
if sys.platform == "win32":
    xlwings._xlwindows.subprocess = types.SimpleNamespace(
        run=lambda *a, **k: print("ran"), PIPE=0, STDOUT=0, CREATE_NO_WINDOW=0
    )
else:
    cleanup = atexit.register(lambda: print("ran"))
    sys.modules["xlwings._xlmac"] = types.SimpleNamespace(cleanup=cleanup)
if sys.argv[1] == "with xlrl":
    import xlrl.excel.connection
"""
    printed = [
        subprocess.run([sys.executable, "-c", script, how], capture_output=True, check=True).stdout
        for how in ("alone", "with xlrl")
    ]
    assert [text.strip() for text in printed] == [b"ran", b""]


def test_only_one_module_imports_xlwings():
    sources = {path.name: path.read_text("utf-8") for path in (ROOT / "xlrl").rglob("*.py")}
    forms = ("import xlwings", "from xlwings", '"xlwings",')
    assert [name for name in sources if any(f in sources[name] for f in forms)] == ["connection.py"]


@pytest.mark.parametrize(
    ("raised", "words"),
    [
        (fault("Command failed:\n\t\tOSERROR: -1743", errornumber=-1743), "Automation"),
        (fault("Command failed:\n\t\tOSERROR: -50\n\t\tMESSAGE: Parameter error."), "Parameter"),
        (fault(hresult=-2147023174), "was closed"),
        (fault(hresult=-2147352567, excepinfo=(0, None, None, None, 0, -2146777998)), "busy"),
    ],
)
def test_an_error_of_either_system_gives_its_cause(raised, words):
    assert words in explain(raised)


def test_an_excel_that_stays_busy_is_given_up_on(excel, book, notes, monkeypatch):
    monkeypatch.setattr("xlrl.excel.connection.PATIENCE", 0.1)
    monkeypatch.setattr(click, "_SECONDS_TO_TELL", 0.1)
    excel.app._refusals = range(999)
    excel.click()
    assert ("Finish editing the cell" in notes[0], len(excel.app._calls) < 9) == (True, True)


def test_an_addin_from_another_release_is_named(excel, book):
    excel.projects["xlrl.xlam"].modules.pop("reading")
    excel.click()
    assert "another release" in excel.told[0]


def test_protected_view_is_named(excel):
    excel.click()
    excel.ActiveProtectedViewWindow = Thing()
    excel.click()
    assert ("Open a workbook" in excel.told[0], "Enable Editing" in excel.told[1]) == (True, True)


@pytest.mark.parametrize(("number", "cause"), [(5, "Defender"), (70, "Defender"), (53, "moved")])
def test_a_launch_that_fails_gives_the_error_and_its_likely_cause(number, cause, excel, book):
    def start(request):
        raise Refused("Excel's own words", number)

    excel.start = start
    excel.click()
    assert ("Excel's own words" in excel.told[0], cause in excel.told[0]) == (True, True)


@pytest.mark.parametrize(
    ("events", "told"),
    [
        ([(60, "timer")], "did not answer"),
        ([(2, "status"), (60, "timer"), (99, "status"), (360, "timer")], None),
        ([(2, "status"), (60, "timer"), (360, "timer")], "silent for five minutes"),
        ([(2, "status"), (58, "click"), (60, "timer"), (61, "status"), (118, "timer")], None),
        ([(2, "status"), (9, "click"), (11, "tell"), (69, "timer")], "still working"),
        ([(200, "timer"), (201, "status"), (230, "timer")], None),
    ],
    ids=["broken", "working", "died", "a second click", "refused", "a cell was being edited"],
)
def test_silence_is_noticed_and_slowness_is_not(events, told, excel, book):
    excel.start = lambda request: None
    for second, event in [(0, "click"), *events]:
        excel.projects["xlrl.xlam"].freeze(datetime(2030, 1, 1) + timedelta(seconds=second))
        if event == "status":
            excel.StatusBar = f"xlrl: Solving ({second})"
        elif event == "timer":
            excel.Run(excel.timers[-1][1])
        else:
            macro = ("xlrlRun", "solve") if event == "click" else ("xlrlTell", "still working")
            excel.Run(f"xlrl.xlam!{macro[0]}", macro[1])
    assert [told in message for message in excel.told] == [True] * bool(told)


def test_a_mac_needs_offices_folder_only_for_the_sheets(excel, book, own_home, monkeypatch):
    monkeypatch.setattr("xlrl.system.folders.sys", Thing(platform="darwin", version=""))
    (own_home / "Library").mkdir()
    (own_home / "Library" / "Group Containers").touch()
    excel.click("check")
    excel.click()
    assert ("No problems" in excel.told[0], "data from other apps" in excel.told[1]) == (True, True)
    assert len(list((own_home / "Library" / "Application Support").rglob("*.solved.xlsx"))) == 1
