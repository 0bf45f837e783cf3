"""Currency signs and units that contradict each other."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlrl.basics.problems import error
from xlrl.schema import Field, Kind
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Inputs, Place, Table
from xlrl.tables.parsing.units import Unit, same_currency


def row_currencies(inputs: Inputs, table: Table, column: Field) -> NDArray[Any]:
    """The currency of each row's amount; "" is the base."""
    if not column.local_money:
        return np.full(len(table), "", dtype=object)
    if "Currency" in table.frame:
        return table["Currency"]
    currency_of = dict(zip(inputs["Nodes"]["Node"], inputs["Nodes"]["Currency"], strict=True))
    return np.array([currency_of.get(node, "") for node in table["Node"]], dtype=object)


def check_measures(inputs: Inputs, findings: Findings) -> None:
    _check_signs(inputs, findings)
    declared: dict[str, tuple[str, str]] = {}
    if inputs.settings["Time unit"]:
        declared["duration"] = inputs.settings["Time unit"], "the setting Time unit"
    for column, unit, place in _units(inputs):
        for dimension, name in _dimensions(column, unit):
            first, source = declared.setdefault(dimension, (name, f"{column.name} on {place[0]}"))
            if name != first:
                word = "per" if dimension == "period" else "in"
                message = (
                    f"{column.name} is {word} {name}, but {source} is {word} {first}. "
                    "Convert one of them, so that the whole workbook uses one unit."
                )
                findings.add(error(message, *place))


def _check_signs(inputs: Inputs, findings: Findings) -> None:
    settings = inputs.settings
    base = settings["Base currency"]

    def complaint(sign: str, currency: str) -> str | None:
        nonlocal base
        # With no base currency named, the first sign stands in for it.
        base = base or (None if currency else sign)
        if same_currency(sign, currency or str(base)):
            return None
        return (
            f"This amount is marked {sign}, but is counted in {currency or base}. "
            "Convert the amount, or correct the Currency that goes with it."
        )

    for name, sign in settings.signs.items():
        if message := complaint(sign, ""):
            findings.add(error(message, *settings.place(name)))
    for sheet in inputs.schema.sheets:
        table = inputs[sheet.name]
        for name, signs in table.signs.items():
            pairs = list(zip(signs, row_currencies(inputs, table, sheet.column(name)), strict=True))
            said = {pair: complaint(*pair) for pair in dict.fromkeys(pairs) if pair[0]}
            rows = [row for row in np.flatnonzero(table.filled(name)) if said.get(pairs[row])]
            findings.each(table, name, rows, lambda row: said[pairs[row]] or "")


def _units(inputs: Inputs) -> Iterator[tuple[Field, Unit, Place]]:
    for name, unit in inputs.settings.units.items():
        yield inputs.schema.setting(name), unit, inputs.settings.place(name)
    for sheet in inputs.schema.sheets:
        table = inputs[sheet.name]
        for name, unit in table.units.items():
            if unit.text and (filled := table.filled(name)).any():
                yield sheet.column(name), unit, table.place(int(np.argmax(filled)), name)


def _dimensions(column: Field, unit: Unit) -> Iterator[tuple[str, str]]:
    """The units that xlrl has no setting for, and so needs to be the same everywhere."""
    if column.name == "Machine capacity" and unit.period:
        return  # "hours per day" names two lengths of time
    if column.kind is Kind.TIME or column.name == "Time per distance":
        if unit.duration:
            yield "duration", unit.duration
    elif unit.period and column.name != "Time limit":
        yield "period", unit.period
    if unit.mass and column.name.startswith("Emissions"):
        yield "mass", unit.mass
