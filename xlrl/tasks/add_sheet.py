"""What `xlrl add` does, for a file and for the book that is open in Excel."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from xlrl.basics.cells import Grid
from xlrl.basics.problems import InputError, error
from xlrl.files.cell_edits import put_cells
from xlrl.files.input_sheets import one_sheet
from xlrl.files.package import Package
from xlrl.files.saving import check_writable, save
from xlrl.files.source import Source
from xlrl.files.templates import host_for_sheets
from xlrl.models import SCHEMAS
from xlrl.tables.findings import Findings
from xlrl.tables.parsing.names import fold, keyword, quote, suggest
from xlrl.tables.reading.settings import format_cells, read_settings
from xlrl.tables.reading.titles import candidates, claims, free_title, our_title, settings_grid
from xlrl.tasks.request import is_input


@dataclass(frozen=True)
class Addition:
    """`scratch` is an .xlsx with just the new sheet. `cells` are to be typed on `settings`."""

    title: str
    scratch: bytes
    settings: str
    cells: dict[str, str | int]
    advice: str


def addition(name: str, grids: Sequence[Grid], titles: Sequence[str]) -> Addition:
    """For a workbook with these input sheets, and these titles of all its sheets."""
    settings = settings_grid(grids)
    schema, found = read_settings(settings, SCHEMAS, Findings())
    sheet = next((s for s in schema.sheets if keyword(s.name) == keyword(name)), None)
    if sheet is None:
        remedy = suggest(name, (s.name for s in schema.sheets))
        raise InputError([error(f"{quote(name)} is not a sheet of {schema.model}. {remedy}")])
    for grid in grids:
        named = fold(grid.name) == fold(sheet.name) and claims(grid, sheet)
        if named or fold(grid.name) == fold(our_title(sheet.name)):
            raise InputError([error("This sheet is already there. Fill it in.", grid.name)])
    title = free_title(sheet.name, titles)
    present = {s.name: ranked[0][0].name for s in schema.sheets if (ranked := candidates(grids, s))}
    columns = [
        f"{column.name} on {other.name}"
        for other in schema.sheets
        for column in other.columns
        if column.needs == sheet.name
    ]
    advice = f" These columns go with it, where you need them: {', '.join(columns)}."
    return Addition(
        title,
        one_sheet(schema, sheet, present | {sheet.name: title}),
        found.name,
        format_cells(settings, sheet.since) if settings else {},
        sheet.help + (advice if columns else ""),
    )


def add_sheet(name: str, path: Path) -> Addition:
    source = Source.open(path)
    host = host_for_sheets(source)
    added = addition(name, source.grids(is_input), host.titles)
    check_writable(path)
    if added.cells:
        put_cells(host.package, added.settings, added.cells)
    host.graft(Package(added.scratch))
    save(path, host.package.to_bytes())
    return added
