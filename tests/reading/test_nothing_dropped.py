"""Every figure on an input sheet is read, or reported where it could matter."""

from dataclasses import replace

import openpyxl
import pytest
from pytest import approx

import xlrl
from tests.helpers import (
    assert_says,
    cells_of,
    command,
    convert,
    frames,
    needs_libreoffice,
    sheets,
    solve,
    write,
)
from xlrl.models import SCHEMAS
from xlrl.schema import NodeType
from xlrl.tables.reading.dataframes import grids_from_frames
from xlrl.tables.reading.workbook import read_inputs
from xlrl.tasks.request import Request

# Birch alone: 2000 + 300·1 + 100·4 + 200·2 = 3100. Alder alone: 1000 + 300·9 + 300·2 = 4300.
TWO_SITES = """
[Settings]
Setting,Value
Model,repair-centers
Base currency,USD
[Nodes]
Node,Type
Alder,Repair center
Birch,Repair center
Oak,Customer
Pine,Customer
[Volumes]
Node,Returns
Oak,100
Pine,200
[Costs]
Node,Fixed cost,Unit cost
Alder,1000,9
Birch,2000,1
[Distances]
From,To,Distance
Oak,Alder,10
Oak,Birch,20
Pine,Alder,10
Pine,Birch,10
[Transport]
Leg,Cost per distance
All,0.1
"""
NO_LANES = "[Distances]\nFrom,To\n"


def nodes(titles, alder="", birch="", oak="", pine=""):
    return (
        f"[Nodes]\nNode,Type,{titles}\nAlder,Repair center,{alder}\nBirch,Repair center,{birch}\n"
        f"Oak,Customer,{oak}\nPine,Customer,{pine}\n"
    )


def costs(titles, alder="1000,9", birch="2000,1"):
    return f"[Costs]\nNode,{titles}\nAlder,{alder}\nBirch,{birch}\n"


def volumes(titles, oak=100, pine=200):
    return f"[Volumes]\n{titles}\nOak,{oak}\nPine,{pine}\n"


def grid(text, **settings):
    """Each sheet as wide as its widest row. A row of commas is blank."""
    rows = sheets(TWO_SITES, text, **settings)
    widths = {name: max(map(len, lines)) for name, lines in rows.items()}
    return {n: [r + [None] * (widths[n] - len(r)) for r in lines] for n, lines in rows.items()}


def problems(text, **settings):
    """Without a solve."""

    found = Request.read(grids_from_frames(frames(grid(text, **settings)))).inputs.problems
    return {"problems": [vars(problem) for problem in found]}


