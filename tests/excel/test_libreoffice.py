"""The real VBA in LibreOffice, from a button to the copied sheets.

xlwings cannot drive LibreOffice, so the test engine passes its calls on. The interpreter that the
add-in starts is a script that hands the click's request back to the test.
"""

import json
import os
import subprocess
import time
import uuid
from contextlib import contextmanager
from pathlib import Path

import openpyxl
from pytest import approx

from tests.excel.engine import attach
from tests.excel.model import Thing
from tests.helpers import command, needs_libreoffice, solve
from xlrl.excel.addin import MODULES, build_addin
from xlrl.excel.click import handle
from xlrl.files.macros import vba_source
from xlrl.files.package import Package

# LibreOffice copies no sheet into a document with macros, so the button is in another.
NAME, BUTTONS = "Plan é.xlsx", "Plan é.xlsm"


def request(name):
    return f"solve/0/{name}".encode("utf-16-be").hex().upper()


@contextmanager
def libreoffice(folder):
    pipe, profile = f"xlrl{uuid.uuid4().hex}", f"-env:UserInstallation={(folder / 'me').as_uri()}"
    office = ["soffice", profile, "--headless", "--norestore", f"--accept=pipe,name={pipe};urp;"]
    client = ["timeout", "600", "/usr/bin/python3", Path(__file__).with_name("office.py"), pipe]
    with (
        subprocess.Popen(office, start_new_session=True) as process,
        subprocess.Popen(client, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as talk,
    ):

        def ask(*request):
            print(json.dumps(request), file=talk.stdin, flush=True)
            return json.loads(talk.stdout.readline())

        try:
            yield ask
        finally:
            os.killpg(process.pid, 9)


def as_excel(ask, told):
    def run(macro, *arguments):
        name = macro.partition("!")[2]
        if name == "xlrlTell":
            return told.append(arguments[0])
        module = next(m for m in MODULES if f"Public Function {name}(" in vba_source(f"{m}.bas"))
        return ask("run", module, name, *arguments)

    class Book(Thing):
        def __getitem__(self, title):
            sheet = Thing(Name=title)
            sheet.Range = lambda cells: Thing(
                Worksheet=sheet, Value=ask("read", NAME, title, cells)
            )
            return sheet

    return Thing(Run=run, Workbooks=Thing(Item=lambda name: Book(Name=name)))


@needs_libreoffice
def test_a_button_solves_the_open_document_again_and_again(tmp_path, monkeypatch):
    for name in (NAME, BUTTONS):
        assert command("new", "repair-centers", tmp_path / name).code == 0
    # LibreOffice opens no add-ins, so this one is declared an ordinary workbook with macros.
    addin = Package(build_addin())
    addin.declare(addin.workbook, "application/vnd.ms-excel.sheet.macroEnabled.main+xml")
    (tmp_path / "xlrl.xlam").write_bytes(addin.to_bytes())
    script, started, told = tmp_path / "my python", tmp_path / "started", []
    script.write_text(f'#!/bin/sh\necho "$@" >"{started}.new"\nmv "{started}.new" "{started}"\n')
    script.chmod(0o755)
    config = Path(os.environ["APPDATA"]) / "xlrl" / "interpreter.txt"
    config.parent.mkdir(parents=True)
    config.write_text(f"{script}\n".replace("my python", "my|0020|python"))

    with libreoffice(tmp_path) as ask:
        attach(as_excel(ask, told), monkeypatch)
        for name in ("xlrl.xlam", BUTTONS):
            ask("load", (tmp_path / name).as_uri())
        assert "xlrlSolve" in ask("press", BUTTONS, "Solve")
        give_up = time.monotonic() + 90
        while not started.exists() and time.monotonic() < give_up:
            time.sleep(0.1)
        assert started.read_text() == f"-P -m xlrl.excel {request(BUTTONS)}\n"
        ask("load", (tmp_path / NAME).as_uri())

        def total_after_typing(volume):
            ask("enter", NAME, "Volumes", "C2", str(volume))
            handle(request(NAME))
            ask("save", NAME, (tmp_path / "saved.xlsx").as_uri(), "Calc MS Excel 2007 XML")
            assert ask("documents") == [BUTTONS, NAME, "xlrl.xlam"]
            return solve(tmp_path / "saved.xlsx")["total_cost"]

        def shown_total():
            return next(
                r[2] for r in ask("read", NAME, "Result Costs", "A1:C30") if r[0] == "Total"
            )

        first = total_after_typing(20_000)
        titles = ask("titles", NAME)
        assert shown_total() == approx(first)
        assert openpyxl.load_workbook(tmp_path / "saved.xlsx")["Result Summary"]._charts

        # Result Costs is now refilled, and the other sheets are swapped.
        ask(
            "enter",
            NAME,
            "Start",
            "H1",
            "=SUMIF($'Result Costs'.A1:A30;\"Total\";$'Result Costs'.C1:C30)",
        )
        second = total_after_typing(40_000)
        assert (second > 1.05 * first, ask("read", NAME, "Start", "H1")) == (
            True,
            [[approx(second)]],
        )
        assert (ask("titles", NAME), told) == (titles, [])

        # LibreOffice's VBA has no chart series, so a sheet with charts cannot be refilled there.
        ask("enter", NAME, "Start", "H2", "=$'Result Summary'.A1")
        total_after_typing(60_000)
        assert "is as it was. Refilling Result Summary" in told[0]
        assert (ask("titles", NAME), shown_total()) == (titles, approx(second))
