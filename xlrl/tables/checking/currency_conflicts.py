"""Amounts that are marked, or shown, in another currency than they are counted in."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlrl.basics.cells import Grid, parse_address
from xlrl.basics.problems import error, warning
from xlrl.schema import Field, Kind
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Inputs, Origin, Table
from xlrl.tables.parsing.currencies import SIGN, same_currency
from xlrl.tables.parsing.units import unit_within


def row_currencies(inputs: Inputs, table: Table, column: Field) -> NDArray[Any]:
    """The currency of each row's amount; "" is the base."""
    if not column.local_money:
        return np.full(len(table), "", dtype=object)
    if "Currency" in table.frame:
        return table["Currency"]
    currency_of = dict(zip(inputs["Nodes"]["Node"], inputs["Nodes"]["Currency"], strict=True))
    return np.array([currency_of.get(node, "") for node in table["Node"]], dtype=object)


class _Judge:
    def __init__(self, base: str | None) -> None:
        self.base = base

    def counted_in(self, sign: str, currency: str) -> str | None:
        """The currency that an amount is counted in, if its sign means another."""
        # With no base currency named, the first sign stands in for it.
        self.base = self.base or (None if currency else sign)
        return None if same_currency(sign, currency or str(self.base)) else currency or self.base

    def conflicts(
        self, inputs: Inputs, table: Table, column: Field, signs: NDArray[Any]
    ) -> dict[int, str]:
        pairs = list(zip(signs, row_currencies(inputs, table, column), strict=True))
        said = {pair: self.counted_in(*pair) for pair in dict.fromkeys(pairs) if pair[0]}
        rows = np.flatnonzero(table.filled(column.name)).tolist() if any(said.values()) else ()
        return {row: other for row in rows if (other := said.get(pairs[row]))}


def check_currencies(inputs: Inputs, grids: Sequence[Grid], findings: Findings) -> None:
    """A typed sign is meant. A number format or a title may be left over, so it is a warning."""
    judge = _Judge(inputs.settings["Base currency"])
    _check_signs(inputs, judge, findings)
    _check_formats(inputs, [grid for grid in grids if grid.currencies], judge, findings)
    _check_captions(inputs, judge, findings)


def _marked(sign: str, currency: str) -> str:
    return (
        f"This amount is marked {sign}, but is counted in {currency}. "
        "Convert the amount, or correct the Currency that goes with it."
    )


def _check_signs(inputs: Inputs, judge: _Judge, findings: Findings) -> None:
    for name, sign in inputs.settings.signs.items():
        if other := judge.counted_in(sign, ""):
            findings.add(error(_marked(sign, other), *inputs.settings.place(name)))
    for sheet in inputs.schema.sheets:
        table = inputs[sheet.name]
        for name, signs in table.signs.items():
            found = judge.conflicts(inputs, table, sheet.column(name), signs)
            findings.each(table, name, found, lambda row: _marked(signs[row], found[row]))


def _check_formats(
    inputs: Inputs, grids: Sequence[Grid], judge: _Judge, findings: Findings
) -> None:
    def shown(sign: str, currency: str, others: int = 0) -> str:
        more = f" So are {others:,} more of its column." if others else ""
        return (
            f"This amount is shown in {sign}, but is counted in {currency}.{more} Convert it, "
            "correct the Currency that goes with it, or change the number format."
        )

    for name, cell in inputs.settings.cells.items() if grids else ():
        row, column = (np.array([n]) for n in parse_address(cell))
        (sign,) = _shown(Origin.on(inputs.settings.name, row, column), grids)
        is_amount = inputs.schema.setting(name).kind is Kind.MONEY and inputs.settings[name]
        if sign and is_amount and (other := judge.counted_in(sign, "")):
            findings.add(warning(shown(sign, other), *inputs.settings.place(name)))
    for sheet in inputs.schema.sheets if grids else ():
        table = inputs[sheet.name]
        for field in (c for c in sheet.columns if c.kind is Kind.MONEY and c.name in table.origins):
            signs = np.where(table[field.name] != 0, _shown(table.origins[field.name], grids), "")
            if found := judge.conflicts(inputs, table, field, signs):
                first = min(found)
                message = shown(signs[first], found[first], len(found) - 1)
                findings.add(warning(message, *table.place(first, field.name)))


def _shown(origin: Origin, grids: Sequence[Grid]) -> NDArray[Any]:
    """The currency of each cell's number format."""
    signs = np.full(len(origin.rows), "", dtype=object)
    for grid in grids:
        here = np.flatnonzero(origin.sheets == grid.name)
        # In order of column and row, the cells of one column of an area stand together.
        keys = origin.columns[here].astype(np.int64) << 32 | origin.rows[here]
        order = np.argsort(keys)
        keys, cells, columns = keys[order], here[order], set(origin.columns[here].tolist())
        for area, sign in grid.currencies if len(here) else ():
            for column in columns.intersection(range(area.left, area.right + 1)):
                ends = np.searchsorted(
                    keys, [column << 32 | area.top, (column << 32 | area.bottom) + 1]
                )
                signs[cells[ends[0] : ends[1]]] = sign if re.fullmatch(SIGN, sign) else ""
    return signs


def _check_captions(inputs: Inputs, judge: _Judge, findings: Findings) -> None:
    for excerpt in inputs.excerpts:
        sheet, table = inputs.schema.sheet(excerpt.table), inputs[excerpt.table]
        money = [sheet.column(c.name) for c in excerpt.read if c.first and not c.unit.currency]
        money = [column for column in money if column.kind is Kind.MONEY]
        for text, cell in excerpt.captions if money else ():
            if not (sign := unit_within(text).currency) or len(set(re.findall(SIGN, text))) > 1:
                continue
            own = table.origins[money[0].name].within(excerpt.sheet, excerpt.area)
            if found := judge.conflicts(inputs, table, money[0], np.where(own, sign, "")):
                message = (
                    f"This title says {sign}, but {money[0].name} below it is counted in "
                    f"{found[min(found)]}. Convert the amounts, or correct Currency or the title."
                )
                findings.add(warning(message, excerpt.sheet, cell))
