"""Tables that stay where the planner keeps them."""

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table
from pytest import approx

import xlrl
from tests.helpers import assert_says, command, frames, slow_if, solve, write
from tests.reading.test_nothing_dropped import grid
from xlrl.basics.cells import Grid
from xlrl.models import SCHEMAS
from xlrl.tables.fingerprint import fingerprint
from xlrl.tables.reading.dataframes import grids_from_frames
from xlrl.tables.sources.drafts import draft_sources
from xlrl.tasks.request import Request

HEADER = ["Use as", "Range", "Columns", "Set"]
SETTINGS = [["Setting", "Value"], ["Model", "repair-centers"], ["Base currency", "EUR"]]

# Each is the same network. Birch alone costs 2000 + 300·1 + 100·4 + 200·2 = 3100, and Alder 4300.
BLOCKS = {
    "Costs": [
        ["Network study 2027"],
        [],
        ["Stores", None, None, None, "Depots"],
        [
            "Store",
            "Manager",
            "Units back 2026",
            None,
            "Depot",
            "Rent k€",
            "Per repair",
            "Max pallets",
        ],
        ["Oak", "A", 100, None, "Birch", 2, 1, 500],
        ["Pine", "B", 200, None, "Alder", 1, 9, 500],
        ["Total", None, 300],
        [],
        ["Road km", "Alder", "Birch"],
        ["Oak", 10, 20],
        ["Pine", 10, 10],
    ]
}
BLOCKS_SOURCES = [
    ["Nodes", "Costs!A4:C7", "Node=Store", "Type=Customer"],
    ["Volumes", "Costs!$A$4:$C$7", "Node=Store; Returns=Units back 2026"],
    ["Nodes", "tblDepots", "Node=Depot; Capacity=Max pallets", "Type=Repair center"],
    ["Costs", "tblDepots", "Node=Depot; Fixed cost=Rent k€; Unit cost=Per repair"],
    ["Distances", "Km", "From=rows; To=columns; Distance=cells"],
]
MATRICES = {
    "Anna's lanes": [
        ["Distances in m"],
        [],
        [None, None, "Alder", "Birch", "Total"],
        [None, "Oak", 10_000, 20_000, 30_000],
        [None, "Pine", 10_000, 10_000, 20_000],
    ],
    "Plan": [
        ["Returns", "TV", "PC", None, "Unit cost", "Alder", "Birch"],
        ["Oak", 100, None, None, "TV", 9, 1],
        ["Pine", 50, 150, None, "PC", 9, 1],
        [],
        [None, "Alder", "Birch"],
        ["Rent", 1000, 2000],
    ],
}
MATRICES_SOURCES = [
    ["Nodes", "Anna's lanes", "Node=rows", "Type=Customer"],
    ["Nodes", "'Anna''s lanes'!B3:E5", "Node=columns", "Type=Repair center"],
    ["Distances", "Anna's lanes", "From=rows; To=columns; Distance (m)=cells"],
    ["Volumes", "Plan!A1:C3", "Node=rows; Product=columns; Returns=cells"],
    ["Costs", "Plan!E1:G3", "Product=rows; Node=columns; Unit cost=cells"],
    ["Costs", "Plan!A5:C6", "Node=columns; Fixed cost=cells"],
]
EXPORT = {
    "dim_facility": [
        ["facility_id", "facility_name", "fixed_cost_eur", "variable_cost", "updated_at"],
        [7, "Alder", "1000.00", "9.00", "2026-01-05"],
        [8, "Birch", "2000.00", "1.00", "2026-01-05"],
    ],
    "fact_returns": [
        ["row_id", "customer_id", "sku", "qty"],
        [1, "C01", "TV", 100],
        [2, "C02", "TV", 50],
        [3, "C02", "PC", 150],
    ],
    "Lanes": [
        ["origin_id", "destination_id", "distance_km"],
        *(["C01", 7, 10], ["C01", 8, 20], ["C02", 7, 10], ["C02", 8, 10]),
    ],
}
EXPORT_SOURCES = [
    ["Nodes", "dim_facility", "Node=facility_id", "Type=Repair center"],
    ["Nodes", "fact_returns!B:B", "Node=customer_id", "Type=Customer"],
    ["Volumes", "fact_returns"],
    ["Costs", "dim_facility"],
    ["Distances", "Lanes"],
]


