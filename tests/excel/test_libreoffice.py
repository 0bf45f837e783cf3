"""One click without Excel: the button's macro, the add-in's VBA, Python, and the open document.

xlwings cannot drive LibreOffice, so the configured interpreter is a script that gives xlwings the
test engine, with the document's own cells behind it, and then runs the module that the VBA named.
"""

import json
import os
import runpy
import shutil
import subprocess
import sys
import time
import uuid
from pathlib import Path

from pytest import approx

from tests.excel import engine
from tests.helpers import ROOT, WORKBOOKS, needs_libreoffice, solve, write
from xlrl.excel.addin import build_addin
from xlrl.files.package import Package


def office(pipe, verb, *arguments):
    line = ["/usr/bin/python3", Path(__file__).with_name("office.py"), pipe, verb]
    done = subprocess.run(
        line, input=json.dumps(arguments), capture_output=True, text=True, timeout=90
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout or "null")


def stand_in(pipe, folder, flag, dash_m, module, request):
    assert (flag, dash_m) == ("-P", "-m")
    excel = engine.start_excel()
    excel._open(write(office(pipe, "read"), Path(folder) / "Plan é.xlsm"))
    in_memory = engine.Range.raw_value

    def write_through(cells, rows):
        in_memory.fset(cells, rows)
        office(pipe, "write", cells.sheet.name, cells.row, cells.column, cells._read(exact=True))

    engine.Range.raw_value = in_memory.setter(write_through)
    sys.argv = [module, request]
    runpy.run_module(module, run_name="__main__")


@needs_libreoffice
def test_a_button_solves_the_open_document(tmp_path, own_home):
    pipe, work = f"xlrl{uuid.uuid4().hex}", tmp_path / "work"
    work.mkdir()
    path = Path(shutil.copy(WORKBOOKS / "repair-centers.xlsm", tmp_path / "Plan é.xlsm"))
    # LibreOffice opens no add-ins, so this one is declared an ordinary workbook with macros.
    addin = Package(build_addin())
    addin.declare(addin.workbook, "application/vnd.ms-excel.sheet.macroEnabled.main+xml")
    (tmp_path / "xlrl.xlam").write_bytes(addin.to_bytes())
    script = tmp_path / "my python"
    script.write_text(
        f'#!/bin/sh\ncd "{ROOT}"\n'
        f'"{sys.executable}" -m {__name__} {pipe} "{work}" "$@" 2>"{work}/log"\n'
        f'touch "{work}/done"\n'
    )
    script.chmod(0o755)
    config = Path(os.environ["APPDATA"]) / "xlrl" / "interpreter.txt"
    config.parent.mkdir(parents=True)
    config.write_text(f"{script}\n".replace("my python", "my|0020|python"))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    with subprocess.Popen(
        ["soffice", profile, "--headless", "--norestore", f"--accept=pipe,name={pipe};urp;"],
        start_new_session=True,
    ) as process:
        try:
            office(pipe, "load", (tmp_path / "xlrl.xlam").as_uri(), path.as_uri())
            office(pipe, "write", "Volumes", 2, 3, [[20_000]])
            assert "xlrlSolve" in office(pipe, "press", "Solve")
            give_up = time.monotonic() + 90
            while not (work / "done").exists() and time.monotonic() < give_up:
                time.sleep(0.2)
            assert (work / "log").read_text() == ""
            sheets = office(pipe, "read")
        finally:
            os.killpg(process.pid, 9)
    expected = solve(
        {title: rows for title, rows in sheets.items() if not title.startswith(("Start", "Result"))}
    )
    assert expected["total_cost"] > 1.05 * solve(path)["total_cost"]
    assert sheets["Result Costs"][-1][:3] == [
        "Total",
        approx(expected["baseline_cost"]),
        approx(expected["total_cost"]),
    ]
    assert (
        sorted(row[0] for row in sheets["Result Sites"] if row[3] in ("Open", "Keep"))
        == expected["open"]
    )


if __name__ == "__main__":
    stand_in(*sys.argv[1:])
