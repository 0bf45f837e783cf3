"""Which sheets are xlrl's, by their titles."""

from collections.abc import Iterable, Mapping
from enum import IntEnum

from xlrl.basics.cells import Grid
from xlrl.schema import Schema, Sheet
from xlrl.tables.layout.headers import filled_rows, find_header
from xlrl.tables.layout.matrix import MATRIX_SHEETS
from xlrl.tables.parsing.names import fold, keyword, likeness
from xlrl.tables.parsing.units import split_unit
from xlrl.tables.reading.settings import SETTINGS

# Sheets that hold nothing but a matrix of lanes.
MATRICES = tuple(Sheet(name, "", ()) for name in MATRIX_SHEETS if name != "Distances")


class Likeness(IntEnum):
    NONE = 0
    SLIP = 1
    SYNONYM = 2
    SAME = 3
    OURS = 4


def our_title(name: str) -> str:
    """What a sheet is called where the planner has one of that name."""
    return f"{name} (xlrl)"


def free_title(name: str, taken: Iterable[str]) -> str:
    return our_title(name) if fold(name) in map(fold, taken) else name


def resemblance(title: str, sheet: Sheet) -> Likeness:
    if fold(title) == fold(our_title(sheet.name)):
        return Likeness.OURS
    if fold(title) == fold(sheet.name):
        return Likeness.SAME
    typed, name = keyword(title), keyword(sheet.name)
    bare, unit = split_unit(title)
    if typed in (name, *map(keyword, sheet.synonyms)) or (unit.length and keyword(bare) == name):
        return Likeness.SYNONYM
    return Likeness(likeness(typed, name) >= 0.8 and not typed.startswith(name))


def candidates(grids: Iterable[Grid], sheet: Sheet) -> list[tuple[Grid, Likeness]]:
    """The filled sheets whose titles resemble this one's, the likeliest first."""
    ranked = [(grid, resemblance(grid.name, sheet)) for grid in grids]
    return sorted(((g, r) for g, r in ranked if r and filled_rows(g)), key=lambda pair: -pair[1])


def settings_grid(grids: Iterable[Grid]) -> Grid | None:
    return next((grid for grid, rank in candidates(grids, SETTINGS) if rank > Likeness.SLIP), None)


def claims(grid: Grid, sheet: Sheet) -> bool:
    """A newer sheet's name was once free for the planner's use, so it takes its headers too."""
    header = find_header(grid, sheet) if sheet.since > 1 else None
    return sheet.since == 1 or (header is not None and sheet.is_complete(header.columns))


def is_input_sheet(title: str, schemas: Mapping[str, Schema]) -> bool:
    """Whether a sheet of this name is worth reading. The others are the planner's own."""
    sheets = {sheet.name: sheet for schema in schemas.values() for sheet in schema.sheets}
    return any(resemblance(title, sheet) for sheet in (SETTINGS, *MATRICES, *sheets.values()))
