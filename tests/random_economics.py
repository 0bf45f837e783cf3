"""Site economics and periods, drawn at random into a network's rows by sheet."""

import math
from collections import defaultdict

import pandas as pd

from benchmarks.plain import Tables
from benchmarks.plain.problem import MODELS

_CUSTOMER_LEGS = {
    "forward-reverse": ["Warehouse to customer", "Customer to collection"],
    "service-parts": ["Local"],
}
_FIRST_STOPS = {"collection-repair": ["Collection center"]}


class _Network:
    """The rows, with what the features need to know about them."""

    def __init__(self, sheets, draw):
        self.sheets, self.draw = sheets, draw
        self.data = data = Tables({name: pd.DataFrame(rows) for name, rows in sheets.items()})
        self.model = data.settings["Model"]
        self.types = MODELS[self.model].facility_types(data)
        self.facilities = [node for node in sheets["Nodes"] if node["Type"] in self.types]
        self.costs = {row["Node"]: row for row in sheets["Costs"] if "Product" not in row}
        self.products = sorted({row["Product"] for row in sheets["Volumes"] if "Product" in row})
        self.items = ["M1", "M2"] if self.model == "service-parts" else self.products

    def some(self, rows, chance=0.5):
        """At least one, if there is any."""
        return [row for row in rows if self.draw.random() < chance] or rows[:1]

    def add(self, sheet, row):
        self.sheets.setdefault(sheet, []).append(row)

    def default(self, setting, value):
        """The caller's own settings stand."""
        if all(row["Setting"] != setting for row in self.sheets["Settings"]):
            self.add("Settings", {"Setting": setting, "Value": value})

    def fair_load(self, node):
        """Roughly a site's throughput, if its type shared the volume evenly."""
        columns = {"Warehouse": ["Demand"], "DC": ["Faulty"], "Country DC": ["Faulty"]}
        columns = columns.get(node["Type"], ["Returns"])
        columns = ["Returns", "Demand"] if self.model == "custom" else columns
        total = sum(row.get(c, 0) for row in self.sheets["Volumes"] for c in columns)
        peers = sum(other["Type"] == node["Type"] for other in self.facilities)
        return total / peers * (0.4 if self.model == "service-parts" else 1)

    def customer_legs(self):
        if self.model != "custom":
            return _CUSTOMER_LEGS.get(self.model, ["Customer"])
        legs = dict.fromkeys(row["Leg"] for row in self.sheets["Transport"] if row["Leg"] != "All")
        return [leg for leg in legs if not set(leg.split(" to ")) <= set(self.types)]

    def first_stops(self, customer):
        """The facilities that may be next to a customer."""
        types = _FIRST_STOPS.get(self.model, self.types)
        if self.model == "custom":
            ends = [leg.split(" to ") for leg in self.customer_legs()]
            kind = self.data.nodes[customer]["Type"]
            types = {other for pair in ends if kind in pair for other in pair}
        return [node for node in self.facilities if node["Type"] in types]


def missing_lanes(net):
    """More customers lose their coordinates, and with them the lane to one site."""
    data = net.data
    customers = [node for node in net.sheets["Nodes"] if node["Node"] in data.with_volumes]
    for customer in net.some([c for c in customers if "X" in c and c["Type"] != "Retailer"]):
        name = customer["Node"]
        del customer["X"], customer["Y"]
        stops = [node["Node"] for node in net.first_stops(name)]
        lost = data.site(net.draw.choice(stops))
        for other in stops + data.typed("Retailer"):
            if data.site(other) != lost and not data.row(name, other):
                lane = {"From": name, "To": other, "Distance": data.distance(name, other)}
                net.add("Distances", lane)


def opening(net):
    for node in net.some(net.facilities, 0.7):
        net.costs[node["Node"]]["Opening cost"] = net.draw.uniform(50, 1500)
    net.default("Years", net.draw.choice([1, 3, 10]))
    net.default("Discount rate", net.draw.choice([0, 0.08]))


def revenue(net):
    """Under custom, only where the profit has a limit: with no source, or a Capacity."""
    earners = [node["Node"] for node in net.facilities]
    if net.model == "custom" and any("Demand" in row for row in net.sheets["Volumes"]):
        earners = [node["Node"] for node in net.facilities if "Capacity" in node]
    elif net.model in ("repair-centers", "forward-reverse"):
        earners += net.data.typed("Factory", "Plant")
    for name in net.some(earners):
        net.costs[name]["Unit revenue"] = net.draw.uniform(0, 12)


