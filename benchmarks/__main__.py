"""The whole benchmark, as Markdown: python -m benchmarks [PART ...]

Each instance runs through the whole `xlrl solve` process, and then through benchmarks/plain.py
on HiGHS and on CBC at the same gap. The public instances and the cases are read from ../shared.
"""

import compileall
import csv
import json
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

import pandas as pd
import pulp

import xlrl
from benchmarks import instances
from benchmarks.instances import SHARED
from benchmarks.measure import Measured, measure

XLRL = [sys.executable, "-m", "xlrl"]
TEMPLATE = Path(__file__).parent.parent / "workbooks" / "repair-centers.xlsx"
FOLDER = Path(tempfile.mkdtemp(prefix="xlrl-benchmark-"))
SOLVERS = ["HiGHS", *(["CBC"] if {"PULP_CBC_CMD", "COIN_CMD"} & {*pulp.listSolvers(True)} else [])]
COLUMNS = (
    "Instance",
    "Cost",
    "Known optimum",
    "Status",
    "xlrl",
    "Searching",
    "Memory",
    *SOLVERS,
    "Ratio",
)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*titles: str) -> None:
    row(*titles)
    row("---", *["---:"] * (len(titles) - 1))


def written(frames: instances.Frames) -> Path:
    path = FOLDER / "instance.xlsx"
    with pd.ExcelWriter(path, engine="xlsxwriter") as book:
        for name, frame in frames.items():
            frame.to_excel(book, sheet_name=name, index=False)
    return path


def solve(path: Path, *options: str) -> tuple[Measured, dict]:
    run = measure([*XLRL, "solve", str(path), "-o", str(FOLDER / "out.xlsx"), "--json", *options])
    found = json.loads(run.output)
    if "total_cost" not in found:
        raise SystemExit(f"{path.name} gave no plan: {found}")
    return run, found


def compare(name: str, path: Path, known: float | None, limit: float) -> tuple[float, bool]:
    """Print one row. Returns the ratio to the faster baseline, and whether that was cut off."""
    ours, found = solve(path)
    cost = found["total_cost"]
    plain = [
        measure([sys.executable, "-m", "benchmarks.plain", str(path), s], limit) for s in SOLVERS
    ]
    for reference in [known, *(float(run.output) for run in plain if not run.cut_off)]:
        if reference is not None and abs(reference - cost) > 1e-5 * abs(reference):
            raise SystemExit(f"{name}: xlrl gives {cost}, but {reference} is also claimed")
    fastest = min(plain, key=lambda run: run.seconds)
    searching = (
        ours.stages["Writing the results"] - ours.stages["Searching for the cheapest network"]
    )
    ratio = fastest.seconds / ours.seconds
    row(
        name,
        f"{cost:,.2f}",
        f"{known:,.2f}" if known else "none",
        found["status"],
        f"{ours.seconds:.1f} s",
        f"{searching / ours.seconds:.0%}",
        f"{ours.megabytes:,.0f} MB",
        *(f"over {limit:g} s" if run.cut_off else f"{run.seconds:.1f} s" for run in plain),
        f"{'at least ' * fastest.cut_off}{ratio:.1f}×",
    )
    return ratio, fastest.cut_off


def public(wanted, limit: float) -> None:
    header(*COLUMNS)
    found = []
    for key, optimum in instances.published_optima().items():
        if wanted(*key):
            name = key[1] + " single" * (key[0] == "orlib" and key[2].endswith("source"))
            name += " uncapacitated" * (key[0] == "orlib" and key[2] == "uncapacitated")
            found.append(compare(name, written(instances.public_instance(*key)), optimum, limit))
    ratios, cut_off = zip(*found, strict=True)
    mean = statistics.geometric_mean(ratios)
    print(f"\nGeometric mean of the ratios: {'at least ' * any(cut_off)}{mean:.1f}×.")


def expected(method: str, key: str) -> dict[str, float]:
    with (SHARED / "cases" / "expected.csv").open() as file:
        return {
            r["workbook"]: float(r["value"])
            for r in csv.DictReader(file)
            if (r["method"], r["key"]) == (method, key)
        }


def capacitated() -> None:
    public(lambda _, name, variant: "_" in name, 60)


def uncapacitated() -> None:
    public(lambda _, name, variant: name in ("capa", "capc"), 45)