def name_the_blocks(book):
    book["Costs"].add_table(Table(displayName="tblDepots", ref="E4:H6"))
    book.defined_names["Km"] = DefinedName("Km", attr_text="Costs!$A$9:$C$11")


def with_sources(theirs, sources):
    ours = {
        "Settings": SETTINGS,
        "Sources": [HEADER, *sources],
        "Transport": [["Leg", "Cost per distance"], ["All", 0.1]],
    }
    return theirs | ours


@pytest.mark.parametrize(
    ("theirs", "sources", "finish"),
    [
        (BLOCKS, BLOCKS_SOURCES, name_the_blocks),
        (MATRICES, MATRICES_SOURCES, None),
        (EXPORT, EXPORT_SOURCES, None),
    ],
)
def test_an_untidy_workbook_is_solved_as_it_is(theirs, sources, finish, tmp_path):
    path = write(with_sources(theirs, sources), tmp_path / "a.xlsx", finish)
    found = solve(path)
    assert (found.get("total_cost"), found["problems"]) == (approx(3100), [])
    assert xlrl.solve(xlrl.read(path)).to_dict()["total_cost"] == approx(3100)


def test_results_go_stale_and_problems_point_at_the_original_cells(tmp_path):
    path = write(with_sources(BLOCKS, BLOCKS_SOURCES), tmp_path / "a.xlsx", name_the_blocks)
    command("solve", path, "--in-place")

    def after_typing(cell, value):
        book = openpyxl.load_workbook(path)
        book["Costs"][cell] = value
        book.save(path)
        return command("check", path, "--json").json

    assert after_typing("B5", "C")["results"] == "current"
    assert after_typing("C10", 21)["results"] == "stale"
    assert_says(after_typing("G6", "nine"), "Costs!G6", "Unit cost")


@pytest.mark.parametrize(
    ("theirs", "finish", "expected"),
    [
        (BLOCKS, name_the_blocks, ["Nodes", "Nodes", "Volumes", "Costs", "Distances"]),
        slow_if(True, EXPORT, None, ["Nodes", "Nodes", "Volumes", "Costs", "Distances"]),
    ],
)
def test_into_drafts_sources_that_solve_once_confirmed(theirs, finish, expected, tmp_path):
    theirs = theirs | {"Settings": [["Theme", "Dark"]], "Times": [["Opens", 8], ["Shuts", 17]]}
    path = write(theirs, tmp_path / "a.xlsx", finish)
    before = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}
    assert command("new", "repair-centers", "--into", path).code == 0
    assert_says(solve(path), "Sources!A2", "only a guess")
    book = openpyxl.load_workbook(path)
    assert {title: list(book[title].values) for title in before} == before
    uses = [cell for cell in book["Sources"]["A"] if cell.value.endswith("?")]
    assert [cell.value for cell in uses] == [f"{name}?" for name in expected]
    for cell in uses:
        cell.value = cell.value.removesuffix("?")
    book["Transport"].append(["All", 0.1])
    book.save(path)
    found = solve(path)
    assert (found.get("total_cost"), found["problems"]) == (approx(3100), [])
    assert "already has" in command("new", "repair-centers", "--into", path).err


DATA = "[Data]\nStore,Back,Limit\nOak,100\nPine,200\n[Volumes]\nNode,Returns\n"


def with_rows(*rows, text=DATA):
    return grid(text) | {"Sources": [HEADER, *([*row, None, None][:4] for row in rows)]}


@pytest.mark.parametrize(
    ("row", "place", "words"),
    [
        (["Volumes", "Dta!A1:B3"], "Sources!B2", "not found"),
        (["Volumes", "Data!H1:J3"], "Sources!B2", "nothing in"),
        (["Volums", "Data"], "Sources!A2", 'mean "Volumes"'),
        (["Volumes", "Data", "Node=Store; Returns=Bak"], "Sources!C2", 'mean "Back"'),
        (["Volumes", "Data", "Node=Store; Retuns=Back"], "Sources!C2", 'mean "Returns"'),
        (["Volumes", "Data", "Store and Back"], "Sources!C2", "not understood"),
        (["Volumes", "Data", "Returns=Back"], "Sources!C2", "need Node"),
        (["Volumes", "Data", "Node=rows; Returns=Back"], "Sources!C2", "A matrix has"),
        (["Volumes", "Data", "Node=Store", "Returns=many"], "Sources!D2", "not a plain number"),
        (["Costs", "Data!B1:C3"], "Data!", '"Back" and "Limit"'),
        (["Nodes", "Data", "Node=Store", "Type=Repair center"], "Sources!D2", "Nodes!A4"),
    ],
)
def test_a_row_that_does_not_fit_is_refused(row, place, words):
    assert_says(solve(with_rows(row)), place, words)


