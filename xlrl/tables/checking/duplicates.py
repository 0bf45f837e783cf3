"""Rows for the same thing become one row, if they agree wherever both say something."""

from dataclasses import replace

import numpy as np
import pandas as pd

from xlrl.basics.arrays import Flags, Ints
from xlrl.basics.problems import warning
from xlrl.schema import Sheet
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Table
from xlrl.tables.parsing.names import quote
from xlrl.tables.parsing.values import cell_text


def merge_duplicates(sheet: Sheet, table: Table, findings: Findings, quietly: bool) -> Table:
    """Unless `quietly`, a row that only repeats another of its list gets a warning."""
    if not sheet.key or len(table) < 2:
        return table
    groups = np.zeros(len(table), dtype=np.int64)
    for name in sheet.key:
        codes, names = pd.factorize(table[name], use_na_sentinel=False)
        groups = pd.factorize(groups * len(names) + codes)[0]
    firsts = np.unique(groups, return_index=True)[1]
    repeated = (firsts[groups] != np.arange(len(table))) & table.filled(sheet.key[0])
    if not repeated.any():
        return table

    def twice(row: int, other: int) -> str:
        keys = (table[name][row] for name in sheet.key if table.filled(name)[row])
        title, cell = table.place(other, sheet.key[0])
        where = cell if title == table.place(row, sheet.key[0])[0] else f"{title}!{cell}"
        return f"{' / '.join(quote(cell_text(key)) for key in keys)} also stands in {where}"

    def givers(filled: Flags) -> Ints:
        """For each merged row, the first of its rows that has a value."""
        rows, given = firsts.copy(), np.flatnonzero(filled)[::-1]
        rows[groups[given]] = given
        return rows

    merged = table.take(firsts)
    origins, signs = dict(merged.origins), dict(merged.signs)
    clashing, echoing = np.zeros((2, len(table)), dtype=bool)
    for name in (column.name for column in sheet.columns if column.name not in sheet.key):
        values, filled = table[name], table.filled(name)
        if not filled.any():
            continue
        rows = givers(filled)
        giver = rows[groups]
        merged = merged.with_column(name, values[rows])
        if name in signs:
            signs[name] = table.signs[name][rows]
        compared = filled | _says_base_currency(table, giver) if name == "Currency" else filled
        clashes = np.flatnonzero(compared & (values != values[giver]) & ~clashing)
        clashing[clashes] = True
        findings.each(
            table,
            name,
            clashes,
            lambda row: (
                f"{twice(row, giver[row])}, with another {name}. "
                + (
                    "Add them up in one row, keep one,"
                    if sheet.name == "Volumes"
                    else "Keep one of the rows,"
                )
                + " or rename one."
            ),
        )
        if origin := table.origins.get(name):
            origins[name], other = origin.take(rows), origin.take(giver)
            same_list = (origin.sheets == other.sheets) & (origin.columns == other.columns)
            echoing |= filled & same_list & (origin.rows != other.rows)
    findings.each(
        table,
        sheet.key[0],
        np.flatnonzero(repeated & echoing & ~clashing & (not quietly)),
        lambda row: f"{twice(row, firsts[groups[row]])}, with the same values. It counts once.",
        warning,
    )
    extras = {title: texts[givers(texts != "")] for title, texts in table.extras.items()}
    return replace(merged, origins=origins, signs=signs, extras=extras)


def _says_base_currency(table: Table, giver: Ints) -> Flags:
    """A blank under Currency is the base currency, not a cell left open. So is a bare cost's."""
    origin = table.origins.get("Currency")
    rows = origin.rows > 0 if origin else np.ones(len(table), dtype=bool)
    if "Unit cost" in table.frame:
        rows |= table.filled("Unit cost") & table.filled("Unit cost")[giver]
    return rows
