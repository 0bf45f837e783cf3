"""From a workbook's grids to checked tables."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

from xlrl.basics.cells import Grid
from xlrl.basics.problems import InputError, Problem, error, warning
from xlrl.schema import Schema, Sheet
from xlrl.schema.planning import SOURCES
from xlrl.tables.checking.blank_prices import warn_of_blank_prices
from xlrl.tables.checking.checks import check
from xlrl.tables.checking.currency_conflicts import check_currencies
from xlrl.tables.checking.likely_mistakes import warn_of_slips
from xlrl.tables.checking.places import locate_places
from xlrl.tables.checking.planning import check_todays_sizes
from xlrl.tables.checking.unit_conflicts import check_units
from xlrl.tables.excerpts import Excerpt
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Inputs, Settings, Table, blank_frame
from xlrl.tables.joining import stacked
from xlrl.tables.layout.headers import filled_rows
from xlrl.tables.layout.lane_sheets import join_lanes
from xlrl.tables.layout.lists import Context, Part
from xlrl.tables.parsing.names import fold, listing, spellings
from xlrl.tables.parsing.values import ValueReader, cell_text
from xlrl.tables.reading.left_columns import report_left_columns
from xlrl.tables.reading.own_network import with_own_network
from xlrl.tables.reading.own_sheets import OwnSheets
from xlrl.tables.reading.settings import read_settings
from xlrl.tables.reading.titles import (
    MATRICES,
    Likeness,
    candidates,
    claims,
    is_input_sheet,
    settings_grid,
)
from xlrl.tables.sources.edges import beyond_ranges, outside_ranges
from xlrl.tables.sources.reading import read_source
from xlrl.tables.sources.rows import Source, source_rows


def read_inputs(grids: Iterable[Grid], schemas: Mapping[str, Schema]) -> Inputs:
    """The checked tables, with all that was found in `problems`."""
    findings, grids = Findings(), list(grids)
    schema, settings = read_settings(settings_grid(grids), schemas, findings)
    book = _Book(grids, schema, settings, findings)
    inputs = book.read()
    book.warn_of_foreign_sheets(schemas)
    if schema.own_network:
        inputs = with_own_network(inputs, findings)
    inputs = check_todays_sizes(check(inputs, findings, unread=book.own.unread), findings)
    report_left_columns(inputs, schemas, findings)
    check_currencies(inputs, grids, findings)
    check_units(inputs, findings)
    inputs = locate_places(inputs, findings)
    if not findings.failed:
        warn_of_blank_prices(inputs, findings)
        warn_of_slips(inputs, findings)
    return replace(inputs, problems=tuple(dict.fromkeys(findings.problems)))


@dataclass
class _NamesInUse:
    """The folded texts of some sheets, gathered only if they are asked for."""

    grids: Sequence[Grid]

    @cached_property
    def _names(self) -> set[str]:
        cells = set(chain.from_iterable(row for grid in self.grids for row in grid.rows[:10_000]))
        return {fold(cell_text(cell)) for cell in cells}

    def __contains__(self, name: object) -> bool:
        return name in self._names


class _Book:
    def __init__(
        self, grids: list[Grid], schema: Schema, settings: Settings, findings: Findings
    ) -> None:
        self.grids, self.schema, self.settings, self.findings = grids, schema, settings, findings
        self.own = OwnSheets(grids, settings["Format"])
        self.reader = ValueReader.of(schema, settings.values)
        self.places: dict[str, str] = {}
        self.sources: list[Source] = []
        self.source_faults: list[Problem] = []
        self.excerpts: list[Excerpt] = []
        # The settings that are on and the sheets that have rows, which some columns need.
        self.present = {name for name, value in settings.values.items() if value is True}

    def read(self) -> Inputs:
        tables = {SOURCES.name: self._table(SOURCES)}
        self.sources = source_rows(tables[SOURCES.name], self.grids, self.schema, self.findings)
        pointed = {source.grid.name for source in self.sources}
        self.own.grids = [grid for grid in self.grids if grid.name not in pointed]
        needed = {column.needs for sheet in self.schema.sheets for column in sheet.columns}
        for sheet in sorted(self.schema.sheets, key=lambda sheet: sheet.name not in needed):
            if sheet.name not in tables:
                tables[sheet.name] = self._table(sheet)
        # With one source missing, all that refers to its rows would be an error too.
        if self.source_faults:
            raise InputError([*self.source_faults, *self.findings.problems])
        self.findings.extend(beyond_ranges(self.sources))
        for grid in self.grids:
            if grid.name in pointed and is_input_sheet(grid.name, {"": self.schema}):
                self.findings.extend(outside_ranges(grid, self.sources, self.places))
        self.findings.extend(self._displaced())
        order = [sheet.name for sheet in self.schema.sheets]
        excerpts = tuple(sorted(self.excerpts, key=lambda excerpt: order.index(excerpt.table)))
        return Inputs(
            self.schema, self.settings, {name: tables[name] for name in order}, excerpts=excerpts
        )

    def _table(self, sheet: Sheet) -> Table:
        columns = (
            c for c in sheet.beside(self.present).columns if c.since <= self.settings["Format"]
        )
        usable = replace(sheet, columns=tuple(columns))
        its_own = {grid.name for grid, _ in candidates(self.grids, sheet)}
        known = self.places or _NamesInUse([g for g in self.grids if g.name not in its_own])
        context = Context(self.reader, self.places, known, self.findings)
        groups: list[list[Part]] = [self.own.read(sheet, usable, context)]
        if sheet.name == "Distances":
            groups += [self.own.read(matrices, matrices, context) for matrices in MATRICES]
        sources = [source for source in self.sources if source.sheet is sheet]
        for source in sources:
            try:
                groups.append(read_source(source, sheet, usable, context))
            except InputError as fault:
                self.source_faults += fault.problems
        self.excerpts += [part.excerpt for group in groups for part in group]
        parts = [stacked([part.table for part in group]) for group in groups if group]
        if not parts:
            return Table(sheet.name, blank_frame(sheet, 0, {}))
        table = join_lanes(sheet, parts) if sheet.name == "Distances" else stacked(parts)
        for column in (c.name for c in sheet.columns if c.required and c.name not in table.origins):
            message = f"Rows of {sheet.name} need {column}. Add {column}=… to Columns or Set."
            self.source_faults += [error(message, *source.place("Set")) for source in sources]
        if len(table):
            self.present.add(sheet.name)
        if sheet.name == "Nodes":
            self.places = spellings([*table["Node"], *table["Site"]])
        return table

    def _displaced(self) -> Iterator[Problem]:
        """A sheet of ours that is no longer read, since a range points into it for another use."""
        done = {column.place for excerpt in self.excerpts for column in excerpt.read}
        context = Context(self.reader, self.places, self.places, self.findings)
        for sheet in (*self.schema.sheets, *MATRICES):
            meant = (None, self.schema.sheet("Distances") if sheet in MATRICES else sheet)
            for grid, rank in candidates(self.grids, sheet):
                own = [source for source in self.sources if source.grid is grid]
                if rank < Likeness.SAME or not own or any(s.sheet in meant for s in own):
                    continue
                parts = self.own.glance(grid, sheet, context)
                read = (c for part in parts for c in part.excerpt.read if c.first)
                if lost := [column.name for column in read if column.place not in done]:
                    message = (
                        f"Since this points into {grid.name}, that sheet is not read by its name, "
                        f"which leaves out its {listing(dict.fromkeys(lost))}. Add a row here that "
                        f"uses it as {sheet.name}, or as Nothing."
                    )
                    yield warning(message, *own[0].place("Range"))

    def warn_of_foreign_sheets(self, schemas: Mapping[str, Schema]) -> None:
        own = {sheet.name for sheet in self.schema.sheets}
        foreign = {
            s.name: s for other in schemas.values() for s in other.sheets if s.name not in own
        }
        for sheet in foreign.values():
            for grid, rank in candidates(self.own.grids, sheet):
                if rank >= Likeness.SAME and len(filled_rows(grid)) > 1 and claims(grid, sheet):
                    message = f"{self.schema.model} does not use this sheet."
                    self.findings.add(warning(message, grid.name, grid.address(0, 0)))
