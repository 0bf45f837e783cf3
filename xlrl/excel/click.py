"""One click in Excel, from the request that vba/Launch.bas sends to the last message."""

import contextlib
import os
import subprocess
import sys
from collections.abc import Callable

from filelock import FileLock, Timeout

from xlrl.system.folders import log_failure, own_folder


def handle(request: str) -> None:
    """The request is action/window/workbook, as hexadecimal UTF-16."""
    action, window, name = bytes.fromhex(request).decode("utf-16-be").split("/", 2)
    own_folder().mkdir(parents=True, exist_ok=True)
    # The system frees the lock if this process dies, so a crash never blocks the next click.
    lock, flag = FileLock(own_folder() / "running.lock", timeout=0), own_folder() / "cancel"
    try:
        lock.acquire()
    except Timeout:
        if action == "cancel":
            flag.touch()
        else:
            _tell(
                int(window),
                "xlrl is still working. Wait for it, or click Cancel to keep the best plan so far.",
            )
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
        _tell(int(window), message)


def _perform(action: str, window: int, name: str, cancelled: Callable[[], bool]) -> str | None:
    from xlrl.excel.actions import perform
    from xlrl.excel.live import LiveBook, find_app, patiently

    app = find_app(window)
    try:
        patiently(lambda: setattr(app, "status_bar", "xlrl: reading the workbook"))
        return perform(LiveBook(app, name), action, cancelled)
    except Exception as fault:
        return log_failure(fault)
    finally:
        with contextlib.suppress(Exception):  # Excel may have been closed
            patiently(lambda: setattr(app, "status_bar", False))


def _tell(window: int, message: str) -> None:
    from xlrl.excel.live import find_app

    try:
        find_app(window).macro("xlrl.xlam!xlrlTell")(message)
    except Exception as fault:
        if getattr(fault, "errornumber", None) != -1712:  # on a Mac, a box left open times out
            tell_without_excel(message)


def tell_without_excel(message: str) -> None:
    """In a text file, opened for the planner: this process has no console."""
    note = own_folder() / "message.txt"
    note.write_text(f"{message}\n", encoding="utf-8")
    if sys.platform == "win32":
        os.startfile(note)
    elif sys.platform == "darwin":
        subprocess.run(["open", str(note)], check=False)