def service_parts() -> None:
    name = "service-parts-full.xlsx"
    header(*COLUMNS)
    compare(Path(name).stem, SHARED / "cases" / name, expected("optimize", "total_cost")[name], 150)
    run, found = solve(SHARED / "cases" / name, "--method", "robust")
    print(
        f"\n`robust` over its {len(found['scenarios'])} scenarios: a largest regret of "
        f"{found['max_regret']:,.2f} (expected: {expected('robust', 'max_regret')[name]:,.2f}), "
        f"{found['status']}, in {run.seconds:.1f} s and {run.megabytes:,.0f} MB."
    )


def generated() -> None:
    header(*COLUMNS)
    compare(
        "forward-reverse, 3 × 50 × 1,000", written(instances.forward_reverse(3, 50, 1000)), None, 60
    )
    print()
    header("repair-centers, 200 × 10,000", "Status", "Gap", "xlrl", "Memory")
    for capacitated in (False, True):
        path = written(instances.repair_centers(200, 10_000, capacitated=capacitated))
        run, found = solve(path, "--time-limit", "50")
        name = "With capacities" if capacitated else "Without capacities"
        row(
            name,
            found["status"],
            f"{found['gap']:.3%}",
            f"{run.seconds:.1f} s",
            f"{run.megabytes:,.0f} MB",
        )


def hard() -> None:
    public(lambda collection, *_: collection != "orlib", 45)


def small() -> None:
    public(lambda collection, name, _: collection == "orlib" and name[3].isdigit(), 45)


def cases() -> None:
    header(*COLUMNS)
    for name, optimum in expected("optimize", "total_cost").items():
        if name != "service-parts-full.xlsx":
            compare(Path(name).stem, SHARED / "cases" / name, optimum, 45)


def start_up() -> None:
    imports = [sys.executable, "-c", "import pandas, openpyxl, pulp"]
    pairs = [(measure(imports).seconds, solve(TEMPLATE)[0].seconds) for _ in range(9)]
    floor, ours = map(statistics.median, zip(*pairs, strict=True))
    print(
        f"The `repair-centers` template takes {ours:.2f} s, which is {ours / floor:.2f} times "
        f"the {floor:.2f} s of importing pandas, openpyxl and PuLP (medians of 9)."
    )


def batch() -> None:
    header("Workbooks", "Jobs", "Time", "Memory", "Against one job")
    alone = None
    for count, jobs in ((100, 1), (100, 2), (400, 2)):
        source = FOLDER / f"batch-{count}"
        source.mkdir(exist_ok=True)
        for number in range(count):
            shutil.copy(TEMPLATE, source / f"plan {number}.xlsx")
        run = measure(
            [
                *XLRL,
                "batch",
                str(source),
                "-o",
                str(FOLDER / "solved"),
                "--force",
                "--jobs",
                str(jobs),
            ]
        )
        if not run.output.startswith(f"{count} optimal"):
            raise SystemExit(f"The batch gave: {run.output}")
        alone = alone or run.seconds / count
        row(
            count,
            jobs,
            f"{run.seconds:.1f} s",
            f"{run.megabytes:,.0f} MB",
            f"{alone * count / run.seconds:.2f}×",
        )


def rows() -> None:
    header("Rows of Nodes, and of Volumes", "Reading", "Rows of flows", "Writing", "Memory")
    for count in (20_000, 200_000):
        run, _ = solve(written(instances.repair_centers(2, count, capacitated=False)))
        reading, writing = min(run.stages.values()), run.seconds - run.stages["Writing the results"]
        row(
            f"{count:,}",
            f"{reading:.1f} s",
            f"{2 * count:,}",
            f"{writing:.1f} s",
            f"{run.megabytes:,.0f} MB",
        )


PARTS = (
    capacitated,
    uncapacitated,
    service_parts,
    generated,
    hard,
    small,
    cases,
    start_up,
    batch,
    rows,
)

if __name__ == "__main__":
    parts = {part.__name__: part for part in PARTS}
    # As pip does on installing. A checkout may otherwise be compiled anew for every run.
    compileall.compile_dir(Path(xlrl.__file__).parent, quiet=1)
    try:
        if unknown := set(sys.argv[1:]) - set(parts):
            raise SystemExit(f"Unknown: {', '.join(unknown)}. The parts are: {', '.join(parts)}.")
        for name in sys.argv[1:] or parts:
            print(f"\n### {name}\n")
            parts[name]()
    finally:
        shutil.rmtree(FOLDER)
