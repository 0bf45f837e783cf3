"""The network by type and not by node: what each type does, and what each leg can carry."""

from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from xlrl.basics.arrays import Floats
from xlrl.basics.problems import Problem, error, warning
from xlrl.network.network import Network
from xlrl.tables.inputs import Place
from xlrl.tables.parsing.names import listing, quote, suggest


@dataclass(frozen=True, eq=False)
class Process:
    """What one run takes and gives, by item. One that `passes_on` is named after its product."""

    kind: str
    item: int
    takes: dict[int, float]
    gives: dict[int, float]
    passes_on: bool = False


@dataclass(frozen=True)
class Haul:
    """One product on one leg."""

    leg: str
    origin: str
    end: str
    item: int


class Chain:
    """Only the processes and hauls that have both a source and an outlet are kept."""

    def __init__(self, network: Network) -> None:
        self.network, volumes = network, network.inputs["Volumes"]
        self.customer_types = set(network.types[~network.is_facility])
        # By customer type and item: the total volume, and the first row of Volumes with any.
        self.returns, self.demand = (self._totals(volumes[c]) for c in ("Returns", "Demand"))
        self.typed = list(self._typed_processes())
        # A volume of 0, or one of another period, still says where a product starts or ends.
        self._starts, self._ends = (self._listed(column) for column in ("Returns", "Demand"))
        products = sorted(
            {item for _, item in (*self._starts, *self._ends)}
            | {item for process in self.typed for item in (*process.takes, *process.gives)}
        )
        plain = set(network.schema.facility_types) - {process.kind for process in self.typed}
        passing = [
            Process(kind, item, {item: 1.0}, {item: 1.0}, passes_on=True)
            for kind in network.schema.facility_types
            if kind in plain
            for item in products
        ]
        self.processes = [*self.typed, *passing]
        ends = network.schema.leg_ends
        self.hauls = [Haul(leg, *ends[leg], item) for leg in ends for item in products]
        self._prune()

    def _totals(self, amounts: Floats) -> dict[tuple[str, int], tuple[float, int]]:
        volumes, totals = self.network.volumes(amounts), dict[tuple[str, int], tuple[float, int]]()
        keys = zip(self.network.types[volumes.node], volumes.item.tolist(), strict=True)
        for key, amount, row in zip(
            keys, volumes.amount.tolist(), volumes.rows.tolist(), strict=True
        ):
            before, first = totals.get(key, (0.0, row))
            totals[key] = before + amount, first
        return totals

    def _listed(self, column: str) -> set[tuple[str, int]]:
        network, table = self.network, self.network.typed["Volumes"]
        rows = table.filled(column)
        kinds = network.types[network.nodes_named(table["Node"][rows])]
        return set(zip(kinds, network.items_named(table["Product"][rows]).tolist(), strict=True))

    def _typed_processes(self) -> Iterator[Process]:
        network, table = self.network, self.network.inputs["Processes"]
        items = network.items_named(table["Product"]).tolist()
        for kind, name in dict.fromkeys(zip(table["Type"], table["Process"], strict=True)):
            rows = np.flatnonzero((table["Type"] == kind) & (table["Process"] == name))
            takes, gives = (
                {items[row]: float(table[column][row]) for row in rows if table[column][row] > 0}
                for column in ("Takes", "Gives")
            )
            if takes or gives:
                yield Process(kind, network.items.index(name), takes, gives)

    def _prune(self) -> None:
        """First by what can reach a type, then by what can leave it."""
        given = {*self._starts, *((p.kind, item) for p in self.typed for item in p.gives)}
        taken = {*self._ends, *((p.kind, item) for p in self.typed for item in p.takes)}
        passing = {(p.kind, p.item) for p in self.processes if p.passes_on}
        for _ in self.network.schema.node_types:
            given |= passing & {(h.end, h.item) for h in self.hauls if (h.origin, h.item) in given}
            taken |= passing & {(h.origin, h.item) for h in self.hauls if (h.end, h.item) in taken}
        self.hauls = [
            haul
            for haul in self.hauls
            if (haul.origin, haul.item) in given and (haul.end, haul.item) in taken
        ]
        self.processes = [
            p for p in self.processes if not p.passes_on or (p.kind, p.item) in given & taken
        ]

    def problems(self) -> list[Problem]:
        """A leg between customers is the cause of whatever else seems wrong."""
        return list(self._direct_legs()) or [*self._loose_ends(), *self._circle(), *self._idle()]

    def _loose_ends(self) -> Iterator[Problem]:
        network, volumes = self.network, self.network.inputs["Volumes"]
        leaving = {(haul.origin, haul.item) for haul in self.hauls}
        arriving = {(haul.end, haul.item) for haul in self.hauls}
        optional = volumes.filled("Unserved cost")
        for column, totals, moved, lack in (
            ("Returns", self.returns, leaving, self._no_outlet),
            ("Demand", self.demand, arriving, self._no_source),
        ):
            for (kind, item), (amount, row) in totals.items():
                if (kind, item) not in moved:
                    lead = f"{column} of {self.name(item)} add up to {amount:,.10g}"
                    say = warning if optional[volumes[column] > 0].all() else error
                    yield say(f"{lead}, but {lack(kind)}", *volumes.place(row, column))
        for process in self.typed:
            for column, items, moved, lack in (
                ("Gives", process.gives, leaving, self._no_outlet),
                ("Takes", process.takes, arriving, self._no_source),
            ):
                for item in (item for item in items if (process.kind, item) not in moved):
                    lead = f"{network.items[process.item]} {column.lower()} {self.name(item)}"
                    place = self.place(process, item, column)
                    yield error(f"{lead}, but {lack(process.kind)}", *place)

    def _idle(self) -> Iterator[Problem]:
        """Products need not list them all, so a slip in a name would lose its Size."""
        inputs = self.network.typed
        table, used = (
            inputs["Products"],
            {*inputs["Volumes"]["Product"], *inputs["Processes"]["Product"]},
        )
        unlisted = sorted(used - {*table["Product"]})
        for row, name in enumerate(table["Product"] if unlisted else ()):
            if name not in used and table.filled("Size")[row]:
                message = (
                    f"{quote(name)} is not on Volumes or Processes, so its Size is not used. "
                    + suggest(name, unlisted, "Correct it, or delete the row.")
                )
                yield warning(message, *table.place(row, "Product"))

    def name(self, item: int) -> str:
        return self.network.items[item] or "the product"

    @staticmethod
    def _no_outlet(kind: str) -> str:
        return (
            f"nothing downstream of {kind} takes it. Add a process that takes it on Processes, "
            "or a leg on Transport to a type that does."
        )

    @staticmethod
    def _no_source(kind: str) -> str:
        return (
            f"nothing upstream of {kind} gives it. Add a process that gives it on Processes, "
            "or a leg on Transport from a type that does."
        )

    def place(self, process: Process, item: int, column: str) -> Place:
        table, items = self.network.inputs["Processes"], self.network.items
        mine = (table["Type"] == process.kind) & (table["Process"] == items[process.item])
        return table.place(np.argmax(mine & (table["Product"] == items[item])), column)

    def leg_place(self, leg: str) -> Place:
        table = self.network.inputs["Transport"]
        return table.place(np.argmax(table["Leg"] == leg), "Leg")

    def _direct_legs(self) -> Iterator[Problem]:
        network, table = self.network, self.network.typed["Volumes"]
        kinds = network.types[network.nodes_named(table["Node"])]
        busy = table.filled("Returns") | table.filled("Demand")
        for leg, ends in network.schema.leg_ends.items():
            if set(ends) <= self.customer_types:
                rows = dict.fromkeys(np.argmax(busy & (kinds == kind)) for kind in ends)
                cells = listing("!".join(map(str, table.place(row, "Node"))) for row in rows)
                message = (
                    f"Both ends of {leg} are customers, having nodes on Volumes ({cells}), and a "
                    "customer is served by a site. Take sites off Volumes, put a type of site "
                    "between the two, or delete this leg."
                )
                yield error(message, *self.leg_place(leg))

    def _circle(self) -> Iterator[Problem]:
        """A product that comes back to a type, as itself or as something made from it."""
        before: dict[tuple[str, str, int], list[tuple[str, str, int]]] = {}
        for haul in self.hauls:
            before.setdefault(("in", haul.end, haul.item), []).append(
                ("out", haul.origin, haul.item)
            )
        for process in self.processes:
            for item in process.gives:
                taken = [("in", process.kind, used) for used in process.takes]
                before.setdefault(("out", process.kind, item), []).extend(taken)
        try:
            TopologicalSorter(before).prepare()
        except CycleError as cycle:
            steps = cycle.args[1]
            pairs = pairwise(steps)
            legs = [f"{start[1]} to {end[1]}" for start, end in pairs if start[0] == "out"]
            message = (
                f"{self.name(steps[0][2])} could go round in a circle, along {listing(legs)}. "
                "Everything must move one way: delete one of these legs, or split a type in two."
            )
            yield error(message[0].upper() + message[1:], *self.leg_place(legs[-1]))
