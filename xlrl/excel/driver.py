"""Clicks the add-in's buttons and waits for them, as a planner would."""

import contextlib
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from filelock import Timeout

from xlrl.basics.cells import Grid
from xlrl.excel.click import working_lock
from xlrl.excel.connection import App, patiently, run_macro
from xlrl.excel.live import LiveBook
from xlrl.excel.reading import LiveCells

_SECONDS_A_STEP = 240


class Unmet(Exception):
    """What was expected, and what was found."""


def expect(met: object, otherwise: str) -> None:
    if not met:
        raise Unmet(otherwise)


class Driver:
    """`seen` has what Excel said and showed, and `books` all that was opened here."""

    live: LiveBook

    def __init__(self, app: App, folder: Path) -> None:
        self.app, self.folder = app, folder
        self.seen: list[str] = []
        self.books: list[str] = []

    def run(self, macro: str, *arguments: str) -> str:
        return patiently(lambda: run_macro(self.app, macro, *arguments), _SECONDS_A_STEP)

    def take(self, name: str) -> LiveBook:
        """A book that has just been opened here."""
        live = LiveBook(self.app, name)
        self.books.append(name)
        return live

    def open(self, name: str, data: bytes) -> None:
        (self.folder / name).write_bytes(data)
        patiently(lambda: self.app.books.open(self.folder / name))
        self.live = self.take(name)

    def press(self, action: str) -> None:
        """Never while another book is in front: it might be the planner's."""
        self.run("xlrlShow", self.live.name)
        expect(self.active() == self.live.name, f"{self.active()} is in front of the scratch book")
        self.run("xlrlRun", action)

    def active(self) -> str:
        return patiently(lambda: str(self.app.books.active.name))

    def click(self, action: str) -> None:
        self.press(action)
        self.finish()

    def finish(self) -> None:
        self.wait("the click to end", lambda: not self.status() and not self.is_working())

    def is_working(self) -> bool:
        with contextlib.suppress(Timeout), working_lock():
            return False
        return True

    def stop(self) -> None:
        """Whatever a failed step has left running, and its last words."""
        if self.status():
            self.run("xlrlRun", "cancel")
            self.finish()
        time.sleep(1)
        self.heard("")

    def pause(self, seconds: float, unless: Callable[[], object]) -> None:
        end = time.monotonic() + seconds
        self.wait("a pause", lambda: unless() or time.monotonic() > end)

    def wait(self, what: str, met: Callable[[], object]) -> None:
        give_up = time.monotonic() + _SECONDS_A_STEP
        while not met():
            expect(time.monotonic() < give_up, f"waited {_SECONDS_A_STEP} s for {what}")
            time.sleep(0.3)

    def status(self) -> str:
        shown = str(patiently(lambda: self.app.status_bar))
        if not shown.startswith("xlrl:"):
            return ""
        if (entry := f"Status bar: {shown}") not in self.seen:
            self.seen.append(entry)
        return shown

    def heard(self, words: str) -> bool:
        self.seen += [f"Message: {line}" for line in self.run("xlrlListen").splitlines() if line]
        return any(entry.startswith("Message") and words in entry for entry in self.seen)

    def titles(self) -> list[str]:
        return patiently(self.live.outline).titles

    def grid(self, title: str) -> Grid:
        found = patiently(lambda: LiveCells(self.live).grids(title.__eq__))
        expect(found, f"there is no sheet {title} among {', '.join(self.titles())}")
        return found[0]

    def cells(self, title: str) -> list[Any]:
        return [cell for row in self.grid(title).rows for cell in row if cell is not None]

    def type(self, title: str, cell: str, text: str) -> None:
        patiently(lambda: setattr(self.live.book.sheets[title].range(cell), "formula", text))

    def describe(self, title: str, kind: str) -> list[str]:
        lines = patiently(lambda: self.live.ask("xlrlDescribe", title))
        return [text for letter, text in lines if letter == kind]
