"""Bad input gets a message with its sheet, cell and remedy; likely slips get a warning."""

import datetime
import random
import zipfile

import pytest
import xlsxwriter

import xlrl
from benchmarks import instances
from tests.helpers import (
    MODELS,
    SHARED,
    assert_says,
    case,
    command,
    needs_shared,
    said,
    slow_if,
    solve,
    tiny,
    write,
)
from tests.test_reading import column, triangle
from xlrl.basics.cells import ErrorValue, Uncalculated
from xlrl.examples import example
from xlrl.tables.parsing.numbers import read_text
from xlrl.tables.parsing.values import Unreadable
from xlrl.tables.scenarios.filters import matching_rows
from xlrl.tasks.check import check_request
from xlrl.tasks.request import Request

PLACES = (
    "[Nodes]\nNode,Type,Country,Latitude,Longitude\nLyon,Customer,,45.8,4.8\n"
    "North,Repair center,Austria,48.2,16.4\nSouth,Repair center,,45.5,9.2\n"
)


def cell(sheet, title, *values, header=None):
    return column(tiny(), sheet, title, *values, header=header)


@pytest.mark.parametrize(
    ("rows", "place", "words"),
    [
        (cell("Nodes", "Capacity", None, None, ("#N/A",)), "Nodes!E4", "#N/A"),
        (cell("Nodes", "Capacity", None, None, ("=1+1",)), "Nodes!E4", "never been calculated"),
        (cell("Nodes", "Capacity", None, None, "lots"), "Nodes!E4", "not a plain number"),
        (cell("Nodes", "Capacity", None, None, True), "Nodes!E4", "not a plain number"),
        (cell("Nodes", "Capacity", None, None, "80%"), "Nodes!E4", "not a plain number"),
        (cell("Nodes", "Capacity", None, None, 1e30), "Nodes!E4", "too large"),
        (cell("Volumes", "Returns", "1,234"), "Volumes!B2", "1234 or 1.234"),
        (cell("Volumes", "Returns", "12,34,5"), "Volumes!B2", "not a plain number"),
        (cell("Volumes", "Returns", -5), "Volumes!B2", "negative"),
        (cell("Volumes", "Returns", datetime.date(2026, 3, 1)), "Volumes!B2", "date"),
        (cell("Volumes", "Factory share", 30), "Volumes!C2", "Did you mean 30%"),
        (
            cell("Volumes", "Factory share", 0.3, header="Factory share %"),
            "Volumes!C2",
            "0.3% or 30%",
        ),
        (cell("Volumes", "Node", "Lyonn"), "Volumes!A2", 'Did you mean "Lyon"'),
        (cell("Volumes", "Node", None), "Volumes!A2", "blank"),
        (cell("Volumes", "Node", "Graz"), "Volumes!B3", "also stands in A2"),
        (cell("Costs", "Fixed cost", 1000, "$600"), "Costs!B3", "counted in EUR"),
        (cell("Costs", "Fixed cost", header="Fixed cost (USD)"), "Costs!B3", "counted in EUR"),
        (cell("Costs", "Fixed cost", header="Fixed csot"), "Costs!B1", 'Did you mean "Fixed cost"'),
        (cell("Costs", "Closing cost", header="Fixed cost"), "Costs!C1", "both Fixed cost"),
        (cell("Distances", "Distance", header="Distance (leagues)"), "Distances!C1", "km, mi or m"),
        (cell("Costs", "Unit cost", header="Unit cost (per 100)"), "Costs!D1", "cannot convert"),
        (cell("Costs", "Unit cost", header="Unit cost (per km)"), "Costs!D1", "cannot convert"),
        (cell("Distances", "Distance", None), "Distances!C2", "neither a Distance"),
        (cell("Nodes", "Type", "Custommer"), "Nodes!B2", 'Did you mean "Customer"'),
        (cell("Nodes", "Status", None, None, "Exists"), "Nodes!D4", 'Did you mean "Existing"'),
        (cell("Nodes", "Currency", None, None, None, "EURO"), "Nodes!C5", 'Did you mean "EUR"'),
        (cell("Nodes", "Type", header="Sort"), "Nodes!F1", "Type is missing"),
        (cell("Exchange rates", "Rate", 0), "Exchange rates!B2", "above 0"),
        (
            tiny("[Exchange rates]\nCurrency,Rate\nEUR,2\nusd,3"),
            "Exchange rates!B3",
            "base currency",
        ),
        (
            tiny("[Transport]\nLeg,Cost per distance\nFactory,1"),
            "Transport!A1",
            "leg Customer has no Cost per distance",
        ),
        (
            tiny(
                "[Costs]\nNode,Product,Unit cost\nNorth,Pumps,1\n[Volumes]\n"
                "Node,Product,Returns\nLyon,Pump,1"
            ),
            "Costs!B2",
            'Did you mean "Pump"',
        ),
        (
            tiny(
                "[Costs]\nNode,Product,Fixed cost\nNorth,,1\nNorth,Pump,2\n[Volumes]\n"
                "Node,Product,Returns\nLyon,Pump,1"
            ),
            "Costs!C3",
            "once for the site",
        ),
        (tiny("[Capacites]\nNode,Capacity\nNorth,1"), "Capacites!A1", 'Did you mean "Capacities"'),
        (tiny("[Limits]\nMin open,Max open\n2,1"), "Limits!A2", "above Max open"),
        (tiny("[Limits]\nMax open\n1.5"), "Limits!A2", "whole number"),
        (tiny("[Volumes]\nNode,Returns"), "Volumes!A1", "no rows"),
        (
            tiny(
                "[Volumes]\nNode,Returns (per month)\nLyon,1\n[Costs]\n"
                "Node,Fixed cost (per year)\nNorth,1"
            ),
            "Costs!B2",
            "per month",
        ),
        (
            tiny("[Distances]\nFrom,To,Unit cost\nLyon,North,1", Max_distance=5),
            "Distances!A2",
            "no distance",
        ),
        (tiny() | {"Distances": triangle(int.__gt__, 0)}, "Distances!", "free"),
        (
            tiny() | {"Distances": [[None, "North", "Suoth"], ["Lyon", 1, 2]]},
            "Distances!C1",
            'Did you mean "South"',
        ),
        (tiny(PLACES + "Graz,Customer,,115.4,47.1"), "Nodes!D5", "swapped"),
        (tiny(PLACES + "Graz,Customer,Austria,15.4,47.1"), "Nodes!D5", "swapped"),
        (tiny(PLACES + "Graz,Customer,,47.1,215"), "Nodes!E5", "above 180"),
        (tiny(PLACES + "Graz,Customer,,47.1"), "Nodes!E5", "no Longitude"),
        (tiny(Sourcng="Single"), "Settings!A4", 'Did you mean "Sourcing"'),
        (tiny(Method="optimal"), "Settings!B4", 'Did you mean "optimize"'),
        (tiny(Model="repair"), "Settings!B3", "not a model"),
        (tiny(Format=3), "Settings!B4", "Upgrade"),
        (tiny(Solver="Abacus"), "Settings!B4", "not installed"),
        (tiny(Method="evaluate"), "Nodes!D4", "No site is open today"),
        (case("ashayeri", Reject_share=0.5), "Settings!B", "145%"),
        (
            case("ashayeri")
            | {
                "Comparisons": [
                    ["Group", "A", "B", "Judgement"],
                    ["Objectives", "Cost", "Tardiness", datetime.date(2026, 1, 3)],
                ]
            },
            "Comparisons!D2",
            "typed 1/3",
        ),
        (column(case("ashayeri"), "Distances", "Time", None), "Distances!D2", "has no Time"),
        (
            column(case("ko"), "Products", "Plants", "Plant 1, Plnat 2"),
            "Products!C2",
            'Did you mean "Plant 2"',
        ),
        (column(case("ko"), "Volumes", "Node", "W1"), "Volumes!C2", "is for Customer"),
    ],
)
def test_refused_with_the_cell(rows, place, words, tmp_path):
    found = solve(write(rows, tmp_path / "a.xlsx"))
    assert found["status"] == "invalid"
    assert_says(found, place, words)


