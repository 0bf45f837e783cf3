"""All that a report is made from."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from xlrl.basics.problems import Problem
from xlrl.methods.solution import Solution
from xlrl.models.model import Model
from xlrl.models.plan import Plan
from xlrl.network.network import Network
from xlrl.report.customers.service import Service


@dataclass(frozen=True)
class Run:
    """One finished solve.

    `today` is today's sites, serving whom Served by says; `rerouted` is them with the best flows.
    """

    method: str
    solution: Solution
    today: Plan | None
    problems: Sequence[Problem]
    fingerprint: str
    finished: datetime
    seconds: float
    rerouted: Plan | None = None

    @property
    def model(self) -> Model:
        return self.solution.model

    @property
    def network(self) -> Network:
        return self.model.network

    @property
    def plan(self) -> Plan:
        assert self.solution.plan is not None
        return self.solution.plan

    @cached_property
    def rival(self) -> Plan | None:
        """Today's network, where comparing the plan with it makes sense."""
        return None if self.method == "evaluate" or self.solution.shown_scenario else self.today

    @cached_property
    def service(self) -> Service:
        return Service(self.model, self.plan)

    @cached_property
    def rival_service(self) -> Service | None:
        return Service(self.model, self.rival) if self.rival else None

    @cached_property
    def as_served(self) -> bool:
        return bool(self.network.inputs["Volumes"].filled("Served by").any())

    @property
    def plan_name(self) -> str:
        return "Today" if self.method == "evaluate" else "This plan"

    @property
    def today_name(self) -> str:
        return f"today's sites with {'the present' if self.as_served else 'the best'} flows"

    @property
    def about_today(self) -> str:
        """For the end of a subtitle."""
        return f" Today is {self.today_name}." if self.rival else ""

    @property
    def currency(self) -> str:
        return self.model.settings["Base currency"] or ""

    def money(self, amount: float) -> str:
        return f"{self.currency} {figure(amount)}".strip()

    def unit_of(self, objective: str) -> str:
        settings = self.model.settings
        time = settings["Time unit"] and f"unit-{settings['Time unit']}"
        return {
            "Cost": self.currency,
            "Emissions": settings["Emissions unit"],
            "Tardiness": time,
        }.get(objective) or ""

    def labelled(self, name: str, objective: str | None = None) -> str:
        """A column's title with its unit, such as "Cost (EUR)"."""
        unit = self.unit_of(objective or name)
        return f"{name} ({unit})" if unit else name


def figure(value: float) -> str:
    if abs(value) >= 1000 or abs(value - round(value)) <= 1e-6 * min(abs(value), 1):
        return f"{round(value):,}"
    return f"{value:,.2f}" if abs(value) >= 0.1 else _two_digits(value)


def units(volume: float) -> str:
    return "1 unit" if figure(volume) == "1" else f"{figure(volume)} units"


def percent(share: float) -> str:
    """To one decimal, or to the first two digits of a smaller share."""
    if abs(share) >= 0.001:
        return f"{share:.1%}"
    return _two_digits(round(share * 100, 9)) + "%"


def _two_digits(value: float) -> str:
    return np.format_float_positional(value, 2, fractional=False, trim="-")
