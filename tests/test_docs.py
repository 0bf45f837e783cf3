"""The manual's commands, code, tables and links."""

import re
import runpy
import shlex
import shutil
from types import SimpleNamespace

import openpyxl
import pandas as pd
import pytest
from pytest import approx

import xlrl
from tests.helpers import ROOT, WORKBOOKS, command, frames, solve, tiny
from xlrl.models import MODELS, SCHEMAS

DOCS = ROOT / "docs"
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
}
WALK_THROUGH = PAGES["docs/walk-through.md"]
SCHEDULER = "tcp://scheduler:8786"


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.S)


def commands(text):
    """Those of xlrl. CI runs pip and pytest."""
    lines = re.split(r"\n| && ", "".join(blocks(text, "sh")))
    return [shlex.split(line)[1:] for line in lines if line.startswith("xlrl ")]


def tables(text):
    """The rows of each table, without the line below its header."""
    found = []
    for table in re.findall(r"(?:^\|.*\n)+", text, re.M):
        header, _, *rows = (line.split("|")[1:-1] for line in table.splitlines())
        found.append([[cell.strip() or None for cell in row] for row in (header, *rows)])
    return found


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(WORKBOOKS, tmp_path / "workbooks")
    monkeypatch.chdir(tmp_path)
    windows = SimpleNamespace(platform="win32", executable="python.exe", base_prefix="")
    for module in ("xlrl.system.folders", "xlrl.excel.addin"):
        monkeypatch.setattr(f"{module}.sys", windows)
    return tmp_path


@pytest.mark.parametrize(
    "page", [name for name, text in PAGES.items() if commands(text) and text is not WALK_THROUGH]
)
def test_the_commands_run(page, folder, request):
    for words in commands(PAGES[page]):
        if SCHEDULER in words:
            client, _ = request.getfixturevalue("cluster")
            words[words.index(SCHEDULER)] = client.scheduler.address
        done = command(*words)
        assert done.code == 0, (words, done.err)


def type_into(path, name, rows):
    book = openpyxl.load_workbook(path)
    sheet, (header, *lines) = book[name], rows
    columns = {cell.value: cell.column for cell in sheet[1]}
    settings = {cell.value: cell.row for cell in sheet["A"]}
    for number, line in enumerate(lines, 2):
        row = settings[line[0]] if name == "Settings" else number
        for title, value in zip(header, line, strict=True):
            sheet.cell(row, columns[title], value)
    book.save(path)


def test_the_walk_through_gives_what_it_shows(folder):
    printed = ""
    for section in re.split(r"^#+ ", WALK_THROUGH, flags=re.M):
        for rows in tables(section):
            type_into("plan.xlsx", section.partition("\n")[0], rows)
        for words in commands(section):
            done = command(*words)
            assert (done.code, "warning" in done.err) == (0, False), done.err
            printed += done.out
    (shown,) = blocks(WALK_THROUGH, "text")
    assert shown in printed
    assert "it costs no more than the best network for that scenario" in printed


def test_the_scenario_tables_mean_what_is_said():
    listed, _, crossed, *_ = tables(PAGES["docs/scenarios-and-goals.md"])
    template = xlrl.read(WORKBOOKS / "repair-centers.xlsx")
    found = [
        xlrl.solve(template | frames({"Scenarios": rows}), method="scenarios").tables["scenarios"]
        for rows in (listed, crossed)
    ]
    assert found[0]["Probability"].tolist() == approx([0.5, 0.3, 0.2])
    assert found[1]["Probability"].tolist() == approx([1 / 6] * 6)


def test_the_python_examples_run(folder, capsys):
    names = {}
    exec("".join(blocks(PAGES["docs/python.md"], "python")), names)
    assert isinstance(names["result"].sites, pd.DataFrame)
    assert (folder / "solved.xlsx").exists()
    assert capsys.readouterr().out.splitlines()[-1].startswith("Volumes C2 ")


def test_the_added_model_solves(monkeypatch, folder):
    names = {}
    exec(*blocks(PAGES["docs/architecture.md"], "python"), names)
    monkeypatch.setitem(MODELS, "recycling", names["Recycling"])
    monkeypatch.setitem(SCHEMAS, "recycling", names["Recycling"].schema)
    rows = tiny("[Volumes]\nNode,Scrap\nLyon,100\nGraz,50", Model="recycling")
    for row in rows["Nodes"][3:]:
        row[1] = "Recycler"
    # North alone: 1000 + 100·(5 + 1) + 50·(5 + 4). South alone: 1200 + 100·7 + 50·5 = 2150.
    assert solve(rows)["total_cost"] == approx(2050)
    assert command("new", "recycling", "blank.xlsx", "--blank").code == 0


def test_the_reference_is_current():
    fresh = runpy.run_path(DOCS / "reference.py")["reference"]()
    assert PAGES["docs/reference.md"] == fresh, "Run: python docs/reference.py"


@pytest.mark.parametrize("page", PAGES)
def test_every_link_leads_somewhere(page):
    broken = []
    for target, anchor in re.findall(r'(?:\]\(|src=")(?!https://)([^)"#]*)#?([^)"]*)', PAGES[page]):
        path = (ROOT / page).parent / target if target else ROOT / page
        text = path.read_text(encoding="utf-8") if anchor and path.exists() else ""
        headings = [re.sub(":? ", "-", h.lower()) for h in re.findall(r"^#+ (.*)", text, re.M)]
        if not path.exists() or (anchor and anchor not in headings):
            broken.append(f"{target}#{anchor}")
    assert not broken