READ = {
    "stacked-costs": (
        "[Costs]\nNode,Fixed cost\nAlder,1000\nBirch,2000\n,\n"
        "Node,Product,Unit cost\nAlder,,9\nBirch,,1",
        3100,
    ),
    "stacked-distances": (
        nodes("X,Y", "0,0", "10,0", "1,0", "9,0")
        + "[Distances]\nFrom,To,Distance\nOak,Birch,200\n,\nFrom,To,Distance,Time\nPine,Alder,9,1",
        4080,
    ),
    "variable-cost": (costs("Fixed cost,Variable cost"), 3100),
    "thousands-of-units": (nodes("Capacity (kUnits)", "", 5), 3100),
    "overall-capacity": (nodes("Overall Capacity:", "", 50), 4300),
    "state-column": (nodes("State", "TX", "OH", "NJ", "FL"), 3100),
    "customer-id": (volumes("Customer ID,Returns"), 3100),
    "id-and-name": (
        "[Nodes]\nID,Name,Type\nAlder,North shop,Repair center\nBirch,South shop,Repair center\n"
        "Oak,Mall,Customer\nPine,Depot,Customer",
        3100,
    ),
    "name-and-id": (
        "[Nodes]\nID,Name,Type\n1,Alder,Repair center\n2,Birch,Repair center\n"
        "3,Oak,Customer\n4,Pine,Customer",
        3100,
    ),
    "lanes-on-two-sheets": (
        "[Distances]\nFrom,To,Unit cost\nPine,Alder,1\nPine,Birch,1\n"
        "[Lane costs]\n,Alder,Birch\nOak,1,2",
        3100,
    ),
    "database-export": (
        "[Distances]\norigin_id,origin_type,destination_id,km\nOak,source,Alder,10\n"
        "Oak,source,Birch,20\nPine,source,Alder,10\nPine,source,Birch,10",
        3100,
    ),
    "ends-by-role": (
        "[Distances]\nCustomer,DC,km\nOak,Alder,10\nOak,Birch,20\nPine,Alder,10\nPine,Birch,10",
        3100,
    ),
    "product-id": (
        "[Volumes]\nStore,Product ID,Qty\nOak,TV,100\nPine,TV,50\nPine,PC,150",
        3100,
    ),
    "blank-corner": ("[Costs]\n,Fixed cost,Unit cost\nAlder,1000,9\nBirch,2000,1", 3100),
    "row-of-units": (
        "[Costs]\nNode,Fixed cost,Unit cost\n,USD,USD/unit\nAlder,1000,9\nBirch,2000,1",
        3100,
    ),
    "row-of-multipliers": (
        "[Costs]\nNode,Fixed cost,Unit cost\n,[k$],\nAlder,1,9\nBirch,2,1",
        3100,
    ),
    "wide-digits": (volumes("Node,Returns", "１００", "２００"), 3100),
    "titled-blocks": (
        "[Costs]\nFixed\nDC,Fixed cost\nAlder,1000\nBirch,2000\n,\nVariable\n"
        ",Facility,Unit cost\n,Birch,1\n,Alder,9",
        3100,
    ),
    "beside-in-another-order": (
        "[Costs]\nNode,Fixed cost,,Lager,Unit cost\nAlder,1000,,Birch,1\nBirch,2000,,Alder,9",
        3100,
    ),
    "beside-and-lower": (
        "[Costs]\nNode,Fixed cost,,Per repair\nAlder,1000,,Node,Unit cost\n"
        "Birch,2000,,Birch,1\n,,,Alder,9",
        3100,
    ),
    "two-matrices": (
        "[Distances]\nkm,Alder,Birch\nOak,10,20\n,\nkm,Birch,Alder\nPine,10,10",
        3100,
    ),
    "matrices-side-by-side": (
        "[Distances]\n,Alder,,,Birch\nOak,10,,Pine,10\nPine,10,,Oak,20",
        3100,
    ),
    "miles-in-the-title": (
        "[Distances]\n,\n[Distances (mi)]\n,Alder,Birch\nOak,10,20\nPine,10,10",
        2300 + 800 * 1.609344,
    ),
    "own-columns": (
        costs(
            "Fixed cost,Unit cost,Rent (not read),Cost center no,Start",
            "1000,9,5,41,2020",
            "2000,1,6,42,2021",
        ),
        3100,
    ),
    "one-measure": (
        volumes("Node,Returns (pallets)") + costs("Annual fixed cost,Unit cost ($/pallet)"),
        3100,
    ),
}


@pytest.mark.parametrize("name", READ)
def test_an_ordinary_sheet_is_read_whole_and_without_a_word(name):
    text, cost = READ[name]
    found = solve(grid(text))
    assert (found.get("total_cost"), found["problems"]) == (approx(cost), [])


@pytest.mark.parametrize(
    ("unit", "scale"),
    [
        *((unit, 1e3) for unit in ("(x1000)", "(TUSD)", "kUSD", "($'000)", "x 1,000", "(USDk)")),
        *((unit, 1e6) for unit in ("(Mio. USD)", "($MM)", "(M USD p.a.)", "(1,000,000 $)")),
        ("（万美元）", 1e4),
        ("(net, 2026 budget)", 1),
    ],
)
def test_a_multiplier_is_applied(unit, scale):
    text = costs(f'"Fixed cost {unit}",Unit cost', "1,9", "2,1")
    assert xlrl.read(frames(grid(text)))["Costs"]["Fixed cost"].tolist() == [scale, 2 * scale]
    assert problems(text) == {"problems": []}


