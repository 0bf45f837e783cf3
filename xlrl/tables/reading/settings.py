"""The Settings sheet, which also says which model the workbook is for."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from xlrl.basics.cells import Cell, Grid, address, parse_address
from xlrl.basics.problems import InputError, error, warning
from xlrl.basics.version import FORMAT
from xlrl.schema import Field, Kind, Schema, Sheet
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Settings
from xlrl.tables.layout.header_faults import unit_complaint
from xlrl.tables.layout.headers import find_header
from xlrl.tables.layout.matching import match_field
from xlrl.tables.layout.rows import read_body
from xlrl.tables.parsing.names import keyword, quote, suggest
from xlrl.tables.parsing.numbers import read_text
from xlrl.tables.parsing.units import read_unit
from xlrl.tables.parsing.values import ValueReader, cell_text

SETTINGS = Sheet(
    "Settings",
    "How to read and solve this workbook. A blank value takes its default.",
    (
        Field("Setting", Kind.TEXT, "Its name.", required=True, synonyms=("Name", "Parameter")),
        Field("Value", Kind.ANY, "Its value.", required=True),
        Field("Notes", Kind.TEXT, "What it means. Not read."),
    ),
)


@dataclass(frozen=True)
class _Entry:
    name: str
    value: Cell
    name_cell: str
    cell: str
    # What a column Unit says beside the value.
    unit: str = ""


def read_settings(
    grid: Grid | None, schemas: Mapping[str, Schema], findings: Findings
) -> tuple[Schema, Settings]:
    """Raises InputError if the format or the model is unknown: nothing else can be read then."""
    if grid is None:
        message = (
            "This workbook has no Settings sheet, so xlrl cannot tell its model. "
            "Start from a template, or add the input sheets with: xlrl new MODEL --into FILE"
        )
        raise InputError([error(message, "Settings")])
    entries = _entries(grid, findings)
    schema = _schema(grid.name, entries, schemas)
    foreign = [setting for other in schemas.values() for setting in other.settings]
    reader = ValueReader(schema)
    values: dict[str, Any] = {}
    cells: dict[str, str] = {}
    signs, units = {}, {}
    # These say how the others are read.
    first = ("distanceunit", "decimalmark", "decimalseparator")
    for entry in sorted(entries, key=lambda entry: keyword(entry.name) not in first):
        if not (match := match_field(entry.name, schema.settings)):
            _report_unknown(grid.name, entry, schema, foreign, findings)
            continue
        name = match.field.name
        found = reader.read(match.field, [entry.value], match.unit)
        if complaint := found.failures.get(0) or unit_complaint(match.field, match.unit):
            findings.add(error(complaint, grid.name, entry.cell))
        value = found.values.tolist()[0]
        if value == "" or (isinstance(value, float) and math.isnan(value)):
            cells.setdefault(name, entry.cell)
            continue
        if entry.unit and match.field.kind.numeric and not match.unit.text:
            meant = reader.read(match.field, [entry.value], read_unit(entry.unit))
            if not meant.failures and meant.values[0] != value:
                message = (
                    f"The unit {quote(entry.unit)} beside this value is not applied. "
                    f"Put it in the setting's name: {name} ({entry.unit})."
                )
                findings.add(warning(message, grid.name, entry.cell))
        if name in values and values[name] != value:
            message = f"{name} is set differently in {cells[name]}. Keep one of the two."
            findings.add(error(message, grid.name, entry.cell))
        values[name], cells[name], units[name] = value, entry.cell, match.unit
        if found.signs:
            signs[name] = found.signs[0]
        reader = ValueReader.of(schema, values)
    if schema.own_network and values.get("Format") == 1:
        message = f"The model {schema.model} needs format 2. Set Format to 2."
        raise InputError([error(message, grid.name, cells["Format"])])
    defaults = {setting.name: setting.default for setting in schema.settings}
    return schema, Settings(grid.name, defaults | values, cells, signs, units)


def format_cells(grid: Grid, needed: int) -> dict[str, str | int]:
    """What to type on Settings, by address, so that it says at least this format."""
    entries = _entries(grid, Findings())
    if needed == 1 or not entries:
        return {}
    if cells := [entry.cell for entry in entries if keyword(entry.name) == "format"]:
        return dict.fromkeys(cells, needed)
    row = grid.top + max(n for n, cells in enumerate(grid.rows, 1) if set(cells) - {None})
    name, value = (parse_address(cell)[1] for cell in (entries[0].name_cell, entries[0].cell))
    return {address(row, name): "Format", address(row, value): needed}


def _entries(grid: Grid, findings: Findings) -> list[_Entry]:
    header = find_header(grid, SETTINGS)
    if header is None or not {"Setting", "Value"} <= header.columns.keys():
        message = "This sheet needs a header row with the columns Setting and Value."
        raise InputError([error(message, grid.name, address(grid.top, grid.left))])
    findings.extend(header.problems)
    header.columns.pop("Notes", None)
    body = read_body(grid, header, SETTINGS, (), findings)
    names, values = header.columns["Setting"], header.columns["Value"]
    units = next(
        (p for p, title in header.others.items() if keyword(title) == keyword("Unit")), None
    )
    return [
        _Entry(
            cell_text(n),
            v,
            address(row, grid.left + names),
            address(row, grid.left + values),
            "" if units is None else cell_text(grid.cell(row - grid.top, units)),
        )
        for n, v, row in zip(body.columns[names], body.columns[values], body.rows, strict=True)
    ]


def _schema(sheet: str, entries: list[_Entry], schemas: Mapping[str, Schema]) -> Schema:
    named = {keyword(entry.name): entry for entry in entries if entry.value is not None}
    entry = named.get("format")
    if (
        entry
        and (reading := read_text(cell_text(entry.value)))
        and min(reading.values.values()) > FORMAT
    ):
        message = (
            f"This workbook has format {cell_text(entry.value)}, and this xlrl reads up to "
            f"{FORMAT}. Upgrade xlrl to open it."
        )
        raise InputError([error(message, sheet, entry.cell)])
    if not (entry := named.get("model")):
        blank = next((e.cell for e in entries if keyword(e.name) == "model"), "A1")
        message = f"The setting Model is missing. Set it to one of: {', '.join(schemas)}."
        raise InputError([error(message, sheet, blank)])
    typed = cell_text(entry.value)
    for name, schema in schemas.items():
        if keyword(name) == keyword(typed):
            return schema
    message = f"{quote(typed)} is not a model. {suggest(typed, schemas)}"
    raise InputError([error(message, sheet, entry.cell)])


def _report_unknown(
    sheet: str, entry: _Entry, schema: Schema, foreign: list[Field], findings: Findings
) -> None:
    names = [setting.name for setting in schema.settings]
    if entry.value is None:
        return  # a heading between the settings
    if not entry.name:
        findings.add(error("This value has no setting. Name one, or clear it.", sheet, entry.cell))
    elif match := match_field(entry.name, foreign):
        message = f"{schema.model} does not use the setting {match.field.name}."
        findings.add(warning(message, sheet, entry.name_cell))
    else:
        remedy = suggest(entry.name, names, "Move your own notes to another sheet.")
        message = f"{quote(entry.name)} is not a setting. {remedy}"
        findings.add(error(message, sheet, entry.name_cell))
