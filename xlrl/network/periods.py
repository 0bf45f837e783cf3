"""The tables as they stand in one period."""

import numpy as np
import pandas as pd

from xlrl.basics.arrays import Floats
from xlrl.schema import Kind, Sheet
from xlrl.tables.inputs import Inputs, Table


def chosen_period(inputs: Inputs) -> int:
    """The row of Periods that the setting Period names, or the first."""
    name = inputs.settings["Period"]
    return list(inputs["Periods"]["Period"]).index(name) if name else 0


def discount_factors(rate: float, first_year: int, years: int) -> Floats:
    return np.asarray((1 + rate) ** -np.arange(first_year, first_year + years, dtype=float))


def in_period(inputs: Inputs, period: int) -> Inputs:
    """A row that names the period wins cell by cell. The volumes of the other rows grow."""
    periods = inputs["Periods"]
    if not len(periods):
        return inputs
    growth = float(np.prod(1 + np.nan_to_num(periods["Growth"][: period + 1])))
    for sheet in inputs.schema.sheets:
        if "Period" in sheet.key and sheet.name != "Periods":
            factor = growth if sheet.name == "Volumes" else 1.0
            table = _settled(sheet, inputs[sheet.name], periods["Period"][period], factor)
            inputs = inputs.with_table(sheet.name, table)
    return inputs


def _settled(sheet: Sheet, table: Table, name: str, growth: float) -> Table:
    table = table.take(np.flatnonzero(np.isin(table["Period"], ("", name))))
    if not len(table):
        return table
    named, keys = table.filled("Period"), [key for key in sheet.key if key != "Period"]
    groups = pd.MultiIndex.from_frame(table.frame[keys]).factorize()[0]
    settled = table.take(np.unique(groups, return_index=True)[1])
    for column in (column for column in sheet.columns if column.name not in sheet.key):
        values, filled = table[column.name], table.filled(column.name)
        general, special = filled & ~named, filled & named
        if column.per_node:
            general &= ~np.isin(table["Node"], table["Node"][special])
        merged = np.full(len(settled), np.nan if column.kind.numeric else "", values.dtype)
        merged[groups[general]] = values[general]
        if column.kind is Kind.NUMBER:
            merged *= growth
        merged[groups[special]] = values[special]
        settled = settled.with_column(column.name, merged)
    return settled
