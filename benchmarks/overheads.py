"""What a run spends outside the search."""

import shutil
import statistics
import sys

from benchmarks import format_2_instances, instances, tables
from benchmarks.bench import XLRL, Bench, header, row
from benchmarks.measure import ROOT, measure
from benchmarks.real_sizes import CASES

TEMPLATE = ROOT / "workbooks" / "repair-centers.xlsx"
USUAL_SIZES = {
    "repair-centers": lambda: tables.from_text(CASES / "repair-centers-large.txt"),
    "forward-reverse": lambda: instances.forward_reverse(3, 20, 180),
    "repair-capacity": lambda: tables.multiplied(
        tables.from_text(ROOT / "tests" / "cases" / "repair-capacity.txt"), 10
    ),
    "collection-repair": lambda: tables.from_text(CASES / "collection-repair-large.txt"),
    "service-parts": lambda: tables.from_text(CASES / "service-parts-full.txt"),
    "custom": lambda: format_2_instances.five_tiers(500),
}


def start_up(bench: Bench) -> None:
    imports = [sys.executable, "-c", "import pandas, openpyxl, pulp"]
    pairs = [(measure(imports).seconds, bench.plan(TEMPLATE)[0].seconds) for _ in range(9)]
    floor, ours = map(statistics.median, zip(*pairs, strict=True))
    print(
        f"The `repair-centers` template takes {ours:.2f} s, which is {ours / floor:.2f} times "
        f"the {floor:.2f} s of importing pandas, openpyxl and PuLP (medians of 9)."
    )


def batch(bench: Bench) -> None:
    header("Workbooks", "Jobs", "Time", "Memory", "Against one job")
    alone = None
    for count, jobs in ((100, 1), (100, 2), (400, 2)):
        source = bench.scratch / f"batch-{count}"
        source.mkdir(exist_ok=True)
        for number in range(count):
            shutil.copy(TEMPLATE, source / f"plan {number}.xlsx")
        run = measure(
            [
                *XLRL,
                "batch",
                str(source),
                "-o",
                str(bench.scratch / "solved"),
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


def rows(bench: Bench) -> None:
    header("Rows of Nodes, and of Volumes", "Reading", "Rows of flows", "Writing", "Memory")
    for count in (20_000, 200_000):
        run, _ = bench.plan(bench.written(instances.repair_centers(2, count, capacitated=False)))
        reading, writing = min(run.stages.values()), run.writing
        row(
            f"{count:,}",
            f"{reading:.1f} s",
            f"{2 * count:,}",
            f"{writing:.1f} s",
            f"{run.megabytes:,.0f} MB",
        )


def tenfold(bench: Bench, models: list[str]) -> None:
    """Each model at its usual size, and with ten times the customers."""
    header(
        "Model",
        "Rows of Volumes",
        "`check`",
        "Its memory",
        "Writing",
        "Past the limit",
        "Memory",
        "Status",
    )
    limit = bench.time_limit or 20
    for model in models:
        for times in (1, 10):
            frames = tables.multiplied(USUAL_SIZES[model](), times)
            path = bench.written(frames)
            check = measure([*XLRL, "check", str(path)])
            run, found = bench.solve(path, "--time-limit", str(limit))
            row(
                model,
                f"{len(frames['Volumes']):,}",
                f"{check.seconds:.1f} s",
                f"{check.megabytes:,.0f} MB",
                f"{run.writing:.1f} s",
                f"{max(run.seconds - run.writing - limit, 0):.1f} s",
                f"{run.megabytes:,.0f} MB",
                found["status"],
            )
