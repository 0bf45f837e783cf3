"""The lists on a sheet: one, or several above, below and beside each other."""

import re
from collections.abc import Container

from xlrl.basics.cells import Grid
from xlrl.schema import Refers, Sheet
from xlrl.tables.layout.headers import Header, headers_in_row, is_number
from xlrl.tables.layout.matching import Rank, match_header
from xlrl.tables.parsing.names import fold
from xlrl.tables.parsing.numbers import read_text
from xlrl.tables.parsing.units import read_unit
from xlrl.tables.parsing.values import cell_text

_UNITS_LABEL = re.compile(r"\W*(units?|uom|text|name)?\W*", re.I)


def find_blocks(grid: Grid, main: Header, sheet: Sheet, known: Container[str]) -> list[Header]:
    """The main header and all others, in the order of the sheet, each with the rows it heads."""
    headers = [main]
    for row in _likely_rows(grid, sheet):
        for header in headers_in_row(grid, row, sheet, known):
            is_main = (row, header.columns) == (main.row, main.columns)
            if not is_main and _is_another(grid, header, main, sheet, known):
                headers.append(header)
    headers.sort(key=lambda header: (header.row, header.span[0]))
    for index, upper in enumerate(headers):
        for lower in headers[index + 1 :]:
            if _is_cut(grid, upper, lower, sheet):
                upper.end = _before_captions(grid, upper, lower.row, sheet, known)
                break
        take_row_of_units(grid, upper, sheet)
    keys = set(sheet.identifying)
    return [header for header in headers if header is main or header.columns.keys() - keys]


def _likely_rows(grid: Grid, sheet: Sheet) -> list[int]:
    """Those with a column's name in them, found without looking at each cell of a long list."""
    names = [name for column in sheet.columns for name in (column.name, *column.synonyms)]
    stems = "|".join({re.escape(n[:4]) + r"\b" * (len(n) < 3) for n in (*names, "km", "mile")})
    hint = re.compile(rf"\b(?:{stems})", re.I)
    titles = {
        t for t in grid.texts() if hint.search(t) and match_header(cell_text(t), sheet.columns)
    }
    return [index for index, row in enumerate(grid.rows) if not titles.isdisjoint(row)]


def _is_another(
    grid: Grid, header: Header, main: Header, sheet: Sheet, known: Container[str]
) -> bool:
    cells, keys = grid.rows[header.row], sheet.identifying
    first, last = min(header.columns.values()), max(header.columns.values())
    if not header.columns.keys() >= set(keys) or any(map(is_number, cells[first : last + 1])):
        return False
    exact = bool(keys) and all(header.ranks[key] is Rank.NAME for key in keys)
    if len(header.columns) <= max(len(keys), 1) and not (exact and header.others):
        return False
    if sheet.name == "Nodes":
        if (
            header.ranks["Node"] is Rank.LOOSE
            and "Type" not in header.columns
            and header.row != main.row
        ):
            return False
    elif _names_nodes(sheet) and any(
        fold(cell_text(cells[header.columns[k]])) in known for k in keys
    ):
        return False
    # A header that is only repeated, as at the top of a printed page, starts no new list.
    repeated = header.row > main.row and cells == grid.rows[main.row]
    return not repeated or len(_filled(grid, header.row - 1, header.span)) < 2


def _names_nodes(sheet: Sheet) -> bool:
    return any(sheet.column(key).refers in (Refers.NODE, Refers.PLACE) for key in sheet.identifying)


def _filled(grid: Grid, row: int, span: range) -> list[int]:
    return [position for position in span if grid.cell(row, position) is not None]


def _is_cut(grid: Grid, upper: Header, lower: Header, sheet: Sheet) -> bool:
    """Whether `lower` ends `upper`. If it stands beside it, it takes its own columns away."""
    if lower.row == upper.row or not set(upper.span) & set(lower.span):
        return False
    key = next(upper.columns[n] for n in (*sheet.identifying, *upper.columns) if n in upper.columns)
    if key in lower.span or not any(grid.cell(lower.row + n, key) is not None for n in (0, 1)):
        return True
    upper.columns = {name: p for name, p in upper.columns.items() if p not in lower.span}
    upper.others = {p: title for p, title in upper.others.items() if p not in lower.span}
    return False


def _before_captions(
    grid: Grid, upper: Header, end: int, sheet: Sheet, known: Container[str]
) -> int:
    """Where a list ends that has the next one's titles below it."""
    for row in range(end - 1, upper.start - 1, -1):
        filled = _filled(grid, row, upper.span)
        cell = grid.cell(row, filled[0]) if filled else ""
        if len(filled) > 1 or not isinstance(cell, str):
            break
        if _names_nodes(sheet):
            if fold(cell) in known:
                break
            end = row
        elif not filled:
            end = row
    return end


def take_row_of_units(grid: Grid, header: Header, sheet: Sheet) -> None:
    """A row of nothing but units below the header belongs to the header."""
    if header.start >= header.end:
        return
    cells = {name: grid.cell(header.start, p) for name, p in header.columns.items()}
    units = {
        n: cell for n, cell in cells.items() if sheet.column(n).kind.numeric and cell is not None
    }
    labels = [
        cell_text(cell) for name, cell in cells.items() if not sheet.column(name).kind.numeric
    ]
    texts = {
        name: cell for name, cell in units.items() if isinstance(cell, str) and not read_text(cell)
    }
    if not texts or len(texts) < len(units) or not all(map(_UNITS_LABEL.fullmatch, labels)):
        return
    found = {
        name: read_unit(f"{cell_text(text).strip('()[]-')} {header.units[name].text}".strip())
        for name, text in texts.items()
    }
    # Without a key to be blank, only the words themselves show that this is no row of data.
    if labels or all(unit.understood for unit in found.values()):
        header.units |= found
        header.start += 1
