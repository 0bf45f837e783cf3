"""Modules go through DCs to vendors, and commercial returns are refurbished and sold."""

from collections import defaultdict
from itertools import product

from benchmarks.plain.tables import Bill


def facility_types(_):
    return ["DC", "Country DC"]


def add_flows(year):
    _modules(year)
    _refurbishment(year)
    if not year.today:
        _siting_rules(year)


def _faults(year, modules):
    """Faulty units by service center, module, and who serves them today."""
    data, faults = year.data, defaultdict(float)
    for center, item, faulty, row in data.volumes("Faulty"):
        year.pay(Bill(data.cost(center, "Diagnosis cost", item)), faulty)
        for part in (part for part in data.rows["Parts list"] if part["Product"] == item):
            failing = part["Quantity"] * modules[part["Module"]]["Failure share"]
            served_by = row.get("Served by") if year.today else None
            faults[center, part["Module"], served_by] += faulty * failing
    return faults


def _modules(year):
    data, at_dc = year.data, defaultdict(list)
    modules = {row["Module"]: row for row in data.rows["Modules"]}
    dcs, local = data.typed("DC"), data.typed("Country DC")

    def travel(kind, leg, near, far):
        return data.one_way(leg, far, near) if kind == "new" else data.round_trip(leg, near, far)

    for (center, module, served_by), units in _faults(year, modules).items():
        about, country = modules[module], data.nodes[center]["Country"]
        warranty, repairable = about["Warranty share"], about["Repairable share"]
        billed = (1 - repairable) * about["Disposal cost"] - about["Repair price"]
        year.pay(Bill(billed), units * (1 - warranty))
        row = {"Node": center, "Product": module} | ({"Served by": served_by} if served_by else {})
        paths = [(dc,) for dc in dcs]
        paths += [(c, dc) for c in local if data.nodes[c]["Country"] == country for dc in dcs]
        for kind, volume in (
            ("warranty", units * warranty),
            ("paid", units * (1 - warranty) * repairable),
            ("new", units * (1 - warranty) * (1 - repairable)),
        ):
            if not volume:
                continue
            routes = {
                path: travel(kind, "Local", center, path[0])
                + (travel(kind, "Trunk", *path) if path[1:] else Bill())
                for path in paths
            }
            new = kind == "new"
            shares = year.serve_customer(
                row, volume, routes, "Local", inbound=new, both_ways=not new, group=(center, module)
            )
            year.pass_through(module, volume, shares)
            for path, share in shares.items():
                at_dc[kind, path[-1], module].append(volume * share)
    for (kind, dc, module), amounts in at_dc.items():
        column = "Purchase price" if kind == "new" else "Repair cost"
        bills = {
            vendor: travel(kind, "Vendor", dc, vendor) + Bill(0 if kind == "warranty" else price)
            for vendor in data.typed("OEM", "Repair vendor")
            if (price := data.cost(vendor, column, module, None)) is not None
        }
        year.carry(amounts, bills, counted_as=[module])


def _refurbishment(year):
    data, program, refurbished = year.data, year.program, defaultdict(list)
    for retailer, item, returns, row in data.volumes("Returns"):
        about, country = data.products[item], data.nodes[retailer]["Country"]
        good = about["Refurbishable share"]
        routes = {
            (c,): data.one_way("Returns", retailer, c)
            + Bill(good * data.cost(c, "Refurbishing cost", item))
            + Bill((1 - good) * about["Disposal cost"])
            for c in data.typed("Service center")
            if data.nodes[c]["Country"] == country
        }
        shares = year.serve(row, returns, routes, single=False)
        year.pass_through(item, returns, shares)
        for (center,), share in shares.items():
            refurbished[center, item].append(good * returns * share)
    demand = {(row["Node"], row["Product"]): row.get("Demand") for row in data.rows["Volumes"]}
    for (center, item), amounts in refurbished.items():
        sold = program.variable(demand.get((center, item)))
        program.add(sold <= program.total(amounts))
        year.pay(Bill(-data.products[item]["Resale price"]), sold)


def _siting_rules(year):
    data, groups = year.data, defaultdict(list)
    dcs, local = data.typed("DC"), data.typed("Country DC")

    def applies(rule):
        return data.settings.get(rule, "Yes") in ("Yes", True)

    if applies("One DC per country"):
        for dc in dcs:
            groups["Country", data.nodes[dc]["Country"]].append(dc)
    if applies("One facility per region"):
        for node in year.open:
            groups["Region", data.nodes[node]["Region"]].append(node)
    if applies("No country DC beside a DC"):
        for pair in product(local, dcs):
            if len({data.nodes[node]["Country"] for node in pair}) == 1:
                groups[pair] += pair
    for group in groups.values():
        year.program.add(year.program.total(year.open[node] for node in group) <= 1)