@pytest.mark.parametrize(
    ("rows", "text", "place", "words"),
    [
        ([["Volumes", "Data!A1:B2", "Node=Store; Returns=Back"]], DATA, "Data!A3", "Sources!B2"),
        (
            [["Distances", "Distances!A1:B3", "From=rows; To=columns; Distance=cells"]],
            "[Distances]\n,Alder,Birch\nOak,10,20\nPine,10,10",
            "Distances!C1",
            "column is not read",
        ),
        (
            [["Costs", "Costs!E1:F3"]],
            "[Costs]\nNode,Fixed cost,,,Node,Unit cost\nAlder,1,,,Alder,9\nBirch,2,,,Birch,1",
            "Costs!B2",
            "B2:B3",
        ),
        (
            [
                ["Nodes", "Data", "Node=Store", "Type=Customer"],
                ["Volumes", "Data", "Node=Store; Returns=Back"],
            ],
            DATA.replace("Pine,200", "Pine,200\nElm,7\nRazem,307"),
            "Data!B5",
            "their total",
        ),
    ],
)
def test_figures_that_a_range_misses_or_doubles_are_reported(rows, text, place, words):
    inputs = Request.read(grids_from_frames(frames(with_rows(*rows, text=text)))).inputs
    found = {"problems": [vars(problem) for problem in inputs.problems]}
    assert_says(found, place, words, severity="warning")


def test_sources_merge_with_the_sheet_and_nothing_leaves_one_alone():
    def read(rows):
        inputs = Request.read(grids_from_frames(frames(rows))).inputs
        return fingerprint(inputs), inputs.problems

    text = "[Data]\nDC,Unit cost\nBirch,1\nAlder,9\n[Times]\nOpens,8\n"
    text += "[Costs]\nNode,Fixed cost\nAlder,1000\nBirch,2000"
    assert read(with_rows(["Costs", "Data"], ["Nothing", "Times"], text=text)) == read(grid(""))


@pytest.mark.parametrize(
    ("header", "scale", "warnings"),
    [
        *(
            (header, 1000, 0)
            for header in ("Miete TUSD", "rent_kUSD", "Rent 1000 USD", "Rent '000")
        ),
        *((header, 1, 0) for header in ("Top 100 rent", "Max pallets", "Annual rent 2026")),
        ("Rent M$", 1e6, 0),
        ("Rent k", 1, 1),
        ("Rent (mil)", 1, 1),
    ],
)
def test_the_unit_in_the_planners_header_applies(header, scale, warnings):
    text = f"[Data]\nDC,{header}\nAlder,1\nBirch,2\n[Costs]\nNode"
    rows = with_rows(["Costs", "Data", f"Node=DC; Fixed cost={header}"], text=text)
    inputs = Request.read(grids_from_frames(frames(rows))).inputs
    assert list(inputs["Costs"]["Fixed cost"]) == [scale, 2 * scale]
    assert [p.cell for p in inputs.problems] == ["B1"] * warnings


def test_matrices_are_drafted_by_their_titles():
    grids = [Grid(title, rows) for title, rows in MATRICES.items()]
    assert [row[:4] for row in draft_sources(grids, SCHEMAS["repair-centers"])] == [
        ["Nodes?", "'Anna''s lanes'!B3:E5", "Node=columns", None],
        ["Nodes?", "Plan!A1:C3", "Node=rows", "Type=Customer"],
        ["Volumes?", "Plan!A1:C3", "Node=rows; Product=columns; Returns=cells", None],
        ["Distances?", "'Anna''s lanes'!B3:E5", "From=rows; To=columns; Distance=cells", None],
    ]
