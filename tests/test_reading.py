"""Workbooks as planners keep them give the same answer as clean ones."""

import random
import re
import zipfile

import pytest
from openpyxl.worksheet.table import Table
from pytest import approx

import xlrl
from tests.helpers import (
    TINY_COST,
    assert_says,
    case,
    command,
    convert,
    frames,
    needs_libreoffice,
    said,
    solve,
    tiny,
    write,
)
from tests.xlsb import write_xlsb
from xlrl.files.package import Package


def column(rows, sheet, title, *values, header=None):
    """The rows with one column's cells, and perhaps its header, replaced."""
    position = rows[sheet][0].index(title)
    rows[sheet][0][position] = header or title
    for row, value in zip(rows[sheet][1:], values, strict=False):
        row[position] = value
    return rows


def moved(rows, draw):
    margin = [None] * draw.randrange(4)
    return [
        ["Plan for 2027"],
        [],
        ["Node list, checked", None, 7],
        [],
        *(margin + row for row in rows),
    ]


def shuffled(rows, draw):
    order = draw.sample(range(len(rows[0])), len(rows[0]))
    return [[row[position] for position in order] for row in rows]


def shouted(rows, draw):
    return [[cell.upper() if isinstance(cell, str) else cell for cell in row] for row in rows]


def padded(rows, draw):
    return [
        [f" {cell.replace(' ', chr(160))}  " if isinstance(cell, str) else cell for cell in row]
        for row in rows
    ]


def british(rows, draw):
    words = {
        "Repair center": "Repair centre",
        "Collection center": "Collection Centres",
        "From": "Origin",
        "To": "Destination",
        "Latitude": "Lat",
        "Longitude": "Lng",
        "Distance": "Distance (km)",
        "Fixed cost": "Fixed costs",
    }
    return [[words.get(cell, cell) for cell in row] for row in rows]


def as_text(rows, draw):
    swap = draw.choice([{}, {44: ".", 46: ","}, {44: " "}])
    return [
        [f"{cell:,.6f}".translate(swap) if isinstance(cell, float) else cell for cell in row]
        for row in rows
    ]


def gappy(rows, draw):
    spread = [[row[0], None, *row[1:]] for row in rows]
    return [*spread[:2], [None] * len(spread[0]), *spread[2:]]


def annotated(rows, draw):
    return [
        [*row, None, note]
        for row, note in zip(rows, ["Remarks", "ask Anna", 12, *[None] * len(rows)], strict=False)
    ]


# In an order in which each can follow the ones before.
HARMLESS = [british, as_text, shuffled, shouted, padded, gappy, annotated, moved]


@pytest.mark.parametrize("change", HARMLESS)
def test_each_harmless_change_leaves_the_answer_alone(change, tmp_path):
    rows = {name: change(lines, random.Random(1)) for name, lines in tiny().items()}
    found = solve(write(rows, tmp_path / "a.xlsx"))
    assert (found.get("total_cost"), found["problems"]) == (approx(TINY_COST), [])


@pytest.mark.parametrize("seed", range(20))
def test_any_mix_of_harmless_changes_leaves_the_answer_alone(seed, tmp_path):
    draw = random.Random(seed)
    name, cost = draw.choice(
        [("repair-centers", 475_029.24), ("ko", 380_493.51), ("service-parts-small", 60_892_786.28)]
    )
    rows = {}
    for title, lines in case(name).items():
        for change in (change for change in HARMLESS if draw.random() < 0.5):
            lines = change(lines, draw)
        rows[draw.choice([title, title.upper(), f" {title} "])] = lines
    found = solve(write(rows, tmp_path / "a.xlsx"))
    assert (found.get("total_cost"), found["problems"]) == (approx(cost), [])


@pytest.mark.parametrize(
    ("north", "south", "value"),
    [
        ("1,234.50", 9000, 1234.5),
        ("1.234,50", 9000, 1234.5),
        ("1 234", 9000, 1234),
        ("1\u202f234,5", 9000, 1234.5),
        ("1'234", 9000, 1234),
        ("$1,200", 9000, 1200),
        ("USD 1200", "9000 €", 1200),
        ("1.2E3", 9000, 1200),
        ("1,234", "9,000.5", 1234),
        ("1,234", "9000,5", 1.234),
        ("1.234", "9.000.000", 1234),
        ("0.125", 9000, 0.125),
    ],
)
def test_numbers_stored_as_text(north, south, value):
    assert solve(column(tiny(), "Costs", "Fixed cost", north, south))["costs"][
        "Fixed costs"
    ] == approx(value)


def test_brackets_are_a_negative_amount():
    rows = column(
        column(tiny(), "Nodes", "Status", None, None, None, "Existing"),
        "Costs",
        "Closing cost",
        None,
        "(500)",
    )
    assert solve(rows)["total_cost"] == approx(TINY_COST - 2 * 500)


