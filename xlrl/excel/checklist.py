"""The steps of `xlrl doctor --excel`. Each says what it saw, or raises Unmet."""

import math
import random
from collections.abc import Callable
from pathlib import Path
from typing import Any

from xlrl.basics.cells import Grid, address
from xlrl.basics.watch import Watch
from xlrl.excel.addin import addin_path, template_paths
from xlrl.excel.connection import ADDIN, patiently
from xlrl.excel.driver import Driver, expect
from xlrl.files.results import host_for_values
from xlrl.files.source import Source
from xlrl.report.as_json import as_json
from xlrl.report.problems import PROBLEMS
from xlrl.report.summary import SUMMARY
from xlrl.tasks.documents import Document
from xlrl.tasks.new_workbook import new_workbook
from xlrl.tasks.request import Request
from xlrl.tasks.solve import solve_request

_MODEL, _COSTS, _VOLUMES = "repair-centers", "Result Costs", "Volumes"


def _load(driver: Driver) -> str:
    # An Excel that a program starts passes over its start-up folder.
    patiently(lambda: driver.app.books.open(addin_path()))
    driver.run("xlrlListen")
    return f"{ADDIN} opens, and its macros run"


def _start_up_folder(driver: Driver) -> str:
    folder, ours = str(patiently(lambda: driver.app.startup_path)), addin_path().parent
    same = Path(folder.replace(".localized", "")) == Path(str(ours).replace(".localized", ""))
    expect(same, f"Excel loads add-ins from {folder}: copy {addin_path()} there")
    return folder


def _new(driver: Driver) -> str:
    driver.run("xlrlNew", _MODEL)
    expect(not driver.heard(""), "the template did not open")
    expect(driver.active().startswith(_MODEL), f"{driver.active()} is in front of the template")
    driver.live = driver.take(driver.active())
    return f"opens {driver.live.name}"


def _ribbon(driver: Driver) -> str:
    driver.pause(10, unless=lambda: driver.run("xlrlAbout").startswith("ribbon"))
    about = driver.run("xlrlAbout")
    expect(about.startswith("ribbon"), about)
    return about


def _solve(driver: Driver) -> str:
    driver.click("solve")
    return f"{_same_total(driver)}, {_own_charts(driver)}"


def _check(driver: Driver) -> str:
    cell = address(*_first_volume())
    driver.type(_VOLUMES, cell, "abc")
    driver.click("check")
    expect("Error" in driver.cells(PROBLEMS), f"{PROBLEMS} lists no error for abc in {cell}")
    links = driver.describe(PROBLEMS, "L")
    expect(f"{_VOLUMES}!{cell}" in [link.replace("'", "") for link in links], f"links: {links}")
    return f"finds abc in {_VOLUMES}!{cell}, and links to it"


def _solve_again(driver: Driver) -> str:
    before = [title for title in driver.titles() if title != PROBLEMS]
    driver.type(_VOLUMES, address(*_first_volume()), "20000")
    driver.click("solve")
    total, after = _same_total(driver, 20_000), driver.titles()
    expect(after == before, f"the sheets were {before}, and are {after}")
    return f"{total}, with an unsaved edit, on the same sheets"


def _formulas(driver: Driver) -> str:
    before = driver.titles()
    driver.type("Start", "H1", f"=MAX('{_COSTS}'!A1:Z99)")
    driver.type("Start", "H2", f"='{SUMMARY}'!A1")
    driver.type(_VOLUMES, address(*_first_volume()), "40000")
    driver.click("solve")
    _same_total(driver, 40_000)
    largest = max(cell for cell in driver.cells(_COSTS) if isinstance(cell, float))
    wanted = [largest, driver.grid(SUMMARY).rows[0][0]]
    shown = [row[7] for row in driver.grid("Start").rows[:2]]
    expect(shown == wanted, f"formulas show {shown} in place of {wanted}")
    expect(driver.titles() == before, f"the sheets were {before}, and are {driver.titles()}")
    return f"follow the new results, {_own_charts(driver)}"


def _save(driver: Driver) -> str:
    path, results = driver.folder / "Scratch results.xlsx", patiently(driver.live.outline).results
    driver.run("xlrlShow", driver.live.name)
    driver.run("xlrlSaveResults", str(path))
    expect(not driver.heard(""), "nothing was saved")
    driver.run("xlrlClose", driver.take(path.name).name)
    saved = Source.open(path).titles
    expect(saved == results, f"{saved} were saved in place of {results}")
    return f"writes {len(saved)} sheets"


def _add(driver: Driver) -> str:
    driver.click("add:Sizes")
    driver.wait("a message", lambda: driver.heard(""))
    expect("Node" in driver.cells("Sizes") and driver.heard("Added"), "Sizes has no headers")
    return "adds Sizes"


