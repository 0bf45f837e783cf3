"""Getting through to Excel. Only this module imports xlwings, which it makes safe first."""

import atexit
import ctypes
import sys
import time
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

from xlrl.excel.failures import CLOSED, Mishap, excels_words, is_busy, known_cause

Returned = TypeVar("Returned")

ADDIN = "xlrl.xlam"
PATIENCE = 600.0


def _disarm_xlwings() -> None:
    """At exit it would kill every Excel that has no workbook window, and on a Mac run any macro
    named CleanUp."""
    windows: Any = sys.modules.get("xlwings._xlwindows")
    for engine in filter(None, (windows, sys.modules.get("xlwings._xlmac"))):
        atexit.unregister(engine.cleanup)
    if windows:
        windows.Apps.cleanup = staticmethod(lambda: None)  # quitting one Excel calls it too
        # Otherwise a rejected call is repeated without pause or end, or gives None.
        windows.N_COM_ATTEMPTS = 1


try:
    import xlwings
finally:
    _disarm_xlwings()

App: TypeAlias = xlwings.App


def patiently(call: Callable[[], Returned], seconds: float | None = None) -> Returned:
    """Excel refuses calls while a cell is being edited or a dialog is open."""
    give_up = time.monotonic() + (seconds or PATIENCE)
    while True:
        try:
            return call()
        except Exception as fault:
            if not is_busy(fault) or time.monotonic() > give_up:
                raise
        time.sleep(0.25)


def find_app(window: int, book: str = "") -> App:
    """The Excel that was clicked in: on Windows by its window, and on a Mac by its workbook."""
    if window:
        process = ctypes.c_ulong()
        system: Any = ctypes
        system.windll.user32.GetWindowThreadProcessId(window, ctypes.byref(process))
        found = [app for app in xlwings.apps if app.pid == process.value]
    elif len(found := list(xlwings.apps)) > 1:
        found.sort(key=lambda app: book not in [other.name for other in app.books])
    if not found:
        raise Mishap(CLOSED)
    return found[0]


def start_app() -> App:
    """A new Excel, apart from any that is open."""
    return xlwings.App(visible=True, add_book=False)


class MacroFailed(Exception):
    """With Excel's words for it."""


def run_macro(app: App, macro: str, *arguments: str | float) -> str:
    """A macro of the add-in. Each catches its own errors, and gives them after a "!"."""
    try:
        answer = str(app.macro(f"{ADDIN}!{macro}")(*arguments) or "")
    except Exception as fault:
        if known_cause(fault):
            raise
        raise Mishap(
            f"Excel could not run the add-in's macro {macro} ({excels_words(fault)}). The add-in "
            "may be switched off, or from another release. Open a terminal and run: xlrl doctor"
        ) from fault
    if answer.startswith("!"):
        raise MacroFailed(answer[1:])
    return answer
