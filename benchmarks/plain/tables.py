"""The tables of one period, and what can be looked up in them."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass

import pandas as pd

VOLUMES = ("Returns", "Demand", "Faulty", "Low returns", "High returns")


def read_workbook(path):
    return pd.read_excel(path, None, engine="calamine", keep_default_na=False, na_values=[""])


def records(frame):
    """Each row's filled cells."""
    rows = frame.to_dict("records")
    return [{k: v for k, v in row.items() if v == v and v not in ("", None)} for row in rows]


def label(name):
    """2029 is one period, whether it is a number or text."""
    return str(name).removesuffix(".0")


@dataclass(frozen=True, slots=True)
class Bill:
    """What one unit costs and emits. The cost is infinite where there is no way."""

    cost: float = 0.0
    emissions: float = 0.0

    def __add__(self, other):
        return Bill(self.cost + other.cost, self.emissions + other.emissions)

    def __rmul__(self, times):
        return Bill(times * self.cost, times * self.emissions) if times else Bill()


class Tables:
    def __init__(self, frames, period=None):
        self.rows = defaultdict(list, {name: records(frame) for name, frame in frames.items()})
        self.settings = {r["Setting"]: r["Value"] for r in self.rows["Settings"] if "Value" in r}
        self.periods = [label(row["Period"]) for row in self.rows["Periods"]]
        self.with_volumes = {row["Node"] for row in self.rows["Volumes"]}
        if self.periods:
            self._settle(label(period or self.settings.get("Period", self.periods[0])))
        self.nodes = {row["Node"]: row for row in self.rows["Nodes"]}
        self.products = defaultdict(dict, {row["Product"]: row for row in self.rows["Products"]})
        self.rates = {row["Currency"]: row["Rate"] for row in self.rows["Exchange rates"]}
        self.costs = {(row["Node"], row.get("Product")): row for row in self.rows["Costs"]}
        self.lanes = {(r["From"], r["To"], r.get("Leg")): r for r in self.rows["Distances"]}
        for row in self.rows["Lane costs"]:
            (_, origin), *cells = row.items()
            self.lanes |= {(origin, to, None): {"Unit cost": cost} for to, cost in cells}
        self.bills = {}

    def _settle(self, period):
        """Rows with no period grow, and then the period's own rows overwrite them cell by cell."""
        so_far = self.rows["Periods"][: self.periods.index(period) + 1]
        growth = math.prod(1 + row.get("Growth", 0) for row in so_far)
        for sheet in ("Volumes", "Costs", "Exchange rates"):
            settled = defaultdict(dict)
            for row in sorted(self.rows[sheet], key=lambda row: "Period" in row):
                key = row.get("Node"), row.get("Product"), row.get("Currency")
                if "Period" not in row:
                    settled[key] = row | {c: row[c] * growth for c in VOLUMES if c in row}
                elif label(row["Period"]) == period:
                    settled[key] |= row
            self.rows[sheet] = list(settled.values())

    def typed(self, *types):
        return [
            node
            for node, row in self.nodes.items()
            if row["Type"] in types and row.get("Status") != "Closed"
        ]

    def volumes(self, column):
        rows = self.rows["Volumes"]
        return [(r["Node"], r.get("Product"), r[column], r) for r in rows if r.get(column)]

    def matches(self, where, row):
        """Whether a row, or its node's, meets conditions such as `Country=P, Q; Product<>A`."""
        cells = {"Site": row["Node"]} | self.nodes[row["Node"]] | row
        for condition in where.split(";") if where else ():
            column, sign, values = re.split("(<>|=)", condition)
            listed = label(cells.get(column.strip())) in map(str.strip, values.split(","))
            if listed != (sign == "="):
                return False
        return True

    def rate(self, node):
        return self.rates.get(self.nodes[node].get("Currency"), 1)

    def cost(self, node, column, item=None, blank=0.0):
        for key in ((node, item), (node, None)):
            if column in self.costs.get(key, ()):
                return self.costs[key][column] * self.rate(node)
        return blank

    def site(self, node):
        return self.nodes[node].get("Site", node)

    def row(self, a, b, leg=None):
        """The row of Distances: first by direction, then naming nodes, then naming the leg."""
        for one, two in ((a, b), (b, a)) if self.lanes else ():
            here, there = self.site(one), self.site(two)
            for pair in ((one, two), (one, there), (here, two), (here, there)):
                if found := self.lanes.get((*pair, leg)) or self.lanes.get((*pair, None)):
                    return found
        return {}

    def distance(self, a, b, leg=None):
        one, two, road = self.nodes[a], self.nodes[b], self.settings.get("Road factor", 1)
        if "Distance" in (row := self.row(a, b, leg)):
            return row["Distance"]
        if self.site(a) == self.site(b):
            return 0.0
        if "X" in one and "X" in two:
            return road * math.hypot(one["X"] - two["X"], one["Y"] - two["Y"])
        if "Latitude" not in one or "Latitude" not in two:
            return math.inf
        p, q = math.radians(one["Latitude"]), math.radians(two["Latitude"])
        turn = math.radians(one["Longitude"] - two["Longitude"])
        h = math.sin((p - q) / 2) ** 2 + math.cos(p) * math.cos(q) * math.sin(turn / 2) ** 2
        unit = 1.609344 if self.settings.get("Distance unit") == "mi" else 1
        return road * 2 * 6371.0088 * math.asin(math.sqrt(h)) / unit

    def near(self, *lanes, leg=None):
        longest = self.settings.get("Max distance")
        return longest is None or all(self.distance(a, b, leg) <= longest for a, b in lanes)

    def _band(self, leg, distance):
        """The leg's row of Transport for a distance; empty beyond all of its bands."""
        rows = [row for row in self.rows["Transport"] if row["Leg"] == leg]
        if not rows and leg != "All":
            return self._band("All", distance)
        fitting = [row for row in rows if distance <= row.get("Up to", math.inf)]
        return min(fitting, key=lambda row: row.get("Up to", math.inf), default={})

    def _price(self, leg, a, b):
        row, distance = self.row(a, b, leg), self.distance(a, b, leg)
        band = self._band(leg, distance)
        rates = self._band("All", distance) | band
        length = distance if distance < math.inf else 0
        emissions = row.get("Emissions", length * rates.get("Emissions per distance", 0))
        if "Unit cost" in row:
            return Bill(row["Unit cost"] * self.rates.get(row.get("Currency"), 1), emissions)
        if distance == math.inf or (distance > 0 and not band):
            return Bill(math.inf)
        cost = rates.get("Cost per unit", 0) + distance * rates.get("Cost per distance", 0)
        return Bill(cost, emissions)

    def one_way(self, leg, a, b):
        if (leg, a, b) not in self.bills:
            self.bills[leg, a, b] = self._price(leg, a, b)
        return self.bills[leg, a, b]

    def round_trip(self, leg, a, b):
        return self.one_way(leg, a, b) + self.one_way(leg, b, a)

    def lane(self, leg, a, b):
        return self.one_way(leg, a, b).cost

    def trip(self, leg, a, b):
        return self.round_trip(leg, a, b).cost
