"""Each customer uses one collection center, and each of those one repair center."""

from itertools import product

from benchmarks.plain.tables import Bill


def facility_types(_):
    return ["Collection center", "Repair center"]


def add_flows(year):
    data, program, year.single = year.data, year.program, True
    collectors, repairers = data.typed("Collection center"), data.typed("Repair center")
    links = {pair: program.variable(1, integer=True) for pair in product(collectors, repairers)}
    for i in collectors:
        program.add(program.total(links[i, j] for j in repairers) <= 1)
    for m, item, likely, row in data.volumes("Returns"):
        returns = (
            row.get("Low returns", likely) + 4 * likely + row.get("High returns", likely)
        ) / 6
        routes = {
            (i, j): data.round_trip("Customer", m, i) + onward(data, i, j, item) for i, j in links
        }
        shares = year.serve_customer(row, returns, routes, "Customer", both_ways=True, group=m)
        year.pass_through(item, returns, shares)
        for pair, share in shares.items():
            program.add(share <= links[pair])


def onward(data, i, j, item):
    """For a unit that collection center i sends to repair center j, apart from their Unit cost."""
    reject, light, heavy = (
        data.settings[f"{name} share"] for name in ("Reject", "Light repair", "Heavy repair")
    )
    work = (
        data.cost(j, "Inspection cost", item)
        + reject * (data.cost(i, "Replacement cost", item) + data.settings.get("Disposal cost", 0))
        + light * data.cost(j, "Light repair cost", item)
        + heavy * data.cost(j, "Heavy repair cost", item)
    )
    return (
        data.one_way("Repair", i, j) + (light + heavy) * data.one_way("Repair", j, i) + Bill(work)
    )
