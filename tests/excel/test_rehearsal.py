"""xlrl doctor --excel over the stand-in. It passes as a whole in tests/windows."""

from types import SimpleNamespace

import pytest

from tests.excel.basic import Application
from tests.excel.engine import attach
from tests.helpers import WORKBOOKS, command
from xlrl.excel import addin
from xlrl.excel.click import handle, working_lock


@pytest.fixture
def excel(monkeypatch):
    windows = SimpleNamespace(platform="win32", executable="python.exe", base_prefix="", version="")
    for module in ("xlrl.system.folders", "xlrl.excel.addin"):
        monkeypatch.setattr(f"{module}.sys", windows)
    monkeypatch.setattr(addin, "SCHEMAS", {"repair-centers": addin.SCHEMAS["repair-centers"]})
    addin.install()
    attach(excel := Application(start=handle), monkeypatch)
    return excel


def test_a_failed_step_is_reported_with_excels_words_and_the_planners_book_stays(excel):
    def start(request):
        excel.books.insert(0, excel.open(WORKBOOKS / "repair-centers.xlsx"))
        excel.books.pop()
        excel.start = lambda request: None
        excel.OnTime = lambda *timer: handle(request)

    excel.start, excel.failing = start, ["Copy Result Costs"]
    done = command("doctor", "--excel")
    verdicts = {line[6:].split(":")[0]: line[:4] for line in done.out.splitlines()}
    assert [verdicts[step] for step in ("1. Add-in", "2. Start-up folder", "5. Solve")] == [
        "ok  ",
        "MEND",
        "MEND",
    ]
    assert (done.code, "Copying Result Costs: Made to fail" in done.out) == (1, True)
    assert ([book.Name for book in excel.books], excel.running) == (["repair-centers.xlsx"], True)


def test_it_keeps_away_from_a_solve_that_is_running(excel):
    with working_lock():
        done = command("doctor", "--excel")
    assert (done.code, "is solving" in done.out, excel.projects) == (1, True, {})
