"""The list that problems are gathered in."""

from collections.abc import Callable, Iterable
from typing import SupportsInt

from xlrl.basics.problems import Problem, error
from xlrl.tables.inputs import Table

# More of one kind than anyone mends cell by cell.
_MOST_ALIKE = 50


class Findings:
    def __init__(self, problems: Iterable[Problem] = ()) -> None:
        self.problems: list[Problem] = []
        self._faulty: set[tuple[str | None, str | None]] = set()
        self.extend(problems)

    def add(self, problem: Problem) -> None:
        """A cell's first error is its cause; what follows from it is left out."""
        if problem.severity == "error" and problem.cell:
            if (problem.sheet, problem.cell) in self._faulty:
                return
            self._faulty.add((problem.sheet, problem.cell))
        self.problems.append(problem)

    def extend(self, problems: Iterable[Problem]) -> None:
        for problem in problems:
            self.add(problem)

    def each(
        self,
        table: Table,
        column: str,
        rows: Iterable[SupportsInt],
        message: Callable[[int], str],
        kind: Callable[[str, str | None, str | None], Problem] = error,
    ) -> None:
        """One problem for each of these rows of a column."""
        listed = [int(row) for row in rows]
        for row in listed[:_MOST_ALIKE]:
            self.add(kind(message(row), *table.place(row, column)))
        if rest := listed[_MOST_ALIKE:]:
            more = f"{len(rest):,} more cells of {column} have problems like those above."
            self.add(kind(more, *table.place(rest[0], column)))

    @property
    def failed(self) -> bool:
        return any(problem.severity == "error" for problem in self.problems)
