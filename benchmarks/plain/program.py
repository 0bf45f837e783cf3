"""A PuLP problem with unnamed variables."""

import math
import warnings

import pulp


class Program:
    def __init__(self):
        self.problem, self._count = pulp.LpProblem("plain", pulp.LpMinimize), 0
        self._zero, self._one = self.variable(0), self.variable(1)
        self.add(self._one + self._zero == 1)

    def variable(self, high=None, integer=False):
        self._count += 1
        kind = "Integer" if integer else "Continuous"
        return self.problem.add_variable(f"v{self._count}", 0, high, kind)

    def total(self, terms):
        """Never a bare number, so that a comparison with it is always a constraint."""
        return pulp.lpSum([self._zero, *terms])

    def add(self, constraint):
        self.problem += constraint

    def minimize(self, objective, gap, solver="HiGHS", seconds=None):
        """The least value found; infinite if there is none."""
        # The constant rides on a variable, so that both solvers measure the gap on the whole.
        objective = self.total([objective])
        self.problem.setObjective(objective - objective.constant + objective.constant * self._one)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)
            names = ["HiGHS"] if solver == "HiGHS" else ["PULP_CBC_CMD", "COIN_CMD"]
            listed = pulp.listSolvers(onlyAvailable=solver != "HiGHS")
            name = next(name for name in names if name in listed)
            chosen = pulp.getSolver(name, msg=False, gapRel=gap, timeLimit=seconds)
            outcome = self.problem.solve(chosen)
        solved = getattr(outcome, "has_solution", outcome == 1)
        return self.problem.objective.value() if solved else math.inf

    def bound(self):
        """What the last run of HiGHS proved."""
        return self.problem.solverModel.getInfo().mip_dual_bound