@pytest.mark.parametrize(
    ("sheet", "title", "header", "typed", "read"),
    [
        ("Volumes", "Factory share", None, ["30%", "0,5 %"], [0.3, 0.005]),
        ("Volumes", "Factory share", "Factory share (%)", [30, 0.5], [0.3, 0.005]),
        ("Volumes", "Factory share", None, ["1.000", None], [1]),
        ("Volumes", "Returns", "Returns (thousands)", [2], [2000]),
        ("Nodes", "Capacity", "Capacity (sq m)", [2], [2]),
        ("Costs", "Fixed cost", "Fixed cost ($m)", [2, None], [2e6]),
        ("Costs", "Unit cost", "Unit cost (cents)", [200], [2]),
        ("Volumes", "Returns", "Returns [units/year]", [2], [2]),
        ("Distances", "Distance", "Distance (mi)", [100], [160.9344]),
        ("Distances", "Distance", "Distance in m", [1500], [1.5]),
        ("Distances", "Distance", "distance_km", ["10 miles", 3], [16.09344, 3]),
        ("Transport", "Cost per distance", "Cost per mile", [1.609344], [1]),
        ("Transport", "Cost per distance", "Cost per distance ($/mi)", [1.609344], [1]),
        ("Transport", "Cost per distance", "Cost/km", [2], [2]),
    ],
)
def test_units_are_converted(sheet, title, header, typed, read):
    tables = xlrl.read(frames(column(tiny(), sheet, title, *typed, header=header)))
    assert tables[sheet][title].tolist()[: len(read)] == approx(read)


@pytest.mark.parametrize(
    ("north", "south"),
    [
        ("NA", "None"),
        ("007", "7"),
        ("A-B", "A B"),
        ("Zürich", "Zurich"),
        ("東京", "Київ"),
        ("x" * 200, "x" * 199),
        ("Total", "TRUE"),
        ("nan", "#N/A"),
    ],
)
def test_names_stay_what_they_are(north, south, tmp_path):
    names = {"North": north, "South": south}
    rows = {
        title: [[names.get(cell, cell) for cell in row] for row in lines]
        for title, lines in tiny().items()
    }
    found = solve(write(rows, tmp_path / "a.xlsx"))
    assert (found["open"], found["total_cost"]) == ([north], approx(TINY_COST))


def test_a_number_names_the_same_node_as_its_text(tmp_path):
    rows = {
        t: [[(101 if t == "Nodes" else "101") if c == "North" else c for c in row] for row in lines]
        for t, lines in tiny().items()
    }
    assert solve(write(rows, tmp_path / "a.xlsx"))["open"] == ["101"]


@pytest.mark.parametrize("label", ["Total", "Grand total", "TOTAL:", "West Total", "Total returns"])
def test_a_total_row_is_not_data(label, tmp_path):
    rows = tiny()
    rows["Volumes"] += [[label, ("=SUM(B2:B3)",)], [], ["Source: last year's repair log"]]
    rows["Nodes"].append([label, None, None, None, 500])
    assert solve(write(rows, tmp_path / "a.xlsx"))["total_cost"] == approx(TINY_COST)


def test_merged_cells_tables_and_hidden_rows(tmp_path):
    def finish(book):
        book["Distances"].merge_cells("A2:A3")
        book["Nodes"].merge_cells("B4:B5")
        book["Costs"].add_table(Table(displayName="Costs", ref="A1:D3"))
        book["Volumes"].row_dimensions[3].hidden = True

    found = solve(write(tiny("[Limits]\nMin open\n2"), tmp_path / "a.xlsx", finish))
    assert found["total_cost"] == approx(3200)
    assert_says(found, "Volumes!A3", "Hidden", severity="warning")


FULL = [
    [None, "Lyon", "Graz", "North", "South"],
    ["Lyon", 0, 9, 100, 300],
    ["Graz", 9, 0, 400, 100],
    ["North", 100, 400, 0, 7],
    ["South", 300, 100, 7, 0],
]


def triangle(keep, filler=None):
    return [
        [c if 0 in (r, k) or keep(r, k) else filler for k, c in enumerate(row)]
        for r, row in enumerate(FULL)
    ]


