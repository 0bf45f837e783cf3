"""Each model and method at a real size: beside a baseline, and then cut short."""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from benchmarks import format_2_instances, instances, tables
from benchmarks.bench import RELEASE, Bench, answer, header, row
from benchmarks.instances import Frames
from benchmarks.measure import ROOT, Measured, measure

CASES = ROOT / "benchmarks" / "cases"
CUT_SHORT_AT = 5


@dataclass(frozen=True)
class Work:
    # From the folder of public instances.
    tables: Callable[[Path], Frames]
    # One of baselines.FORMULATIONS, RELEASE, or "optimize" for that method on the same tables.
    baseline: str
    method: str = "optimize"
    limit: float = 600
    best_known: float = math.inf

    def frames(self, public: Path) -> Frames:
        return tables.with_settings(self.tables(public), Method=self.method)


def _case(name: str, folder: Path = CASES, **settings: object) -> Callable[[Path], Frames]:
    return lambda _: tables.with_settings(tables.from_text(folder / f"{name}.txt"), **settings)


def _two_stage(number: int, best_known: float) -> Work:
    return Work(
        lambda public: instances.two_stage(number, public),
        "compact-two-stage",
        limit=30,
        best_known=best_known,
    )


def _question(method: str, capacitated: bool) -> Work:
    return Work(
        lambda _: instances.repair_centers(50, 1000, capacitated=capacitated), "optimize", method
    )


WORKS = {
    "collection": Work(
        _case("collection-repair-large"), "compact-collection", limit=30, best_known=46_018_483
    ),
    "pareto": Work(_case("repair-centers-large"), RELEASE, "pareto"),
    "compromise": Work(_case("ashayeri", ROOT / "workbooks" / "papers"), RELEASE, "compromise"),
    "sweep": _question("sweep", True),
    "sweep_uncapacitated": _question("sweep", False),
    "alternatives": _question("alternatives", True),
    "alternatives_uncapacitated": _question("alternatives", False),
    **{
        f"two_stage_{number}": _two_stage(number, best)
        for number, best in enumerate([722_178, 492_747, 2_688_951, 541_803, 2_775_499], 1)
    },
    "five_tiers": Work(
        lambda _: format_2_instances.five_tiers(2000), "plain", limit=60, best_known=19_170_411
    ),
    "economics": Work(lambda _: format_2_instances.with_economics(50, 1000), "plain", limit=300),
    "roadmap": Work(
        lambda _: format_2_instances.with_periods(5, 30, 500), "plain-roadmap", "roadmap", 60
    ),
    "robust": Work(_case("service-parts-full"), RELEASE, "robust"),
    "single_sourcing": Work(_case("service-parts-full", Sourcing="Single"), RELEASE, limit=60),
}


def _cost(found: dict) -> float | None:
    return found.get("present_cost", found.get("total_cost"))


def _cells(run: Measured, found: dict) -> list[str]:
    cost, gap = _cost(found), found.get("gap")
    return [
        found["status"],
        "none" if cost is None else f"{cost:,.2f}",
        "none" if gap is None else f"{gap:.3%}",
        f"{run.seconds:.1f} s",
        f"{run.megabytes:,.0f} MB",
    ]


def _baseline(bench: Bench, work: Work, path: Path, limit: float) -> tuple[Measured, dict]:
    options, patience = ["--time-limit", str(limit)], 2 * limit + 60
    if work.baseline == "optimize":
        return bench.solve(path, *options, "--method", "optimize")
    if work.baseline == RELEASE:
        return bench.solve(path, *options, folder=bench.release, limit=patience)
    command = [sys.executable, "-m", "benchmarks.baselines", work.baseline, str(path), str(limit)]
    run = measure(command, patience)
    return run, answer(run)


def _figures(found: dict) -> list[float]:
    """What two proven answers must have in common."""
    if "points" in found:
        return [v for point in found["points"] for v in list(point["objectives"].values())[:2]]
    if "max_regret" in found:
        return [found["total_cost"] + found["max_regret"]]
    return [found.get("lambda", _cost(found))]


def _agreement(ours: dict, theirs: dict) -> str:
    if {ours["status"], theirs["status"]} != {"optimal"}:
        return "not both proven"
    one, two = _figures(ours), _figures(theirs)
    if len(one) != len(two):
        return "DIFFERENT POINTS"
    return f"{max(abs(a - b) / abs(b) for a, b in zip(one, two, strict=True)):.4%}"


def _past(run: Measured, limit: float) -> str:
    """How long the search went on after the limit, and then the writing."""
    if run.seconds <= limit:
        return "done before"
    return f"{max(run.seconds - run.writing - limit, 0):.1f} s + {run.writing:.1f} s"


def real_sizes(bench: Bench, names: list[str]) -> None:
    header(
        "Work",
        "By",
        "Status",
        "Cost",
        "Gap",
        "Time",
        "Memory",
        "Time ÷ xlrl's",
        "Answers differ by",
    )
    cuts = []
    for name in names:
        work = WORKS[name]
        path, limit = bench.written(work.frames(bench.public)), bench.time_limit or work.limit
        run, found = bench.solve(path, "--time-limit", str(limit))
        row(name, "xlrl", *_cells(run, found), "", "")
        costs = [work.best_known, _cost(found)]
        if bench.baselines:
            other_run, other = _baseline(bench, work, path, limit)
            apart = "" if work.baseline == "optimize" else _agreement(found, other)
            ratio = f"{other_run.seconds / run.seconds:.2f}×"
            row("", work.baseline, *_cells(other_run, other), ratio, apart)
            costs.append(_cost(other))
        if bench.cuts:
            best = min(cost for cost in costs if cost is not None)
            cuts.append([name, _past(run, limit), *_cut_short(bench, path, best)])
    if cuts:
        print("\nPast a limit or a Cancel: the overrun, from the process's start, plus writing.\n")
        short = f"{CUT_SHORT_AT} s"
        header(
            "Work",
            "Past its limit",
            f"Over the best known at {short}",
            f"Past {short}",
            "Past a Cancel",
        )
        for cells in cuts:
            row(*cells)


def _cut_short(bench: Bench, path: Path, best: float) -> list[str]:
    run, found = bench.solve(path, "--time-limit", str(CUT_SHORT_AT))
    cancelled, _ = bench.solve(path, cancel=CUT_SHORT_AT, limit=120)
    cost = _cost(found)
    over = "no plan" if cost is None else f"{(cost - min(best, cost)) / abs(min(best, cost)):.2%}"
    return [over, _past(run, CUT_SHORT_AT), _past(cancelled, CUT_SHORT_AT)]
