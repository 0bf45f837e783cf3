"""All the tables of one kind on a sheet, and a word about the numbers outside them."""

from collections.abc import Collection

from xlrl.basics.cells import Grid
from xlrl.schema import Sheet
from xlrl.tables.layout.blocks import find_blocks
from xlrl.tables.layout.headers import find_header
from xlrl.tables.layout.lists import Context, Part, read_list
from xlrl.tables.layout.matrix import lane_matrices, read_lane_matrix
from xlrl.tables.layout.strays import Cover, stray_numbers
from xlrl.tables.parsing.units import split_unit


def read_lists(
    grid: Grid, sheet: Sheet, usable: Sheet, context: Context, required: Collection[str]
) -> list[Part] | None:
    """All the lists of a grid, by their headers; None if none has the `required` columns.

    `usable` is the sheet without the columns that do not count in this workbook.
    """
    main = find_header(grid, usable, context.known)
    if main is None or not main.columns.keys() >= set(required):
        return None
    headers = find_blocks(grid, main, usable, context.known)
    stated = split_unit(grid.name)[1]
    for header in headers:
        if stated.length and "Distance" in header.columns and not header.units["Distance"].length:
            header.units["Distance"] = stated
    parts = [read_list(grid, header, sheet, context) for header in headers]
    covers = [(range(h.row, h.end), [*h.columns.values(), *h.others]) for h in headers]
    context.findings.extend(stray_numbers(grid, covers, context.places))
    return parts


def read_matrices(grid: Grid, column: str, context: Context) -> list[Part] | None:
    parts, covers = [], list[Cover]()
    for piece, matrix in lane_matrices(grid, context.places):
        parts.append(read_lane_matrix(piece, matrix, column, context))
        down, right = piece.top - grid.top, piece.left - grid.left
        rows, positions = (matrix.top, *matrix.down), (matrix.left, *matrix.across)
        covers.append(([row + down for row in rows], [p + right for p in positions]))
    context.findings.extend(stray_numbers(grid, covers, context.places) if parts else ())
    return parts or None
