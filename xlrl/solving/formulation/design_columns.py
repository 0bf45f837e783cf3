"""The part of a formulation that says which sites are open, and at which size."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from xlrl.basics.arrays import Floats, Ints
from xlrl.basics.problems import Problem, error
from xlrl.description.description import Description
from xlrl.description.design import Design, Size, SizeName
from xlrl.description.resources import Cover, Quota
from xlrl.description.sites import Sites
from xlrl.lp.program import NO_COLUMN, Linear, Role, dot, total
from xlrl.network.siting import SitingRule
from xlrl.solving.formulation.cover_cuts import CoverCuts
from xlrl.solving.formulation.limits import Limits


class DesignColumns:
    """One design for all the `cases`: within their rules, or else exactly as `given`.

    `open` has each node's column, with a spare at the end for NO_STOP; `choices` has each
    facility's column for each size. With only one size, the two are the same.
    """

    def __init__(
        self,
        limits: Limits,
        cases: Sequence[Description],
        given: Design | None = None,
        offered: Sequence[Sites] = (),
    ) -> None:
        """The sizes to choose from are those of the cases, and with sites that are `offered`
        also theirs and today's."""
        self.program, self.limits, self.given = limits.program, limits, given
        self.sites, network = cases[0].sites, cases[0].network
        needed = np.any([case.indispensable for case in cases], axis=0) & self.sites.may_open
        low, high = (
            (given.open,) * 2 if given else (self.sites.must_open | needed, self.sites.may_open)
        )
        self.nodes, self.open = network.facilities, np.full(len(network) + 1, NO_COLUMN)
        self.open[self.nodes] = self.program.add_columns(
            len(self.nodes), Role.SITE, low[self.nodes], high[self.nodes]
        )
        self._kept = self.sites.today().sizes if offered else {}
        self._steps: dict[int, Ints] = {}
        every = [*(case.sites for case in cases), *offered]
        self.choices = {
            node: self._one_size(node, self._names(node, every) if high[node] else [])
            for node in self.nodes.tolist()
        }
        self._fewest: dict[bytes, int] = {}
        self._shared: dict[tuple[int, ...], int] = {}
        for rule in () if given else self.sites.rules:
            self._count(rule)
        for quota in self.sites.quotas():
            self._quota(quota)
        for case in () if limits.soft else cases:
            for cover in case.covers:
                self._cover(cover, case.sites)
            for saving in case.sites.savings:
                self._both_open(saving.node, saving.partners)

    def _names(self, node: int, every: Sequence[Sites]) -> list[SizeName]:
        if self.given and node in self.given.sizes:
            return [self.given.sizes[node]]
        generous = "capacity" in self.limits.soft
        names = [name for sites in every for name in sites.options(node, generous)]
        return list(dict.fromkeys([*names, *filter(None, [self._kept.get(node)])]))

    def _one_size(self, node: int, names: Sequence[SizeName]) -> dict[SizeName, int]:
        """size[k] = step[k] − step[k + 1], where step[k] is "the k-th size or a later one".

        The first step is open itself. Branching on a step halves the sizes; on a size it would not.
        """
        program, is_open = self.program, int(self.open[node])
        if len(names) <= 1:
            if not names and program.high[is_open]:
                program.require(dot([is_open]), high=0)
            return dict.fromkeys(names, is_open)
        sizes = program.add_columns(len(names), Role.SIZE)
        steps = self._steps[node] = program.add_columns(len(names) - 2, Role.SIZE_STEP)
        chain = [is_open, *steps.tolist(), int(sizes[-1])]
        for size, step, after in zip(sizes.tolist(), chain, chain[1:], strict=False):
            program.require(dot([size, step, after], np.array([1.0, -1.0, 1.0])), 0, 0)
        return dict(zip(names, sizes.tolist(), strict=True))

    def sum_over(self, nodes: Ints, sites: Sites, amount: Callable[[Size], float]) -> Linear:
        """Σ amount(size) · chosen(size)."""
        picks = [(n, name, c) for n in nodes.tolist() for name, c in self.choices[n].items()]
        amounts = [amount(sites.size(node, name)) for node, name, _ in picks]
        return dot([column for _, _, column in picks], np.array(amounts, dtype=float))

    def _count(self, rule: SitingRule) -> None:
        """low ≤ Σ open ≤ high."""

        def explain(said: str, needed: float) -> Problem:
            return error(f"{rule.label} {said} open. A plan exists with {needed:g}.", *rule.place)

        count, add = dot(self.open[rule.nodes]), self.limits.add_one
        if rule.low > 0:
            at_least = f"asks for at least {rule.low:g}"
            add(count * -1, -rule.low, "siting", lambda n: explain(at_least, rule.low - round(n)))
        if rule.high < math.inf:
            at_most = f"allows at most {rule.high:g}"
            add(count, rule.high, "siting", lambda n: explain(at_most, rule.high + round(n)))

    def _quota(self, quota: Quota) -> None:
        """Σ amount(size) · chosen(size) ≤ limit. A given design is a fact, even beyond it."""
        amounts = [
            [quota.amount(self.sites.size(node, name)) for name in self.choices[node]] or [0.0]
            for node in quota.nodes.tolist()
        ]
        limit = max(quota.limit, sum(map(min, amounts))) if self.given else quota.limit
        if sum(map(max, amounts)) > limit:
            taken = self.sum_over(quota.nodes, self.sites, quota.amount)
            self.limits.add_one(taken, limit, quota.kind, quota.explain)

    def _cover(self, cover: Cover, sites: Sites) -> None:
        """Σ min(supply, least) · chosen ≥ least, and Σ open ≥ the fewest that could supply it."""
        least = cover.least
        if least <= 0 or self.given:
            return
        largest = np.array(
            [
                max(
                    (cover.supply(sites.size(node, name)) for name in self.choices[node]),
                    default=0.0,
                )
                for node in cover.nodes.tolist()
            ]
        )
        fewest = 1 + np.searchsorted(np.cumsum(np.sort(largest)[::-1]), least * (1 - 1e-9))
        if fewest > self._fewest.get(key := cover.nodes.tobytes(), 0):
            self._fewest[key] = int(fewest)
            self.program.require(dot(self.open[cover.nodes]), low=float(fewest))
        if self._steps or largest.min(initial=least) < least:
            supplied = self.sum_over(cover.nodes, sites, lambda s: min(cover.supply(s), least))
            self.program.require(supplied, low=least)
            self.program.cutters.append(CoverCuts(supplied, least))

    def _both_open(self, node: int, partners: Ints) -> int:
        """open[node] + open[partner] − 1 ≤ shared ≤ open[node], Σ open[partners]."""
        key, program = (node, *partners.tolist()), self.program
        if key not in self._shared:
            (column,) = program.add_columns(1, Role.SIZE, continuous=True).tolist()
            self._shared[key], shared, own = column, dot([column]), dot(self.open[[node]])
            program.require(shared - own, high=0)
            program.require(shared - dot(self.open[partners]), high=0)
            for partner in partners.tolist():
                program.require(shared - own - dot(self.open[[partner]]), low=-1)
        return self._shared[key]

    def savings(self, sites: Sites) -> Linear:
        return total(dot([self._both_open(s.node, s.partners)], s.amount) for s in sites.savings)

    def objective(self, name: str, sites: Sites) -> Linear:
        """What the design adds to an objective, at these sites' figures."""
        if name == "Emissions":
            return dot(self.open[self.nodes], sites.network.node_values("Emissions")[self.nodes])
        if name != "Cost":
            return Linear()
        # On the sizes, a large closing cost would look as if it could be saved once for each.
        kept = dot(self.open[self.nodes], sites.closing_costs[self.nodes] / sites.network.annuity)
        chosen = self.sum_over(self.nodes, sites, sites.cost_when_open)
        return chosen - kept - self.savings(sites) + sites.cost_of_shutting_all

    def read(self, values: Floats) -> Design:
        opened = np.zeros(len(self.open) - 1, dtype=bool)
        opened[self.nodes] = values[self.open[self.nodes]] > 0.5
        sizes = {
            node: name
            for node, choices in self.choices.items()
            for name, column in choices.items()
            if name is not None and values[column] > 0.5
        }
        return Design(opened, sizes)

    def states(self, node: int) -> tuple[Ints, Floats]:
        """A site's columns, and their values when it is shut and at each size, the largest last."""
        names, is_open = list(self.choices[node]), self.open[[node]]
        if len(names) <= 1:
            return is_open, np.array([[0.0], [1.0]])
        chosen = np.eye(len(names))
        steps = np.tri(len(names))[:, 1:-1]
        order = np.argsort([self.sites.size(node, name).capacity for name in names], kind="stable")
        lines = np.column_stack([np.ones(len(names)), chosen, steps])[order]
        columns = np.concatenate([is_open, list(self.choices[node].values()), self._steps[node]])
        return columns, np.vstack([np.zeros(len(columns)), lines])

    def write(self, design: Design, values: Floats) -> None:
        """Into `values`. A size that is not on offer is left as it is."""
        values[self.open[self.nodes]] = design.open[self.nodes]
        for node, choices in self.choices.items():
            if len(choices) > 1 and (design.sizes.get(node) in choices or not design.open[node]):
                chosen = np.array([name == design.sizes.get(node) for name in choices])
                values[list(choices.values())] = chosen
                values[self._steps[node]] = np.cumsum(chosen[::-1])[::-1][1:-1]
