"""What `xlrl new` does."""

from collections.abc import Sequence
from pathlib import Path

from xlrl.basics.cells import Cell, Grid
from xlrl.basics.problems import InputError, error
from xlrl.examples import example
from xlrl.files.buttons import add_buttons
from xlrl.files.saving import check_writable, save
from xlrl.files.source import Source
from xlrl.files.templates import host_for_sheets, template, with_input_sheets
from xlrl.models import SCHEMAS
from xlrl.schema import Schema
from xlrl.schema.planning import SOURCES
from xlrl.tables.findings import Findings
from xlrl.tables.parsing.names import fold, keyword, quote, suggest
from xlrl.tables.reading.settings import read_settings
from xlrl.tables.reading.titles import settings_grid
from xlrl.tables.sources.drafts import draft_sources
from xlrl.tables.sources.ranges import split_range
from xlrl.tables.sources.rows import NOTHING
from xlrl.tasks.request import is_input


def _schema(model: str) -> Schema:
    for name, schema in SCHEMAS.items():
        if keyword(name) == keyword(model):
            return schema
    raise InputError([error(f"{quote(model)} is not a model. {suggest(model, SCHEMAS)}")])


def new_workbook(model: str, blank: bool = False, buttons: bool = False) -> bytes:
    schema = _schema(model)
    data = [] if blank else example(schema.model)
    package = template(schema, data, buttons)
    if buttons:
        add_buttons(package, schema)
    return package.to_bytes()


def create(model: str, path: Path, blank: bool) -> None:
    if path.suffix.lower() not in (".xlsx", ".xlsm"):
        raise InputError(
            [error(f"{path} must end in .xlsx, or in .xlsm for a workbook with buttons.")]
        )
    if path.exists():
        raise InputError(
            [
                error(
                    f"{path} already exists: choose another name, or add the sheets to "
                    "it with --into."
                )
            ]
        )
    check_writable(path)
    save(path, new_workbook(model, blank, buttons=path.suffix.lower() == ".xlsm"))


def add_into(model: str, path: Path, blank: bool) -> int:
    """The number of guesses on Sources. With any, there is no example to mix with them."""
    schema, source = _schema(model), Source.open(path)
    host, own = host_for_sheets(source), source.named_ranges()
    results = host.own_sheets()
    grids = source.grids(lambda title: title not in results)
    if _has_model(grids):
        message = f"{path.name} already has xlrl's sheets. For one more, use: xlrl add SHEET FILE"
        raise InputError([error(message)])
    # A name that is also a sheet's would be ambiguous as a Range.
    titles = set(map(fold, host.titles))
    own = {name: at for name, at in own.items() if fold(name) not in titles and not is_input(name)}
    for grid in grids:
        grid.names = {name: at.area for name, at in own.items() if at.sheet == grid.name}
    drafts = draft_sources(grids, schema)
    data = [] if blank or drafts else example(schema.model)
    # A sheet that some range points into is not read by its name anyway.
    pointed = {split_range(str(row[1]))[0] for row in drafts}
    pointed |= {own[name].sheet for name in pointed & own.keys()}
    left: list[list[Cell]] = [
        [NOTHING, grid.name, None, None, "Yours, though it has a name like one of xlrl's."]
        for grid in grids
        if is_input(grid.name) and grid.name not in pointed
    ]
    if drafts or left:
        data.append(Grid(SOURCES.name, [[c.name for c in SOURCES.columns], *drafts, *left]))
    check_writable(path)
    save(path, with_input_sheets(host, schema, data))
    return len(drafts)


def _has_model(grids: Sequence[Grid]) -> bool:
    try:
        read_settings(settings_grid(grids), SCHEMAS, Findings())
    except InputError:
        return False
    return True
