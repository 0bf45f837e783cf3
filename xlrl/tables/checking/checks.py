"""The checks that every table passes, typed or changed by a scenario: ranges, names, duplicates."""

from collections.abc import Collection, Iterator

import numpy as np

from xlrl.basics.arrays import Flags, Floats
from xlrl.basics.problems import error, warning
from xlrl.schema import Field, Kind, Sheet
from xlrl.tables.checking.coordinates import check_coordinates
from xlrl.tables.checking.duplicates import merge_duplicates
from xlrl.tables.checking.planning import check_planning
from xlrl.tables.checking.references import respell
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Inputs, Table
from xlrl.tables.parsing.names import fold, listing

MOST_LANES = 5_000_000
# Beyond this a double cannot hold a cent, and solvers take numbers for infinite.
_LARGEST = 1e15


def check(inputs: Inputs, findings: Findings, unread: Collection[str] = ()) -> Inputs:
    """The inputs with each name in one spelling and each key in one row."""
    _check_settings(inputs, findings)
    if len(inputs["Distances"]) > MOST_LANES:
        message = f"There are more than {MOST_LANES:,} lanes. Group customers, or drop long lanes."
        findings.add(error(message, *inputs["Distances"].place(MOST_LANES, "From")))
        return inputs
    for sheet in inputs.schema.sheets:
        table = inputs[sheet.name]
        if sheet.required and not len(table) and sheet.name not in unread:
            message = f"{sheet.name} is missing or has no rows. Fill it in: {sheet.help}"
            findings.add(error(message, table.name, "A1" if table.origins else None))
    inputs = respell(inputs, findings)
    for sheet in inputs.schema.sheets:
        # A list that is kept for another purpose may well name a node in many rows.
        quietly = len(inputs["Sources"]) > 0 and sheet.name != "Volumes"
        merged = merge_duplicates(sheet, inputs[sheet.name], findings, quietly)
        inputs = inputs.with_table(sheet.name, merged)
        if sheet.name == "Nodes":
            check_coordinates(merged, findings)
        _check_values(sheet, merged, findings)
    _check_types_present(inputs, findings)
    _check_volume_present(inputs, findings)
    for name in ("Nodes", "Volumes", "Costs"):
        inputs = inputs.with_table(name, _check_node_types(inputs, name, findings))
    _check_per_node(inputs, findings)
    return check_planning(inputs, findings)


def _range_faults(column: Field, values: Floats) -> Iterator[tuple[Flags, str]]:
    """Each way to be out of range, with what to say; {value} stands for the number."""
    yield np.abs(values) > _LARGEST, "is {value}, which is too large. A blank limit is no limit."
    if column.kind is Kind.SHARE:
        percent = (values > 1) & (values <= 100)
        yield percent, "is {value}, but a share runs from 0 to 1. Did you mean {value}%?"
    high = 1 if column.kind is Kind.SHARE else column.high
    if high is not None:
        yield values > high, f"is {{value}}, but cannot be above {high:g}. Correct it."
    if column.above_zero:
        yield values <= 0, "is {value}, but must be above 0. Correct it."
    elif column.low is not None:
        least = "negative" if column.low == 0 else f"below {column.low:g}"
        yield values < column.low, f"is {{value}}, but cannot be {least}. Correct it."
    if column.kind is Kind.WHOLE:
        fraction = np.abs(values - np.round(np.clip(values, -_LARGEST, _LARGEST))) > 1e-9
        yield fraction, "is {value}, but must be a whole number. Round it."


def _check_settings(inputs: Inputs, findings: Findings) -> None:
    for setting in inputs.schema.settings:
        value, place = inputs.settings[setting.name], inputs.settings.place(setting.name)
        if value is None and setting.required:
            findings.add(error(f"The setting {setting.name} needs a value. {setting.help}", *place))
        elif value is not None and setting.kind.numeric:
            for faulty, words in _range_faults(setting, np.array([value], dtype=float)):
                if faulty[0]:
                    message = f"{setting.name} {words.format(value=f'{value:.12g}')}"
                    findings.add(error(message, *place))


