"""What `xlrl doctor --excel` does: the checklist, in an Excel of its own, on scratch workbooks."""

import contextlib
import shutil
import tempfile
import time
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path

from filelock import Timeout

from xlrl.excel.checklist import STEPS
from xlrl.excel.click import working_lock
from xlrl.excel.connection import ADDIN, App, MacroFailed, patiently, start_app
from xlrl.excel.driver import Driver, Unmet
from xlrl.excel.failures import excels_words, explain, known_cause
from xlrl.excel.finding import Finding
from xlrl.system.folders import excel_folder, log_file

_REPORT = "Send this whole report to whoever looks after xlrl."


def rehearse() -> Iterator[Finding]:
    try:
        with working_lock():  # its Cancel would stop the planner's own solve
            pass
    except Timeout:
        yield Finding("Excel", "xlrl is solving a workbook", "Wait for it, and run this again.")
        return
    try:
        app = start_app()
    except Exception as fault:
        yield Finding("Excel", f"did not start ({excels_words(fault)})", explain(fault))
        return
    yield Finding(
        "Excel", "started anew. Leave its window alone; if it shows a box, note the words"
    )
    excel_folder().mkdir(parents=True, exist_ok=True)
    driver = Driver(app, Path(tempfile.mkdtemp(prefix="doctor-", dir=excel_folder())))
    try:
        for number, (subject, step, essential) in enumerate(STEPS, 1):
            yield (finding := _outcome(f"{number}. {subject}", step, driver))
            if finding.remedy and essential:
                yield Finding("The other steps", "were not tried", "They need that one.")
                return
    finally:
        with contextlib.suppress(Exception):
            driver.stop()
        with contextlib.suppress(Exception):
            patiently(lambda: _leave(app, driver), 30)
        shutil.rmtree(driver.folder, ignore_errors=True)


def _outcome(subject: str, step: Callable[[Driver], str], driver: Driver) -> Finding:
    started, logged = time.monotonic(), _log()
    driver.seen.clear()
    try:
        return Finding(subject, f"{step(driver)} ({time.monotonic() - started:.0f} s)")
    except Exception as fault:
        plain = isinstance(fault, Unmet | MacroFailed)
        state = str(fault) if plain else known_cause(fault) or excels_words(fault)
        trace = [] if plain else traceback.format_exception(fault, limit=-4)
    with contextlib.suppress(Exception):
        driver.stop()
    evidence = [*driver.seen[-12:], *trace, _log().removeprefix(logged), _REPORT]
    return Finding(
        subject,
        f"{state} ({time.monotonic() - started:.0f} s)",
        "\n".join(text.rstrip() for text in evidence if text),
    )


def _log() -> str:
    return log_file().read_text("utf-8", errors="replace") if log_file().exists() else ""


def _leave(app: App, driver: Driver) -> None:
    """A workbook that the planner has opened meanwhile may have landed here. Then Excel stays."""
    for name in driver.books:
        driver.run("xlrlClose", name)
    if all(book.name == ADDIN for book in app.books):
        app.quit()