def test_all_problems_are_listed_together_and_nothing_is_written(tmp_path):
    rows = column(
        column(tiny(Sourcing="Both"), "Volumes", "Returns", -1, "many"), "Costs", "Node", "Nort"
    )
    done = command("solve", write(rows, tmp_path / "a.xlsx"), "--json")
    assert (done.code, done.json["model"], len(list(tmp_path.iterdir()))) == (
        2,
        "repair-centers",
        1,
    )
    assert sorted(line.split(":")[0] for line in said(done.json)) == [
        "Costs!A2",
        "Settings!B4",
        "Volumes!B2",
        "Volumes!B3",
    ]


def test_the_zeros_that_xlsxwriter_saves_for_formulas_are_not_believed(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        for name, rows in cell("Costs", "Fixed cost", "=500*2").items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    assert_says(solve(tmp_path / "a.xlsx"), "Costs!B2", "never been calculated")


@pytest.mark.parametrize(
    ("rows", "place", "words"),
    [
        (tiny("[Costs]\nNode,Fixed cost\nNorth,1"), "Nodes!A5", "South has no costs"),
        (tiny("[Volumes]\nNode,Returns\nLyon,1"), "Nodes!A3", "Graz has no volume"),
        (cell("Distances", "Distance", 100, 300_000), "Distances!C3", "times the usual"),
        (
            tiny("[Volumes]\nNode,Returns,Demand\nLyon,1,5\nGraz,1"),
            "Volumes!C1",
            "does not use Demand",
        ),
        (
            cell("Costs", "Fixed cost", header="Fixed cost as agreed"),
            "Costs!B1",
            "Fixed cost",
        ),
        (tiny("[Costs]\nNode,Fixed cost\nNorth,1\nSouth,1\nLyon,5"), "Costs!B4", "not used here"),
        (tiny("[Volumes]\nNode,Returns\nLyon,1\nGraz,1\nlyon,1"), "Volumes!A4", "counts once"),
        (tiny(Promised_time=4), "Settings!A4", "does not use"),
        (cell("Volumes", "Factory share", 0.1), "Volumes!C2", "no Factory"),
        (cell("Nodes", "Capacity", 5), "Nodes!E2", "not used"),
        (
            cell("Nodes", "Capacity", None, None, 5, header="Fixed cost"),
            "Nodes!E1",
            "move it to Costs",
        ),
        (
            tiny("[Distances]\nFrom,To,Distance\nLyon,North,1\nGraz,North,1"),
            "Nodes!A5",
            "cannot be used",
        ),
        (cell("Nodes", "Status", "Closed"), "Nodes!D2", "still"),
    ],
)
def test_likely_slips_get_a_warning(rows, place, words):
    found = solve(rows)
    assert found["status"] == "optimal"
    assert_says(found, place, words, severity="warning")


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"Node,Type\n",
        b"PK\x03\x04broken",
        b"\xd0\xcf\x11\xe0" + bytes(600),
        "truncated",
        "not a workbook",
    ],
)
def test_a_damaged_file_gets_one_sentence(data, tmp_path):
    path = write(tiny(), tmp_path / "a.xlsx")
    if data == "not a workbook":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("letter.txt", "Dear planner")
    else:
        path.write_bytes(path.read_bytes()[:2000] if data == "truncated" else data)
    assert said(solve(path)) == [
        "a.xlsx is damaged or is not a workbook: open it in Excel and save it as .xlsx."
    ]


