"""Any tiers: at each facility, what arrives is what its runs take, and what they give leaves."""

import math
from collections import defaultdict
from itertools import product


def _customer_types(data):
    return {data.nodes[node]["Type"] for node in data.with_volumes}


def facility_types(data):
    return sorted({row["Type"] for row in data.nodes.values()} - _customer_types(data))


def add_flows(year):
    data, program = year.data, year.program
    rows = [*data.rows["Volumes"], *data.rows["Processes"]]
    items = sorted({row["Product"] for row in rows if "Product" in row}) or [None]
    processes = {kind: _processes(data, kind, items) for kind in facility_types(data)}
    legs = dict.fromkeys(row["Leg"] for row in data.rows["Transport"] if row["Leg"] != "All")
    legs = [tuple(leg.split(" to ")) for leg in legs]
    if any(set(leg) <= _customer_types(data) for leg in legs):
        raise ValueError("A leg runs from customers straight to customers, which xlrl refuses too.")
    # By side ("Takes" or "Gives"), node and product.
    moved, made = defaultdict(list), defaultdict(list)

    for node, site in year.sites.items():
        for name, recipe in processes[site.row["Type"]].items():
            runs = program.variable()
            year.load(node, name, runs)
            for (side, item), amount in recipe.items():
                made[side, node, item].append(amount * runs)

    def leg(a, b):
        return f"{data.nodes[a]['Type']} to {data.nodes[b]['Type']}"

    def bill(a, b, item):
        return data.products[item].get("Size", 1) * data.one_way(leg(a, b), a, b)

    for column, side, order in (("Returns", "Takes", 1), ("Demand", "Gives", -1)):
        for i, item, volume, row in data.volumes(column):
            item = items[0] if item is None else item
            kinds = [
                far for near, far in (x[::order] for x in legs) if near == data.nodes[i]["Type"]
            ]
            able = [j for j in data.typed(*kinds) if (side, j, item) in made]
            routes = {(j,): bill(*(i, j)[::order], item) for j in able}
            shares = year.serve_customer(
                row, volume, routes, lambda j: leg(*(i, j)[::order]), inbound=column == "Demand"
            )
            for (j,), share in shares.items():
                moved[side, j, item].append(volume * share)

    for origin, destination in legs:
        for a, b, item in product(data.typed(origin), data.typed(destination), items):
            useful = ("Gives", a, item) in made and ("Takes", b, item) in made
            if useful and bill(a, b, item).cost < math.inf:
                flow = program.variable()
                year.pay(bill(a, b, item), flow)
                moved["Gives", a, item].append(flow)
                moved["Takes", b, item].append(flow)

    for key, amounts in made.items():
        program.add(program.total(moved[key]) == program.total(amounts))
    year.ceiling = _ceiling(data, processes)


def _processes(data, kind, items):
    """{process: {(side, product): amount}}. A type with none passes each product on."""
    found = defaultdict(dict)
    for row in (row for row in data.rows["Processes"] if row["Type"] == kind):
        for side in ("Takes", "Gives"):
            if row.get(side):
                found[row["Process"]][side, row.get("Product", items[0])] = row[side]
    return found or {item: {("Takes", item): 1, ("Gives", item): 1} for item in items}


def _ceiling(data, processes):
    """Generous: every amount that can call for a run, magnified by every type's widest ratio."""
    sheets = ("Volumes", "Nodes", "Sizes", "Capacities")
    columns = ("Returns", "Demand", "Capacity", "Min throughput")
    ceiling = sum(row.get(c, 0) for sheet in sheets for row in data.rows[sheet] for c in columns)
    for recipes in processes.values():
        amounts = [[1, *recipe.values()] for recipe in recipes.values()]
        ceiling *= max(max(each) / min(each) for each in amounts)
    return 2 * ceiling
