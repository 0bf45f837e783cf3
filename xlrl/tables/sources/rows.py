"""The rows of Sources: which cells each points at, and what it makes of them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from xlrl.basics.cells import Area, Grid
from xlrl.basics.problems import InputError, error
from xlrl.schema import Schema, Sheet
from xlrl.tables.excerpts import Place
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Table
from xlrl.tables.layout.matching import Match, match_field
from xlrl.tables.layout.matrix import MATRIX_SHEETS
from xlrl.tables.parsing.names import fold, keyword, quote, suggest, tidy
from xlrl.tables.sources.ranges import split_range

NOTHING = "Nothing"
# After Use as, this marks a row that xlrl drafted and the planner has yet to confirm.
GUESS = "?"


@dataclass(frozen=True)
class Source:
    """`area` is None for a whole sheet, and `sheet` for a row that is used as Nothing."""

    table: Table
    row: int
    sheet: Sheet | None
    grid: Grid
    area: Area | None
    columns: Sequence[tuple[Match, str]] = ()
    constants: Sequence[tuple[Match, str]] = ()
    # What the cells of a matrix of lanes are, unless `columns` says.
    lane_column: str = "Distance"

    def place(self, column: str) -> Place:
        return self.table.place(self.row, column)

    def where(self, column: str) -> str:
        return "!".join(map(str, self.place(column)))

    def fault(self, column: str, message: str) -> InputError:
        return InputError([error(message, *self.place(column))])

    @property
    def cells(self) -> Grid:
        grid, area = self.grid, self.area
        if area is None:
            return grid
        rows = range(max(area.top - grid.top, 0), max(area.bottom - grid.top + 1, 0))
        return grid.part(
            rows, range(max(area.left - grid.left, 0), max(area.right - grid.left + 1, 0))
        )


def source_rows(
    table: Table, grids: Sequence[Grid], schema: Schema, findings: Findings
) -> list[Source]:
    """Raises InputError with all that is wrong: without one source, the others make no sense."""
    sources, faults = [], []
    for row in range(len(table)):
        try:
            sources.append(_source(table, row, grids, schema))
        except InputError as fault:
            faults += fault.problems
    if faults:
        raise InputError([*findings.problems, *faults])
    return sources


def _source(table: Table, row: int, grids: Sequence[Grid], schema: Schema) -> Source:
    def fault(column: str, message: str) -> InputError:
        return InputError([error(message, *table.place(row, column))])

    use, where = table["Use as"][row], table["Range"][row]
    if use.endswith(GUESS):
        message = (
            f"It is only a guess that {where} holds {use.removesuffix(GUESS)}. Check this row and "
            f"take the {GUESS} away, or delete the row."
        )
        raise fault("Use as", message)
    if not where:
        raise fault("Range", "Range is blank in this row. Fill it in, or delete the row.")
    if not (places := _resolve(where, grids)):
        message = (
            f"{quote(where)} was not found. Give an address like Data!A4:C40, the name of a sheet, "
            "or in an .xlsx or .xlsm that of an Excel table or a fixed range."
        )
        raise fault("Range", message)
    if keyword(use) == keyword(NOTHING):
        return Source(table, row, None, *places[0])
    if len({grid.name for grid, _ in places}) > 1:
        message = (
            f"{quote(where)} is both a sheet and a table or name on {places[-1][0].name}. Write "
            f"{where}[#All] for the table or name, or an address for the sheet."
        )
        raise fault("Range", message)
    found = places[-1]
    sheets = {s.name: s for s in schema.sheets if s.name != "Sources"}
    sheets |= dict.fromkeys(MATRIX_SHEETS, sheets["Distances"])
    name = next(
        (n for n, s in sheets.items() if keyword(use) in map(keyword, (n, *s.synonyms))), None
    )
    if name is None:
        remedy = suggest(use, [*sheets, NOTHING])
        raise fault("Use as", f"{quote(use)} is not a table of {schema.model}. {remedy}")
    sheet, given = sheets[name], dict[str, list[tuple[Match, str]]](Columns=[], Set=[])
    for column, pairs in given.items():
        # A semicolon that no Name= follows is part of a header.
        for entry in filter(None, re.split(r";\s*(?=[^;=]*=|$)", table[column][row])):
            title, equals, value = map(tidy, entry.partition("="))
            if not (title and equals and value):
                example = (
                    "Node=Store; Returns=Units back" if column == "Columns" else "Type=Customer"
                )
                raise fault(column, f"{quote(entry)} is not understood. Write it like {example}.")
            if not (match := match_field(title, sheet.columns)):
                remedy = suggest(title, (c.name for c in sheet.columns))
                raise fault(column, f"{quote(title)} is not a column of {sheet.name}. {remedy}")
            earlier = [
                text for listed in given.values() for m, text in listed if m.field is match.field
            ]
            if earlier and {fold(value), *map(fold, earlier)} != {"rows", "columns"}:
                raise fault(column, f"{match.field.name} is given twice in this row. Keep one.")
            pairs.append((match, value))
    return Source(
        table,
        row,
        sheet,
        *found,
        given["Columns"],
        given["Set"],
        MATRIX_SHEETS.get(name, "Distance"),
    )


def _resolve(text: str, grids: Sequence[Grid]) -> list[tuple[Grid, Area | None]]:
    """All that the text could mean: a sheet or a part of one, and then a table or a name."""
    name, area = split_range(text)
    sheets: list[tuple[Grid, Area | None]] = [
        (g, None) for g in grids if fold(g.name) == fold(text)
    ]
    if not sheets and not text.endswith("]"):
        sheets = [(grid, area) for grid in grids if fold(grid.name) == fold(name)]
    named = [
        (grid, at)
        for grid in grids
        for title, at in grid.names.items()
        if fold(title) == fold(name)
    ]
    return [*sheets[:1], *(named if area is None else ())]
