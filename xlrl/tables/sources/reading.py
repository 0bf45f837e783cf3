"""The rows that one row of Sources adds to its table."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from xlrl.basics.cells import Area, Grid
from xlrl.basics.problems import InputError, Problem, warning
from xlrl.schema import Refers, Sheet
from xlrl.tables.excerpts import Excerpt, ReadColumn
from xlrl.tables.inputs import Origin, Table, blank_frame
from xlrl.tables.layout.blocks import take_row_of_units
from xlrl.tables.layout.finding import read_lists, read_matrices
from xlrl.tables.layout.header_faults import missing_columns
from xlrl.tables.layout.headers import Header, filled_rows, find_header
from xlrl.tables.layout.lists import Context, Part, captions, is_figure, read_column, read_list
from xlrl.tables.layout.matrix import Matrix, read_labels, read_matrix
from xlrl.tables.parsing.names import fold, keyword, listing, quote, suggest
from xlrl.tables.parsing.units import header_unit, split_unit
from xlrl.tables.parsing.values import cell_text
from xlrl.tables.sources.rows import Source

_ROLES = ("rows", "columns", "cells")


def read_source(source: Source, sheet: Sheet, usable: Sheet, context: Context) -> list[Part]:
    """Raises InputError if the row and its range do not fit together."""
    grid, words = source.cells, {fold(text) for _, text in source.columns}
    if not (rows := filled_rows(grid)):
        raise source.fault(
            "Range", "There is nothing in this range. Correct it, or delete the row."
        )
    for column, pairs in (("Columns", source.columns), ("Set", source.constants)):
        for field in (m.field for m, _ in pairs if m.field not in usable.columns):
            if field.refers is Refers.PERIOD:
                message = (
                    f"{field.name} needs rows on Periods. List them there, or take it out here."
                )
                raise source.fault(column, message)
    constants = {match.field.name for match, _ in source.constants}
    needed = [name for name in sheet.identifying if name not in constants]
    titles = {fold(cell_text(cell)) for cell in grid.rows[rows[0]]}
    if not source.columns:
        parts = _by_headers(source, grid, sheet, usable, needed, context)
    elif missing := [n for n in needed if n not in {m.field.name for m, _ in source.columns}]:
        message = (
            f"Rows of {sheet.name} need {listing(missing)}. Add {missing[0]}=… to Columns or Set."
        )
        raise source.fault("Columns", message)
    elif words & {"rows", "columns"} - titles:
        parts = [_as_matrix(source, grid, sheet, context)]
    else:
        header = _named_header(source, grid, rows)
        take_row_of_units(grid, header, sheet)
        parts = [read_list(grid, header, sheet, context, chosen=True)]
    return [_with_constants(source, _with_captions(source, part), sheet, context) for part in parts]


def _by_headers(
    source: Source, grid: Grid, sheet: Sheet, usable: Sheet, needed: list[str], context: Context
) -> list[Part]:
    parts = read_lists(grid, sheet, usable, context, needed)
    if parts is None and sheet.name == "Distances":
        parts = read_matrices(grid, source.lane_column, context)
    if parts is None:
        header = find_header(grid, usable, context.known)
        remedy = f"Or name it under Columns, in {source.where('Columns')}."
        raise InputError(missing_columns(grid, header, usable, context.known, remedy, needed))
    return parts


def _named_header(source: Source, grid: Grid, rows: list[int]) -> Header:
    def positions(row: int, wanted: str) -> list[int]:
        texts = {p: text for p, cell in enumerate(grid.rows[row]) if (text := cell_text(cell))}
        exact = [p for p, text in texts.items() if fold(text) == fold(wanted)]
        forms = {p: (keyword(text), keyword(split_unit(text)[0])) for p, text in texts.items()}
        return exact or [p for p in texts if keyword(wanted) and keyword(wanted) in forms[p]]

    def fit(row: int) -> tuple[int, bool]:
        found = sum(bool(positions(row, wanted)) for _, wanted in source.columns)
        return found, sum(cell is not None for cell in grid.rows[row]) > 1

    row = max(rows, key=fit)
    header, titles = Header(row, row + 1, len(grid.rows)), [cell_text(c) for c in grid.rows[row]]
    for match, wanted in source.columns:
        found, name = positions(row, wanted), match.field.name
        if len(found) > 1:
            cells = listing(grid.address(row, position) for position in found)
            raise source.fault(
                "Columns", f"{quote(wanted)} fits the headers in {cells}. Narrow the Range."
            )
        if not found:
            remedy = suggest(wanted, filter(None, titles))
            remedy = "Put a semicolon before each further column." if "=" in wanted else remedy
            raise source.fault("Columns", f"This range has no header {quote(wanted)}. {remedy}")
        header.columns[name] = found[0]
        stated = header_unit(titles[found[0]]) if match.field.kind.numeric else match.unit
        header.units[name] = match.unit if match.unit.text else stated
    header.others = {p: t for p, t in enumerate(titles) if t and p not in header.columns.values()}
    return header


def _as_matrix(source: Source, grid: Grid, sheet: Sheet, context: Context) -> Part:
    matches = {fold(text): match for match, text in source.columns}
    if matches.keys() - set(_ROLES) or len(matches) < len(source.columns):
        message = (
            "A matrix has just rows, columns and cells, each once. Give anything else under Set."
        )
        raise source.fault("Columns", message)
    roles = {role: match.field.name for role, match in matches.items()}
    size = len(grid.rows), max(map(len, grid.rows))
    matrix = Matrix.at(grid, filled_rows(grid)[0], 0, *size)
    lines = {"rows": matrix.down, "columns": matrix.across}
    # An address may take in a title, or a margin.
    if not source.area or not all(lines[role] for role in lines if roles.keys() & {role, "cells"}):
        matrix = Matrix.at(grid, *_corner(source, grid), *size)
    top, left = matrix.top, matrix.left
    if not source.area:
        down = [r for r in matrix.down if any(grid.cell(r, p) is not None for p in matrix.across)]
        matrix = replace(matrix, down=down)
    if "cells" in roles:
        context.findings.extend(_without_labels(grid, matrix, size if source.area else None))
    matrix = matrix.without_totals(grid, context.places)
    if "cells" in roles:
        return read_matrix(
            grid, matrix, sheet, roles, context, matches["cells"].unit, _above(source)
        )
    if len(set(roles.values())) > 1:
        raise source.fault("Columns", "Say also what the cells are, such as Distance=cells.")
    spots = [(row, left) for row in matrix.down if "rows" in roles]
    spots += [(top, position) for position in matrix.across if "columns" in roles]
    distinct = {fold(cell_text(grid.cell(*spot))): spot for spot in reversed(spots)}
    return _labels(grid, sorted(distinct.values(), key=lambda s: s[::-1]), sheet, roles, context)


def _without_labels(grid: Grid, matrix: Matrix, size: tuple[int, int] | None) -> Iterator[Problem]:
    """Figures among the matrix's own, or anywhere in a range of this `size`, that nothing names."""
    end, right = size or (max(matrix.down, default=0), max(matrix.across, default=0))
    rows = sorted(set(range(matrix.top + 1, end)) - set(matrix.down))
    positions = sorted(set(range(matrix.left + 1, right)) - set(matrix.across))
    for kind, spots in (
        ("row", product(rows, matrix.across)),
        ("column", product(matrix.down, positions)),
    ):
        if spot := next((spot for spot in spots if is_figure(grid.cell(*spot))), None):
            message = (
                f"This {kind} of the matrix has no label, so it is not read. "
                "Give it one, or leave it out of the Range."
            )
            yield warning(message, grid.name, grid.address(*spot))


