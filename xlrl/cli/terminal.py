"""What the command prints: results on standard output, and all else on standard error."""

import json
import re
import shutil
import sys
import time
from collections.abc import Iterable
from typing import Any

from xlrl.basics.problems import Problem
from xlrl.basics.watch import Progress

# A name in a workbook must not be able to move the cursor or change the colours.
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_LOG_SECONDS = 2.0


class Terminal:
    def __init__(self, as_json: bool = False) -> None:
        self.as_json = as_json
        self._stage, self._shown_at, self._line_open = "", 0.0, False

    def say(self, text: str) -> None:
        """The result in words, unless JSON takes its place."""
        if text and not self.as_json:
            self._clear()
            print(_plain(text), flush=True)

    def note(self, text: str) -> None:
        self._clear()
        print(_plain(text), file=sys.stderr, flush=True)

    def problems(self, problems: Iterable[Problem]) -> None:
        for problem in sorted(problems, key=lambda problem: problem.severity):
            self.note(f"{problem.severity}: {problem}")

    def data(self, value: Any) -> None:
        self._clear()
        if self.as_json:
            print(json.dumps(value, indent=2, allow_nan=False))

    def progress(self, progress: Progress) -> None:
        """One line that is rewritten; in a log, a line for each stage and one now and then."""
        live, now = sys.stderr.isatty(), time.monotonic()
        fresh = progress.stage != self._stage
        if not fresh and now - self._shown_at < (0.2 if live else _LOG_SECONDS):
            return
        self._stage, self._shown_at = progress.stage, now
        if live:
            width = shutil.get_terminal_size().columns - 1
            print(f"\r{_plain(str(progress)):{width}.{width}}", end="", file=sys.stderr, flush=True)
            self._line_open = True
        else:
            self.note(str(progress))

    def _clear(self) -> None:
        if self._line_open:
            print(
                "\r" + " " * (shutil.get_terminal_size().columns - 1),
                end="\r",
                file=sys.stderr,
                flush=True,
            )
            self._line_open = False


def _plain(text: str) -> str:
    return _CONTROL.sub("?", text)
