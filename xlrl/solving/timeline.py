"""Periods in a row: what may change from one to the next, and what it all costs at the start."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlrl.basics.arrays import Ints
from xlrl.description.description import Description
from xlrl.description.design import Design
from xlrl.models.plan import Plan
from xlrl.solving.checking.accounts import settle
from xlrl.solving.idle_sites import used_sites


@dataclass(frozen=True)
class Phase:
    """A period, with what a yearly cost and a one-off cost in it are worth at the start."""

    description: Description
    yearly_weight: float
    one_off_weight: float


@dataclass(frozen=True)
class Timeline:
    """`first_change` has, by node, the first phase in which it may differ from today."""

    phases: Sequence[Phase]
    first_change: Ints

    @cached_property
    def today(self) -> Design:
        return self.phases[0].description.sites.today()

    def allows(self, designs: Sequence[Design]) -> bool:
        """No opening or closing is undone, nothing changes early, and each period's rules hold."""
        today, steps = self.today, zip(self.phases, [self.today, *designs], designs, strict=False)
        for index, (phase, before, design) in enumerate(steps):
            changed, frozen = design.open != before.open, index < self.first_change
            resized = [n for n, size in today.sizes.items() if design.sizes.get(n) != size]
            if np.any(changed & (frozen | (design.open == today.open))) or frozen[resized].any():
                return False
            if not phase.description.sites.allows(design):
                return False
        return True

    def one_off_costs(self, designs: Sequence[Design]) -> list[float]:
        steps = zip(self.phases, [self.today, *designs], designs, strict=False)
        return [
            float(np.sum(list(phase.description.sites.one_off_costs(design, before).values())))
            for phase, before, design in steps
        ]

    def present_costs(self, plans: Sequence[Plan]) -> list[float]:
        """What each period adds to the present cost."""
        once = self.one_off_costs([plan.design for plan in plans])
        return [
            phase.yearly_weight * plan.running_cost + phase.one_off_weight * amount
            for phase, plan, amount in zip(self.phases, plans, once, strict=True)
        ]

    def present_cost(self, plans: Sequence[Plan]) -> float:
        return sum(self.present_costs(plans))

    def without_idle_sites(self, plans: Sequence[Plan]) -> list[Plan]:
        """A new site opens no sooner than it is used, unless that is cheaper or a rule says so."""
        plans, phases = list(plans), self.phases
        used = [used_sites(p.description, plan) for p, plan in zip(phases, plans, strict=True)]
        first_use = np.argmax([*used, np.ones_like(used[0])], axis=0)
        for node in np.flatnonzero(plans[-1].design.open & ~self.today.open).tolist():
            opens = sum(not plan.design.open[node] for plan in plans)
            for later in range(first_use[node], opens, -1):
                designs = [
                    plan.design.without(node) if index < later else plan.design
                    for index, plan in enumerate(plans)
                ]
                if not self.allows(designs):
                    continue
                leaner = list(map(_redesigned, phases, plans, designs))
                if self.present_cost(leaner) <= self.present_cost(plans):
                    plans = leaner
                    break
        return plans


def _redesigned(phase: Phase, plan: Plan, design: Design) -> Plan:
    if design.key == plan.design.key:
        return plan
    new, old = (
        sum(amounts.sum() for amounts in phase.description.sites.charges(d).values())
        for d in (design, plan.design)
    )
    return settle(phase.description, design, plan.flows, plan.cost + float(new - old))
