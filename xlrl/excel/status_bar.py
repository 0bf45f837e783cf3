"""Progress in Excel's status bar."""

import contextlib
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from datetime import timedelta
from typing import TypeVar

from xlrl.basics.watch import Progress
from xlrl.excel.connection import App, patiently

Returned = TypeVar("Returned")


class StatusBar:
    """It shows the time too, and so keeps changing: vba/Launch.bas takes that as a sign of life."""

    def __init__(self, app: App) -> None:
        self._app, self._started = app, time.monotonic()
        self._latest = Progress("Reading the workbook")

    def __enter__(self) -> "StatusBar":
        patiently(self._show)
        return self

    def __exit__(self, *fault: object) -> None:
        with contextlib.suppress(Exception):  # Excel may have been closed
            patiently(lambda: setattr(self._app, "status_bar", False))

    def listen(self, progress: Progress) -> None:
        """For any thread."""
        self._latest = progress

    def during(self, work: Callable[[], Returned]) -> Returned:
        """Work on another thread. Only this one talks to Excel, so Excel never holds work up."""
        with ThreadPoolExecutor(1) as thread:
            future = thread.submit(work)
            while not wait([future], timeout=min(max(self._seconds() / 20, 1), 10)).done:
                with contextlib.suppress(Exception):  # progress is not worth waiting for
                    self._show()
            return future.result()

    def _seconds(self) -> float:
        return time.monotonic() - self._started

    def _show(self) -> None:
        elapsed = timedelta(seconds=round(self._seconds()))
        self._app.status_bar = f"xlrl: {str(self._latest)[:200]} ({elapsed})"
