"""What every method gives back."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, Protocol

from xlrl.basics.problems import Problem, warning
from xlrl.models.model import Model
from xlrl.models.plan import Plan

Status = Literal["optimal", "feasible", "infeasible", "stopped"]


class Detail(Protocol):
    """What a method found beyond its plan."""

    def to_dict(self) -> dict[str, Any]: ...


@dataclass(frozen=True)
class Solution:
    status: Status
    # The network that the plan is for.
    model: Model
    plan: Plan | None = None
    bound: float | None = None
    # As a share of the whole value.
    gap: float | None = None
    problems: Sequence[Problem] = ()
    detail: Detail | None = None
    # Set if the design cannot carry the unchanged inputs, and the plan is for this scenario.
    shown_scenario: str | None = None
    # The most by which another plan could be better, where that is an amount of money.
    margin: float | None = None


def as_warnings(lead: str, causes: Sequence[Problem]) -> list[Problem]:
    return [warning(f"{lead} {cause.message}", cause.sheet, cause.cell) for cause in causes]
