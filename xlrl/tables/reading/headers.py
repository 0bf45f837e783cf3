"""Finding a table on its sheet: which row is the header, and which column is which."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from xlrl.basics.cells import Cell, ErrorValue, Grid, Uncalculated, address
from xlrl.basics.problems import Problem, error, warning
from xlrl.schema import Field, Kind, Schema, Sheet
from xlrl.tables.parsing.names import keyword, likeness, quote
from xlrl.tables.parsing.units import NO_UNIT, Unit, split_unit
from xlrl.tables.parsing.values import cell_text

# Rows with something in them that may stand above a header.
SEARCH_DEPTH = 60


@dataclass(frozen=True)
class Match:
    """A header cell that names a field. A lower `rank` is a more exact spelling."""

    field: Field
    unit: Unit
    rank: int


@dataclass
class Header:
    """Positions count from 0 within the grid."""

    row: int
    columns: dict[str, int] = field(default_factory=dict)
    units: dict[str, Unit] = field(default_factory=dict)
    others: dict[int, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)


def match_field(text: str, fields: Sequence[Field]) -> Match | None:
    name, unit = split_unit(text)
    for rank, (spelling, its_unit) in enumerate(((text, NO_UNIT), (name, unit))):
        typed = keyword(spelling)
        # A % is invisible to keyword(), and must not be lost that way.
        if not typed or (rank == 0 and unit.text and keyword(name) == typed):
            continue
        for candidate in fields:
            if typed == keyword(candidate.name):
                return Match(candidate, its_unit, rank)
        for candidate in fields:
            if typed in map(keyword, candidate.synonyms):
                return Match(candidate, its_unit, rank + 2)
    return None


def filled_rows(grid: Grid) -> list[int]:
    """The first rows that have anything in them."""
    rows: list[int] = []
    for index, row in enumerate(grid.rows):
        if any(cell is not None for cell in row):
            rows.append(index)
            if len(rows) == SEARCH_DEPTH:
                break
    return rows


def find_header(grid: Grid, sheet: Sheet) -> Header | None:
    """The row that names the most columns, the required ones first of all."""
    best: tuple[tuple[int, int], Header] | None = None
    for row in filled_rows(grid):
        header = _read_header(grid, row, sheet)
        required = sum(sheet.column(name).required for name in header.columns)
        score = (required, len(header.columns))
        if header.columns and (best is None or score > best[0]):
            best = (score, header)
    return best[1] if best else None


def _read_header(grid: Grid, row: int, sheet: Sheet) -> Header:
    header = Header(row)
    matches: list[tuple[int, Match]] = []
    for position, cell in enumerate(grid.rows[row]):
        if isinstance(cell, str) and (text := cell_text(cell)):
            if match := match_field(text, sheet.columns):
                matches.append((position, match))
            else:
                header.others[position] = text
    ranks: dict[str, int] = {}
    for position, match in sorted(matches, key=lambda pair: pair[1].rank):
        name = match.field.name
        if name not in header.columns:
            header.columns[name], header.units[name], ranks[name] = position, match.unit, match.rank
            continue
        first = header.columns[name]
        header.others[position] = cell_text(grid.rows[row][position])
        here, there = (address(grid.top + row, grid.left + p) for p in (position, first))
        apart = None in grid.rows[row][min(first, position) : max(first, position)]
        if match.rank == ranks[name] and not (apart and name in sheet.key):
            message = f"This column and {there} are both {name}. Rename or remove one of them."
            header.problems.append(error(message, grid.name, here))
        elif match.rank < 2:
            message = f"This column is not read: {name} is taken from {there}."
            header.problems.append(warning(message, grid.name, here))
    return header


def header_problems(
    grid: Grid, header: Header, sheet: Sheet, foreign: Sequence[Field], schema: Schema
) -> list[Problem]:
    """Columns that are missing, misspelt, in an unknown unit, or meant for elsewhere."""
    problems = list(header.problems)

    def place(position: int) -> tuple[str, str]:
        return grid.name, address(grid.top + header.row, grid.left + position)

    def below(position: int) -> list[Cell]:
        rows = grid.rows[header.row + 1 :]
        return [row[position] for row in rows if position < len(row) and row[position] is not None]

    absent = [column for column in sheet.columns if column.name not in header.columns]
    for position, text in header.others.items():
        if match_field(text, schema.sheet(sheet.name).columns) or not below(position):
            continue
        if match := match_field(text, foreign):
            message = f"{schema.model} does not use {match.field.name}, so this column is not read."
            problems.append(warning(message, *place(position)))
        elif home := _home_of(text, schema):
            message = (
                f"{quote(text)} is not read on this sheet. If it should count, move it to {home}."
            )
            problems.append(warning(message, *place(position)))
        elif near := _near_miss(text, absent):
            column, surely = near
            message = (
                f"{quote(text)} is not a column that xlrl reads. Did you mean {quote(column.name)}?"
            )
            if surely:
                absent.remove(column)
                message += " If it is your own, give it a name that is less alike."
            problems.append((error if surely else warning)(message, *place(position)))
    first, last = min(header.columns.values()), max(header.columns.values())
    titles = [*grid.rows[header.row], None]
    for position, cell in enumerate(titles):
        if isinstance(cell, ErrorValue | Uncalculated) and below(position):
            message = "This header is a formula without a value. Type the column's name."
            problems.append(error(message, *place(position)))
        elif (
            cell is None
            and first < position <= last + 1
            and {int, float} & {*map(type, below(position))}
        ):
            message = "The numbers below this cell have no header, so they are not read."
            problems.append(warning(message, *place(position)))
    for column in absent:
        if column.required:
            message = f"The column {column.name} is missing. Add it to this header row."
            problems.append(error(message, *place(len(titles) - 1)))
    for name, unit in header.units.items():
        if complaint := unit_complaint(sheet.column(name), unit):
            problems.append(error(complaint, *place(header.columns[name])))
    return problems


def unit_complaint(column: Field, unit: Unit) -> str | None:
    if column.kind is Kind.DISTANCE and unit.text and not unit.length:
        return f"{quote(unit.text)} is not a unit of distance that xlrl knows. Use km, mi or m."
    is_rate = column.name.endswith("per distance")
    # So much for 100 units, a speed in place of a time, or a rate in place of an amount.
    inverted = r"(per|/) ?(\d|thousand|hundred)|(km|mi|miles?) ?(per|/) ?h|mph|kph"
    misfit = inverted if is_rate else rf"{inverted}|(per|/) ?(km|mi|mile)\b"
    if column.kind.numeric and re.search(misfit, unit.text, re.I):
        return (
            f"xlrl cannot convert {quote(unit.text)} for {column.name}. "
            f"Convert the numbers, and take it out of the header. {column.help}"
        )
    if column.kind is Kind.MONEY and unit.percent:
        return f"{column.name} is an amount of money, not a percentage. Type the amounts."
    return None


def _home_of(text: str, schema: Schema) -> str | None:
    """The sheet that has a column of amounts under this name."""
    for sheet in (schema.sheet(name) for name in ("Nodes", "Volumes", "Costs", "Transport")):
        amounts = [c for c in sheet.columns if c.kind in (Kind.MONEY, Kind.NUMBER, Kind.SHARE)]
        if match_field(text, amounts):
            return sheet.name
    return None


def _near_miss(text: str, absent: Sequence[Field]) -> tuple[Field, bool] | None:
    """The absent column that this header resembles, and whether it is surely a slip."""
    typed = keyword(split_unit(text)[0])
    scores = [(likeness(typed, keyword(column.name)), column) for column in absent]
    score, column = max(scores, key=lambda pair: pair[0], default=(0.0, None))
    if column and score >= 0.75:
        return column, score >= 0.8 and column.since == 1 and (
            column.kind is not Kind.NAME or column.required
        )
    for column in absent:
        name = keyword(column.name)
        if min(len(name), len(typed)) > 4 and (name in typed or typed in name):
            return column, False
    return None
