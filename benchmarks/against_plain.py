"""`optimize` beside the plain formulation, on HiGHS and on CBC at the same gap."""

import csv
import statistics
import sys
from pathlib import Path

import pulp

from benchmarks import instances
from benchmarks.bench import Bench, header, row
from benchmarks.measure import measure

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


def compare(
    bench: Bench, name: str, path: Path, known: float | None, limit: float
) -> tuple[float, bool]:
    """Print one row. Returns the ratio to the faster baseline, and whether that was cut off."""
    ours, found = bench.plan(path)
    cost = found["total_cost"]
    plain = [
        measure([sys.executable, "-m", "benchmarks.plain", str(path), s], limit)
        for s in SOLVERS
        if bench.baselines
    ]
    for reference in [known, *(float(run.output) for run in plain if not run.cut_off)]:
        if reference is not None and abs(reference - cost) > 1e-5 * abs(reference):
            raise SystemExit(f"{name}: xlrl gives {cost}, but {reference} is also claimed")
    fastest = min(plain, key=lambda run: run.seconds, default=ours)
    searching = ours.seconds - ours.writing - ours.stages["Searching for the cheapest network"]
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
        f"{'at least ' * fastest.cut_off}{ratio:.1f}×" if plain else "",
    )
    return ratio, fastest.cut_off


def public(bench: Bench, wanted, limit: float) -> None:
    header(*COLUMNS)
    found = []
    for key, optimum in instances.published_optima(bench.public).items():
        if wanted(*key):
            name = key[1] + " single" * (key[0] == "orlib" and key[2].endswith("source"))
            name += " uncapacitated" * (key[0] == "orlib" and key[2] == "uncapacitated")
            found.append(
                compare(
                    bench,
                    name,
                    bench.written(instances.public_instance(*key, folder=bench.public)),
                    optimum,
                    limit,
                )
            )
    ratios, cut_off = zip(*found, strict=True)
    mean = statistics.geometric_mean(ratios)
    if bench.baselines:
        print(f"\nGeometric mean of the ratios: {'at least ' * any(cut_off)}{mean:.1f}×.")


def expected(bench: Bench, method: str, key: str) -> dict[str, float]:
    with (bench.public / "cases" / "expected.csv").open() as file:
        return {
            r["workbook"]: float(r["value"])
            for r in csv.DictReader(file)
            if (r["method"], r["key"]) == (method, key)
        }


def capacitated(bench: Bench) -> None:
    public(bench, lambda _, name, variant: "_" in name, 60)


def uncapacitated(bench: Bench) -> None:
    public(bench, lambda _, name, variant: name in ("capa", "capc"), 45)


def service_parts(bench: Bench) -> None:
    name = "service-parts-full.xlsx"
    header(*COLUMNS)
    compare(
        bench,
        Path(name).stem,
        bench.public / "cases" / name,
        expected(bench, "optimize", "total_cost")[name],
        150,
    )
    run, found = bench.plan(bench.public / "cases" / name, "--method", "robust")
    known = expected(bench, "robust", "max_regret")[name]
    print(
        f"\n`robust` over its {len(found['scenarios'])} scenarios: a largest regret of "
        f"{found['max_regret']:,.2f} (expected: {known:,.2f}), "
        f"{found['status']}, in {run.seconds:.1f} s and {run.megabytes:,.0f} MB."
    )


def generated(bench: Bench) -> None:
    header(*COLUMNS)
    compare(
        bench,
        "forward-reverse, 3 × 50 × 1,000",
        bench.written(instances.forward_reverse(3, 50, 1000)),
        None,
        60,
    )
    print()
    header("repair-centers, 200 × 10,000", "Status", "Gap", "xlrl", "Memory")
    for capacitated in (False, True):
        path = bench.written(instances.repair_centers(200, 10_000, capacitated=capacitated))
        run, found = bench.plan(path, "--time-limit", "50")
        name = "With capacities" if capacitated else "Without capacities"
        row(
            name,
            found["status"],
            f"{found['gap']:.3%}",
            f"{run.seconds:.1f} s",
            f"{run.megabytes:,.0f} MB",
        )


def hard(bench: Bench) -> None:
    public(bench, lambda collection, *_: collection != "orlib", 45)


def small(bench: Bench) -> None:
    public(bench, lambda collection, name, _: collection == "orlib" and name[3].isdigit(), 45)


def cases(bench: Bench) -> None:
    header(*COLUMNS)
    for name, optimum in expected(bench, "optimize", "total_cost").items():
        if name != "service-parts-full.xlsx":
            compare(bench, Path(name).stem, bench.public / "cases" / name, optimum, 45)
