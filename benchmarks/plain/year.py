"""A year of one period: what every model shares. A model adds its flows through this."""

import math
from collections import defaultdict

from benchmarks.plain.site import Site
from benchmarks.plain.tables import Bill


class Year:
    def __init__(self, program, data, facility_types, today):
        self.program, self.data, self.today = program, data, today
        self.sites = {node: Site(program, data, node) for node in data.typed(*facility_types)}
        self.open = {node: site.state.open for node, site in self.sites.items()}
        self.single = data.settings.get("Sourcing") == "Single"
        self.costs, self.emissions = [], []
        # By node and item: what counts against capacity.
        self.loads = defaultdict(lambda: defaultdict(list))
        # No facility needs to handle more than this.
        self.ceiling = 0.0
        # For each volume on the customer's leg: its row, its amount, and (distance, share) pairs.
        self.customer_legs = []
        self._first_stops = defaultdict(dict)

    def pay(self, bill, amount):
        if bill.cost:
            self.costs.append(bill.cost * amount)
        if bill.emissions:
            self.emissions.append(bill.emissions * amount)

    def load(self, node, item, amount):
        self.loads[node][item].append(amount)

    def handling(self, node, item):
        """The unit cost of a node that is no facility. A facility's is paid in `finish`."""
        return Bill(
            self.data.cost(node, "Unit cost", item) - self.data.cost(node, "Unit revenue", item)
        )

    def serve(self, row, volume, routes, single, group=None):
        """Share a volume among `routes`, which maps the stops of each way to its bill for a unit.

        Under `single`, the volumes of one `group` have the same first stop.
        """
        program = self.program
        bound = self._as_served_today(row, routes)
        usable = [stops for stops in bound or routes if routes[stops].cost < math.inf]
        shares = {stops: program.variable(1, single and group is None) for stops in usable}
        unserved = []
        if "Unserved cost" in row and not bound:
            unserved.append(program.variable(1, single))
            self.pay(Bill(row["Unserved cost"]), volume * unserved[0])
        program.add(program.total([*shares.values(), *unserved]) == 1)
        through, first = defaultdict(list), defaultdict(list)
        for stops, share in shares.items():
            self.pay(volume * routes[stops], share)
            first[stops[0]].append(share)
            for stop in stops:
                through[stop].append(share)
        for stop, passing in through.items():
            if stop in self.open:
                program.add(program.total(passing) <= self.open[stop])
        if single and group is not None:
            chosen = self._first_stops[group]
            for stop, starting in first.items():
                if stop not in chosen:
                    chosen[stop] = program.variable(1, integer=True)
                program.add(program.total(starting) <= chosen[stop])
        return shares

    def _as_served_today(self, row, routes):
        """`Served by` binds a direction in which it names a first stop."""
        if not self.today or "Served by" not in row:
            return []
        return [s for s in routes if row["Served by"] in (s[0], self.data.site(s[0]))]

    def serve_customer(self, row, volume, routes, leg, inbound=False, both_ways=False, group=None):
        """`serve`, on the leg that Max distance, Sourcing and Service apply to.

        `leg` is its name, or gives that for a first stop. `inbound` volume goes to the customer.
        """
        data, distances, too_far = self.data, {}, set()
        for stop in {stops[0] for stops in routes}:
            name = leg(stop) if callable(leg) else leg
            lane = (stop, row["Node"]) if inbound else (row["Node"], stop)
            distances[stop] = data.distance(*lane, name)
            if not data.near(lane, *[lane[::-1]] * both_ways, leg=name):
                too_far.add(stop)
        routes = {s: Bill(math.inf) if s[0] in too_far else bill for s, bill in routes.items()}
        shares = self.serve(row, volume, routes, self.single, group)
        self.customer_legs.append((row, volume, [(distances[s[0]], x) for s, x in shares.items()]))
        return shares

    def pass_through(self, item, volume, shares):
        """Count a served volume at each of its stops."""
        self.ceiling += volume
        for stops, share in shares.items():
            for stop in stops:
                self.load(stop, item, volume * share)

    def carry(self, amounts, bills, counted_as=()):
        """Spread onward volume over the partners in `bills`, loading each with `counted_as`."""
        flows = {to: self.program.variable() for to, bill in bills.items() if bill.cost < math.inf}
        self.program.add(self.program.total(flows.values()) == self.program.total(amounts))
        for partner, flow in flows.items():
            self.pay(bills[partner], flow)
            for item in counted_as:
                self.load(partner, item, flow)

    def finish(self):
        """Add the sites' own costs and limits, now that the flows are known."""
        program, data = self.program, self.data
        for chosen in self._first_stops.values():
            program.add(program.total(chosen.values()) <= 1)
        for node, row in data.nodes.items():
            loads = {item: program.total(parts) for item, parts in self.loads[node].items()}
            if node in self.sites:
                self._run_site(self.sites[node], loads)
            elif "Capacity" in row:
                program.add(program.total(loads.values()) <= row["Capacity"])
        for row in data.rows["Capacities"]:
            load = program.total(self.loads[row["Node"]][row.get("Product")])
            program.add(load <= row["Capacity"] * self.open.get(row["Node"], 1))

    def _run_site(self, site, loads):
        program, data = self.program, self.data
        at_size = dict.fromkeys(site.sizes, loads)
        if len(site.sizes) > 1:
            at_size = {size: {item: program.variable() for item in loads} for size in site.sizes}
            for item, load in loads.items():
                program.add(program.total(part[item] for part in at_size.values()) == load)
        self.pay(Bill(0, site.row.get("Emissions", 0)), site.state.open)
        for size, chosen in site.state.sizes.items():
            self.pay(Bill(site.cost(size, "Fixed cost")), chosen)
            for item, load in at_size[size].items():
                revenue = data.cost(site.node, "Unit revenue", item)
                self.pay(Bill(site.cost(size, "Unit cost", item) - revenue), load)
            throughput = program.total(at_size[size].values())
            program.add(throughput <= min(site.limit(size, "Capacity"), self.ceiling) * chosen)
            if not self.today and (least := site.limit(size, "Min throughput", 0)):
                program.add(throughput >= least * chosen)

    def counted(self, kind=None, where=None):
        """The facilities that a row of Limits, or a sweep, counts."""
        return [
            node
            for node, site in self.sites.items()
            if kind in (None, site.row["Type"]) and self.data.matches(where, site.row)
        ]

    def obey_limits(self, count=None):
        """An exact `count` of the sites of the Sweep type replaces the limits on that count."""
        program, swept = self.program, self.counted(self.data.settings.get("Sweep type"))
        if count is not None:
            program.add(program.total(self.open[node] for node in swept) == count)
        for row in self.data.rows["Limits"]:
            nodes = self.counted(row.get("Type"), row.get("Where"))
            if count is None or nodes != swept:
                opened = program.total(self.open[node] for node in nodes)
                program.add(opened >= row.get("Min open", 0))
                program.add(opened <= row.get("Max open", len(nodes)))

    def obey_service(self):
        program = self.program
        for rule in self.data.rows["Service"]:
            picked = [p for p in self.customer_legs if self.data.matches(rule.get("Where"), p[0])]
            served = [(d, volume * share) for _, volume, ways in picked for d, share in ways]
            if "Within" in rule:
                within = program.total(amount for d, amount in served if d <= rule["Within"])
                program.add(within >= rule.get("Share", 1) * sum(p[1] for p in picked))
            if "Average" in rule:
                program.add(program.total((d - rule["Average"]) * x for d, x in served) <= 0)

    def objective(self, name):
        """Yearly; Cost has no one-off costs in it."""
        total = self.program.total
        if name == "Distance":
            return total(d * volume * x for _, volume, ways in self.customer_legs for d, x in ways)
        emissions = total(self.emissions)
        if name == "Emissions":
            return emissions
        assert name == "Cost", name
        return total(self.costs) + self.data.settings.get("Carbon price", 0) * emissions
