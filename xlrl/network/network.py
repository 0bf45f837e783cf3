"""The tables as arrays by node and item, with all money in the base currency."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.network.periods import chosen_period, discount_factors, in_period
from xlrl.tables.inputs import Inputs, Place, Table

_ITEMS = (
    ("Products", "Product"),
    ("Volumes", "Product"),
    ("Modules", "Module"),
    ("Processes", "Product"),
    ("Processes", "Process"),
)


@dataclass(frozen=True)
class Volumes:
    """The rows of Volumes that have an amount."""

    rows: Ints
    node: Ints
    item: Ints
    amount: Floats


@dataclass(frozen=True)
class Circumstances:
    """What a method changes about a network, beyond its tables."""

    # These sites may be in a design, and be paid for, but carry nothing.
    outages: Flags | None = None
    # In place of what the statuses say.
    open_today: Flags | None = None
    # A row of Periods, in place of the setting.
    period: int | None = None
    # No plan does without the lanes that look forbidden, so they count at their price.
    keeps_dear_lanes: bool = False


class Network:
    """Nodes are numbered as on their sheet. Items are the products, modules and processes.

    `inputs` are the tables of one period, and `typed` those of all.
    """

    def __init__(self, typed: Inputs, circumstances: Circumstances) -> None:
        self.typed, self.circumstances = typed, circumstances
        period = chosen_period(typed) if circumstances.period is None else circumstances.period
        self.inputs = inputs = in_period(typed, period)
        self.schema, self.settings = inputs.schema, inputs.settings
        nodes = inputs["Nodes"]
        self.names, self.types = nodes["Node"], nodes["Type"]
        self.countries, self.regions = nodes["Country"], nodes["Region"]
        self.sites = np.where(nodes.filled("Site"), nodes["Site"], self.names)
        self.statuses = np.where(nodes.filled("Status"), nodes["Status"], "Candidate")
        self.currencies = nodes["Currency"]
        self.rates = self.exchange_rates(self.currencies)
        self.is_facility: Flags = np.isin(self.types, self.schema.facility_types)
        self.facilities: Ints = np.flatnonzero(self.is_facility)
        self.may_open: Flags = self.is_facility & (self.statuses != "Closed")
        self.must_open: Flags = self.is_facility & (self.statuses == "Open")
        self.open_today: Flags = self.is_facility & np.isin(self.statuses, ("Existing", "Open"))
        if circumstances.open_today is not None:
            self.open_today = circumstances.open_today
        self.working: Flags = self.statuses != "Closed"
        if circumstances.outages is not None:
            self.working = self.working & ~circumstances.outages
        listed = (name for sheet, column in _ITEMS for name in self._column(sheet, column))
        self.items: list[str] = list(dict.fromkeys(listed))
        rate, years = self.settings["Discount rate"], round(self.settings["Years"])
        # A cost that is paid once is divided by this, to count as a yearly one.
        self.annuity = float(discount_factors(rate, 0, years).sum())
        self._node_index = pd.Index(self.names, dtype=object)
        self._item_index = pd.Index(self.items, dtype=object)
        self._costs: dict[str, Floats] = {}

    def __len__(self) -> int:
        return len(self.names)

    def _column(self, sheet: str, column: str) -> list[str]:
        return list(self.typed[sheet][column]) if sheet in self.typed.tables else []

    def nodes_named(self, names: NDArray[Any]) -> Ints:
        return np.asarray(self._node_index.get_indexer(pd.Index(names, dtype=object)))

    def items_named(self, names: NDArray[Any]) -> Ints:
        return self._item_index.get_indexer(pd.Index(names, dtype=object))

    def usable(self, *types: str) -> Ints:
        """The nodes of these types that can carry flow."""
        return np.flatnonzero(np.isin(self.types, types) & self.working)

    def exchange_rates(self, currencies: NDArray[Any]) -> Floats:
        table = self.inputs["Exchange rates"]
        rates = dict(zip(table["Currency"], table["Rate"], strict=True))
        codes, names = pd.factorize(currencies)
        return np.array([rates.get(name, 1.0) for name in names], dtype=float)[codes]

    def node_values(self, column: str, blank: float = 0.0) -> Floats:
        return _filled(self.inputs["Nodes"][column], blank)

    def item_values(self, sheet: str, column: str, blank: float = 0.0) -> Floats:
        """A column of Products or Modules, by item."""
        table, values = self.inputs[sheet], np.full(len(self.items), np.nan)
        values[self.items_named(table[sheet.removesuffix("s")])] = table[column]
        return _filled(values, blank)

    def cost(self, column: str, blank: float = 0.0) -> Floats:
        """A column of Costs, by node and item."""
        if column not in self._costs:
            self._costs[column] = self._by_item(self.inputs["Costs"], column) * self.rates[:, None]
        return _filled(self._costs[column], blank)

    def site_cost(self, column: str) -> Floats:
        """A column of Costs that is paid once for a node."""
        table, values = self.inputs["Costs"], np.zeros(len(self))
        given = table.filled(column)
        values[self.nodes_named(table["Node"][given])] = table[column][given]
        return values * self.rates

    @cached_property
    def capacity(self) -> Floats:
        return self.node_values("Capacity", np.inf)

    @cached_property
    def item_capacity(self) -> Floats:
        return _filled(self._by_item(self.inputs["Capacities"], "Capacity"), np.inf)

    def _by_item(self, table: Table, column: str) -> Floats:
        values = np.full((len(self), len(self.items)), np.nan)
        nodes, given, named = (
            self.nodes_named(table["Node"]),
            table.filled(column),
            table.filled("Product"),
        )
        general, special = given & ~named, given & named
        values[nodes[general]] = table[column][general, None]
        values[nodes[special], self.items_named(table["Product"][special])] = table[column][special]
        return values

    def volumes(self, amounts: Floats) -> Volumes:
        """The rows of Volumes for which `amounts`, one for each row, is positive."""
        table, rows = self.inputs["Volumes"], np.flatnonzero(amounts > 0)
        nodes, items = (
            self.nodes_named(table["Node"][rows]),
            self.items_named(table["Product"][rows]),
        )
        return Volumes(rows, nodes, items, amounts[rows])

    @property
    def unserved_costs(self) -> Floats:
        """By row of Volumes. Where it is NaN, all is served."""
        table = self.inputs["Volumes"]
        return (
            table["Unserved cost"]
            if "Unserved cost" in table.frame
            else np.full(len(table), np.nan)
        )

    def volume_rows(self, nodes: Ints, items: Ints) -> Ints:
        """The row of Volumes for each node and item, or -1."""
        table, rows = self.inputs["Volumes"], np.full((len(self), len(self.items)), -1)
        spots = self.nodes_named(table["Node"]), self.items_named(table["Product"])
        rows[spots] = np.arange(len(table))
        return rows[nodes, items]

    def size_place(self, node: int, size: object, column: str) -> Place:
        """The cell that gives a figure of a site at one size: on Sizes, or else on Nodes."""
        if table := self.inputs.tables.get("Sizes"):
            mine = (table["Node"] == self.names[node]) & (table["Size"] == size)
            if (mine := mine & table.filled(column)).any():
                return table.place(np.argmax(mine), column)
        return self.place(node, column)

    def place(self, node: int | np.intp, column: str = "Node") -> Place:
        return self.inputs["Nodes"].place(node, column)

    def capacity_place(self, node: int | np.intp, item: int | np.intp | None = None) -> Place:
        if item is None:
            return self.place(node, "Capacity")
        table = self.inputs["Capacities"]
        mine = (table["Node"] == self.names[node]) & table.filled("Capacity")
        named = mine & (table["Product"] == self.items[item])
        row = np.argmax(named if named.any() else mine & ~table.filled("Product"))
        return table.place(row, "Capacity")

    def names_of(self, nodes: Flags | Ints) -> list[str]:
        return sorted(self.names[nodes])


def _filled(values: Floats, blank: float) -> Floats:
    return np.where(np.isnan(values), blank, values)
