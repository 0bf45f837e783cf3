"""One click in Excel, from the request that vba/Launch.bas sends to the last message."""

import os
import subprocess
import sys
from collections.abc import Callable

from filelock import FileLock, Timeout

from xlrl.excel.failures import explain
from xlrl.system.folders import log_failure, own_folder

_STILL_WORKING = "xlrl is still working. Wait for it, or click Cancel to keep the best plan so far."
_SECONDS_TO_TELL = 60


def working_lock() -> FileLock:
    """The system frees it if the process dies, so a crash never blocks the next click."""
    own_folder().mkdir(parents=True, exist_ok=True)
    return FileLock(own_folder() / "running.lock", timeout=0)


def handle(request: str) -> None:
    """The request is action/window/workbook, as hexadecimal UTF-16."""
    action, window, name = bytes.fromhex(request).decode("utf-16-be").split("/", 2)
    lock, flag = working_lock(), own_folder() / "cancel"
    try:
        lock.acquire()
    except Timeout:
        if action == "cancel":
            flag.touch()
        else:
            _tell(int(window), name, _STILL_WORKING)
        return
    try:
        flag.unlink(missing_ok=True)
        message = (
            "Nothing is being solved."
            if action == "cancel"
            else _perform(action, int(window), name, flag.exists)
        )
    finally:
        lock.release()
    if message:
        _tell(int(window), name, message)


def _perform(action: str, window: int, name: str, cancelled: Callable[[], bool]) -> str | None:
    from xlrl.excel.connection import find_app, patiently
    from xlrl.excel.live import LiveBook
    from xlrl.excel.status_bar import StatusBar

    try:
        app = patiently(lambda: find_app(window, name))
        with StatusBar(app) as bar:
            from xlrl.excel.actions import perform  # slow to load, so after the first sign of life

            return perform(LiveBook(app, name), action, bar, cancelled)
    except Exception as fault:
        return explain(fault)


def _tell(window: int, name: str, message: str) -> None:
    from xlrl.excel.connection import ADDIN, find_app, patiently

    def show() -> None:
        try:
            find_app(window, name).macro(f"{ADDIN}!xlrlTell")(message)
        except Exception as fault:
            if getattr(fault, "errornumber", None) != -1712:  # on a Mac, a box left open times out
                raise

    try:
        patiently(show, _SECONDS_TO_TELL)
    except Exception as fault:
        log_failure(fault)
        tell_without_excel(message)


def tell_without_excel(message: str) -> None:
    """In a text file, opened for the planner: this process has no console."""
    note = own_folder() / "message.txt"
    note.write_text(f"{message}\n", encoding="utf-8")
    if sys.platform == "win32":
        os.startfile(note)
    elif sys.platform == "darwin":
        subprocess.run(["open", str(note)], check=False)
