"""A PuLP problem under construction, and solving it."""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pulp

from xlrl.basics.arrays import Floats
from xlrl.basics.problems import Problem
from xlrl.basics.watch import Watch
from xlrl.lp.answer import Answer, Tolerance
from xlrl.lp.compat import solve_with, weighted_sum
from xlrl.lp.highs import Highs

# PuLP's own types differ between its releases.
Variable: TypeAlias = Any
Expression: TypeAlias = Any


def total(terms: Iterable[Expression]) -> Expression:
    return pulp.lpSum(terms)


def dot(variables: Iterable[Variable], coefficients: Iterable[float]) -> Expression:
    """Σ coefficient · variable, for variables that differ from each other."""
    return weighted_sum(zip(variables, map(float, coefficients), strict=True))


@dataclass(frozen=True)
class Limit:
    """A constraint that the planner set, and how to tell them that it falls short by so much."""

    kind: str
    explain: Callable[[float], Problem]
    weight: float = 1.0


class Program:
    """Variables are named by their number, never after a planner's text.

    Limits whose kind is in `soft` may be exceeded; `excesses` holds the amounts.
    """

    def __init__(self, solver: str = "HiGHS", soft: Collection[str] = ()) -> None:
        self.solver, self.soft = solver, soft
        self.excesses: list[tuple[Variable, Limit]] = []
        self._problem = pulp.LpProblem("xlrl", pulp.LpMinimize)
        self._variables: list[Variable] = []
        self._shapes: list[tuple[float, float, bool]] = []
        self._constraints: list[Any] = []
        self._highs: Highs | None = None
        self._sent = 0
        # Solvers and file formats drop an objective's constant, and then misjudge the gap.
        self._one = self.variable(1, 1)

    def __len__(self) -> int:
        return len(self._variables)

    def variable(self, low: float = 0.0, high: float = math.inf, integer: bool = False) -> Variable:
        variable = self._problem.add_variable(
            f"x{len(self._variables)}",
            low if low > -math.inf else None,
            high if high < math.inf else None,
            pulp.LpInteger if integer else pulp.LpContinuous,
        )
        self._variables.append(variable)
        self._shapes.append((low, high, integer and low < high))
        return variable

    def binary(self) -> Variable:
        return self.variable(0, 1, integer=True)

    def require(self, constraint: Any) -> None:
        self._constraints.append(constraint)

    def limit(self, excess: Expression, limit: Limit) -> None:
        """Require excess ≤ 0, unless limits of this kind are soft."""
        if limit.kind in self.soft:
            self.excesses.append((self.variable(), limit))
            excess = excess - self.excesses[-1][0]
        self.require(excess <= 0)

    @staticmethod
    def numbers(variables: Iterable[Variable]) -> list[int]:
        """Where these variables stand among an answer's values."""
        return [int(variable.name[1:]) for variable in variables]

    def value(self, expression: Expression, values: Floats) -> float:
        expression = total([expression])
        columns, coefficients = self._terms(expression)
        return float(values[columns] @ np.array(coefficients) + expression.constant)

    def minimize(
        self, objective: Expression, watch: Watch, tolerance: Tolerance, start: Floats | None = None
    ) -> Answer:
        objective = total([objective])
        if watch.expired():
            return Answer()
        if self.solver != "HiGHS":
            return solve_with(
                self.solver, self._complete(objective), self._variables, watch, tolerance
            )
        highs = self._send(watch)
        if highs is None:
            return Answer()
        cost = np.zeros(len(self))
        columns, coefficients = self._terms(objective)
        cost[columns] = coefficients
        highs.set_objective(cost, objective.constant)
        if start is not None:
            start = np.append(start, np.full(len(self), np.nan))[: len(self)]
        return highs.minimize(watch, tolerance, start)

    def write(self, objective: Expression, path: Path) -> None:
        """As MPS if the name ends so, else as LP."""
        problem = self._complete(total([objective]))
        (problem.writeMPS if path.suffix.lower() == ".mps" else problem.writeLP)(str(path))

    def _terms(self, expression: Expression) -> tuple[list[int], list[float]]:
        terms = list(expression.items())
        return self.numbers(v for v, _ in terms), [coefficient for _, coefficient in terms]

    def _complete(self, objective: Expression) -> Any:
        for constraint in self._constraints[self._sent :]:
            if not list(constraint.items()):
                # Some solvers pass over a row without variables, even a false one.
                holds = (constraint.getLb() or 0) <= 0 <= (constraint.getUb() or 0)
                constraint = self._one <= int(holds)
            self._problem.addConstraint(constraint)
        self._sent = len(self._constraints)
        constant = objective.constant
        self._problem.setObjective(objective - constant + (constant or 1e-30) * self._one)
        return self._problem

    def _send(self, watch: Watch) -> Highs | None:
        """Pass on what is new, in bulk; PuLP's own bridge goes row by row and loses the bound."""
        highs = self._highs = self._highs or Highs()
        if shapes := self._shapes[len(highs.integer) :]:
            low, high, integer = np.array(shapes, dtype=float).T.copy()
            highs.add_columns(np.zeros(len(low)), low, high, integer=integer > 0)
        while batch := self._constraints[self._sent : self._sent + 20_000]:
            if watch.expired():
                return None
            self._send_rows(highs, batch)
            self._sent += len(batch)
        return highs

    def _send_rows(self, highs: Highs, constraints: Sequence[Any]) -> None:
        columns: list[int] = []
        starts, coefficients, lows, tops = [], [], [], []
        for constraint in constraints:
            starts.append(len(columns))
            its_columns, its_coefficients = self._terms(constraint)
            columns += its_columns
            coefficients += its_coefficients
            low, top = constraint.getLb(), constraint.getUb()
            lows.append(-math.inf if low is None else low)
            tops.append(math.inf if top is None else top)
        entries = np.array(starts), np.array(columns, np.intp), np.array(coefficients, float)
        highs.add_rows(np.array(lows, float), np.array(tops, float), entries)
