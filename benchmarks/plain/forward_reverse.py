"""Demand from plants through warehouses, and returns through collection centers to plants."""

from collections import defaultdict

from benchmarks.plain.tables import Bill


def facility_types(_):
    return ["Warehouse", "Collection center"]


def add_flows(year):
    _direction(year, "Demand", "Warehouse", "Warehouse to customer", "Plant to warehouse")
    _direction(
        year, "Returns", "Collection center", "Customer to collection", "Collection to plant"
    )
    data, program = year.data, year.program
    for center in data.typed("Collection center"):
        beside = [w for w in data.typed("Warehouse") if data.site(w) == data.site(center)]
        both = program.variable(1)
        program.add(both <= year.open[center])
        program.add(both <= program.total(year.open[w] for w in beside))
        year.pay(Bill(-data.cost(center, "Hybrid saving")), both)


def _direction(year, column, kind, near_leg, far_leg):
    data, handled, sites = year.data, defaultdict(list), year.data.typed(kind)
    made = column == "Demand"
    order = -1 if made else 1
    for i, item, volume, row in data.volumes(column):
        routes = {(j,): data.one_way(near_leg, *(i, j)[::order]) for j in sites}
        shares = year.serve_customer(row, volume, routes, near_leg, inbound=made)
        year.pass_through(item, volume * data.products[item].get("Size", 1), shares)
        for (j,), share in shares.items():
            handled[j, item].append(volume * share)
    for (j, item), amounts in handled.items():
        listed = data.products[item].get("Plants")
        bills = {
            p: data.one_way(far_leg, *(j, p)[::order]) + made * year.handling(p, item)
            for p in data.typed("Plant")
            if not listed or p in listed.split(", ")
        }
        year.carry(amounts, bills, counted_as=[item] * made)
