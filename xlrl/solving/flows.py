"""The part of a formulation that is decided anew in each scenario."""

from collections import defaultdict
from collections.abc import Collection, Iterator

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.basics.problems import Problem, error
from xlrl.basics.watch import Watch
from xlrl.lp.program import Expression, Limit, Program, Variable, dot, total
from xlrl.models.model import DesignVariables, FlowVariables
from xlrl.models.plan import Design, Flow
from xlrl.models.routes import NO_STOP
from xlrl.solving.folding import Folding, onward_volume


class OutOfTime(Exception):
    """The time ran out while a formulation was being written."""


class Flows:
    """A variable for each possible option: its share of a need, or its units of an onward one."""

    def __init__(
        self,
        program: Program,
        design: DesignVariables,
        folding: Folding,
        given: Design | None,
        watch: Watch,
        only: Collection[int] | None = None,
    ) -> None:
        self.program, self.design, self.folding, self.watch = program, design, folding, watch
        self.model, self.network = folding.model, folding.model.network
        self.variables: dict[int, FlowVariables] = {}
        self._first_stops: dict[tuple[str, int], dict[int, Variable]] = {}
        usable = np.append(
            ~self.network.is_facility | (given.open if given else self.network.may_open), True
        )
        for index, stage in enumerate(self.model.stages):
            if index in folding.choice or (only is not None and index not in only):
                continue
            if stage.is_onward:
                self._carry_onward(index)
            else:
                reachable = usable[stage.routes.stops].all(axis=0)
                self._serve(index, np.isfinite(stage.prices.cost) & reachable, link=given is None)
        self._obey_capacities()
        self.model.constrain_flows(program, design, list(self.variables.values()))

    def _serve(self, index: int, possible: Flags, link: bool) -> None:
        """Σ share = 1 for each need; and the shares through a facility are at most its open."""
        stage, program = self.model.stages[index], self.program
        routes = stage.routes
        single = self.model.single_sourcing and routes.customer_leg is not None
        # Where an option is no more than a first stop, its share can be the binary itself.
        whole = single and len(routes.stops) == 1 and routes.groups is None
        groups, paths = stage.groups(self.network).tolist(), routes.stops.T.tolist()
        shares: list[Variable] = []
        for need, row in enumerate(possible):
            if need % 100 == 0 and self.watch.expired():
                raise OutOfTime
            options = np.flatnonzero(row).tolist()
            mine = [program.variable(0, 1, integer=whole) for _ in options]
            shares += mine
            program.require(total(mine) == 1)
            through, first = defaultdict(list), defaultdict(list)
            for option, share in zip(options, mine, strict=True):
                first[paths[option][0]].append(share)
                for stop in paths[option]:
                    if link and stop in self.design.open:
                        through[stop].append(share)
            for stop, passing in through.items():
                program.require(
                    dot([*passing, self.design.open[stop]], [1] * len(passing) + [-1]) <= 0
                )
            if single and not whole:
                self._source_singly((str(routes.customer_leg), groups[need]), first)
        self._keep(index, possible, shares)

    def _keep(self, index: int, possible: Flags, variables: list[Variable]) -> None:
        needs, options = np.nonzero(possible)
        self.variables[index] = FlowVariables(needs, options, variables)

    def _source_singly(self, group: tuple[str, int], first: dict[int, list[Variable]]) -> None:
        """The shares that start at a stop add up to one binary, the same for the whole group."""
        if group not in self._first_stops:
            self._first_stops[group] = {stop: self.program.binary() for stop in first}
        chosen = self._first_stops[group]
        for stop in sorted({*chosen, *first}):
            self.program.require(total(first.get(stop, ())) == chosen.get(stop, 0))

    def _carry_onward(self, index: int) -> None:
        """Σ units carried = Σ rate · volume · share, for each onward need."""
        routes = self.model.stages[index].routes
        created: dict[int, list[Expression]] = defaultdict(list)
        for feeder, flow in self.variables.items():
            stage = self.model.stages[feeder]
            for link in (link for link in stage.links if link.stage == index):
                rates = (link.rate * stage.volume)[flow.need]
                rows = np.where(rates > 0, link.row(stage.routes, flow.need, flow.option), -1)
                for row, members in _grouped(rows):
                    created[row].append(dot((flow.shares[k] for k in members), rates[members]))
        possible = (
            self.folding.options[index]
            & np.isin(np.arange(len(routes.node)), list(created))[:, None]
        )
        most = np.broadcast_to(routes.most, routes.shape)
        units: list[Variable] = []
        for row in sorted(created):
            mine = [self.program.variable(0, limit) for limit in most[row, possible[row]].tolist()]
            units += mine
            self.program.require(total(mine) == total(created[row]))
        self._keep(index, possible, units)

    def _units(self, index: int) -> Floats:
        """The units that a variable of 1 stands for."""
        stage, flow = self.model.stages[index], self.variables[index]
        return np.ones(len(flow.need)) if stage.is_onward else stage.volume[flow.need]

    def _obey_capacities(self) -> None:
        """Σ load ≤ capacity · open, for each node, and for each node and item."""
        network, width = self.network, len(self.network.items) + 1
        limits = np.column_stack([network.item_capacity, network.capacity]).ravel()
        terms: dict[int, list[Expression]] = defaultdict(list)
        heaviest: dict[int, float] = defaultdict(float)
        for index, flow in self.variables.items():
            stage = self.model.stages[index]
            loads = self._units(index) * stage.routes.loads[flow.need]
            for stops in stage.routes.stops[:, flow.option]:
                for slot in (stage.routes.item[flow.need], width - 1):
                    keys = stops * width + slot
                    counted = (stops != NO_STOP) & (loads > 0) & np.isfinite(limits[keys])
                    for key, members in _grouped(np.where(counted, keys, -1)):
                        terms[key].append(dot((flow.shares[k] for k in members), loads[members]))
                        heaviest[key] += np.inf if stage.is_onward else loads[members].sum()
        for key, parts in terms.items():
            node, slot = divmod(key, width)
            if heaviest[key] > limits[key]:
                room = float(limits[key]) * self.design.open.get(node, 1)
                item = slot if slot < width - 1 else None
                self.program.limit(total(parts) - room, self._capacity(node, item, limits[key]))

    def _capacity(self, node: int, item: int | None, capacity: float) -> Limit:
        network = self.network

        def explain(excess: float) -> Problem:
            what = "" if item is None or not network.items[item] else f" for {network.items[item]}"
            message = (
                f"{network.names[node]} has a capacity of {capacity:,.10g}{what}, and would need "
                f"{np.ceil(round(excess, 6)):,.0f} more."
            )
            return error(message, *network.capacity_place(node, item))

        return Limit("capacity", explain)

    def objective(self, name: str) -> Expression:
        """What the flows add to an objective."""
        return total(
            dot(
                flow.shares,
                self.folding.values(index, name)[flow.need, flow.option] * self._units(index),
            )
            for index, flow in self.variables.items()
        )

    def read(self, values: Floats, design: Design) -> dict[int, Flow]:
        """The flows in an answer, without the dust that solvers' tolerances leave."""
        flows: dict[int, Flow] = {}
        shut = np.append(self.network.is_facility & ~design.open, False)
        for index, flow in self.variables.items():
            stage, amounts = self.model.stages[index], values[Program.numbers(flow.shares)]
            volume = onward_volume(self.model, index, flows) if stage.is_onward else stage.volume
            whole = self.model.single_sourcing and stage.routes.customer_leg is not None
            leaks = whole | shut[stage.routes.stops[:, flow.option]].any(axis=0)
            real = (amounts > np.where(leaks, 1e-5, 1e-10)) & (volume[flow.need] > 0)
            need, option, amounts = flow.need[real], flow.option[real], amounts[real]
            if not stage.is_onward:
                served = np.bincount(need, amounts)[need]
                amounts = volume[need] * amounts / np.where(np.abs(served - 1) < 1e-4, served, 1)
            flows[index] = Flow(need, option, amounts)
        return flows


def _grouped(keys: Ints) -> Iterator[tuple[int, Ints]]:
    """Each key but -1, with the positions that have it."""
    order = np.argsort(keys, kind="stable")
    for members in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
        if len(members) and keys[members[0]] >= 0:
            yield int(keys[members[0]]), members
