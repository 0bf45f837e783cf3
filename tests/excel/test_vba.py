"""The VBA, checked statically and run in an interpreter."""

import importlib.util
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
from lxml import etree
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication

from tests.helpers import MODELS, ROOT, command, slow_if, tiny, write
from tests.test_writing import ooxml_errors
from xlrl.excel.addin import MODULES, build_addin
from xlrl.files.buttons import buttons_source
from xlrl.files.macros import vba_source
from xlrl.models import SCHEMAS
from xlrl.schema.methods import METHODS

TOOLS = Path(sys.executable).parent
PROJECTS = {
    "add-in": {name: vba_source(f"{name}.bas") for name in MODULES},
    "buttons": {"Buttons": buttons_source(SCHEMAS["repair-centers"])},
}


def findings(sources, platform, folder):
    """The exit status of each checker. Neither reads #If Mac by itself, so it is resolved here."""
    for name, source in sources.items():
        branch = r"\1" if platform == "mac" else ""
        (folder / f"{name}.bas").write_text(
            re.sub(r"#If Mac Then\n(.*?)#End If\n", branch, source, flags=re.S)
        )
    # AppleScriptTask is part of VBA on a Mac only, and neither checker knows it.
    (folder / "MacOnly.bas").write_text(
        'Attribute VB_Name = "MacOnly"\nOption Explicit\n'
        + "Public Sub AppleScriptTask(ByVal a As String, ByVal b As String, ByVal c As "
        "String)\n    Debug.Print a, b, c\nEnd Sub\n" * (platform == "mac")
    )
    lines = (
        [TOOLS / "vbalidator", folder, "--host", "excel", "--output", folder / "report.json"],
        [TOOLS / "pyvbaanalysis", folder, "--whole-project", "--fail-level", "warning"],
    )
    return [subprocess.run(line, capture_output=True, text=True) for line in lines]


@pytest.mark.parametrize("platform", ["windows", slow_if(True, "mac")])
@pytest.mark.parametrize("project", PROJECTS)
def test_both_static_checkers_pass(project, platform, tmp_path):
    for done in findings(PROJECTS[project], platform, tmp_path):
        assert done.returncode == 0, done.stdout


def test_both_static_checkers_can_fail(tmp_path):
    broken = vba_source("Buttons.bas").replace('xlrlRun", action', 'xlrlRun", actoin')
    assert all(done.returncode for done in findings({"Buttons": broken}, "windows", tmp_path))


def public_macros(path):
    with ExcelFile(path) as book:
        return set(
            re.findall(
                r"Public (?:Sub|Function) (\w+)", "".join(map(book.get_module, book.module_names()))
            )
        )


def test_the_addin_has_every_callback_and_macro_that_is_named(tmp_path):
    assert command("addin", "build", tmp_path).code == 0
    path = tmp_path / "xlrl.xlam"
    ribbon = etree.fromstring(zipfile.ZipFile(path).read("customUI/customUI.xml"))
    python = "".join(
        file.read_text(encoding="utf-8") for file in (ROOT / "xlrl" / "excel").glob("*.py")
    )
    code = python + vba_source("Buttons.bas") + vba_source("Launch.bas")
    named = {
        *ribbon.xpath("//@onAction | //@onLoad"),
        *re.findall(r'(?:[(,]\s*"|xlam!|ADDIN}!)(xlrl[A-Z]\w+)\b(?!":)', code),
    }
    assert len(named) > 12
    assert named <= public_macros(path)
    assert "add:Sizes" in (tags := set(ribbon.xpath("//@tag")))
    assert {tag for tag in tags if ":" not in tag} == {
        "check",
        "solve",
        "cancel",
        *METHODS,
        *SCHEMAS,
    }
    assert len(set(ids := ribbon.xpath("//@id"))) == len(ids)
    assert (path.read_bytes(), ooxml_errors(path)) == (build_addin(), set())


def test_the_python_module_that_is_started_exists():
    (module,) = {
        m
        for name in ("Machine.bas", "xlrl.applescript")
        for m in re.findall(r" -m ([\w.]+) ", vba_source(name))
    }
    assert importlib.util.find_spec(f"{module}.__main__")


@pytest.mark.parametrize("model", [slow_if(model != MODELS[0], model) for model in MODELS])
@pytest.mark.usefixtures("coarse_outlines")
def test_every_button_has_its_macro_and_survives_a_solve(model, tmp_path):
    path = tmp_path / "a.xlsm"
    assert command("new", model, path).code == 0
    assert (
        command(
            "solve",
            path,
            "--in-place",
        ).code
        == 0
    )
    drawing = zipfile.ZipFile(path).read("xl/drawings/vmlDrawing1.vml").decode()
    macros = re.findall(r"<x:FmlaMacro>\[0\]!(\w+)", drawing)
    with ExcelFile(path) as book:
        source = book.get_module("Buttons")
    actions = [re.search(rf'{macro}\(\)\s+Forward "(\w+)"', source)[1] for macro in macros]
    assert actions == ["check", "solve", "cancel", *SCHEMAS[model].methods]
    start = list(openpyxl.load_workbook(path).worksheets[0].values)
    anchors = [text.split(",") for text in re.findall(r"<x:Anchor>(.*?)<", drawing)[3:]]
    assert [start[int(anchor[2])][:2] for anchor in anchors] == [
        (METHODS[method], method) for method in actions[3:]
    ]
    assert not ooxml_errors(path)


def test_the_reading_macros_on_another_model_of_excel(tmp_path):
    """pyOpenVBA's own objects, which its authors measured against Excel."""

    def finish(book):
        page = book["Distances"]
        page.merge_cells("A2:A3")
        page["C4"], page["C2"].number_format, page["H90"].number_format = "#N/A", "0 €", "0"
        page.row_dimensions[5].hidden = True
        book.defined_names["Km"] = DefinedName("Km", attr_text="Distances!$A$1:$C$5")
        book.defined_names["Rate"] = DefinedName("Rate", attr_text="2")
        book["Costs"].add_table(Table(displayName="Prices", ref="A1:D3"))

    app = ExcelApplication.open(write(tiny(), tmp_path / "a.xlsx", finish))
    for name in ("Reading", "Messages"):
        app.add_module(vba_source(f"{name}.bas"), name=name)
    assert set(app.run("xlrlInspect", "a.xlsx", "Distances", 99.0).splitlines()) == {
        "U $C$5",
        "M $A$2:$A$3",
        "E $C$4 #N/A",
        "H 5",
        "F $C$2 0 €",
    }
    assert app.run("xlrlNames", "a.xlsx").splitlines() == [
        "N Km/Distances/$A$1:$C$5",
        "N Prices/Costs/$A$1:$D$3",
    ]
