"""What a click on Check, Solve or a method does."""

import contextlib
import re
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from datetime import datetime

from xlrl.basics.cells import Grid
from xlrl.basics.problems import InputError, Problem, error, warning
from xlrl.basics.watch import Progress, Watch
from xlrl.excel.live import LiveBook, patiently
from xlrl.excel.reading import read_grids
from xlrl.excel.writing import write_pages
from xlrl.report.book import build_report
from xlrl.report.layout import Page
from xlrl.report.problems import PROBLEMS, problems_page
from xlrl.report.run import Run
from xlrl.system.folders import log_failure, own_folder
from xlrl.system.workers import open_pool
from xlrl.tasks.check import check_request
from xlrl.tasks.documents import Document
from xlrl.tasks.request import Request, is_input, is_input_or_summary
from xlrl.tasks.solve import solve_request


def perform(live: LiveBook, action: str, cancelled: Callable[[], bool]) -> str | None:
    """Returns what is left to tell the planner, if the sheets do not say it."""
    try:
        return _check(live) if action == "check" else _solve(live, action, cancelled)
    except InputError as fault:
        return _show(
            live,
            fault.problems,
            "Nothing was solved. Click a cell's name to go there, mend it, and try again.",
        )
    except Exception as fault:
        return _show(live, [error(log_failure(fault))], "Nothing was solved.")


def _check(live: LiveBook) -> str | None:
    grids = patiently(lambda: read_grids(live, is_input_or_summary))
    checked = check_request(Request.read(grids), grids)
    if checked.problems:
        return _show(live, checked.problems, checked.verdict)
    write_pages(live, [], clearing=PROBLEMS)
    return f"No problems were found. {checked.verdict}"


def _solve(live: LiveBook, action: str, cancelled: Callable[[], bool]) -> str | None:
    grids = patiently(lambda: read_grids(live, is_input))
    run = _in_background(live, grids, None if action == "solve" else action, cancelled)
    if run.solution.plan is None:
        return _show(
            live,
            run.problems,
            "There is no plan. Any results on other sheets are from an earlier solve.",
        )
    if not live.is_open():
        return _rescue(live, grids, build_report(run).pages, f"{live.name} was closed")
    try:
        if patiently(lambda: read_grids(live, is_input)) != grids:
            message = (
                "The inputs were edited during the solve. "
                "These results are for them as they were at the click."
            )
            run = replace(run, problems=[warning(message), *run.problems])
        write_pages(live, build_report(run).pages)
    except Exception as fault:
        reason = f"Excel could not write to {live.name} (is it protected?)"
        return f"{_rescue(live, grids, build_report(run).pages, reason)}\n\n{log_failure(fault)}"
    return None


def _in_background(
    live: LiveBook, grids: Sequence[Grid], method: str | None, cancelled: Callable[[], bool]
) -> Run:
    """Only this thread talks to Excel, so a busy Excel never holds up the search."""
    latest, shown = deque([Progress("Reading the inputs")], maxlen=1), ""

    def work() -> Run:
        with contextlib.closing(open_pool()) as pool:
            watch = Watch(cancelled=cancelled, listener=latest.append)
            return solve_request(Request.read(grids, method), watch, pool=pool)

    with ThreadPoolExecutor(1) as thread:
        future = thread.submit(work)
        while True:
            if (text := f"xlrl: {latest[0]}"[:250]) != shown:
                with contextlib.suppress(Exception):  # progress is not worth waiting for
                    live.app.status_bar = text
                    shown = text
            if wait([future], timeout=0.3).done:
                return future.result()


def _show(live: LiveBook, problems: Sequence[Problem], subtitle: str) -> str | None:
    try:
        titles = patiently(lambda: [sheet.name for sheet in live.book.sheets])
        write_pages(live, [problems_page(problems, subtitle, titles)], clearing=PROBLEMS)
    except Exception as fault:
        log_failure(fault)
        return "\n\n".join([subtitle, *map(str, problems[:4])])
    return None


def _rescue(live: LiveBook, grids: list[Grid], pages: Sequence[Page], reason: str) -> str:
    folder = own_folder() / "results"
    folder.mkdir(parents=True, exist_ok=True)
    stem = re.sub(r"\.xls\w?$|[^\w .-]", "", live.name)
    path = folder / f"{stem} {datetime.now():%Y-%m-%d %H%M%S}.solved.xlsx"
    Document(grids).save(path, pages)
    return f"{reason}, so the results are saved with their inputs in:\n\n{path}"