@pytest.mark.parametrize(
    ("sheets", "cost"),
    [
        ({"Distances": FULL}, TINY_COST),
        ({"Distances": triangle(int.__gt__)}, TINY_COST),
        ({"Distances": triangle(int.__lt__, "-")}, TINY_COST),
        (
            {
                "Distances": [
                    ["Road distances"],
                    [],
                    [None, "From \\ To", "North", "South", "Total"],
                    [None, "Lyon", 100, 300, 400],
                    [None, "Graz", 400, 100, 500],
                ]
            },
            TINY_COST,
        ),
        ({"Distances": [["miles", "North"], ["Lyon", 100], ["Graz", 400]]}, 1750 + 600 * 1.609344),
        ({"Distances": [[None, "Lyon", "Graz"], ["North", 100, 400]]}, TINY_COST),
        ({"Distances": FULL, "Lane costs": [[None, "Graz"], ["North", 1]]}, 1750 + 300),
        (
            {"Lane costs": [[None, "Graz", "North"], ["North", 1, None], ["Graz", None, 2]]},
            1750 + 200 + 150,
        ),
    ],
)
def test_matrices(sheets, cost, tmp_path):
    assert solve(write(tiny() | sheets, tmp_path / "a.xlsx"))["total_cost"] == approx(cost)


def test_a_matrix_of_times_gives_the_papers_tardiness():
    rows = case("ashayeri")
    lanes = rows["Distances"][1:]
    starts, ends = (list(dict.fromkeys(lane[k] for lane in lanes)) for k in (0, 1))
    for title, k in (("Distances", 2), ("Times", 3)):
        values = {(lane[0], lane[1]): lane[k] for lane in lanes}
        rows[title] = [[None, *ends], *([a, *(values.get((a, b)) for b in ends)] for a in starts)]
    assert solve(rows)["objectives"]["Tardiness"] == approx(3_450_537.33)


def edited(path, part, pattern, replacement):
    package = Package(path.read_bytes())
    xml, count = re.subn(pattern, replacement, package.get(part))
    assert count
    package.put(part, xml)
    path.write_bytes(package.to_bytes())
    return path


@pytest.mark.parametrize("declared", [b"A1", b"A1:XFD1048576"])
def test_a_wrong_used_range_is_ignored(declared, tmp_path):
    path = edited(
        write(tiny(), tmp_path / "a.xlsx"),
        "xl/worksheets/sheet3.xml",
        rb'(<dimension ref=")[\w:]+',
        rb"\1" + declared,
    )
    assert solve(path)["total_cost"] == approx(TINY_COST)


def test_a_stray_cell_in_the_far_corner_is_only_a_note(tmp_path):
    def finish(book):
        book["Volumes"]["XFD300000"] = "x"

    assert solve(write(tiny(), tmp_path / "a.xlsx", finish))["total_cost"] == approx(TINY_COST)


def test_formulas_are_read_by_their_cached_values(tmp_path):
    path = write(
        column(
            column(tiny(), "Volumes", "Returns", ("=50*2",)), "Volumes", "Factory share", ('=""',)
        ),
        tmp_path / "a.xlsx",
    )
    edited(path, "xl/worksheets/sheet3.xml", rb"(50\*2</f>)<v ?/?>(</v>)?", rb"\1<v>100</v>")
    edited(path, "xl/worksheets/sheet3.xml", rb'<c r="C2"', rb'<c r="C2" t="str"')
    assert solve(path)["total_cost"] == approx(TINY_COST)
    assert command("solve", path, "--in-place").code == 0
    assert solve(path)["total_cost"] == approx(TINY_COST)


def strict(path):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in parts.items():
            for old, new in (
                (b"spreadsheetml/2006/main", b"spreadsheetml/main"),
                (b"officeDocument/2006/relationships", b"officeDocument/relationships"),
            ):
                data = data.replace(
                    b"http://schemas.openxmlformats.org/" + old,
                    b"http://purl.oclc.org/ooxml/" + new,
                )
            archive.writestr(name, data)
    return path


@pytest.mark.parametrize(
    "kind",
    [
        "strict",
        "xlsb",
        pytest.param("xls", marks=needs_libreoffice),
        pytest.param("ods", marks=[needs_libreoffice, pytest.mark.slow]),
    ],
)
def test_other_formats_are_solved_into_an_xlsx_and_their_errors_are_seen(kind, tmp_path):
    def saved(rows, name):
        if kind == "xlsb":
            return write_xlsb(rows, tmp_path / f"{name}.xlsb")
        path = write(rows, tmp_path / f"{name}.xlsx")
        return strict(path) if kind == "strict" else convert(path, kind, tmp_path)

    path = saved(tiny(), "good")
    done = command("solve", path, "--json")
    assert done.json["total_cost"] == approx(TINY_COST)
    assert "new .xlsx" in said(done.json, "warning")[0]
    assert solve(path.with_name("good.solved.xlsx"))["total_cost"] == approx(TINY_COST)
    assert command("solve", path, "--in-place").code == 2
    broken = column(
        tiny(), "Nodes", "Capacity", None, None, ("=NA()" if kind in ("xls", "ods") else "#N/A",)
    )
    assert_says(solve(saved(broken, "bad")), "Nodes!E4", "#N/A")
