"""What may be decided about the sites, and what each decision costs."""

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from xlrl.basics.arrays import Floats
from xlrl.description.design import Design, Size, SizeName
from xlrl.description.resources import Quota, Saving
from xlrl.network.network import Network
from xlrl.network.siting import SitingRule

OPENING, CLOSING, CARBON = "Opening costs", "Closing costs", "Carbon"


@dataclass(frozen=True)
class Restriction:
    """A narrower question: these sites must be open, those shut, and so many open in all."""

    opened: tuple[int, ...] = ()
    shut: tuple[int, ...] = ()
    count: SitingRule | None = None


class Sites:
    """The sizes are those on the Sizes sheet. A model with other sizes overrides `options`."""

    fixed_costs_label = "Fixed costs"

    def __init__(
        self, network: Network, rules: Sequence[SitingRule], savings: Sequence[Saving] = ()
    ) -> None:
        self.network, self.rules, self.savings = network, list(rules), savings
        self.must_open, self.may_open = network.must_open, network.may_open
        self.closing_costs = network.site_cost("Closing cost") * network.open_today
        self._own = np.column_stack(
            [
                network.site_cost("Fixed cost"),
                network.site_cost("Opening cost"),
                network.capacity,
                network.node_values("Min throughput"),
            ]
        ).tolist()
        self._named = self._read_sizes()
        self._plain = {n: Size(n, None, *self._own[n]) for n in network.facilities.tolist()}
        self._carbon = network.node_values("Emissions") * network.settings["Carbon price"]

    def _read_sizes(self) -> dict[int, dict[SizeName, Size]]:
        network, found = self.network, dict[int, dict[SizeName, Size]]()
        if not len(table := network.inputs.tables.get("Sizes", ())):
            return found
        table = network.inputs["Sizes"]
        for row, node in enumerate(network.nodes_named(table["Node"]).tolist()):
            rate = network.rates[node]
            typed = {
                "fixed_cost": table["Fixed cost"][row] * rate,
                "opening_cost": table["Opening cost"][row] * rate,
                "capacity": table["Capacity"][row],
                "minimum": table["Min throughput"][row],
                "unit_cost": table["Unit cost"][row] * rate,
            }
            own = Size(node, table["Size"][row], *self._own[node])
            filled = {key: value for key, value in typed.items() if not math.isnan(value)}
            found.setdefault(node, {})[own.name] = replace(own, **filled)
        return found

    @property
    def sized(self) -> bool:
        return bool(self._named)

    def options(self, node: int, generous: bool = False) -> list[SizeName]:
        """With `generous`, those too that a quota rules out."""
        return list(self._named.get(node, [None]))

    def size(self, node: int, name: SizeName) -> Size:
        return self._plain[node] if name is None else self._named[node][name]

    def sizes(self, node: int) -> list[Size]:
        return [self.size(node, name) for name in self.options(node)]

    def chosen(self, design: Design) -> list[Size]:
        return [self.size(n, design.sizes.get(n)) for n in np.flatnonzero(design.open).tolist()]

    def quotas(self) -> list[Quota]:
        return []

    def today(self) -> Design:
        network, nodes = self.network, self.network.inputs["Nodes"]
        sized = [n for n in self._named if network.open_today[n] and nodes["Current size"][n]]
        return Design(network.open_today, {node: nodes["Current size"][node] for node in sized})

    @cached_property
    def _today(self) -> Design:
        return self.today()

    @cached_property
    def largest_capacity(self) -> Floats:
        capacity = self.network.capacity.copy()
        for node, sizes in self._named.items():
            capacity[node] = max(size.capacity for size in sizes.values())
        return capacity

    def capacities(self, design: Design) -> Floats:
        """By node: that of its size, or the largest that it could have."""
        capacity = self.largest_capacity.copy()
        for node, name in design.sizes.items():
            capacity[node] = self.size(node, name).capacity
        return capacity

    def unit_costs(self, design: Design | None = None) -> Floats:
        """By node and item: in a design, or else at each site's cheapest size."""
        costs = self.network.cost("Unit cost")
        for node, sizes in self._named.items():
            known = design is not None and node in design.sizes
            among = [sizes[design.sizes[node]]] if design and known else sizes.values()
            costs[node] = np.min([self._unit_cost(size) for size in among], axis=0)
        return costs

    def _unit_cost(self, size: Size) -> Floats:
        own = self._own_unit_costs[size.node]
        return own if math.isnan(size.unit_cost) else np.full(len(own), size.unit_cost)

    @cached_property
    def _own_unit_costs(self) -> Floats:
        return self.network.cost("Unit cost")

    @cached_property
    def least_unit_costs(self) -> Floats:
        return self.unit_costs()

    @cached_property
    def net_unit_costs(self) -> Floats:
        return self.least_unit_costs - self.network.cost("Unit revenue")

    def per_unit(self, objective: str, size: Size) -> Floats | None:
        """By item: what a unit of throughput adds at this size, beyond what its activity does."""
        if objective != "Cost" or size.node not in self._named:
            return None
        return np.asarray(self._unit_cost(size) - self.least_unit_costs[size.node])

    def yearly_cost(self, size: Size) -> float:
        return size.fixed_cost + float(self._carbon[size.node])

    def cost_to_open(self, size: Size, before: Design | None = None) -> float:
        """Paid once, to get a site from how it stands `before`, or today, to this size."""
        before = before or self._today
        if not before.open[size.node]:
            return size.opening_cost
        if size.node not in before.sizes:
            return 0.0
        return max(
            size.opening_cost - self.size(size.node, before.sizes[size.node]).opening_cost, 0
        )

    def one_off_costs(self, design: Design, before: Design | None = None) -> dict[str, Floats]:
        """By node, in full."""
        opening = np.zeros(len(self.network))
        for size in self.chosen(design):
            opening[size.node] = self.cost_to_open(size, before)
        closed = (before or self._today).open & ~design.open
        return {OPENING: opening, CLOSING: self.closing_costs * closed}

    def cost_when_open(self, size: Size) -> float:
        """For a year, with that year's share of the opening cost."""
        return self.yearly_cost(size) + self.cost_to_open(size) / self.network.annuity

    def cost_of_choosing(self, size: Size) -> float:
        """The same, against the site shut."""
        return (
            self.cost_when_open(size) - float(self.closing_costs[size.node]) / self.network.annuity
        )

    @property
    def cost_of_shutting_all(self) -> float:
        return float(self.closing_costs.sum()) / self.network.annuity

    def charges(self, design: Design) -> dict[str, Floats]:
        """A year's cost of a design: each component, by node."""
        fixed, earned = np.zeros((2, len(self.network)))
        for size in self.chosen(design):
            fixed[size.node] = size.fixed_cost
        for saving in self.savings:
            if design.open[saving.node] and design.open[saving.partners].any():
                earned[saving.node] = -saving.amount
        once = {name: c / self.network.annuity for name, c in self.one_off_costs(design).items()}
        yearly = {self.fixed_costs_label: fixed, "Hybrid savings": earned}
        return yearly | once | {CARBON: self._carbon * design.open}

    def allows(self, design: Design) -> bool:
        """Whether a design keeps to the statuses, the siting rules and the quotas."""
        if np.any(design.open & ~self.may_open) or np.any(self.must_open & ~design.open):
            return False
        sizes = self.chosen(design)
        return all(rule.holds(design.open) for rule in self.rules) and all(
            sum(quota.amount(size) for size in sizes if size.node in quota.nodes) <= quota.limit
            for quota in self.quotas()
        )

    def with_rules(self, rules: Sequence[SitingRule]) -> Self:
        other = copy.copy(self)
        other.rules = list(rules)
        return other

    def restricted(self, restriction: Restriction) -> Self:
        other = self.with_rules([*self.rules, *filter(None, [restriction.count])])
        other.must_open, other.may_open = self.must_open.copy(), self.may_open.copy()
        other.must_open[list(restriction.opened)] = True
        other.may_open[list(restriction.shut)] = False
        return other
