"""Returns use machine time, and set off flows of parts, new products and scrap."""

from collections import defaultdict


def facility_types(_):
    return ["Repair center"]


def add_flows(year):
    data, program, settings = year.data, year.program, year.data.settings
    for i, item, returns, row in data.volumes("Returns"):
        routes = {(j,): data.round_trip("Customer", i, j) for j in year.open}
        shares = year.serve_customer(row, returns, routes, "Customer", both_ways=True)
        year.pass_through(item, returns, shares)
    work, pool = defaultdict(list), []
    for j, site in year.sites.items():
        for item, amounts in year.loads[j].items():
            scrap, amount = data.products[item].get("Scrap share", 0), program.total(amounts)
            parts = settings.get("Spare parts share", 0) * (1 - scrap)
            work[j].append((1 - scrap) * data.products[item]["Repair time"] * amount)
            for leg, rate in (("Spare parts", parts), ("New products", scrap)):
                bills = {p: data.one_way(leg, p, j) for p in data.typed("Plant")}
                year.carry([rate * amount], bills, counted_as=[item] * (leg == "Spare parts"))
            for leg, rate in (("Scrap parts", parts), ("Scrap products", scrap)):
                bills = {d: data.one_way(leg, j, d) for d in data.typed("Disposal center")}
                year.carry([rate * amount], bills)
        pool.append(program.total(int(n) * chosen for n, chosen in site.state.sizes.items()))
        program.add(program.total(work[j]) <= settings["Machine capacity"] * pool[-1])
    if not year.today and "Machines available" in settings:
        program.add(program.total(pool) <= settings["Machines available"])
