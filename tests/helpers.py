"""Networks as text, and the ways in which tests solve them."""

import contextlib
import io
import json
import shutil
import subprocess
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pandas as pd
import pytest

import xlrl
from xlrl.cli.commands import run
from xlrl.examples import parse_sheets

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
WORKBOOKS = ROOT / "workbooks"
MODELS = [
    "repair-centers",
    "forward-reverse",
    "repair-capacity",
    "collection-repair",
    "service-parts",
    "custom",
]

needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="reads other people's files from ../shared, which is absent"
)
needs_libreoffice = pytest.mark.skipif(
    not shutil.which("soffice"), reason="LibreOffice is not installed"
)

# North alone costs 1000 + 100·(5 + 2) + 50·(5 + 8) = 2350; South alone, in a currency worth 2,
# 1200 + 100·(4 + 6) + 50·(4 + 2) = 2500; both 2200 + 700 + 300 = 3200.
TINY = """
[Settings]
Setting,Value
Model,repair-centers
Base currency,USD
[Nodes]
Node,Type,Currency,Status,Capacity
Lyon,Customer
Graz,Customer
North,Repair center
South,Repair center,EUR
[Volumes]
Node,Returns,Factory share
Lyon,100
Graz,50
[Costs]
Node,Fixed cost,Closing cost,Unit cost
North,1000,,5
South,600,,2
[Distances]
From,To,Distance
Lyon,North,100
Lyon,South,300
Graz,North,400
Graz,South,100
[Transport]
Leg,Cost per distance
All,0.01
[Exchange rates]
Currency,Rate
EUR,2
"""
TINY_COST = 2350


def sheets(*texts, **settings):
    """Rows by sheet. A later text's sheet replaces an earlier one's; keywords are settings."""
    found = {}
    for text in texts:
        lines = "\n".join(line.strip() for line in text.splitlines())
        found |= {grid.name: grid.rows for grid in parse_sheets(lines)}
    for rows in found.values():
        rows[:] = [row + [None] * (len(rows[0]) - len(row)) for row in rows]
    for name, value in settings.items():
        name = name.replace("_", " ")
        found["Settings"] = [*(row for row in found["Settings"] if row[0] != name), [name, value]]
    return found


def tiny(text="", **settings):
    return sheets(TINY, text, **settings)


def case(name, **settings):
    folders = (ROOT / "tests" / "cases", WORKBOOKS / "papers", ROOT / "xlrl" / "examples")
    path = next(path for folder in folders if (path := folder / f"{name}.txt").exists())
    return sheets(path.read_text(encoding="utf-8"), **settings)


def frames(rows):
    return {name: pd.DataFrame(r[1:], columns=r[0], dtype=object) for name, r in rows.items()}


def solve(rows, method=None, **options):
    """The JSON object, for rows by sheet or for a path."""
    source = frames(rows) if isinstance(rows, dict) else rows
    try:
        return xlrl.solve(source, method=method, **options).to_dict()
    except xlrl.InputError as fault:
        return {"status": "invalid", "problems": [vars(problem) for problem in fault.problems]}


def said(answer, severity="error"):
    """The problems of one severity, each as "Sheet!Cell: message"."""
    return [str(xlrl.Problem(**p)) for p in answer["problems"] if p["severity"] == severity]


def assert_says(answer, place, *words, severity="error"):
    lines = said(answer, severity)
    assert any(line.startswith(place) and all(word in line for word in words) for line in lines), (
        answer
    )


def write(rows, path, finish=None):
    """Text is written as text; a tuple holds a formula or an error value."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, lines in rows.items():
        sheet = book.create_sheet(name)
        for r, line in enumerate(lines, 1):
            for c, value in enumerate(line, 1):
                if value is not None:
                    cell = sheet.cell(r, c, value[0] if isinstance(value, tuple) else value)
                    cell.data_type = "s" if isinstance(value, str) else cell.data_type
    if finish:
        finish(book)
    book.save(path)
    return path


def command(*arguments):
    """The command line, in this process."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        code = run([str(argument) for argument in arguments])
    data = json.loads(out.getvalue()) if "--json" in arguments else None
    return SimpleNamespace(code=code, out=out.getvalue(), err=err.getvalue(), json=data)


def convert(path, kind, folder):
    """Open a workbook in LibreOffice, and save it as another kind of file."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    arguments = ["--headless", "--convert-to", kind, "--outdir", folder / "converted", path]
    subprocess.run(["soffice", profile, *arguments], check=True, capture_output=True, timeout=120)
    return folder / "converted" / f"{path.stem}.{kind.partition(':')[0]}"


def cells_of(sheet):
    return [value for row in sheet.values for value in row if value is not None]


def slow_if(is_slow, *values):
    """One case of a parametrized test, left to pytest -m slow if it takes long."""
    return pytest.param(*values, marks=pytest.mark.slow if is_slow else ())
