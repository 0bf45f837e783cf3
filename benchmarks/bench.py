"""One run of the benchmark: its options, its scratch folder, and how it runs xlrl."""

import compileall
import json
import shutil
import subprocess
import sys
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from benchmarks.instances import Frames
from benchmarks.measure import ROOT, Measured, measure

XLRL = [sys.executable, "-m", "xlrl"]
RELEASE = "fe557f3"


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*titles: str) -> None:
    row(*titles)
    row("---", *["---:"] * (len(titles) - 1))


def write(frames: Frames, path: Path) -> Path:
    with pd.ExcelWriter(path, engine="xlsxwriter") as book:
        for name, frame in frames.items():
            frame.to_excel(book, sheet_name=name, index=False)
    return path


def answer(run: Measured) -> dict:
    """The JSON object that a run printed. If it gave no plan, say why on standard error."""
    if run.cut_off:
        return {"status": "cut off"}
    found = json.loads(run.output) if run.output else {"status": "failed"}
    if found["status"] not in ("optimal", "feasible") and run.stages:
        print(f"{found['status']}: {list(run.stages)[-1]}", file=sys.stderr)
    return found


@dataclass
class Bench:
    scratch: Path
    public: Path
    baselines: bool = True
    cuts: bool = True
    time_limit: float | None = None

    def written(self, frames: Frames) -> Path:
        return write(frames, self.scratch / "instance.xlsx")

    def solve(self, path: Path, *options: str, **how) -> tuple[Measured, dict]:
        """`how` goes to `measure`."""
        output = str(self.scratch / "out.xlsx")
        run = measure([*XLRL, "solve", str(path), "-o", output, "--json", *options], **how)
        return run, answer(run)

    def plan(self, path: Path, *options: str) -> tuple[Measured, dict]:
        """A solve that must give a plan."""
        run, found = self.solve(path, *options)
        if "total_cost" not in found:
            raise SystemExit(f"{path.name} gave no plan: {found}")
        return run, found

    @cached_property
    def release(self) -> Path:
        """A checkout of the first release. Python takes xlrl from the folder that it starts in."""
        archive, folder = self.scratch / "release.zip", self.scratch / "release"
        subprocess.run(["git", "archive", "-o", archive, RELEASE], cwd=ROOT, check=True)
        shutil.unpack_archive(archive, folder)
        compileall.compile_dir(folder / "xlrl", quiet=1)
        return folder
