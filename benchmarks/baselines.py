"""Formulations to measure xlrl against, on HiGHS. Each prints JSON with xlrl's keys.

python -m benchmarks.baselines plain|plain-roadmap|compact-collection|compact-two-stage FILE SECONDS

The compact ones tie a site's flows to its opening only through its capacity, and add one row for
each tier: its open sites can hold the whole volume. They read only what their instances have.
"""

import json
import math
import sys
import time
from itertools import product

from benchmarks.plain import Plain, Tables, read_workbook
from benchmarks.plain.collection_repair import onward
from benchmarks.plain.program import Program


def plain(frames, roadmap=False):
    built = Plain(frames, roadmap=roadmap)
    return built.program, built.objective("Cost")


def _tier(program, data, loads, volume):
    """Sites that open to hold their `loads`. Returns their fixed cost."""
    opened = {node: program.variable(1, integer=True) for node in loads}
    room = {node: data.nodes[node]["Capacity"] * opened[node] for node in loads}
    for node, load in loads.items():
        program.add(load <= room[node])
    program.add(program.total(room.values()) >= volume)
    return program.total(data.cost(node, "Fixed cost") * opened[node] for node in loads)


def compact_collection(frames):
    """A binary for each customer and collection center; a binary and a load for each link."""
    data, program = Tables(frames), Program()
    total, returns = program.total, {m: volume for m, _, volume, _ in data.volumes("Returns")}
    collectors, repairers = data.typed("Collection center"), data.typed("Repair center")
    uses = {pair: program.variable(1, integer=True) for pair in product(returns, collectors)}
    links = {pair: program.variable(1, integer=True) for pair in product(collectors, repairers)}
    loads = {pair: program.variable() for pair in links}
    for m in returns:
        program.add(total(uses[m, i] for i in collectors) == 1)
    taken = {i: total(loads[i, j] for j in repairers) for i in collectors}
    for i in collectors:
        program.add(total(returns[m] * uses[m, i] for m in returns) == taken[i])
        program.add(total(links[i, j] for j in repairers) <= 1)
    for pair, link in links.items():
        program.add(loads[pair] <= min(data.nodes[node]["Capacity"] for node in pair) * link)
    repaired = {j: total(loads[i, j] for i in collectors) for j in repairers}
    costs = [_tier(program, data, tier, sum(returns.values())) for tier in (taken, repaired)]
    costs += [returns[m] * data.trip("Customer", m, i) * x for (m, i), x in uses.items()]
    costs += [onward(data, i, j, None).cost * load for (i, j), load in loads.items()]
    return program, total(costs)


def compact_two_stage(frames):
    """A flow for each lane."""
    data, program = Tables(frames), Program()
    total, demand = program.total, {k: volume for k, _, volume, _ in data.volumes("Demand")}
    plants, depots = data.typed("Plant"), data.typed("Depot")
    flows = {
        pair: program.variable() for pair in (*product(plants, depots), *product(depots, demand))
    }
    made = {i: total(flows[i, j] for j in depots) for i in plants}
    sent = {j: total(flows[j, k] for k in demand) for j in depots}
    for j in depots:
        program.add(total(flows[i, j] for i in plants) == sent[j])
    for k, volume in demand.items():
        program.add(total(flows[j, k] for j in depots) == volume)
    costs = [_tier(program, data, tier, sum(demand.values())) for tier in (made, sent)]
    return program, total(costs + [data.row(*pair)["Unit cost"] * x for pair, x in flows.items()])


FORMULATIONS = {
    "plain": plain,
    "plain-roadmap": lambda frames: plain(frames, roadmap=True),
    "compact-collection": compact_collection,
    "compact-two-stage": compact_two_stage,
}


def solve(name, path, seconds):
    """As with xlrl, reading and building count against the time limit."""
    started, frames = time.perf_counter(), read_workbook(path)
    gap = Tables({"Settings": frames["Settings"]}).settings.get("Gap", 1e-4)
    program, objective = FORMULATIONS[name](frames)
    cost = program.minimize(
        objective, gap, seconds=max(seconds - (time.perf_counter() - started), 1)
    )
    if cost == math.inf:
        return {"status": "stopped"}
    reached = (cost - program.bound()) / abs(cost)
    return {
        "status": "optimal" if reached <= gap else "feasible",
        "present_cost" if name == "plain-roadmap" else "total_cost": cost,
        "gap": reached if math.isfinite(reached) else None,
    }


if __name__ == "__main__":
    print(json.dumps(solve(sys.argv[1], sys.argv[2], float(sys.argv[3]))))
