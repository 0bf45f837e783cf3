"""Every method on every template, and greenfield on a public instance."""

import subprocess

from benchmarks import instances, tables
from benchmarks.bench import XLRL, Bench, header, row
from benchmarks.measure import ROOT
from benchmarks.plain.problem import MODELS
from xlrl.schema.methods import METHODS

WEBER_BEST = {
    2: 815_313.30,
    5: 209_068.79,
    10: 115_339.03,
    20: 63_389.02,
    30: 44_705.19,
    50: 29_338.01,
}


def templates(bench: Bench) -> None:
    """A status is shown unless it is `optimal`. `invalid` is a method that the template refuses."""
    paths = [bench.scratch / f"{model}.xlsx" for model in MODELS]
    for path in paths:
        subprocess.run([*XLRL, "new", path.stem, path], cwd=ROOT, check=True, capture_output=True)
    header("Method", *MODELS)
    limit = str(bench.time_limit or 60)
    for method in METHODS:
        runs = [bench.solve(path, "--method", method, "--time-limit", limit) for path in paths]
        row(
            method,
            *(f"{r.seconds:.1f} s, {f['status']}".removesuffix(", optimal") for r, f in runs),
        )


def greenfield(bench: Bench) -> None:
    header("Customers", "New sites", "Weighted distance", "Over the best known", "Time", "Memory")
    many = instances.repair_centers(1, 10_000, capacitated=False)
    works = [(instances.weber(n, bench.public), n, best) for n, best in WEBER_BEST.items()]
    for frames, count, best in [*works, (tables.with_settings(many, New_sites=20), 20, None)]:
        run, found = bench.solve(bench.written(frames), "--method", "greenfield")
        distance = found.get("weighted_distance")
        row(
            f"{len(frames['Volumes']):,}",
            count,
            f"{distance:,.2f}" if distance else found["status"],
            f"{distance / best - 1:.3%}" if distance and best else "",
            f"{run.seconds:.1f} s",
            f"{run.megabytes:,.0f} MB",
        )
