"""The five models as one would first write them in PuLP: the baseline, and the tests' oracle.

It shares no code with xlrl, and reads only clean tables.

    python -m benchmarks.plain WORKBOOK HiGHS|CBC
"""

import math
import sys
import warnings
from collections import defaultdict
from itertools import product

import pandas as pd
import pulp


class Tables:
    def __init__(self, frames):
        self.rows = defaultdict(list)
        for name, frame in frames.items():
            records = frame.to_dict("records")
            self.rows[name] = [
                {k: v for k, v in r.items() if v == v and v not in ("", None)} for r in records
            ]
        self.settings = {row["Setting"]: row.get("Value") for row in self.rows["Settings"]}
        self.nodes = {row["Node"]: row for row in self.rows["Nodes"]}
        self.products = defaultdict(dict, {row["Product"]: row for row in self.rows["Products"]})
        self.rates = {row["Currency"]: row["Rate"] for row in self.rows["Exchange rates"]}
        self.costs = {(row["Node"], row.get("Product")): row for row in self.rows["Costs"]}
        self.transport = {row["Leg"]: row for row in self.rows["Transport"]}
        self.lanes = {(row["From"], row["To"]): row for row in self.rows["Distances"]}
        for row in self.rows["Lane costs"]:
            origin, *_ = row.values()
            self.lanes |= {(origin, to): {"Unit cost": cost} for to, cost in list(row.items())[1:]}
        self._prices = {}

    def typed(self, *types):
        return [
            n
            for n, row in self.nodes.items()
            if row["Type"] in types and row.get("Status") != "Closed"
        ]

    def volumes(self, column):
        return [
            (r["Node"], r.get("Product"), r[column], r)
            for r in self.rows["Volumes"]
            if r.get(column)
        ]

    def cost(self, node, column, item=None, blank=0.0):
        for key in ((node, item), (node, None)):
            if column in self.costs.get(key, ()):
                return self.costs[key][column] * self.rates.get(self.nodes[node].get("Currency"), 1)
        return blank

    def site(self, node):
        return self.nodes[node].get("Site", node)

    def row(self, a, b):
        pairs = [(a, b), (self.site(a), self.site(b)), (b, a), (self.site(b), self.site(a))]
        return next((self.lanes[pair] for pair in pairs if pair in self.lanes), {})

    def distance(self, a, b):
        one, two, road = self.nodes[a], self.nodes[b], self.settings.get("Road factor", 1)
        if "Distance" in self.row(a, b):
            return self.row(a, b)["Distance"]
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

    def lane(self, leg, a, b):
        """One way; infinite if there is no lane."""
        if (leg, a, b) not in self._prices:
            row, rate = self.row(a, b), self.transport.get(leg) or self.transport.get("All", {})
            if "Unit cost" in row:
                price = row["Unit cost"] * self.rates.get(row.get("Currency"), 1)
            else:
                distance = self.distance(a, b)
                price = (
                    distance * rate["Cost per distance"] if 0 < distance < math.inf else distance
                )
            self._prices[leg, a, b] = price
        return self._prices[leg, a, b]

    def trip(self, leg, a, b):
        return self.lane(leg, a, b) + self.lane(leg, b, a)

    def near(self, *lanes):
        longest = self.settings.get("Max distance")
        return longest is None or all(self.distance(a, b) <= longest for a, b in lanes)


