"""Results are added to a workbook, and nothing of the planner's is lost."""

import re
import shutil
import tempfile
import zipfile
from pathlib import Path

import openpyxl
import pytest
from lxml import etree
from openpyxl.workbook.defined_name import DefinedName
from openxml_audit import OpenXmlValidator
from pytest import approx

from tests.helpers import (
    SHARED,
    TINY_COST,
    WORKBOOKS,
    cells_of,
    command,
    convert,
    needs_libreoffice,
    needs_shared,
    tiny,
    write,
)
from xlrl.files.package import Package

# The lists of sheets, names, parts and styles.
SHARED_PARTS = {
    "[Content_Types].xml",
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "xl/styles.xml",
}
RESULTS = [f"Result {name}" for name in ("Summary", "Sites", "Costs", "Customers", "Flows")]
SCENARIOS = "[Scenarios]\nScenario\nCalm"
POINT = rb'<c:pt idx="\d+"><c:v>\d+</c:v></c:pt>'
ROW = rb'<row r="\d+">(?:<c r="\w+"><v>\d+</v></c>)*</row>'

pytestmark = pytest.mark.usefixtures("coarse_outlines")


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist() if not name.endswith("/")}


def _shortened(xml):
    """The audit takes seconds over a map, so it sees one of each kind of series, point and row."""
    for alike in (POINT, ROW):
        xml = re.sub(rb"(%b)(?:%b)+" % (alike, alike), rb"\1", xml)
    kinds = {}

    def first_of_its_kind(series):
        kind = frozenset(re.findall(rb"<([\w:]+)", series[0]))
        return series[0] if kinds.setdefault(kind, series) is series else b""

    return re.sub(rb"<c:ser>.*?</c:ser>", first_of_its_kind, xml) if b"blipFill" in xml else xml


def ooxml_errors(path):
    """What openxml-audit finds, and two things that it does not look for."""
    package = Package(path.read_bytes())
    for part in [part for part in package if part.endswith(".xml")]:
        package.put(part, _shortened(package.get(part)))
    with tempfile.TemporaryDirectory() as folder:
        (short := Path(folder, path.name)).write_bytes(package.to_bytes())
        errors = OpenXmlValidator().validate(short).errors
    found = {(e.part_uri, e.description) for e in errors if e.severity.name == "ERROR"}
    found |= {
        (part, "no content type") for part in package.reachable() if not package.content_type(part)
    }
    styles = len(package.xml("xl/styles.xml").find("{*}cellXfs"))
    for sheet in package.sheets(package.xml(package.workbook)):
        if any(
            int(number) >= styles
            for number in re.findall(rb'<c [^>]*? s="(\d+)"', package.get(sheet.part))
        ):
            found.add((sheet.part, "style out of range"))
    return found


def solved(path, *options):
    done = command("solve", path, "--in-place", *options)
    assert done.code == 0, done.err
    return openpyxl.load_workbook(path)


def test_the_result_sheets_say_what_was_found(tmp_path):
    book = solved(write(tiny(), tmp_path / "a.xlsx"))
    assert book.sheetnames[-6:] == [*RESULTS, "Result Inputs"]
    summary = cells_of(book["Result Summary"])
    assert summary[2:4] == ["Open North.", "The total cost is USD 2,350."]
    assert len(book["Result Summary"]._charts) == 2
    assert list(book["Result Sites"].values)[4][:7] == (
        "North",
        "Repair center",
        "Open",
        150,
        1750,
        "USD",
        1750,
    )
    assert list(book["Result Costs"].values)[-1][:2] == ("Total", TINY_COST)
    flows = book["Result Flows"]
    assert (flows.auto_filter.ref, flows.freeze_panes) == ("A4:F8", "A5")
    assert ("Customer", "Graz", "North", 50, 400, 200) in flows.values


def test_solving_again_piles_up_nothing(tmp_path):
    path = shutil.copy(WORKBOOKS / "repair-centers.xlsm", tmp_path / "a.xlsm")
    before = parts(path)
    solved(path, "--method", "robust")
    first = solved(path).sheetnames, parts(path)
    assert "Result Scenarios" in solved(path, "--method", "robust").sheetnames
    again = solved(path).sheetnames, parts(path)
    assert again[0] == first[0]
    assert "Result Scenarios" not in again[0]
    assert len(again[1]) == len(first[1])
    assert again[1]["xl/styles.xml"] == first[1]["xl/styles.xml"]
    assert all(again[1][name] == data for name, data in before.items() if name not in SHARED_PARTS)
    assert not ooxml_errors(path)


def test_a_planners_sheet_with_a_result_name_is_left_alone(tmp_path):
    path = write(tiny() | {"result summary": [["Mine"]]}, tmp_path / "a.xlsx")
    solved(path)
    book = solved(path)
    assert cells_of(book["result summary"]) == ["Mine"]
    assert [name for name in book.sheetnames if "Summary" in name] == ["Result Summary (xlrl)"]
    assert command("check", path, "--json").json["results"] == "current"