@needs_shared
def test_a_password_gets_one_sentence():
    (message,) = said(solve(SHARED / "foreign-workbooks" / "calamine-pass_protected.xlsx"))
    assert "password" in message


def test_more_than_a_gibibyte_is_refused_unread(tmp_path):
    path = write(tiny(), tmp_path / "a.xlsx")
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("xl/media/huge.bin", b"")
        archive.getinfo("xl/media/huge.bin").file_size = 2**30
    assert "1 GiB" in said(solve(path))[0]


def test_more_than_five_million_lanes_are_refused():
    with pytest.raises(xlrl.InputError, match="5,250,000 possible lanes"):
        xlrl.solve(instances.repair_centers(1500, 3500))


def gibberish(draw, pieces):
    return "".join(draw.choices(pieces, k=draw.randint(0, 7)))


def test_fuzzing_numbers_gives_a_finite_value_or_none():
    draw = random.Random(0)
    pieces = [*"0123456789.,-+() %$€e'", "000", "999", "USD", "²", "٣", "\xa0", "E308"]
    readings = [read_text(gibberish(draw, pieces)) for _ in range(20_000)]
    values = [value for reading in readings if reading for value in reading.values.values()]
    assert len(values) > 2000
    assert all(abs(value) < float("inf") for value in values)


def test_fuzzing_filters_gives_rows_or_a_reason():
    draw, inputs = random.Random(0), Request.read(example("forward-reverse")).inputs
    pieces = [
        "Node",
        "Type",
        "Region",
        "Capacity",
        "Status",
        "=",
        "=",
        "<>",
        ">",
        "<=",
        ";",
        ",",
        " ",
        "East",
        "5",
        "1,5",
        "%",
        "(",
    ]
    outcomes = set()
    for _ in range(3000):
        try:
            outcomes.add(
                matching_rows(
                    inputs,
                    draw.choice(["Nodes", "Volumes", "Distances"]),
                    gibberish(draw, pieces),
                    [],
                ).dtype.name
            )
        except Unreadable as reason:
            outcomes.add(str(reason)[-1])
    assert outcomes == {"bool", ".", "?"}


@pytest.mark.parametrize("model", [slow_if(model != "custom", model) for model in MODELS])
def test_fuzzing_tables_gives_only_problems_with_a_place(model):
    draw, refusals = random.Random(model), []
    junk = [
        None,
        "",
        " ",
        "Total",
        "x",
        "1,5",
        -1,
        0,
        0.5,
        1e300,
        True,
        "Closed",
        "All",
        datetime.time(5),
        ErrorValue("#REF!"),
        Uncalculated(),
    ]
    for _ in range(60):
        grids = example(model)
        for grid in draw.sample(grids, draw.randint(1, 2)):
            row, other = draw.choice(grid.rows), draw.choice(draw.choice(grids).rows or [[None]])
            damage = draw.randrange(6)
            if damage == 0:
                del grid.rows[draw.randrange(len(grid.rows)) :]
            elif damage == 1:
                grid.rows.insert(draw.randrange(len(grid.rows)), list(other))
            else:
                row[draw.randrange(len(row))] = draw.choice(junk + other)
        try:
            check_request(Request.read(grids), grids)
        except xlrl.InputError as fault:
            refusals.append(fault.problems)
    assert len(refusals) > 15
    assert all(p.sheet and p.message[-1] in ".?E" for problems in refusals for p in problems)
