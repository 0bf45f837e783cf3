"""One row of the Scenarios sheet: what it changes, and changing it."""

from dataclasses import dataclass, replace
from typing import Any

from xlrl.basics.arrays import Flags
from xlrl.basics.problems import InputError, error
from xlrl.schema import Field, Kind, Sheet
from xlrl.tables.checking.currency_conflicts import row_currencies
from xlrl.tables.inputs import Change, Inputs
from xlrl.tables.layout.matching import match_field
from xlrl.tables.layout.matrix import MATRIX_SHEETS
from xlrl.tables.parsing.currencies import same_currency
from xlrl.tables.parsing.names import keyword, quote, suggest
from xlrl.tables.parsing.values import Unreadable, ValueReader
from xlrl.tables.scenarios.filters import matching_rows

# These say how to solve, or what things are called; they are not facts that could change.
FIXED_SHEETS = ("Scenarios", "Objectives", "Comparisons", "Sources")
_FIXED_SETTINGS = (
    *("Model", "Method", "Format", "Base currency", "Distance unit", "Time limit", "Gap"),
    *("Solver", "Fast paths", "Iterations", "Pareto points", "Pareto step", "Chosen point"),
    *("Time unit", "Emissions unit", "Decimal mark", "Locate places"),
)


@dataclass(frozen=True)
class Rule:
    """Multiplies by `factor`, or sets to `value`. A setting has no `rows`."""

    change: Change
    rows: Flags | None
    factor: float | None
    value: Any

    def apply(self, inputs: Inputs) -> Inputs:
        sheet, column = self.change.sheet, self.change.column
        if self.rows is None:
            settings, old = inputs.settings, inputs.settings[column]
            new = self.value if self.factor is None else old and old * self.factor
            return replace(
                inputs, settings=replace(settings, values={**settings.values, column: new})
            )
        values = inputs[sheet][column].copy()
        values[self.rows] = self.value if self.factor is None else values[self.rows] * self.factor
        return inputs.with_table(sheet, inputs[sheet].with_column(column, values))

    def is_idle(self, inputs: Inputs) -> bool:
        """A proportion of blank cells changes nothing."""
        if self.factor is None:
            return False
        if self.rows is None:
            return inputs.settings[self.change.column] is None
        return not inputs[self.change.sheet].filled(self.change.column)[self.rows].any()


def read_rule(inputs: Inputs, row: int, doubts: list[str]) -> Rule | None:
    """None for a row that only names its scenario."""
    table = inputs["Scenarios"]
    title, name, where = (table[column][row] for column in ("Sheet", "Column", "Where"))
    scales, sets = table.filled("Change by")[row], table.filled("Set to")[row]

    def fault(column: str, message: str) -> InputError:
        return InputError([error(message, *table.place(row, column))])

    if not (title or name or where or scales or sets):
        return None
    if not title:
        raise fault("Sheet", "Sheet is blank. Name the sheet that this row changes.")
    for matrix, column_name in MATRIX_SHEETS.items():
        if keyword(title) == keyword(matrix) and (matrix != "Distances" or not name):
            title, name = "Distances", column_name
    settings = Sheet("Settings", "", inputs.schema.settings)
    sheets = [s for s in (settings, *inputs.schema.sheets) if s.name not in FIXED_SHEETS]
    typed = keyword(title)
    sheet = next((s for s in sheets if typed in map(keyword, (s.name, *s.synonyms))), None)
    if sheet is None:
        remedy = suggest(title, (s.name for s in sheets))
        raise fault("Sheet", f"{quote(title)} is not a sheet that a scenario can change. {remedy}")
    names = [name for name in sheet.key if not sheet.column(name).kind.numeric]
    fixed = (*names, *_FIXED_SETTINGS, *(("Type",) if sheet.name == "Nodes" else ()))
    columns = [column for column in sheet.columns if column.name not in fixed]
    if not (match := match_field(name, columns)):
        remedy = suggest(name, (column.name for column in columns))
        raise fault("Column", f"A scenario cannot change {quote(name)} on {sheet.name}. {remedy}")
    column = match.field
    if scales == sets:
        raise fault("Change by", "Fill in either Change by or Set to.")
    if scales and not column.kind.numeric:
        raise fault("Change by", f"{column.name} is not a number. Use Set to.")
    if sheet is settings and where:
        raise fault("Where", "A setting has no rows to choose from. Leave Where blank.")
    try:
        rows = None if sheet is settings else matching_rows(inputs, sheet.name, where, doubts)
    except Unreadable as reason:
        raise fault("Where", str(reason)) from None
    if rows is not None and not rows.any():
        message = f"This rule matches no row of {sheet.name}. Correct it, or add the rows there."
        raise fault("Where" if where else "Sheet", message)
    place = table.place(row, "Change by" if scales else "Set to")
    change = Change(sheet.name, column.name, place)
    if scales:
        return Rule(change, rows, 1 + table["Change by"][row], None)
    reader = ValueReader.of(inputs.schema, inputs.settings.values)
    found = reader.read(column, [table["Set to"][row]], match.unit)
    if found.failures:
        raise fault("Set to", found.failures[0])
    if found.signs and not _sign_fits(inputs, sheet, column, rows, found.signs[0]):
        message = f"This amount is marked {found.signs[0]}, but is counted in another currency."
        raise fault("Set to", f"{message} Convert it.")
    return Rule(change, rows, None, found.values.tolist()[0])


def _sign_fits(inputs: Inputs, sheet: Sheet, column: Field, rows: Flags | None, sign: str) -> bool:
    local = rows is not None and column.kind is Kind.MONEY
    used = set(row_currencies(inputs, inputs[sheet.name], column)[rows]) if local else {""}
    base = inputs.settings["Base currency"] or sign
    return all(same_currency(sign, currency or base) for currency in used)
