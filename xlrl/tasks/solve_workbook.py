"""Solving one workbook from bytes to bytes, the same for `solve` and for each file of a batch."""

import time
from dataclasses import dataclass, replace

from xlrl.basics.json_answers import EXIT_STATUS, FAILED, Answer, answer
from xlrl.basics.problems import InputError, error
from xlrl.basics.watch import Watch
from xlrl.files.source import Source
from xlrl.report.as_json import as_json
from xlrl.report.book import build_report, has_results
from xlrl.system.folders import log_failure
from xlrl.system.workers import Pool
from xlrl.tasks.documents import Document
from xlrl.tasks.request import Request
from xlrl.tasks.solve import solve_request


@dataclass(frozen=True)
class Options:
    method: str | None = None
    time_limit: float | None = None


@dataclass(frozen=True)
class Solved:
    answer: Answer
    exit_status: int
    words: str = ""
    workbook: bytes | None = None


def solve_document(
    document: Document,
    options: Options,
    watch: Watch,
    pool: Pool | None = None,
    started: float | None = None,
) -> Solved:
    """Bad input is an answer like any other."""
    about = {}
    try:
        request = Request.read(document.grids, options.method)
        about = {"model": request.inputs.schema.model, "method": request.method}
        remarks = document.remarks()
        run = solve_request(request, watch, options.time_limit, pool, started)
    except InputError as fault:
        return Solved(answer("invalid", fault.problems, **about), EXIT_STATUS["invalid"])
    run = replace(run, problems=[*run.problems, *remarks])
    if not has_results(run):
        return Solved(as_json(run), EXIT_STATUS[run.solution.status])
    watch.during("Writing the results")
    report = build_report(run)
    return Solved(as_json(run), 0, "\n".join(report.words), document.solved(report.pages))


def solve_bytes(name: str, data: bytes, options: Options) -> Solved:
    """A batch job. It needs no disk, and turns any failure into an answer."""
    started = time.monotonic()
    try:
        solved = solve_document(
            Document.of_source(Source(name, data)), options, Watch(), started=started
        )
    except InputError as fault:
        solved = Solved(answer("invalid", fault.problems), EXIT_STATUS["invalid"])
    except Exception as fault:
        solved = Solved(answer("invalid", [error(log_failure(fault))]), FAILED)
    return replace(solved, answer=solved.answer | {"seconds": time.monotonic() - started})
