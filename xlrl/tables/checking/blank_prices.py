"""A blank that counts as 0, where its neighbours have a price."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from xlrl.basics.arrays import Flags
from xlrl.basics.problems import Problem, warning
from xlrl.schema import Field, Kind
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Inputs
from xlrl.tables.parsing.names import fold, listing, split_list

# Most sites have none of these, or a blank there has a meaning of its own.
_OFTEN_BLANK = ("Closing cost", "Hybrid saving", "Unit revenue", "Repair cost", "Purchase price")
_REMEDY = "Fill it in, or type 0 if that is right."
_MOST = 10


def warn_of_blank_prices(inputs: Inputs, findings: Findings) -> None:
    costs, periods = inputs["Costs"], inputs["Periods"]["Period"]
    for column in inputs.schema.sheet("Costs").columns:
        if column.kind is not Kind.MONEY or column.name in _OFTEN_BLANK:
            continue
        found: dict[tuple[str | None, str | None], Problem] = {}
        for period in periods if costs.filled("Period").any() else [""]:
            rows = np.isin(costs["Period"], ("", period))
            for problem in _unpriced(inputs, column, rows, f" in {period}" * bool(period)):
                found.setdefault((problem.sheet, problem.cell), problem)
        findings.extend(list(found.values())[:_MOST])
    for name in ("Sizes", "Products", "Modules"):
        if name in inputs.tables:
            _check_list(inputs, name, findings)


def _unpriced(inputs: Inputs, column: Field, rows: Flags, when: str) -> Iterator[Problem]:
    """Nodes are compared with the others of their type. One with no costs at all is told so."""
    costs, nodes, name = inputs["Costs"], inputs["Nodes"], column.name
    priced: dict[str, set[str]] = defaultdict(set)
    for row in np.flatnonzero(rows & costs.filled(name)).tolist():
        priced[costs["Node"][row]].add("" if column.per_node else costs["Product"][row])
    if not any(value > 0 for value in costs[name][rows]):
        return
    if (sizes := inputs.tables.get("Sizes")) is not None and name in sizes.frame:
        priced |= {node: {""} for node in sizes["Node"][sizes.filled(name)]}
    money = [c.name for c in inputs.schema.sheet("Costs").columns if c.kind is Kind.MONEY]
    costed = np.flatnonzero(np.any([costs.filled(other) for other in money], axis=0))
    first = dict(zip(costs["Node"][costed[::-1]], costed[::-1].tolist(), strict=True))
    idle = ("Closed", "Existing", "Open") if name == "Opening cost" else ("Closed",)
    for kind in column.node_types:
        group = nodes["Node"][(nodes["Type"] == kind) & ~np.isin(nodes["Status"], idle)].tolist()
        example = next((node for node in group if node in priced), None)
        named = {item for node in group for item in priced.get(node, ())} - {""}
        for node in (node for node in group if example and node in first):
            if node not in priced:
                message = (
                    f"{node} has no {name}{when}, though {example} has. It counts as 0. {_REMEDY}"
                )
            elif "" not in priced[node] and (
                lacking := [i for i in _handled(inputs, node, kind, named) if i not in priced[node]]
            ):
                message = (
                    f"{node} has no price for {listing(lacking)}{when}: its {name} counts as 0. "
                    "Add a row for each, or one with a blank Product for all others."
                )
            else:
                continue
            yield warning(message, *costs.place(first[node], name))


def _handled(inputs: Inputs, node: str, kind: str, named: set[str]) -> list[str]:
    """The products or processes that a node would pay for, given those that its type prices."""
    volumes, limits = inputs["Volumes"], inputs["Capacities"]
    items = list(dict.fromkeys(volumes["Product"][volumes["Node"] == node])) or list(
        dict.fromkeys(volumes["Product"])
    )
    if inputs.schema.own_network:
        processes = inputs["Processes"]
        items = list(dict.fromkeys(processes["Process"][processes["Type"] == kind])) or sorted(
            named
        )
    elif not named <= set(volumes["Product"]):
        items = sorted(named)
    barred = set(limits["Product"][(limits["Node"] == node) & (limits["Capacity"] == 0)])
    products = inputs.tables.get("Products")
    if products is not None and "Plants" in products.frame and kind == "Plant":
        for product, plants in zip(products["Product"], products["Plants"], strict=True):
            if plants and fold(node) not in map(fold, split_list(plants, [node])):
                barred.add(product)
    return [item for item in items if item and item not in barred and "" not in barred]


def _check_list(inputs: Inputs, name: str, findings: Findings) -> None:
    table, costs = inputs[name], inputs["Costs"]
    for column in (c.name for c in inputs.schema.sheet(name).columns if c.kind is Kind.MONEY):
        priced = table[column] > 0
        blank = ~table.filled(column) & priced.any()
        if name == "Sizes":
            blank &= np.isin(table["Node"], table["Node"][priced])
            blank &= ~np.isin(table["Node"], costs["Node"][costs.filled(column)])
        message = f"{column} is blank here, though other rows have one. It counts as 0. {_REMEDY}"
        findings.each(table, column, np.flatnonzero(blank)[:_MOST], lambda _: message, warning)
