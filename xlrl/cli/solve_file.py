"""What xlrl solve does."""

import contextlib
import os
from dataclasses import asdict
from pathlib import Path

from xlrl.basics.problems import InputError, Problem, error
from xlrl.basics.watch import Watch, interruptible
from xlrl.cli.terminal import Terminal
from xlrl.files.saving import check_writable, save_or_beside
from xlrl.files.source import Source, read_bytes
from xlrl.system.workers import open_pool
from xlrl.tasks.documents import Document
from xlrl.tasks.request import Request
from xlrl.tasks.solve import write_model
from xlrl.tasks.solve_workbook import Options, solve_document


def solve(
    terminal: Terminal,
    file: Path,
    output: Path | None,
    options: Options,
    scheduler: str | None,
    model_file: Path | None,
    started: float,
) -> int:
    """`output` may be the file itself."""
    source = Source.open(file)
    document = Document.of_source(source)
    beside = file.with_name(f"{file.stem}.solved{document.suffix}")
    target = output or beside
    in_place = os.path.exists(target) and target.samefile(file)
    if in_place and not source.takes_results:
        message = (
            f"Results cannot be added to the format of {file.name} ({source.format}): "
            "solve it into a new .xlsx instead."
        )
        raise InputError([error(message)])
    document.check_target(target)
    if model_file:
        check_writable(model_file)
        write_model(Request.read(document.grids, options.method), model_file)
        terminal.note(f"Wrote {model_file}")
    with contextlib.closing(open_pool(scheduler=scheduler)) as pool, interruptible() as interrupted:
        watch = Watch(cancelled=interrupted, listener=terminal.progress)
        solved = solve_document(document, options, watch, pool, started)
        if solved.workbook:
            if in_place and _has_changed(file, source):
                terminal.note(
                    f"warning: {file} was changed during the solve, so it is left as it is."
                )
                target = beside
            target, remarks = save_or_beside(target, solved.workbook)
            solved.answer["problems"] += map(asdict, remarks)
    terminal.problems(Problem(**found) for found in solved.answer["problems"])
    terminal.say(f"{solved.words}\nWrote {target}" if solved.workbook else "")
    terminal.data(solved.answer | ({"output": str(target)} if solved.workbook else {}))
    return solved.exit_status


def _has_changed(file: Path, source: Source) -> bool:
    try:
        return read_bytes(file) != source.data
    except InputError:  # moved or locked meanwhile
        return True
