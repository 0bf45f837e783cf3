"""What a click on Check, Solve, a method or Add sheet does."""

import contextlib
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime

from xlrl.basics.cells import Grid
from xlrl.basics.problems import InputError, Problem, error, warning
from xlrl.basics.watch import Progress, Watch
from xlrl.excel.adding import add_sheet
from xlrl.excel.connection import patiently
from xlrl.excel.failures import explain, known_cause
from xlrl.excel.live import LiveBook
from xlrl.excel.reading import LiveCells
from xlrl.excel.status_bar import StatusBar
from xlrl.excel.writing import open_to_sheets, write_pages
from xlrl.report.book import build_report, has_results
from xlrl.report.layout import Page
from xlrl.report.problems import PROBLEMS, problems_page
from xlrl.report.run import Run
from xlrl.system.folders import log_failure, rescue_folder
from xlrl.system.workers import open_pool
from xlrl.tasks.check import check_request
from xlrl.tasks.documents import Document
from xlrl.tasks.request import Request, input_grids, is_input, is_input_or_summary
from xlrl.tasks.solve import solve_request

_EDITED = warning(
    "The inputs were edited during the solve. These results are for them as they were at the click."
)


def perform(
    live: LiveBook, action: str, bar: StatusBar, cancelled: Callable[[], bool]
) -> str | None:
    """Returns what is left to tell the planner, if the sheets do not say it."""
    try:
        if action.startswith("add:"):
            return add_sheet(live, action.removeprefix("add:"))
        if action == "check":
            return _check(live, bar)
        return _solve(live, None if action == "solve" else action, bar, cancelled)
    except InputError as fault:
        return _show(
            live,
            fault.problems,
            "Nothing was solved. Click a cell's name to go there, mend it, and try again.",
        )
    except Exception as fault:
        if known_cause(fault):
            return explain(fault)
        return _show(live, [error(log_failure(fault))], "Nothing was solved.")


def _read(live: LiveBook, wanted: Callable[[str], bool] = is_input) -> list[Grid]:
    return patiently(lambda: input_grids(LiveCells(live), wanted))


def _check(live: LiveBook, bar: StatusBar) -> str | None:
    grids = _read(live, is_input_or_summary)
    bar.listen(Progress("Checking"))
    checked = bar.during(lambda: check_request(Request.read(grids), grids))
    if checked.problems:
        return _show(live, checked.problems, checked.verdict)
    write_pages(live, [], clearing=PROBLEMS)
    return f"No problems were found. {checked.verdict}"


def _solve(
    live: LiveBook, method: str | None, bar: StatusBar, cancelled: Callable[[], bool]
) -> str | None:
    patiently(lambda: open_to_sheets(live))
    grids = _read(live)

    def search() -> Run:
        with contextlib.closing(open_pool()) as pool:
            watch = Watch(cancelled=cancelled, listener=bar.listen)
            return solve_request(Request.read(grids, method), watch, pool=pool)

    run = bar.during(search)
    if not has_results(run):
        return _show(
            live,
            run.problems,
            "There is no plan. Any results on other sheets are from an earlier solve.",
        )
    bar.listen(Progress("Writing the results"))
    try:
        shown = run if _read(live) == grids else replace(run, problems=[_EDITED, *run.problems])
        write_pages(live, bar.during(lambda: build_report(shown).pages))
    except Exception as fault:
        return f"{explain(fault)}\n\n{_rescue(live.name, grids, build_report(run).pages)}"
    return None


def _show(live: LiveBook, problems: Sequence[Problem], subtitle: str) -> str | None:
    try:
        titles = patiently(live.outline).worksheets
        write_pages(live, [problems_page(problems, subtitle, titles)], clearing=PROBLEMS)
    except Exception as fault:
        # A message box holds about a thousand letters.
        return "\n\n".join([explain(fault), *(str(problem)[:220] for problem in problems[:3])])
    return None


def _rescue(name: str, grids: list[Grid], pages: Sequence[Page]) -> str:
    rescue_folder().mkdir(parents=True, exist_ok=True)
    stem = re.sub(r"\.xls\w?$|[^\w .-]", "", name)
    path = rescue_folder() / f"{stem} {datetime.now():%Y-%m-%d %H%M%S}.solved.xlsx"
    Document(grids).save(path, pages)
    return f"The results are saved with their inputs in:\n{path}"
