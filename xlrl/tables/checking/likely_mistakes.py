"""Warnings about input that is allowed, but probably not meant."""

import numpy as np

from xlrl.basics.problems import warning
from xlrl.schema import Kind
from xlrl.tables.checking.currency_conflicts import row_currencies
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Inputs

# A value typed in the wrong unit is a thousand times its own size, so some hundreds of
# times the column's middle value.
_OUTLIER = 300


def warn_of_slips(inputs: Inputs, findings: Findings) -> None:
    _warn_of_idle_nodes(inputs, findings)
    _warn_of_outliers(inputs, findings)
    _warn_of_totals(inputs, findings)
    _warn_of_minimums(inputs, findings)
    _warn_of_growth(inputs, findings)
    _warn_of_replaced_costs(inputs, findings)


def _named_with_values(inputs: Inputs, sheet: str, kind: Kind) -> set[str]:
    if sheet not in inputs.tables:
        return set()
    table = inputs[sheet]
    numeric = [column.name for column in inputs.schema.sheet(sheet).columns if column.kind is kind]
    return set(table["Node"][np.any([table.filled(name) for name in numeric], axis=0)])


def _warn_of_idle_nodes(inputs: Inputs, findings: Findings) -> None:
    nodes, schema = inputs["Nodes"], inputs.schema
    names, types, statuses = nodes["Node"], nodes["Type"], nodes["Status"]
    facility = np.isin(types, schema.facility_types)
    costed = {n for s in ("Costs", "Sizes") for n in _named_with_values(inputs, s, Kind.MONEY)}
    busy = _named_with_values(inputs, "Volumes", Kind.NUMBER)
    sources = [kind for column in schema.sheet("Volumes").columns for kind in column.node_types]
    findings.each(
        nodes,
        "Node",
        (
            row
            for row in np.flatnonzero(facility & (statuses != "Closed"))
            if names[row] not in costed
        ),
        lambda row: f"{names[row]} has no costs, so it is free to use. Give it a row on Costs.",
        warning,
    )
    findings.each(
        nodes,
        "Status",
        (row for row in np.flatnonzero(~facility & (statuses == "Closed")) if names[row] in busy),
        lambda row: (
            f"{names[row]} is Closed, but its volume is still served. Delete it on Volumes."
        ),
        warning,
    )
    findings.each(
        nodes,
        "Node",
        (
            row
            for row in np.flatnonzero(np.isin(types, sources) & ~facility)
            if names[row] not in busy
        ),
        lambda row: f"{names[row]} has no volume. If it should, give it a row on Volumes.",
        warning,
    )


def _warn_of_totals(inputs: Inputs, findings: Findings) -> None:
    """Under an unknown label, a total becomes a customer if Nodes is read from the same list."""
    volumes = inputs["Volumes"]
    for excerpt in (e for e in inputs.excerpts if e.table == "Volumes" and len(inputs["Sources"])):
        for read in (read for read in excerpt.read if read.total and excerpt.rows > 3):
            rows = np.flatnonzero(volumes.origins[read.name].within(excerpt.sheet, excerpt.area))
            if len(rows) and np.isclose(2 * volumes[read.name][rows[-1]], read.total or 0, 1e-9):
                message = (
                    f"{volumes['Node'][rows[-1]]} has as much as all the rows above it together, "
                    "and counts too. If it is their total, end the Range on Sources before it."
                )
                findings.add(warning(message, *volumes.place(rows[-1], read.name)))


def _warn_of_minimums(inputs: Inputs, findings: Findings) -> None:
    """On Nodes, the two may be there only to fill the blanks of different sizes."""
    sizes = inputs.tables.get("Sizes")
    for table in (inputs["Nodes"], *([sizes] if sizes else [])):
        above = table["Min throughput"] > table["Capacity"]
        if sizes and table is not sizes:
            above &= ~np.isin(table["Node"], sizes["Node"])
        message = (
            "Min throughput is above Capacity, so this can never be open. Correct one of them."
        )
        findings.each(table, "Min throughput", np.flatnonzero(above), lambda _: message, warning)


def _warn_of_replaced_costs(inputs: Inputs, findings: Findings) -> None:
    if not (sizes := inputs.tables.get("Sizes")):
        return
    costs, told = inputs["Costs"], sizes.filled("Unit cost")
    priced = costs.frame[costs.filled("Unit cost")].groupby(["Node", "Period"])["Unit cost"]
    varied = [node for node, _ in priced.nunique().loc[lambda count: count > 1].index]
    findings.each(
        sizes,
        "Unit cost",
        np.flatnonzero(told & np.isin(sizes["Node"], varied)),
        lambda row: (
            f"At this size, this one Unit cost replaces the different ones that "
            f"{sizes['Node'][row]} has on Costs. To keep those, leave it blank."
        ),
        warning,
    )


def _warn_of_growth(inputs: Inputs, findings: Findings) -> None:
    growth = inputs["Periods"]["Growth"]
    findings.each(
        inputs["Periods"],
        "Growth",
        np.flatnonzero(growth >= 2),
        lambda row: (
            f"Growth is {growth[row]:g}, which makes the volumes {1 + growth[row]:g} times as "
            f"large. If you meant {growth[row]:g}%, type that."
        ),
        warning,
    )


def _warn_of_outliers(inputs: Inputs, findings: Findings) -> None:
    rates = dict(zip(*(inputs["Exchange rates"][c] for c in ("Currency", "Rate")), strict=True))
    for sheet in inputs.schema.sheets:
        table = inputs[sheet.name]
        if len(table) < 3 or sheet.name in ("Exchange rates", "Objectives", "Transport"):
            continue
        for column in sheet.columns:
            if column.kind not in (Kind.MONEY, Kind.NUMBER, Kind.DISTANCE, Kind.TIME):
                continue
            name, values = column.name, table[column.name]
            if np.count_nonzero(values > 0) < 3:
                continue
            if column.local_money and rates:
                values = values * [rates.get(c, 1.0) for c in row_currencies(inputs, table, column)]
            ratios = values / np.median(values[values > 0])
            findings.each(
                table,
                name,
                np.flatnonzero(ratios >= _OUTLIER)[:3],
                lambda row: (
                    f"{name} is {table[name][row]:,.12g}, about {ratios[row]:,.0f} times the "
                    "usual value in this column. Check its unit and its decimal point."
                ),
                warning,
            )
