"""The cells below a header, without the totals, notes and blank rows among them."""

import re
from collections.abc import Container
from dataclasses import dataclass

import numpy as np

from xlrl.basics.arrays import Flags, Ints
from xlrl.basics.cells import Cell, Grid, address
from xlrl.basics.problems import error, warning
from xlrl.schema import Kind, Refers, Sheet
from xlrl.tables.findings import Findings
from xlrl.tables.layout.headers import Header
from xlrl.tables.parsing.names import fold, quote
from xlrl.tables.parsing.values import cell_text

TOTAL = re.compile(
    r"\s*(((grand|sub)[ -]?)?(totals?|sum)|summe|gesamt\w*|totaal|totale|[合总總][计計])\s*:?\s*",
    re.I,
)
LABELLED_TOTAL = re.compile(
    rf"{TOTAL.pattern}|\s*((grand|sub)[ -]?)?totals?\b.*|.*\s(sub)?totals?\s*:?\s*", re.I
)
_NOTE = re.compile(r"(notes?|sources?|comments?|nb)\s*:.*|\*.*", re.I)


@dataclass(frozen=True)
class Body:
    """The cells of each column by its position, and the sheet row of each table row."""

    columns: dict[int, list[Cell]]
    rows: Ints


def read_body(
    grid: Grid, header: Header, sheet: Sheet, places: Container[str], findings: Findings
) -> Body:
    """`places` are the folded names of nodes and sites: one that is called Total is no total."""
    below = grid.rows[header.start : header.end]
    top = grid.top + header.start
    columns: dict[int, list[Cell]] = {
        position: [row[position] if position < len(row) else None for row in below]
        for position in (*header.columns.values(), *header.others)
    }
    filled = {name: _filled(columns[position]) for name, position in header.columns.items()}
    counts = np.sum(list(filled.values()), axis=0)
    keep = counts > 0
    for index in _totals(header, sheet, columns, places):
        keep[index] = False
    for name, position in header.columns.items():
        for index in np.flatnonzero(keep & filled[name] & (counts == 1)).tolist():
            text = cell_text(columns[position][index])
            apart = not keep[index - 1] if index else sheet.is_complete(header.columns)
            prose = apart and len(text.split()) > 3 and sheet.name not in ("Scenarios", "Products")
            if (_NOTE.fullmatch(text) or prose) and fold(text) not in places:
                keep[index] = False
                cell = address(top + index, grid.left + position)
                findings.add(warning(f"{quote(text)} is taken as a note.", grid.name, cell))
    _fill_merged(grid, header, sheet, columns, findings)
    titles = grid.rows[header.row]
    first = min(header.columns.values())
    for index, cell_value in enumerate(columns[first]):
        if cell_value == titles[first]:
            keep[index] &= any(columns[p][index] != titles[p] for p in header.columns.values())
    kept = np.flatnonzero(keep)
    warn_of_hidden(grid, kept + top, findings)
    if not keep.all():
        indexes = kept.tolist()
        columns = {position: [cells[i] for i in indexes] for position, cells in columns.items()}
    return Body(columns, kept + top)


def warn_of_hidden(grid: Grid, rows: Ints, findings: Findings) -> None:
    if grid.hidden_rows and (hidden := sorted(grid.hidden_rows.intersection(rows.tolist()))):
        message = (
            f"Hidden or filtered rows count like all others, and this sheet has {len(hidden):,}. "
            "Delete them to leave them out."
        )
        findings.add(warning(message, grid.name, address(hidden[0], grid.left)))


def _filled(cells: list[Cell]) -> Flags:
    blanks = {None, *(text for text in _texts(cells) if not text.strip())}
    return ~np.fromiter(map(blanks.__contains__, cells), bool, len(cells))


def _texts(cells: list[Cell]) -> set[str]:
    return {cell for cell in cells if type(cell) is str}


def _is_filled(cell: Cell) -> bool:
    return bool(cell.strip()) if isinstance(cell, str) else cell is not None


def _totals(
    header: Header, sheet: Sheet, columns: dict[int, list[Cell]], places: Container[str]
) -> set[int]:
    fields = {position: sheet.column(name) for name, position in header.columns.items()}
    required = [columns[position] for position, field in fields.items() if field.required]
    totals, whole = set(), sheet.is_complete(header.columns)
    for position, cells in columns.items():
        field = fields.get(position)
        if field is None and not whole:
            continue
        names_a_node = field is not None and field.refers in (Refers.NODE, Refers.PLACE)
        is_key = field is not None and field.name in (sheet.key or ("Scenario", "Where", "Type"))
        pattern = LABELLED_TOTAL if names_a_node or sheet.name == "Nodes" else TOTAL
        labels = {
            cell for cell in _texts(cells) if pattern.fullmatch(cell) and fold(cell) not in places
        }
        for index in (i for i, cell in enumerate(cells) if cell in labels) if labels else ():
            complete = whole and all(_is_filled(column[index]) for column in required)
            if not complete or (is_key and sheet.name != "Nodes"):
                totals.add(index)
    return totals


def _fill_merged(
    grid: Grid, header: Header, sheet: Sheet, columns: dict[int, list[Cell]], findings: Findings
) -> None:
    """A cell merged down a group of rows speaks for each of them."""
    names = {position: name for name, position in header.columns.items()}
    top = grid.top + header.start
    for area in grid.merged:
        position, first = area.left - grid.left, area.top - top
        cells = columns.get(position, [])
        if area.bottom == area.top or not 0 <= first < len(cells) or cells[first] is None:
            continue
        for index in range(first + 1, min(area.bottom - top + 1, len(cells))):
            cells[index] = cells[first]
        name = names.get(position)
        is_amount = name == "Capacity" or sheet.name == "Volumes"
        if name and is_amount and sheet.column(name).kind is Kind.NUMBER:
            message = (
                f"{name} is merged over several rows, so it could be for each or for all together. "
                "Unmerge it and type a value in each row."
            )
            findings.add(error(message, grid.name, address(area.top, area.left)))