def _corner(source: Source, grid: Grid) -> tuple[int, int]:
    """Of a matrix that is the first thing on its sheet, apart from titles."""
    rows = filled_rows(grid)
    for top, below in pairwise(rows):
        left = next(p for p, cell in enumerate(grid.rows[below]) if cell is not None)
        labelled = any(cell is not None for cell in grid.rows[top][left + 1 :])
        if labelled and any(
            is_figure(cell) or cell == "-" for cell in grid.rows[below][left + 1 :]
        ):
            return top, left
    raise source.fault("Range", "No matrix was found here. Give its address, from its corner on.")


def _labels(
    grid: Grid, spots: list[tuple[int, int]], sheet: Sheet, roles: dict[str, str], context: Context
) -> Part:
    name = next(iter(roles.values()))
    rows, columns = (
        np.array(spots, dtype=np.intp).reshape(-1, 2) + np.array([grid.top, grid.left])
    ).T
    frame = blank_frame(
        sheet, len(spots), {name: read_labels(grid, spots, sheet, name, context).values}
    )
    table = Table(grid.name, frame, {name: Origin.on(grid.name, rows, columns)})
    read = ReadColumn(" and ".join(roles), (grid.name, grid.address(*(spots or [(0, 0)])[0])), name)
    area = Area(*(int(f(a)) if spots else 1 for f in (np.min, np.max) for a in (rows, columns)))
    return Part(table, Excerpt(sheet.name, grid.name, area, len(table), (read,), chosen=True))


def _above(source: Source) -> tuple[tuple[str, str], ...]:
    """The titles that stand just outside the range."""
    if not (area := source.area):
        return ()
    grid = source.grid
    width = max(map(len, grid.rows))
    positions = range(max(area.left - grid.left, 0), min(area.right - grid.left, width) + 1)
    return captions(grid, area.top - grid.top, positions) if positions else ()


def _with_captions(source: Source, part: Part) -> Part:
    return Part(part.table, replace(part.excerpt, captions=part.excerpt.captions or _above(source)))


def _with_constants(source: Source, part: Part, sheet: Sheet, context: Context) -> Part:
    """A constant fills the blanks of a column that the range has too."""
    table, read = part.table, list(part.excerpt.read)
    for match, text in source.constants:
        name, found = match.field.name, context.reader.read(match.field, [text], match.unit)
        if found.failures:
            raise source.fault("Set", found.failures[0])
        kept = table.filled(name)
        origin = source.table.origins["Set"].take(np.full(len(table), source.row))
        if own := table.origins.get(name):
            pairs = zip(vars(own).values(), vars(origin).values(), strict=True)
            origin = Origin(*(np.where(kept, *pair) for pair in pairs))
        signs = np.where(kept, table.signs.get(name, ""), found.sign_column())
        table = table.with_column(name, np.where(kept, table[name], found.values))
        table = replace(table, origins={**table.origins, name: origin})
        if found.signs:
            table = replace(table, signs={**table.signs, name: signs})
        column = read_column(
            table, sheet, name, f"Set to {text}", source.place("Set"), match.unit, context.findings
        )
        read.append(column)
    return Part(table, replace(part.excerpt, read=tuple(read)))
