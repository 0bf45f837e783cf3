"""From a workbook's grids to checked tables."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from xlrl.basics.cells import Grid, address
from xlrl.basics.problems import error, warning
from xlrl.schema import Schema, Sheet
from xlrl.tables.checking.checks import check
from xlrl.tables.checking.likely_mistakes import warn_of_slips
from xlrl.tables.checking.places import locate_places
from xlrl.tables.checking.planning import check_todays_sizes
from xlrl.tables.checking.unit_conflicts import check_measures
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Inputs, Origin, Table, blank_frame
from xlrl.tables.parsing.names import fold, quote
from xlrl.tables.parsing.values import ValueReader, cell_text
from xlrl.tables.reading.headers import (
    Header,
    filled_rows,
    find_header,
    header_problems,
    match_field,
)
from xlrl.tables.reading.lane_sheets import join_lanes
from xlrl.tables.reading.matrix import MATRIX_SHEETS, read_matrix
from xlrl.tables.reading.own_network import with_own_network
from xlrl.tables.reading.rows import read_body
from xlrl.tables.reading.settings import SETTINGS, read_settings
from xlrl.tables.reading.titles import MATRICES, claims, resemblance


def read_inputs(grids: Iterable[Grid], schemas: Mapping[str, Schema]) -> Inputs:
    """The checked tables, with all that was found in `problems`."""
    findings = Findings()
    filled = [grid for grid in grids if filled_rows(grid)]
    named = sorted(filled, key=lambda grid: -resemblance(grid.name, SETTINGS))
    grid = next((g for g in named if resemblance(g.name, SETTINGS) > 1), None)
    schema, settings = read_settings(grid, schemas, findings)
    book = _Book(filled, schemas, ValueReader(schema, settings["Distance unit"]), findings)
    book.format, book.present = (
        settings["Format"],
        {"Locate places"} if settings["Locate places"] else set(),
    )
    needed = {column.needs for sheet in schema.sheets for column in sheet.columns}
    tables = {
        s.name: book.table(s) for s in sorted(schema.sheets, key=lambda s: s.name not in needed)
    }
    book.warn_of_foreign_sheets()
    inputs = Inputs(schema, settings, {sheet.name: tables[sheet.name] for sheet in schema.sheets})
    if schema.own_network:
        inputs = with_own_network(inputs, findings)
    inputs = check_todays_sizes(check(inputs, findings, unread=book.unread), findings)
    inputs = locate_places(inputs, findings)
    check_measures(inputs, findings)
    if not findings.failed:
        warn_of_slips(inputs, findings)
    return replace(inputs, problems=tuple(findings.problems))


def _too_new(what: str) -> str:
    return f"{what} is not read, because Format is 1. To use it, set Format to 2 on Settings."


class _Book:
    def __init__(
        self,
        grids: Sequence[Grid],
        schemas: Mapping[str, Schema],
        reader: ValueReader,
        findings: Findings,
    ) -> None:
        self.grids, self.reader, self.findings = grids, reader, findings
        self.all_sheets = [sheet for schema in schemas.values() for sheet in schema.sheets]
        self.format = 1
        self.present: set[str] = set()
        self.places: dict[str, str] = {}
        # Sheets that are there but could not be read: their absence is no further error.
        self.unread: set[str] = set()

    def table(self, sheet: Sheet) -> Table:
        table = self._find(sheet)
        if table is None:
            table = Table(sheet.name, blank_frame(sheet, 0, {}))
        if len(table):
            self.present.add(sheet.name)
        if sheet.name == "Nodes":
            self.places = {fold(name): name for name in (*table["Site"], *table["Node"]) if name}
        if sheet.name != "Distances":
            return table
        parts = [part for part in (table, *map(self._find, MATRICES)) if part]
        return join_lanes(sheet, parts, self.findings) if len(parts) > 1 else (*parts, table)[0]

    def warn_of_foreign_sheets(self) -> None:
        schema = self.reader.schema
        own = {sheet.name for sheet in schema.sheets}
        for grid in self.grids:
            for sheet in {s.name: s for s in self.all_sheets if s.name not in own}.values():
                if (
                    resemblance(grid.name, sheet) == 3
                    and len(filled_rows(grid)) > 1
                    and claims(grid, sheet)
                ):
                    message = f"{schema.model} does not use this sheet."
                    self.findings.add(warning(message, grid.name, address(grid.top, grid.left)))

    def _find(self, sheet: Sheet) -> Table | None:
        ranked = sorted(self.grids, key=lambda grid: -resemblance(grid.name, sheet))
        for grid in ranked:
            if not (rank := resemblance(grid.name, sheet)):
                break
            if not claims(grid, sheet):
                continue
            if sheet.since > self.format:
                self.findings.add(
                    warning(_too_new("This sheet"), grid.name, address(grid.top, grid.left))
                )
                continue
            findings = Findings()
            table = self._read(grid, sheet, findings, insist=rank >= 3)
            corner = address(grid.top, grid.left)
            if table is None and rank < 3:
                continue
            if rank == 1:
                message = (
                    f"This sheet is not read under this name. Did you mean {quote(sheet.name)}?"
                )
                findings, table = Findings([error(message, grid.name, corner)]), None
            self.findings.extend(findings.problems)
            if table is None:
                self.unread.add(sheet.name)
            return table
        return None

    def _read(self, grid: Grid, sheet: Sheet, findings: Findings, insist: bool) -> Table | None:
        """The sheet's table. With `insist`, it is a finding if there is none."""
        whole = sheet
        active = [c for c in whole.columns if c.needs is None or c.needs in self.present]
        sheet = replace(whole, columns=tuple(c for c in active if c.since <= self.format))
        header = find_header(grid, sheet) if sheet.columns else None
        complete = header is not None and sheet.is_complete(header.columns)
        if not complete and sheet.name in MATRIX_SHEETS:
            column = MATRIX_SHEETS[sheet.name]
            matrix = read_matrix(grid, column, self.places, self.reader, findings)
            if matrix is not None:
                return matrix
        corner = address(grid.top, grid.left)
        if header is None:
            if insist and sheet.columns:
                names = ", ".join(column.name for column in sheet.columns)
                message = (
                    f"No header row was found. This sheet's columns are: {names}. "
                    "If the sheet is your own, give it another name."
                )
                findings.add(error(message, grid.name, corner))
            elif insist:
                message = "This sheet is not read: it is no matrix of nodes down and nodes across."
                findings.add(warning(message, grid.name, corner))
            return None
        foreign = [
            c
            for other in self.all_sheets
            if other.name == sheet.name
            for c in other.columns
            if c.name not in {own.name for own in whole.columns}
        ]
        for position, text in header.others.items():
            if (match := match_field(text, active)) and match.field.since > self.format:
                cell = address(grid.top + header.row, grid.left + position)
                findings.add(warning(_too_new(match.field.name), grid.name, cell))
        findings.extend(header_problems(grid, header, sheet, foreign, self.reader.schema))
        return self._typed(grid, header, whole, findings) if complete else None

    def _typed(self, grid: Grid, header: Header, sheet: Sheet, findings: Findings) -> Table:
        body = read_body(grid, header, sheet, self.places, findings)
        found = {
            name: self.reader.read(sheet.column(name), body.columns[position], header.units[name])
            for name, position in header.columns.items()
        }
        table = Table(
            grid.name,
            blank_frame(sheet, len(body.rows), {name: f.values for name, f in found.items()}),
            {
                name: Origin(grid.name, body.rows, np.full_like(body.rows, grid.left + position))
                for name, position in sorted(header.columns.items(), key=lambda item: item[1])
            },
            extras={
                title: np.array([cell_text(cell) for cell in body.columns[position]], dtype=object)
                for position, title in header.others.items()
            },
            signs={name: f.sign_column() for name, f in found.items() if f.signs},
            units=header.units,
        )
        for name, values in found.items():
            findings.each(table, name, values.failures, values.failures.__getitem__)
        return table