class Plain:
    """With a `design`, exactly those facilities are open."""

    def __init__(self, frames, design=None):
        self.data = data = Tables(frames)
        self.problem = pulp.LpProblem("plain", pulp.LpMinimize)
        self.count, self.terms, self.loads, self.first_stops = 0, [], defaultdict(list), {}
        self.single = data.settings.get("Sourcing") == "Single"
        build, types = {
            "repair-centers": (self.repair_centers, ["Repair center"]),
            "forward-reverse": (self.forward_reverse, ["Warehouse", "Collection center"]),
            "repair-capacity": (self.repair_capacity, ["Repair center"]),
            "collection-repair": (self.collection_repair, ["Collection center", "Repair center"]),
            "service-parts": (self.service_parts, ["DC", "Country DC"]),
        }[data.settings["Model"]]
        self.open = {node: self.variable(1, integer=True) for node in data.typed(*types)}
        for node, opened in self.open.items():
            status = data.nodes[node].get("Status")
            if design is not None or status == "Open":
                self.problem += opened == int(design is None or node in design)
            if status == "Existing":
                self.terms.append(data.cost(node, "Closing cost") * (1 - opened))
            if data.settings["Model"] != "repair-capacity":
                self.terms.append(data.cost(node, "Fixed cost") * opened)
        build()
        for row in data.rows["Limits"]:
            count = pulp.lpSum(
                y for n, y in self.open.items() if row.get("Type") in (None, data.nodes[n]["Type"])
            )
            self.require(count, row.get("Min open", 0), row.get("Max open", len(self.open)))
        limits = {(n, "all"): row["Capacity"] for n, row in data.nodes.items() if "Capacity" in row}
        limits |= {
            (row["Node"], row["Product"]): row["Capacity"] for row in data.rows["Capacities"]
        }
        for (node, item), capacity in limits.items():
            if self.loads[node, item]:
                self.problem += pulp.lpSum(self.loads[node, item]) <= capacity * self.open.get(
                    node, 1
                )
        # The constant rides on a variable, so that both solvers measure the gap on the whole cost.
        objective, one = pulp.lpSum(self.terms), self.variable(1)
        self.problem += one == 1
        self.problem.setObjective(objective - objective.constant + objective.constant * one)

    def variable(self, high=None, integer=False):
        self.count += 1
        return self.problem.add_variable(
            f"v{self.count}", 0, high, "Integer" if integer else "Continuous"
        )

    def require(self, expression, low, high):
        padded = expression + self.variable(0)
        self.problem += padded >= low
        self.problem += padded <= high

    def serve(self, item, volume, routes, size=1.0, group=None):
        """`routes` maps the stops of each way to its cost for a unit. Returns each way's share."""
        binary = self.single and group is None
        shares = {
            stops: self.variable(1, binary) for stops, cost in routes.items() if cost < math.inf
        }
        self.problem += pulp.lpSum(shares.values() or [self.variable(0)]) == 1
        through = defaultdict(list)
        for stops, share in shares.items():
            self.terms.append(volume * routes[stops] * share)
            for stop in stops:
                through[stop].append(share)
                self.load(stop, item, volume * size * share)
        for stop, passing in through.items():
            if stop in self.open:
                self.problem += pulp.lpSum(passing) <= self.open[stop]
        if self.single and group:
            if group not in self.first_stops:
                self.first_stops[group] = {stop: self.variable(1, True) for stop in self.open}
            for stop, chosen in self.first_stops[group].items():
                self.problem += (
                    pulp.lpSum(s for stops, s in shares.items() if stops[0] == stop) == chosen
                )
        return shares

    def load(self, node, item, amount):
        self.loads[node, "all"].append(amount)
        self.loads[node, item].append(amount)

    def carry(self, item, amounts, prices, counted=True):
        """Spread a facility's onward volume over the partners in `prices`."""
        flows = {partner: self.variable() for partner, price in prices.items() if price < math.inf}
        self.problem += pulp.lpSum(flows.values() or [self.variable(0)]) == pulp.lpSum(amounts)
        for partner, flow in flows.items():
            self.terms.append(prices[partner] * flow)
            if counted:
                self.load(partner, item, flow)

    def repair_centers(self):
        data = self.data
        factories = data.typed("Factory")
        for i, item, returns, row in data.volumes("Returns"):
            routes = {}
            for j in (j for j in self.open if data.near((i, j), (j, i))):
                routes[j,] = data.cost(j, "Unit cost", item) + data.trip("Customer", i, j)
                if row.get("Factory share") and factories:
                    onward = min(
                        data.cost(f, "Unit cost", item) + data.trip("Factory", j, f)
                        for f in factories
                    )
                    routes[j,] += row["Factory share"] * onward
            self.serve(item, returns, routes)

    def forward_reverse(self):
        data = self.data
        for column, kind, near_leg, far_leg, order in (
            ("Demand", "Warehouse", "Warehouse to customer", "Plant to warehouse", -1),
            ("Returns", "Collection center", "Customer to collection", "Collection to plant", 1),
        ):
            handled, sites = defaultdict(list), data.typed(kind)
            for i, item, volume, _ in data.volumes(column):
                size = data.products[item].get("Size", 1)
                routes = {
                    (j,): size * data.cost(j, "Unit cost", item)
                    + data.lane(near_leg, *(i, j)[::order])
                    for j in sites
                    if data.near((i, j)[::order])
                }
                for (j,), share in self.serve(item, volume, routes, size).items():
                    handled[j, item].append(volume * share)
            for (j, item), amounts in handled.items():
                listed = data.products[item].get("Plants")
                plants = [p for p in data.typed("Plant") if not listed or p in listed.split(", ")]
                made = column == "Demand"
                prices = {
                    p: data.lane(far_leg, *(j, p)[::order]) + made * data.cost(p, "Unit cost", item)
                    for p in plants
                }
                self.carry(item, amounts, prices, counted=made)
        for center in data.typed("Collection center"):
            beside = [
                self.open[w] for w in data.typed("Warehouse") if data.site(w) == data.site(center)
            ]
            both = self.variable(1)
            self.problem += both <= self.open[center]
            self.problem += both <= pulp.lpSum(beside)
            self.terms.append(-data.cost(center, "Hybrid saving") * both)

    def repair_capacity(self):
        data, settings = self.data, self.data.settings
        taken, pool = defaultdict(list), []
        for i, item, returns, _ in data.volumes("Returns"):
            near = (j for j in self.open if data.near((i, j), (j, i)))
            routes = {
                (j,): data.trip("Customer", i, j) + data.cost(j, "Unit cost", item) for j in near
            }
            for (j,), share in self.serve(item, returns, routes).items():
                taken[j, item].append(returns * share)
        work = defaultdict(list)
        for (j, item), amounts in taken.items():
            scrap, amount = data.products[item].get("Scrap share", 0), pulp.lpSum(amounts)
            parts = settings.get("Spare parts share", 0) * (1 - scrap)
            work[j].append((1 - scrap) * data.products[item]["Repair time"] * amount)
            for leg, rate in (("Spare parts", parts), ("New products", scrap)):
                prices = {p: data.lane(leg, p, j) for p in data.typed("Plant")}
                self.carry(item, [rate * amount], prices, counted=leg == "Spare parts")
            for leg, rate in (("Scrap parts", parts), ("Scrap products", scrap)):
                self.carry(
                    item,
                    [rate * amount],
                    {d: data.lane(leg, j, d) for d in data.typed("Disposal center")},
                )
        for j, opened in self.open.items():
            counts = {
                n: self.variable(1, True) for n in range(1, int(data.nodes[j]["Max machines"]) + 1)
            }
            pool.append(pulp.lpSum(n * chosen for n, chosen in counts.items()))
            self.problem += pulp.lpSum(counts.values()) == opened
            self.problem += pulp.lpSum(work[j]) <= settings["Machine capacity"] * pool[-1]
            self.terms += [
                n ** settings["Scale exponent"] * data.cost(j, "Fixed cost") * c
                for n, c in counts.items()
            ]
        self.require(pulp.lpSum(pool), 0, settings["Machines available"])

    def collection_repair(self):
        data, self.single = self.data, True
        reject, light, heavy = (
            data.settings[f"{n} share"] for n in ("Reject", "Light repair", "Heavy repair")
        )
        links = {
            pair: self.variable(1, True)
            for pair in product(data.typed("Collection center"), data.typed("Repair center"))
        }
        for i in data.typed("Collection center"):
            self.require(pulp.lpSum(link for (a, _), link in links.items() if a == i), 0, 1)
        for m, item, likely, row in data.volumes("Returns"):
            routes = {
                (i, j): data.trip("Customer", m, i)
                + data.lane("Repair", i, j)
                + (light + heavy) * data.lane("Repair", j, i)
                + sum(data.cost(node, "Unit cost", item) for node in (i, j))
                + data.cost(j, "Inspection cost", item)
                + reject
                * (data.cost(i, "Replacement cost", item) + data.settings.get("Disposal cost", 0))
                + light * data.cost(j, "Light repair cost", item)
                + heavy * data.cost(j, "Heavy repair cost", item)
                for i, j in links
                if data.near((m, i), (i, m))
            }
            returns = (
                row.get("Low returns", likely) + 4 * likely + row.get("High returns", likely)
            ) / 6
            for pair, share in self.serve(item, returns, routes, group=m).items():
                self.problem += share <= links[pair]

    def service_parts(self):
        data, faults = self.data, defaultdict(float)
        modules = {row["Module"]: row for row in data.rows["Modules"]}
        for center, item, faulty, _ in data.volumes("Faulty"):
            self.terms.append(faulty * data.cost(center, "Diagnosis cost", item))
            for row in (row for row in data.rows["Parts list"] if row["Product"] == item):
                faults[center, row["Module"]] += (
                    faulty * row["Quantity"] * modules[row["Module"]]["Failure share"]
                )
        dcs, local, vendors, onward = (
            data.typed("DC"),
            data.typed("Country DC"),
            data.typed("OEM", "Repair vendor"),
            {},
        )

        def travel(kind, leg, near, far):
            return data.lane(leg, far, near) if kind == "new" else data.trip(leg, near, far)

        for kind, dc, module in product(("warranty", "paid", "new"), dcs, modules):
            column = "Purchase price" if kind == "new" else "Repair cost"
            prices = {v: data.cost(v, column, module, None) for v in vendors}
            offers = (
                travel(kind, "Vendor", dc, v) + (kind != "warranty") * p
                for v, p in prices.items()
                if p is not None
            )
            onward[kind, dc, module] = min(offers, default=math.inf) + data.cost(
                dc, "Unit cost", module
            )
        for (center, module), units in faults.items():
            about, country = modules[module], data.nodes[center]["Country"]
            warranty, repairable = about["Warranty share"], about["Repairable share"]
            self.terms.append(
                units
                * (1 - warranty)
                * ((1 - repairable) * about["Disposal cost"] - about["Repair price"])
            )
            paths = [(dc,) for dc in dcs] + [
                (c, dc) for c in local if data.nodes[c]["Country"] == country for dc in dcs
            ]
            for kind, share in (
                ("warranty", warranty),
                ("paid", (1 - warranty) * repairable),
                ("new", (1 - warranty) * (1 - repairable)),
            ):
                routes = {
                    path: travel(kind, "Local", center, path[0])
                    + (
                        travel(kind, "Trunk", *path) + data.cost(path[0], "Unit cost", module)
                        if path[1:]
                        else 0
                    )
                    + onward[kind, path[-1], module]
                    for path in paths
                    if data.near((path[0], center), *[(center, path[0])] * (kind != "new"))
                }
                if share:
                    self.serve(module, units * share, routes, group=(center, module))
        self.refurbishment()
        self.siting_rules(dcs, local)

    def refurbishment(self):
        data, refurbished, self.single = self.data, defaultdict(list), False
        for retailer, item, returns, _ in data.volumes("Returns"):
            about, country = data.products[item], data.nodes[retailer]["Country"]
            good = about["Refurbishable share"]
            routes = {
                (c,): data.lane("Returns", retailer, c)
                + good * data.cost(c, "Refurbishing cost", item)
                + (1 - good) * about["Disposal cost"]
                for c in data.typed("Service center")
                if data.nodes[c]["Country"] == country
            }
            for (center,), share in self.serve(item, returns, routes).items():
                refurbished[center, item].append(good * returns * share)
        demand = {(row["Node"], row["Product"]): row.get("Demand") for row in data.rows["Volumes"]}
        for (center, item), amounts in refurbished.items():
            sold = self.variable(demand.get((center, item)))
            self.problem += sold <= pulp.lpSum(amounts)
            self.terms.append(-data.products[item]["Resale price"] * sold)

    def siting_rules(self, dcs, local):
        nodes, groups = self.data.nodes, []
        applies = lambda rule: self.data.settings.get(rule, "Yes") in ("Yes", True)  # noqa: E731
        if applies("One DC per country"):
            groups += [
                [d for d in dcs if nodes[d]["Country"] == c]
                for c in {nodes[d]["Country"] for d in dcs}
            ]
        if applies("One facility per region"):
            groups += [
                [f for f in self.open if nodes[f]["Region"] == r]
                for r in {nodes[f]["Region"] for f in self.open}
            ]
        if applies("No country DC beside a DC"):
            groups += [
                [c, d] for c, d in product(local, dcs) if nodes[c]["Country"] == nodes[d]["Country"]
            ]
        for group in sorted(groups):
            self.problem += pulp.lpSum(self.open[node] for node in group) <= 1

    def solve(self, solver="HiGHS"):
        """The optimum; infinite if there is none."""
        gap = self.data.settings.get("Gap", 1e-4)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)
            names = ["HiGHS"] if solver == "HiGHS" else ["PULP_CBC_CMD", "COIN_CMD"]
            name = next(
                name for name in names if name in pulp.listSolvers(onlyAvailable=solver != "HiGHS")
            )
            outcome = self.problem.solve(pulp.getSolver(name, msg=False, gapRel=gap))
        solved = getattr(outcome, "has_solution", outcome == 1)
        return self.problem.objective.value() if solved else math.inf


if __name__ == "__main__":
    sheets = pd.read_excel(
        sys.argv[1], None, engine="calamine", keep_default_na=False, na_values=[""]
    )
    print(Plain(sheets).solve(sys.argv[2]))
