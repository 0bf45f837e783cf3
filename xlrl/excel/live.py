"""A workbook that is open in Excel, and getting through to it."""

import ctypes
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any, TypeVar

import xlwings as xw

Returned = TypeVar("Returned")

# Windows: call rejected, retry later, a cell is being edited. macOS: the event timed out.
_BUSY = {-2147418111, -2147417846, -2146777998, -1712}
PATIENCE = 600.0


def is_busy(fault: Exception) -> bool:
    details = getattr(fault, "excepinfo", None) or ()
    codes = (getattr(fault, "hresult", None), getattr(fault, "errornumber", None), *details[5:])
    return any(code in _BUSY for code in codes)


def patiently(call: Callable[[], Returned]) -> Returned:
    """Excel refuses calls while a cell is being edited or a dialog is open."""
    give_up = time.monotonic() + PATIENCE
    while True:
        try:
            return call()
        except Exception as fault:
            if not is_busy(fault) or time.monotonic() > give_up:
                raise
        time.sleep(0.25)


def find_app(window: int) -> xw.App:
    """The Excel that was clicked in. Only Windows tells its instances apart, by window."""
    if not window:
        if (app := xw.apps.active) is None:
            raise RuntimeError("Excel is not running")
        return app
    process = ctypes.c_ulong()
    system: Any = ctypes
    system.windll.user32.GetWindowThreadProcessId(window, ctypes.byref(process))
    return xw.apps[process.value]


class LiveBook:
    """Holds on to one book, whichever is active later. Its path is never asked for: on OneDrive
    that is an address, which xlwings may fail to resolve."""

    def __init__(self, app: xw.App, name: str) -> None:
        self.app, self.name = app, name
        self.book = patiently(lambda: app.books[name])

    def is_open(self) -> bool:
        try:
            patiently(lambda: self.book.name)
        except Exception:
            return False
        return True

    def service(self, macro: str, *arguments: str | float | bool) -> Any:
        """Run a macro of vba/Services.bas on this book."""
        return self.app.macro(f"xlrl.xlam!{macro}")(self.book.name, *arguments)

    @contextmanager
    def held_still(self) -> Iterator[None]:
        """No redrawing and no recalculation until the block ends, however it ends."""
        # xlwings itself turns alerts off for some calls, and leaves them off if one fails.
        wanted = {"screen_updating": False, "calculation": "manual", "display_alerts": False}
        with ExitStack() as restoring:
            for name, value in wanted.items():
                before = patiently(partial(getattr, self.app, name))
                restoring.callback(patiently, partial(setattr, self.app, name, before))
                patiently(partial(setattr, self.app, name, value))
            yield
