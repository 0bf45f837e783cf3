"""What xlrl tells a planner about their workbook."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Problem:
    """One finding: what is wrong, where, and how to mend it."""

    severity: Literal["error", "warning"]
    sheet: str | None
    cell: str | None
    message: str

    def __str__(self) -> str:
        place = "!".join(part for part in (self.sheet, self.cell) if part)
        return f"{place}: {self.message}" if place else self.message


def error(message: str, sheet: str | None = None, cell: str | None = None) -> Problem:
    return Problem("error", sheet, cell, message)


def warning(message: str, sheet: str | None = None, cell: str | None = None) -> Problem:
    return Problem("warning", sheet, cell, message)


class InputError(Exception):
    """The input cannot be used as it stands. `problems` lists everything that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(dict.fromkeys(problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class DiskFull(InputError):
    """Not the input's fault, but as much the planner's to mend."""


def raise_errors(problems: Iterable[Problem]) -> None:
    """Raise all the problems together if any of them is an error."""
    found = list(problems)
    if any(problem.severity == "error" for problem in found):
        raise InputError(found)
