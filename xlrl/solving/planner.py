"""The plans of one network: by a fast path as far as one applies, and then by the formulation."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from xlrl.basics.watch import Watch
from xlrl.description.description import Description
from xlrl.description.design import Design
from xlrl.description.sites import Restriction
from xlrl.lp.answer import Tolerance
from xlrl.lp.program import Program
from xlrl.lp.solver import Solver
from xlrl.models.plan import Plan
from xlrl.solving.checking.accounts import settle
from xlrl.solving.checking.verification import WrongPlan
from xlrl.solving.criterion import Criterion
from xlrl.solving.formulation.cheapest import CheapestPlan
from xlrl.solving.formulation.design_columns import DesignColumns
from xlrl.solving.formulation.limits import Limits
from xlrl.solving.idle_sites import without_idle_sites
from xlrl.solving.obvious_choices import ObviousChoices
from xlrl.solving.outcomes import Found, Outcome
from xlrl.solving.paths.allocation import allocate
from xlrl.solving.paths.assigning import Assigning
from xlrl.solving.paths.first_stops import cheapest_first_stops
from xlrl.solving.paths.location.experience import Experience
from xlrl.solving.paths.path_form import Paths, as_paths, fast_paths_allowed
from xlrl.solving.paths.search import search_paths


class Planner:
    """Ask one planner many questions: what it builds for the first serves the rest."""

    def __init__(self, description: Description) -> None:
        self.description, self.choices = description, ObviousChoices(description)
        self._experience = Experience()

    @cached_property
    def paths(self) -> Paths | None:
        return as_paths(self.choices, Watch()) if fast_paths_allowed(self.description) else None

    @cached_property
    def _formulated(self) -> CheapestPlan:
        return CheapestPlan(self.description)

    @cached_property
    def design_floor(self) -> float:
        return _design_floor(self.description)

    def floor(self, watch: Watch) -> float:
        """What no decision can avoid: the cheapest flows, plus the cheapest design."""
        if self.paths:
            return self.paths.constant + self.design_floor
        return self._formulated.objective(watch).floor

    def price(
        self, design: Design, tolerance: Tolerance, watch: Watch, below: float = math.inf
    ) -> Outcome:
        """The best flows through a design, whether or not the siting rules allow it.

        No effort is spent on flows that cost `below` or more.
        """
        outcome = Outcome()
        if self.paths:
            if self.paths.exact:
                found = allocate(self.paths, design.open, watch)
            else:
                found = cheapest_first_stops(self.description, self.paths, design.open)
            outcome = self._settled(Found(design, found.cost, found.bound, found.flows))
            # The design is no longer to be decided, but it sets the scale of what is.
            floor = self.paths.constant + min(
                self.design_floor, float(self.paths.fixed @ design.open)
            )
            outcome = replace(outcome, floor=min(floor, outcome.cost))
        if outcome.bound >= below or outcome.proven(tolerance) or watch.expired():
            return outcome
        formulated = CheapestPlan(self.description, design)
        floor = formulated.objective(watch).floor
        floor -= max(formulated.design_floor() - self.design_floor, 0.0)
        found_too = formulated.search(tolerance.above(floor), watch, below=below)
        return replace(outcome.improved_by(found_too), floor=floor)

    def optimize(
        self,
        tolerance: Tolerance,
        watch: Watch,
        starts: Sequence[Plan] = (),
        restriction: Restriction | None = None,
    ) -> Outcome:
        """The cheapest plan. It is no dearer than any of the `starts` that the rules allow.

        Each start must be a plan of this planner's description.
        """
        restriction = restriction or Restriction()
        sites = self.description.sites.restricted(restriction)
        allowed = [plan for plan in starts if sites.allows(plan.design)]
        start = min(allowed, key=lambda plan: plan.cost, default=None)
        if watch.expired():
            return Outcome(start)
        floor = math.inf if np.any(sites.must_open & ~sites.may_open) else self.floor(watch)
        best, tolerance = Outcome(start, floor, floor), tolerance.above(floor)
        for search in (self._search_paths, self._search_formulation):
            if not (best.infeasible or best.proven(tolerance) or watch.expired()):
                designs = [best.plan.design] if best.plan else []
                best = best.improved_by(search(tolerance, watch, designs, restriction))
        if best.plan is None:
            return best
        if not sites.allows(best.plan.design):
            raise WrongPlan("its design breaks a status or a limit")
        if best.bound > best.cost + 1e-6 * sum(map(abs, best.plan.costs.values())) + 1e-6 * abs(
            best.cost - floor
        ):
            raise WrongPlan("it costs less than the bound that was proven")
        plan = without_idle_sites(replace(self.description, sites=sites), best.plan)
        return Outcome(plan, min(best.bound, plan.cost), min(floor, plan.cost))

    def _search_paths(
        self, tolerance: Tolerance, watch: Watch, starts: list[Design], restriction: Restriction
    ) -> Outcome:
        if self.paths is None:
            return Outcome()
        narrowed = replace(self.description, sites=self.description.sites.restricted(restriction))
        if (restriction.count or restriction.shut) and _design_floor(narrowed) == math.inf:
            return Outcome(bound=math.inf)
        if not self.paths.exact:
            return Assigning(self.price, self.paths, tolerance, watch).search(narrowed, starts)
        return self._settled(
            search_paths(
                narrowed,
                [self.paths],
                Criterion(),
                tolerance,
                starts,
                watch,
                experience=self._experience,
            )
        )

    def _search_formulation(
        self, tolerance: Tolerance, watch: Watch, starts: list[Design], restriction: Restriction
    ) -> Outcome:
        return self._formulated.search(tolerance, watch, starts, restriction)

    def _settled(self, found: Found) -> Outcome:
        if found.design is None or found.flows is None or found.value == math.inf:
            return Outcome(bound=found.bound)
        assert self.paths is not None
        flows = self.choices.complete(found.flows | self.paths.aside)
        plan = settle(self.description, found.design, flows, found.value)
        # The plan's cost and the search's differ by rounding; the gap is what was proven.
        return Outcome(plan, plan.cost - (found.value - found.bound))


def _design_floor(description: Description) -> float:
    """The least that any allowed design costs, against shutting everything."""
    design, sites = DesignColumns(Limits(Program()), [description]), description.sites
    cost = design.objective("Cost", sites) - sites.cost_of_shutting_all
    return Solver(design.program).objective(cost, Watch()).floor
