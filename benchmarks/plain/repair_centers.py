"""Customer to repair center and back; a share goes on to the cheapest factory and back."""

from collections import defaultdict


def facility_types(_):
    return ["Repair center"]


def add_flows(year):
    data, passed_on = year.data, defaultdict(list)
    for i, item, returns, row in data.volumes("Returns"):
        routes = {(j,): data.round_trip("Customer", i, j) for j in year.open}
        shares = year.serve_customer(row, returns, routes, "Customer", both_ways=True)
        year.pass_through(item, returns, shares)
        if row.get("Factory share") and data.typed("Factory"):
            for (j,), share in shares.items():
                passed_on[j, item].append(row["Factory share"] * returns * share)
    for (j, item), amounts in passed_on.items():
        bills = {
            f: data.round_trip("Factory", j, f) + year.handling(f, item)
            for f in data.typed("Factory")
        }
        carbon = data.settings.get("Carbon price", 0)
        cheapest = min(bills, key=lambda f: bills[f].cost + carbon * bills[f].emissions)
        year.carry(amounts, {cheapest: bills[cheapest]}, counted_as=[item])
