"""The benchmark, as Markdown. Each time is that of a whole process, from workbook to workbook.

Other people's instances are not part of this repository. They are read from FOLDER/benchmarks:

  orlib/cap41.txt ...             J. E. Beasley's OR-Library: warehouse location
  kratica-m/MO1.txt ...           Kratica et al., in UflLib
  holmberg/p1.txt ...             Holmberg, Rönnqvist and Yuan (1999)
  optima.csv                      which of those to run, with their published optima:
                                  set, instance, variant, optimum
  two-stage/PSC1-C1-50.txt ...    Fernandes et al. (2014): two-stage capacitated location
  weber/p654.txt                  TSPLIB's p654, as lines of x, y and weight

They serve the parts capacitated, uncapacitated, hard, small, greenfield and two_stage_*. The parts
cases and service_parts read workbooks and expected.csv from FOLDER/cases. The rest need no folder.
"""

import argparse
import compileall
import tempfile
from pathlib import Path

from benchmarks import against_plain, every_method, overheads, tables
from benchmarks.bench import Bench, write
from benchmarks.instances import SHARED
from benchmarks.measure import ROOT
from benchmarks.real_sizes import WORKS, real_sizes

PARTS = {
    part.__name__: part
    for part in (
        against_plain.capacitated,
        against_plain.uncapacitated,
        against_plain.service_parts,
        against_plain.generated,
        against_plain.hard,
        against_plain.small,
        against_plain.cases,
        every_method.templates,
        every_method.greenfield,
        overheads.start_up,
        overheads.batch,
        overheads.rows,
    )
}
TENFOLD = {f"tenfold_{model.replace('-', '_')}": model for model in overheads.USUAL_SIZES}
# Tables whose rows can be run alone.
GROUPS = {"real_sizes": list(WORKS), "tenfold": list(TENFOLD)}


def _arguments() -> argparse.Namespace:
    listed = [f"parts: {', '.join([*PARTS, *GROUPS])}"]
    listed += [f"rows of {group}: {', '.join(rows)}" for group, rows in GROUPS.items()]
    parser = argparse.ArgumentParser(
        "python -m benchmarks",
        description=__doc__,
        epilog="\n\n".join(listed),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help="parts or rows; all if none is named")
    add("--public", type=Path, default=SHARED, metavar="FOLDER", help="by default ../shared")
    add("--no-baseline", action="store_true", help="run xlrl alone")
    add("--no-cuts", action="store_true", help="in real_sizes, skip the runs that are cut short")
    add("--time-limit", type=float, metavar="S", help="for real_sizes, tenfold and templates")
    add("--write", type=Path, metavar="FOLDER", help="run nothing; write each row as NAME.xlsx")
    given = parser.parse_args()
    given.names = [row for n in given.names or [*PARTS, *GROUPS] for row in GROUPS.get(n, [n])]
    if unknown := set(given.names) - {*PARTS, *WORKS, *TENFOLD}:
        parser.error(f"unknown: {', '.join(sorted(unknown))}; --help lists the names")
    return given


def _write(names: list[str], folder: Path, public: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name in (name for name in names if name not in PARTS):
        if name in WORKS:
            frames = WORKS[name].frames(public)
        else:
            frames = tables.multiplied(overheads.USUAL_SIZES[TENFOLD[name]](), 10)
        print(write(frames, folder / f"{name}.xlsx"))


def _run(bench: Bench, names: list[str]) -> None:
    # As pip does on installing. A checkout may otherwise be compiled anew for every run.
    compileall.compile_dir(ROOT / "xlrl", quiet=1)
    for name in (name for name in names if name in PARTS):
        print(f"\n### {name}\n")
        PARTS[name](bench)
    if works := [name for name in names if name in WORKS]:
        print("\n### real_sizes\n")
        real_sizes(bench, works)
    if models := [TENFOLD[name] for name in names if name in TENFOLD]:
        print("\n### tenfold\n")
        overheads.tenfold(bench, models)


if __name__ == "__main__":
    given = _arguments()
    if given.write:
        _write(given.names, given.write, given.public)
    else:
        with tempfile.TemporaryDirectory(prefix="xlrl-benchmark-") as scratch:
            options = not given.no_baseline, not given.no_cuts, given.time_limit
            _run(Bench(Path(scratch), given.public.resolve(), *options), given.names)