def _second_click(driver: Driver) -> str:
    driver.open("Long solve.xlsx", host_for_values(hard_network()).package.to_bytes())
    driver.press("solve")
    driver.wait("the solve to start", lambda: "starting" not in driver.status())
    driver.pause(20, unless=lambda: "best so far" in driver.status())
    expect(driver.status(), "the long solve ended at once")
    driver.press("solve")
    driver.wait("a message", lambda: driver.heard(""))
    expect(driver.heard("still working"), "the message is another")
    return "is told that xlrl is still working, while the status bar shows progress"


def _cancel(driver: Driver) -> str:
    expect(driver.is_working(), "no solve is left to cancel")
    driver.click("cancel")
    if SUMMARY not in driver.titles():
        expect("no plan" in str(driver.cells(PROBLEMS)), f"{PROBLEMS}: {driver.cells(PROBLEMS)}")
        return "stops the solve, which had no plan yet"
    expect("not proven" in str(driver.cells(SUMMARY)), "the plan is not marked as not proven")
    return "stops the solve, and keeps the best plan so far, marked as not proven"


def _own_buttons(driver: Driver) -> str:
    driver.open("ScratchButtons.xlsm", new_workbook(_MODEL, buttons=True))
    patiently(driver.app.macro("ScratchButtons.xlsm!xlrlSolve"))
    driver.finish()
    return _same_total(driver)


def _template() -> list[Grid]:
    return Document.of_file(template_paths()[_MODEL]).grids


def _first_volume() -> tuple[int, int]:
    (grid,) = (grid for grid in _template() if grid.name == _VOLUMES)
    return 2, 1 + [isinstance(cell, int | float) for cell in grid.rows[1]].index(True)


def _same_total(driver: Driver, volume: float | None = None) -> str:
    """As the template's file gives, with that first volume."""
    grids, (row, column) = _template(), _first_volume()
    if volume:
        next(grid for grid in grids if grid.name == _VOLUMES).rows[row - 1][column - 1] = volume
    total = as_json(solve_request(Request.read(grids), Watch()))["total_cost"]
    numbers = [cell for cell in driver.cells(_COSTS) if isinstance(cell, float)]
    expect(any(math.isclose(n, total) for n in numbers), f"{total} is not among {numbers}")
    return f"costs {total:,.0f}, as from a file"


def _own_charts(driver: Driver) -> str:
    series = driver.describe(SUMMARY, "S")
    expect(series, f"{SUMMARY} has no chart")
    astray = [formula for formula in series if "#REF" in formula or f"'{SUMMARY}'!" not in formula]
    expect(not astray, f"charts plot other cells: {astray[:3]}")
    return f"with {len(series)} chart series"


def hard_network() -> list[Grid]:
    """Single sourcing with tight capacities and no gap: far from a proof for many minutes."""
    draw = random.Random(1).uniform
    volumes = {f"Customer {n}": draw(50, 500) for n in range(300)}
    sites, capacity = [f"Site {n}" for n in range(50)], sum(volumes.values()) / 24
    settings = {
        "Model": _MODEL,
        "Base currency": "EUR",
        "Sourcing": "Single",
        "Gap": 0,
        "Time limit": 900,
    }
    sheets: dict[str, list[list[Any]]] = {
        "Settings": [["Setting", "Value"], *([name, value] for name, value in settings.items())],
        "Nodes": [
            ["Node", "Type", "X", "Y", "Capacity"],
            *([name, "Customer", draw(0, 999), draw(0, 999)] for name in volumes),
            *([name, "Repair center", draw(0, 999), draw(0, 999), capacity] for name in sites),
        ],
        "Volumes": [["Node", "Returns"], *([name, volume] for name, volume in volumes.items())],
        "Costs": [["Node", "Fixed cost", "Unit cost"], *([s, draw(9e3, 11e3), 1] for s in sites)],
        "Transport": [["Leg", "Cost per distance"], ["All", 0.01]],
    }
    return [Grid(title, rows) for title, rows in sheets.items()]


# Each with whether the later ones need it.
STEPS: tuple[tuple[str, Callable[[Driver], str], bool], ...] = (
    ("Add-in", _load, True),
    ("Start-up folder", _start_up_folder, False),
    ("New", _new, True),
    ("Ribbon", _ribbon, False),
    ("Solve", _solve, True),
    ("Check", _check, False),
    ("Second Solve", _solve_again, False),
    ("Your formulas", _formulas, False),
    ("Save results", _save, False),
    ("Add sheet", _add, False),
    ("A click during a solve", _second_click, False),
    ("Cancel", _cancel, False),
    ("A workbook's own button", _own_buttons, False),
)
