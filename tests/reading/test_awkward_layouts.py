"""Ranges, names and neighbouring columns that could be taken in more than one way."""

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table
from pytest import approx

from tests.helpers import TINY_COST, assert_says, command, said, solve, tiny, write

SOURCES = "[Sources]\nUse as,Range,Columns,Set\n"
BACK = "Node=Store; Returns=Back"
DATA = "[Volumes]\nNode,Returns\n[Data]\nStore,Back\nLyon,100\nGraz,50\n"
OLD = "[Old]\nStore,Back\nLyon,1\nGraz,5\n"
LANES = "From=rows; To=columns; Distance=cells"


def matrix(where, rows):
    return f"[Distances]\nFrom,To,Distance\n{SOURCES}Distances,{where},{LANES}\n[Km]\n{rows}"


def table(name, ref="A1:B3", **more):
    return lambda book: book["Data"].add_table(Table(displayName=name, ref=ref, **more))


def local_names(book):
    for title in ("Data", "Old"):
        book[title].defined_names["Back"] = DefinedName("Back", attr_text=f"{title}!$A$1:$B$3")


def assert_clean(found):
    assert (found.get("total_cost"), found["problems"]) == (approx(TINY_COST), [])


@pytest.mark.parametrize("where", ["Km!A1:C4", "Km!A:C"])
def test_the_range_of_a_matrix_may_take_in_its_title(where):
    rows = "Our roads,,\nkm,North,South\nLyon,100,300\nGraz,400,100"
    assert_clean(solve(tiny(matrix(where, rows))))


def test_a_totals_row_may_have_any_label(tmp_path):
    rows = tiny(f"{DATA}Alle,150\n{SOURCES}Volumes,tblBack,{BACK}")
    finish = table("tblBack", "A1:B4", totalsRowCount=1)
    assert_clean(solve(write(rows, tmp_path / "a.xlsx", finish)))


def test_a_name_with_two_meanings_is_not_guessed(tmp_path):
    def pointing_at(where, finish):
        rows = tiny(f"{DATA}{OLD}{SOURCES}Volumes,{where},{BACK}")
        return solve(write(rows, tmp_path / "a.xlsx", finish))

    assert_says(pointing_at("Old", table("Old")), "Sources!B2", "both a sheet and a table")
    assert_clean(pointing_at("Old[#All]", table("Old")))
    assert_clean(pointing_at("Data", table("Data")))
    assert_says(pointing_at("Back", local_names), "Sources!B2", "Give an address")


def test_a_table_named_like_one_of_our_sheets_is_drafted_by_its_address(tmp_path):
    path = write({"Data": tiny(DATA)["Data"]}, tmp_path / "a.xlsx", table("Volumes"))
    command("new", "repair-centers", "--into", path)
    ranges = {cell.value for cell in openpyxl.load_workbook(path)["Sources"]["B"][1:]}
    assert ranges - {None} == {"Data!A1:B3"}


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ("Node=rows; Period=columns; Returns=cells", "needs rows on Periods"),
        ("Node=Store Returns=Back", "semicolon"),
    ],
)
def test_columns_that_cannot_be_read_are_refused(columns, words):
    assert_says(solve(tiny(f"{DATA}{SOURCES}Volumes,Data,{columns}")), "Sources!C2", words)


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        (matrix("Km!A1:C3", "km,North,\nLyon,100,300\nGraz,400,100"), "Km!C2", "no label"),
        (matrix("Km", "km,North,South\nLyon,100,300\n,1,1\nGraz,400,100"), "Km!B3", "no label"),
        (
            f"{SOURCES}Volumes,Data,{BACK}\n[Data]\nStore,Back,In\nLyon,100,thousand\nGraz,50,pcs",
            "Data!C1",
            "one unit",
        ),
        (
            f"{SOURCES}Costs,Data,Node=DC; Fixed cost=Rent\n[Data]\nDC,Rent,In\nSouth,600,USD",
            "Data!C1",
            "USD amounts are counted in EUR",
        ),
        (
            f"{SOURCES}Capacities,Costs,Node=Node; Capacity=Fixed cost",
            "Sources!B2",
            "its Unit cost",
        ),
        (
            f"{SOURCES}Nodes,Distances,Node=rows\n[Distances]\nkm,North\nLyon,100\nGraz,400",
            "Sources!B2",
            "uses it as Distances",
        ),
        (
            "[Costs]\nNode,Fixed cost,Workshop,Unit cost\nNorth,1000,South,2\nSouth,600,North,5",
            "Costs!C1",
            "second table",
        ),
        (
            "[Settings]\nSetting,Value,Unit\nModel,repair-centers\nMax distance,250,miles",
            "Settings!B3",
            "Max distance (miles)",
        ),
    ],
)
def test_what_would_be_lost_is_reported(text, place, words):
    assert_says(solve(tiny(text)), place, words, severity="warning")


@pytest.mark.parametrize(
    "text",
    [
        f"{SOURCES}Costs,Data,Node=DC; Fixed cost=Rent\n[Data]\nDC,Rent,In\nSouth,600,EUR",
        f"{SOURCES}Nodes,Volumes,Node=Node\nVolumes,Volumes",
        "[Costs]\nNode,Fixed cost,Unit cost,Backup\nNorth,1000,5,South\nSouth,600,2,North",
        "[Settings]\nSetting,Value,Unit\nModel,repair-centers\nMax distance,900,km\nGap,0,share",
    ],
)
def test_their_harmless_twins_are_not(text):
    found = solve(tiny(text))
    assert (found["total_cost"], said(found, "warning")) == (approx(TINY_COST), [])