def _check_values(sheet: Sheet, table: Table, findings: Findings) -> None:
    if sheet.one_of:
        empty = np.flatnonzero(~np.any([table.filled(name) for name in sheet.one_of], axis=0))
        first = next((name for name in sheet.one_of if name in table.origins), sheet.one_of[0])
        message = f"This row needs {' or '.join(sheet.one_of)}. Fill one in, or delete the row."
        findings.each(table, first, empty, lambda _: message)
    for column in sheet.columns if len(table) else ():
        name, values = column.name, table[column.name]
        if column.required:
            message = f"{name} is blank in this row. Fill it in, or delete the row."
            findings.each(table, name, np.flatnonzero(~table.filled(name)), lambda _: message)
        for faulty, words in _range_faults(column, values) if column.kind.numeric else ():
            findings.each(
                table,
                name,
                np.flatnonzero(faulty),
                lambda row: f"{name} {words.format(value=f'{values[row]:.12g}')}",
            )


def _check_volume_present(inputs: Inputs, findings: Findings) -> None:
    volumes = inputs["Volumes"]
    names = [c.name for c in inputs.schema.sheet("Volumes").columns if c.kind is Kind.NUMBER]
    if len(volumes) and not volumes.origins.keys() & set(names):
        message = f"No column holds the volumes. Head one {listing(names, word='or')}."
        findings.add(error(message, volumes.name, volumes.header_cell("Node")))


def _check_types_present(inputs: Inputs, findings: Findings) -> None:
    nodes, volumes, schema = inputs["Nodes"], inputs["Volumes"], inputs.schema
    if not len(nodes) or not nodes.filled("Type").all():
        return
    present, place = set(nodes["Type"]), (nodes.name, nodes.header_cell("Type"))
    missing = [
        kind.name
        for kind in schema.node_types
        if kind.name not in present
        and (kind.required or any((volumes[column] > 0).any() for column in kind.needed_for))
    ]
    if missing:
        each = " of each" if len(missing) > 1 else ""
        message = f"No node has the type {' or '.join(missing)}. Add at least one{each}."
        findings.add(error(message, *place))
    elif "optimize" in schema.methods and not present & set(schema.facility_types):
        kinds = " or ".join(schema.facility_types) or "node of a type that is not on Volumes"
        findings.add(error(f"A {kinds} is missing, so no site can open. Add at least one.", *place))


def _check_node_types(inputs: Inputs, sheet: str, findings: Findings) -> Table:
    """Blank out, aloud, the values that mean nothing for their node's type."""
    nodes, table = inputs["Nodes"], inputs[sheet]
    type_of = dict(zip(nodes["Node"], nodes["Type"], strict=True))
    types = np.array([type_of.get(name, "") for name in table["Node"]], dtype=object)
    for column in inputs.schema.sheet(sheet).columns:
        if not column.node_types or not table.filled(column.name).any():
            continue
        name, values = column.name, table[column.name]
        misplaced = table.filled(name) & ~np.isin(types, ["", *column.node_types])
        # A plan without some of the volume would be wrong, where an idle cost is only odd.
        is_volume = sheet == "Volumes" and column.kind is Kind.NUMBER
        outcome = "Move it, or change the node's type." if is_volume else "It is not used here."
        findings.each(
            table,
            name,
            np.flatnonzero(misplaced & (values != 0)),
            lambda row: (
                f"{table['Node'][row]} has the type {types[row]}, and {name} is for "
                f"{listing(column.node_types)}. {outcome}"
            ),
            error if is_volume else warning,
        )
        table = table.with_column(
            name, np.where(misplaced, np.nan if column.kind.numeric else "", values)
        )
    return table


def _check_per_node(inputs: Inputs, findings: Findings) -> None:
    costs = inputs["Costs"]
    periods = costs["Period"]
    for column in inputs.schema.sheet("Costs").columns:
        nodes, values = costs["Node"], costs[column.name]
        first: dict[tuple[str, str], int] = {}
        for row in np.flatnonzero(costs.filled(column.name)).tolist() if column.per_node else ():
            other = first.setdefault((fold(nodes[row]), periods[row]), row)
            if values[other] != values[row]:
                message = (
                    f"{nodes[row]} has another {column.name} in "
                    f"{costs.place(other, column.name)[1]}. It is paid once for the site, "
                    "not for each product: keep one."
                )
                findings.add(error(message, *costs.place(row, column.name)))