def by_product(net):
    """A product's own Unit cost, which a size's must replace too. Custom networks have theirs."""
    for node in net.some(net.facilities) if net.model != "custom" else ():
        row = {"Node": node["Node"], "Product": net.draw.choice(net.items)}
        net.add("Costs", row | {"Unit cost": net.draw.uniform(0, 6)})


def sizes(net):
    draw = net.draw
    for node in net.some(net.facilities) if net.model != "repair-capacity" else ():
        scales = {"Small": 0.6, "Medium": 1.5, "Large": 3.2}
        names = draw.choice([["Small", "Large"], list(scales), ["Large"]])
        for name in names:
            capacity = round(net.fair_load(node) * scales[name] * draw.uniform(0.8, 1.2))
            cells = {
                "Capacity": (0.85, capacity),
                "Min throughput": (0.15, round(min(capacity, node.get("Capacity", capacity)) / 4)),
                "Fixed cost": (0.8, draw.uniform(200, 500) * scales[name] ** 0.7),
                "Opening cost": (0.6, draw.uniform(100, 600) * scales[name] ** 0.7),
                "Unit cost": (0.5, draw.uniform(0, 4)),
            }
            filled = {column: v for column, (chance, v) in cells.items() if draw.random() < chance}
            net.add("Sizes", {"Node": node["Node"], "Size": name} | filled)
        if node["Status"] in ("Existing", "Open"):
            node["Current size"] = draw.choice(names)


def minimum(net):
    """Never above the node's capacity at any size."""
    for node in net.some([node for node in net.facilities if node["Status"] != "Open"]):
        own = [row for row in net.sheets.get("Sizes", ()) if row["Node"] == node["Node"]]
        most = min(row.get("Capacity", math.inf) for row in [node, *own])
        node["Min throughput"] = round(
            min(net.fair_load(node) * net.draw.uniform(0.4, 1.5), 0.9 * most)
        )


def unserved(net):
    for row in net.some(net.sheets["Volumes"]) if net.model != "service-parts" else ():
        row["Unserved cost"] = net.draw.choice([0, *[net.draw.uniform(4, 45)] * 9])


def served_by(net):
    """Opens more sites today, and names only those that are wholly open, and within reach."""
    data, choices = net.data, {}
    for node in net.facilities:
        if node["Status"] == "Candidate" and net.draw.random() < 0.7:
            node["Status"] = "Existing"
    for customer in dict.fromkeys(row["Node"] for row in net.sheets["Volumes"]):
        if data.nodes[customer]["Type"] == "Retailer":
            continue
        sites = defaultdict(list)
        for node in net.first_stops(customer):
            name, lanes = node["Node"], [(customer, node["Node"]), (node["Node"], customer)]
            reached = data.near(*lanes) and data.distance(*lanes[0]) < math.inf
            local = (
                node["Type"] != "Country DC" or node["Country"] == data.nodes[customer]["Country"]
            )
            fit = reached and local and node["Status"] in ("Existing", "Open")
            for known_as in dict.fromkeys([name, data.site(name)]):
                sites[known_as].append(fit)
        choices[customer] = [name for name, fit in sites.items() if all(fit)]
    # Where the model gives a customer one first stop, its rows agree.
    whole = net.model in ("collection-repair", "service-parts")
    for customer in net.some([customer for customer, names in choices.items() if names]):
        usual = net.draw.choice(choices[customer])
        for row in (row for row in net.sheets["Volumes"] if row["Node"] == customer):
            row["Served by"] = usual if whole else net.draw.choice(choices[customer])


def flat_rate(net):
    next(row for row in net.sheets["Transport"] if row["Leg"] == "All")["Cost per unit"] = (
        net.draw.uniform(0.2, 2)
    )


def bands(net):
    """On All or on a customer's leg, in any order, with blanks, and sometimes with an end."""
    draw, transport = net.draw, net.sheets["Transport"]
    leg = draw.choice(["All", *net.customer_legs() * 2])
    transport[:] = [row for row in transport if row["Leg"] != leg]
    rows = []
    for limit in (draw.randint(20, 40), draw.randint(50, 70), draw.choice([None, None, 95])):
        rates = {"Cost per distance": draw.uniform(0.02, 0.08), "Cost per unit": draw.uniform(0, 2)}
        if leg != "All":
            rates = {column: rate for column, rate in rates.items() if draw.random() < 0.7}
        rows.append({"Leg": leg, "Up to": None if leg == "All" and limit == 95 else limit} | rates)
    transport += draw.sample(rows, len(rows))