REFUSED = {
    "kg-and-tonnes": (
        nodes("Capacity (tonnes)", "", 5) + volumes("Node,Returns (kg)"),
        "Nodes!C1",
        ["tonnes", "kg"],
    ),
    "per-container": (
        volumes("Node,Returns (units)") + NO_LANES + "[Lane costs]\n"
        "Freight ($/Container),Alder,Birch\nOak,1000,2000\nPine,1000,1000",
        "Lane costs!A1",
        ["Container", "units"],
    ),
    "no-warehouse": (
        "[Settings]\nSetting,Value\nModel,forward-reverse\n[Nodes]\nNode,Type\nAlder,Plant\n"
        "Oak,Customer\n[Volumes]\nNode,Product,Demand\nOak,7,100\n[Costs]\nNode\n"
        "[Distances]\nFrom,To,Distance\nAlder,Oak,10",
        "Nodes!B1",
        ["Warehouse"],
    ),
    "yuan": (costs("Fixed cost (万元),Unit cost"), "Costs!B2", ["元", "USD"]),
    "unknown-key": (volumes("Kunde,Returns"), "Volumes!A1", ['"Kunde" and "Returns"', "Node"]),
    "blocks-that-disagree": (
        costs("Fixed cost,Unit cost") + ",\nNode,Fixed cost\nAlder,900",
        "Costs!B6",
        ["A2"],
    ),
    "lane-priced-twice": (
        "[Distances]\nFrom,To,Unit cost\nOak,Alder,3\n[Lane costs]\n,Alder,Birch\nOak,1,2",
        "Lane costs!B2",
        ["Distances!A2"],
    ),
    "no-volume-column": (volumes("Node,Menge"), "Volumes!A1", ["Head one Returns"]),
    "unclear-comma": (volumes("Node,Returns", '"7,400"'), "Volumes!B2", ["Decimal mark"]),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_contradicts_itself_is_refused(name):
    text, place, words = REFUSED[name]
    assert_says(problems(text), place, *words)


WARNED = {
    "one-blank-fixed-cost": (costs("Fixed cost,Unit cost", birch=",1"), "Costs!B3", "Birch"),
    "unpriced-product": (
        volumes("Node,Product,Returns", "TV,100", "PC,200")
        + costs("Product,Fixed cost,Unit cost", ",1000", ",2000")
        + "Alder,TV,,9\nBirch,TV,,1\nBirch,PC,,1",
        "Costs!D2",
        "Alder has no price for PC",
    ),
    "product-beside-single-rows": (
        costs("Fixed cost,Product ID", "1,A", "2,B"),
        "Costs!C1",
        "Product",
    ),
    "beside-other-names": (
        "[Costs]\nNode,Fixed cost,,Lager,Unit cost\nAlder,1000,,Birch,1\nBirch,2,,Oak,2\n,,,Pine",
        "Costs!D1",
        "not for those here",
    ),
    "rent": (costs("Rent,Unit cost"), "Costs!B1", '"Rent" are not read'),
    "rent-as-text": (
        costs("Fixkosten,Unit cost", "1 000 €,9", "2 000 €,1"),
        "Costs!B1",
        "not read",
    ),
    "a-year-for-a-header": (volumes("Node,Returns,2027", "1,2", "3,4"), "Volumes!C1", "2027"),
    "foreign-capacity": (nodes("Kapazität", 50, 60), "Nodes!C1", "not read"),
    "resembles-ours": (costs("Fixed cost,Unit count"), "Costs!C1", "Unit cost"),
    "status-by-another-name": (nodes("State", "Open", "Closed"), "Nodes!C1", "Status"),
    "no-header": (costs("Fixed cost,Unit cost", "1000,9,,5", "2000,1,,6"), "Costs!E2", "E2:E3"),
    "table-above": (
        "[Costs]\nLager,Miete\nAlder,5\nBirch,6\n,\nNode,Unit cost\nAlder,9\nBirch,1",
        "Costs!B2",
        "B2:B3",
    ),
    "one-labelled-number": (
        "[Costs]\nFixkosten je Standort,5000\n,\nNode,Unit cost\nAlder,9\nBirch,1",
        "Costs!B1",
        "not read",
    ),
    "row-without-a-label": (
        "[Distances]\n,Alder,Birch\nOak,10,20\nPine,10,10\n,7,8",
        "Distances!B4",
        "B4:C4",
    ),
    "unknown-multiplier": (costs("Fixed cost (mil),Unit cost"), "Costs!B1", '"mil"'),
    "kilotonnes": (nodes("Capacity (kt)", "", 5), "Nodes!C1", "kt"),
    "rent-by-area": (costs("Fixed cost ($/m²),Unit cost"), "Costs!B1", "does not apply"),
    "monthly-rent": (costs("Monthly fixed cost,Unit cost"), "Costs!B1", "names no period"),
    "round-trip": (
        "[Distances]\nFrom,To,Distance (km round trip)\nOak,Alder,1",
        "Distances!C1",
        "round trip",
    ),
    "unknown-in-a-corner": ("[Distances]\nRoad (leagues),Alder\nOak,1", "Distances!A1", "leagues"),
    "thousands-in-a-title": (
        "[Volumes]\nAll figures in thousands\nNode,Returns\nOak,1\nPine,2",
        "Volumes!A1",
        "not applied",
    ),
    "euros-in-a-title": (
        "[Costs]\nCosts in EUR\nNode,Fixed cost\nAlder,1\nBirch,2",
        "Costs!A1",
        "counted in USD",
    ),
    "currency-by-row": (
        costs("Fixed cost,Unit cost,Währung", "1,9,USD", "2,1,EUR"),
        "Costs!D1",
        "EUR amounts",
    ),
    "unit-by-row": (volumes("Node,Returns,UoM", "100,kg", "2,t"), "Volumes!C1", "kg or t"),
    "second-sheet": ("[Cost]\nNode,Closing cost\nAlder,5", "Cost!A1", "not read"),
}


@pytest.mark.parametrize("name", WARNED)
def test_what_is_not_read_gets_one_warning(name):
    text, place, words = WARNED[name]
    found = problems(text)
    assert_says(found, place, words, severity="warning")
    assert len(found["problems"]) == 1, found


@pytest.mark.parametrize(
    "text",
    [
        "[Volumes]\nVersion,3\nYear,2026\n,\n,300\nNode,Returns\nOak,100\nPine,200",
        nodes("Population,Zip,Umsatz", "5,10115", "6,80331", "7,20095,1", "8,50667,2"),
        nodes("Annual capacity", "low", "high"),
        "[Costs]\nCity,Fixed cost,,Node,Unit cost\nKöln,1000,,Alder,9\nBonn,2000,,Birch,1",
        nodes("County,Start", "Kent,March", "Essex,May"),
        nodes("Floor", 1, 2) + "[Limits]\nWhere,Max open\nFloor=1,1",
        nodes("Floor (not read)", 1, 2) + "[Limits]\nWhere,Max open\nFloor=1,1",
        costs("Fixed cost,Unit cost,,Last year (not read)", "1000,9,,5,6", "2000,1,,7,8"),
        costs("Fixed cost,Unit cost", birch="0,1"),
    ],
)
def test_what_cannot_matter_gets_none(text):
    assert solve(grid(text))["problems"] == []


@pytest.mark.parametrize(("mark", "value"), [("Point", 7400), ("Comma", 7.4), (",", 7.4)])
def test_the_decimal_mark_settles_a_text(mark, value):
    rows = grid(volumes("Node,Returns", '"7,400"'), Decimal_mark=mark)
    assert xlrl.read(frames(rows))["Volumes"]["Returns"][0] == value


def test_a_text_against_the_decimal_mark_is_refused():
    found = problems(volumes("Node,Returns", '"7,4"'), Decimal_mark="Point")
    assert_says(found, "Volumes!B2", "Decimal mark is Point")


def test_another_currencys_format_is_on_the_summary_and_inputs_lists_what_was_left(tmp_path):
    def finish(book):
        book["Costs"]["B2"].number_format = '"$"#,##0'
        book["Costs"]["B3"].number_format = "#,##0 [$€-407]"

    text = costs("Fixed cost (k),Unit cost,Rent", "1,9,5", "2,1,6")
    done = command("solve", write(grid(text), tmp_path / "a.xlsx", finish), "--json")
    assert [p["cell"] for p in done.json["problems"]] == ["D1", "B3"]
    assert_says(done.json, "Costs!B3", "€", "USD", severity="warning")
    book = openpyxl.load_workbook(tmp_path / "a.solved.xlsx")
    summary = " ".join(map(str, cells_of(book["Result Summary"])))
    assert all(problem["message"] in summary for problem in done.json["problems"])
    rows = list(book["Result Inputs"].values)
    assert ("Fixed cost (k)", "B1", "Fixed cost", "USD, × 1,000", 3000) in rows
    assert ("Rent", "D1", "Left out", None, None) in rows
    assert "Costs: 2 rows from Costs!A1:D3" in cells_of(book["Result Inputs"])


@pytest.mark.slow
@needs_libreoffice
@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_another_currencys_format_is_seen_in_other_kinds_of_file(kind, tmp_path):
    def finish(book):
        book["Costs"]["B3"].number_format = "#,##0 [$€-407]"

    path = convert(write(grid(""), tmp_path / "a.xlsx", finish), kind, tmp_path)
    assert_says(solve(path), "Costs!B3", "counted in USD", severity="warning")


def test_a_volume_needs_the_type_that_serves_it():
    schema = SCHEMAS["repair-centers"]
    kinds = (*schema.node_types, NodeType("Hub", True, required=False, needed_for=("Returns",)))
    grids = grids_from_frames(frames(grid("")))
    (problem,) = read_inputs(grids, {schema.model: replace(schema, node_types=kinds)}).problems
    assert str(problem) == "Nodes!B1: No node has the type Hub. Add at least one."