def test_a_renamed_result_sheet_has_become_the_planners(tmp_path):
    path = write(tiny(), tmp_path / "a.xlsx")
    book = solved(path)
    book["Result Costs"].title = "Result Costs in May"
    book.save(path)
    assert {"Result Costs", "Result Costs in May"} <= set(solved(path).sheetnames)


@pytest.mark.parametrize("by", ["formula", "name"])
def test_a_stale_sheet_that_is_referred_to_is_emptied_and_kept(by, tmp_path):
    path = write(tiny(SCENARIOS), tmp_path / "a.xlsx")
    book = solved(path, "--method", "scenarios")
    mine = book.create_sheet("Mine")
    mine.defined_names["local"] = DefinedName("local", attr_text="Mine!$A$1")
    if by == "formula":
        mine["A1"] = "='Result Scenarios'!C7"
    else:
        book.defined_names["best"] = DefinedName("best", attr_text="'Result Scenarios'!$C$7")
    book.save(path)
    book = solved(path)
    assert "Result Site Grid" not in book.sheetnames
    assert cells_of(book["Result Scenarios"]) == []
    assert list(book["Mine"].defined_names) == ["local"]
    assert book.calculation.fullCalcOnLoad


@pytest.mark.parametrize("name", ["=1+1", "+x", "-x", "@x", "<b>&\"'", "_x0041_", "[red]a[/red]"])
def test_names_stay_text_everywhere(name, tmp_path):
    text = (
        "[Nodes]\nNode,Type,X,Y\nLyon,Customer,0,0\nGraz,Customer,5,5\n"
        "North,Repair center,1,2\nSouth,Repair center,9,9,\n[Costs]\nNode,Fixed cost\n"
        "North,1\nSouth,9000"
    )
    typed = name.replace("_x", "_x005F_x")
    rows = {
        t: [[typed if c == "North" else c for c in row] for row in lines]
        for t, lines in tiny(text).items()
    }
    path = write(rows, tmp_path / "a.xlsx")
    assert f"Open {name}." in command("solve", path, "--in-place").out
    book = openpyxl.load_workbook(path)
    assert (book["Result Sites"]["A5"].value, book["Result Sites"]["A5"].data_type) in (
        (name, "s"),
        (typed, "s"),
    )
    # Only text that Excel would take for a formula is marked as typed with a quote.
    marked = [cell for row in book["Result Sites"] for cell in row if cell.quotePrefix]
    assert [cell.coordinate for cell in marked] == ["A5"] * (name[0] in "=+-@")
    drawn = etree.fromstring(parts(path)["xl/charts/chart2.xml"])
    assert name in [text.text for text in drawn.iterfind(".//{*}dLbl//{*}t")]
    assert not any(
        re.search(rb"<f[ >]", data) for part, data in parts(path).items() if "worksheets/" in part
    )
    assert not ooxml_errors(path)


def test_flows_beyond_a_sheet_continue_on_another(tmp_path, monkeypatch):
    monkeypatch.setattr("xlrl.report.listings.FLOWS_PER_SHEET", 3)
    book = solved(write(tiny(), tmp_path / "a.xlsx"))
    costs = [
        row[-1]
        for title in ("Result Flows", "Result Flows 2")
        for row in list(book[title].values)[4:]
    ]
    assert (len(costs), sum(costs)) == (4, approx(600))


def test_check_tells_when_results_are_stale(tmp_path):
    path = write(tiny(), tmp_path / "a.xlsx")
    assert command("check", path, "--json").json["results"] is None
    book = solved(path)
    book["Volumes"]["F1"] = "A note of mine"
    book.save(path)
    assert command("check", path, "--json").json["results"] == "current"
    book["Volumes"]["B2"] = 100.001
    book.save(path)
    done = command("check", path)
    assert (done.code, "stale" in done.out) == (0, True)


@needs_libreoffice
def test_libreoffice_opens_results_and_its_copy_can_be_solved_again(tmp_path):
    path = shutil.copy(WORKBOOKS / "forward-reverse.xlsx", tmp_path / "a.xlsx")
    titles = solved(path).sheetnames
    copy = convert(path, "xlsx", tmp_path)
    assert len(openpyxl.load_workbook(copy)["Result Summary"]._charts) == 2
    assert command("check", copy, "--json").json["results"] == "current"
    assert solved(copy).sheetnames == titles


FOREIGN = sorted(SHARED.glob("foreign-workbooks/*.xls[xm]"))


@needs_shared
@pytest.mark.parametrize("source", FOREIGN, ids=lambda path: path.name)
def test_other_programs_workbooks_keep_every_unrelated_part(source, tmp_path):
    path = tmp_path / source.name
    path.write_bytes(source.read_bytes())
    done = command("new", "repair-centers", "--into", path)
    if reason := next(
        (word for word in ("pass", "structure", "strict") if word in source.name), None
    ):
        assert (done.code, reason in done.err.replace(source.name, "")) == (2, True)
        assert path.read_bytes() == source.read_bytes()
        return
    assert (done.code, command("solve", path, "--in-place").code) == (0, 0)
    after = parts(path)
    assert all(
        after[name] == data for name, data in parts(source).items() if name not in SHARED_PARTS
    )
    assert ooxml_errors(path) <= ooxml_errors(source)