def emissions(net):
    draw = net.draw
    for row in net.sheets["Transport"]:
        if row["Leg"] == "All" or draw.random() < 0.5:
            row["Emissions per distance"] = draw.uniform(0.005, 0.03)
    for row in net.sheets["Distances"]:
        if draw.random() < 0.3:
            row["Emissions"] = draw.uniform(0.1, 2)
    for node in net.some(net.facilities):
        node["Emissions"] = draw.uniform(10, 200)


def carbon(net):
    if not any("Emissions per distance" in row for row in net.sheets["Transport"]):
        emissions(net)
    net.default("Carbon price", net.draw.uniform(0.3, 3))


def service(net):
    """Each rule asks for a little less than the nearest sites, all open, would give."""
    draw, data = net.draw, net.data
    filters = [None, None, "Country=P", "Country<>P"]
    if net.model != "service-parts" and len(net.products) > 1:
        filters.append(f"Product={net.products[0]}")
    for where in dict.fromkeys(draw.choices(filters, k=draw.choice([1, 1, 2]))):
        nearest = sorted(
            min(data.distance(row["Node"], stop["Node"]) for stop in net.first_stops(row["Node"]))
            for row in data.rows["Volumes"]
            if data.matches(where, row) and data.nodes[row["Node"]]["Type"] != "Retailer"
        )
        if not (nearest := [distance for distance in nearest if distance < math.inf]):
            continue
        within = {"Within": nearest[len(nearest) * 3 // 4] + 5, "Share": draw.uniform(0.4, 0.7)}
        average = {"Average": sum(nearest) / len(nearest) * draw.uniform(1.15, 1.5) + 3}
        rule = draw.choice(
            [within, within, average, within | average, {"Within": nearest[-1] + 25}]
        )
        net.add("Service", {"Where": where} | rule)


# In the order in which they are added, each with its chance.
FEATURES = {
    missing_lanes: 0.4,
    served_by: 0.4,
    opening: 0.5,
    revenue: 0.3,
    by_product: 0.4,
    sizes: 0.5,
    minimum: 0.35,
    unserved: 0.4,
    bands: 0.35,
    flat_rate: 0.3,
    emissions: 0.5,
    carbon: 0.3,
    service: 0.4,
}


def add_economics(sheets, draw, wanted):
    named = {feature.__name__: feature for feature in FEATURES}
    if wanted is True:
        wanted = [name for name, feature in named.items() if draw.random() < FEATURES[feature]]
    for name in sorted(wanted, key=list(named).index):
        named[name](_Network(sheets, draw))


def add_periods(sheets, draw, count):
    """Growth, rows for one period on Volumes, Costs and Exchange rates, and Not before."""
    net, names = _Network(sheets, draw), [f"Phase {number + 1}" for number in range(count)]
    sheets["Periods"] = [
        {"Period": name, "Length": draw.choice([None, 1, 2, 4])}
        | {"Growth": draw.choice([None, draw.uniform(-0.4, 0), draw.uniform(0, 0.2)])}
        for name in names
    ]
    net.default("Discount rate", draw.choice([0, 0.08, 0.2]))
    for row in net.some(sheets["Volumes"], 0.25):
        column = draw.choice([c for c in ("Returns", "Demand", "Faulty") if c in row])
        key = {c: row[c] for c in ("Node", "Product") if c in row}
        amount = round(row[column] * draw.choice([0, 0.5, 0.8, 1.3, 1.6]))
        net.add("Volumes", key | {"Period": draw.choice(names), column: amount})
    for node in net.some(net.facilities, 0.4):
        column = draw.choice(["Fixed cost", "Unit cost", "Opening cost", "Closing cost"])
        amount = draw.uniform(0, 6) if column == "Unit cost" else draw.uniform(50, 1200)
        net.add("Costs", {"Node": node["Node"], "Period": draw.choice(names), column: amount})
    if draw.random() < 0.6:
        rate = {"Currency": "EUR", "Rate": draw.uniform(0.6, 2)}
        net.add("Exchange rates", rate | {"Period": draw.choice(names)})
    for node in draw.sample(net.facilities, draw.choice([0, 1, 1, 2])):
        node["Not before"] = draw.choice(names[1:] or names)
