"""What the parts of one search share: the best values so far, and the means to bound a node."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from xlrl.basics.arrays import Floats, Ints, inner
from xlrl.basics.watch import Watch
from xlrl.lp.answer import Answer, Tolerance
from xlrl.lp.highs import Basis
from xlrl.lp.program import Role
from xlrl.lp.relaxation import Relaxation, Relaxed
from xlrl.lp.rough_relaxation import RoughRelaxation, rough_relaxation

WHOLE = 1e-9


@dataclass(order=True)
class Node:
    """The designs whose branching columns lie between `low` and `high`."""

    bound: float
    low: Floats = field(compare=False)
    high: Floats = field(compare=False)
    # Whether the rough relaxation is to bound it.
    rough: bool = field(default=False, compare=False)
    # The branching that made it: the column's place, its value before, and the bound before.
    made_by: tuple[int, float, float] | None = field(default=None, compare=False)
    # Its parent's, for a node that had to wait.
    basis: Basis | None = field(default=None, compare=False)


@dataclass
class SearchState:
    relaxation: Relaxation
    # Kept free of lazy rows, and so quick, for the flows of settled designs.
    plain_relaxation: Relaxation
    cost: Floats
    bounds: tuple[Floats, Floats]
    tolerance: Tolerance
    # Values this close to the best tie with it.
    least_slack: float
    # Nothing from this value up is of interest, even before anything is found.
    ceiling: float
    listener: Callable[[Answer], None]
    values: Floats | None = None
    objective: float = math.inf
    # On all designs, as last reported.
    bound: float = -math.inf
    # What bounding nodes has taken, as Simplex counts it.
    work: int = 0

    def __post_init__(self) -> None:
        self.program = program = self.relaxation.program
        self.branching = np.flatnonzero(program.integer & (program.roles >= Role.LINK))
        self.assigning = np.flatnonzero(program.integer & (program.roles < Role.LINK))
        self.roles = program.roles[self.branching]

    @property
    def root(self) -> Node:
        return Node(-math.inf, self.bounds[0][self.branching], self.bounds[1][self.branching])

    @property
    def stakes(self) -> Floats:
        """For each branching column: about the most that its site costs."""
        stakes = np.abs(self.cost)
        for columns, _ in self.program.sites:
            stakes[columns] = stakes[columns].max()
        return stakes[self.branching]

    @property
    def cutoff(self) -> float:
        """A node with such a bound cannot improve on the best by enough to matter."""
        return min(self.tolerance.cutoff(self.objective), self.ceiling)

    @property
    def slack(self) -> float:
        above = self.objective - self.tolerance.floor
        return max(self.least_slack, 1e-8 * above if above < math.inf else 0.0)

    @property
    def useless(self) -> float:
        """What is worse than this does not even tie with the best."""
        return min(self.objective, self.ceiling) + self.slack

    def offer(self, values: Floats) -> None:
        if (objective := inner(self.cost, values)) < self.objective and self.program.admits(values):
            self.values, self.objective = values, objective
            self.report()

    def report(self, bound: float = -math.inf) -> None:
        self.bound = max(self.bound, bound)
        self.listener(Answer(None, self.objective, min(self.bound, self.objective)))

    def column_bounds(self, node: Node) -> tuple[Floats, Floats]:
        low, high = self.bounds[0].copy(), self.bounds[1].copy()
        low[self.branching], high[self.branching] = node.low, node.high
        return low, high

    @cached_property
    def rough_relaxation(self) -> RoughRelaxation | None:
        return rough_relaxation(self.plain_relaxation, self.cost)

    def relaxation_of(self, node: Node) -> Relaxation | RoughRelaxation:
        return (node.rough and self.rough_relaxation) or self.relaxation

    def relax(self, node: Node, watch: Watch, rounds_of_cuts: int = 0) -> Relaxed:
        # A little beyond the best value, so that a node which ties with it is known to.
        question = self.cost, *self.column_bounds(node), watch, self.useless + self.slack
        relaxation = self.relaxation_of(node)
        if node.basis:
            relaxation.simplex.resume_from(node.basis)
        before_work = relaxation.simplex.work
        first = relaxed = relaxation.solve(*question)
        for _ in range(rounds_of_cuts):
            if relaxed.values is None or not self.program.cut_off(relaxed.values):
                break
            before, relaxed = relaxed, relaxation.solve(*question)
            if relaxed.values is None and watch.expired():
                relaxed = before
                break
            if relaxed.bound - before.bound < 0.01 * (relaxed.bound - first.bound):
                break
        self.work += relaxation.simplex.work - before_work
        return relaxed

    def doubtful(self, design: Floats) -> Ints:
        """The places of the fractional columns of the role that branches first."""
        places = np.flatnonzero(np.abs(design - np.round(design)) > WHOLE)
        return np.extract(self.roles[places] == self.roles[places].max(initial=0), places)

    def is_assigned(self, values: Floats) -> bool:
        assigned = values[self.assigning]
        return bool(np.all(np.abs(assigned - np.round(assigned)) <= WHOLE))
