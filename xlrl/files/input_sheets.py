"""A model's input sheets, made from its schema: hints, drop-downs, formats and any data."""

from collections.abc import Mapping, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment
from openpyxl.worksheet.datavalidation import DataValidation

from xlrl.basics.cells import Cell, Grid, column_letters, quoted
from xlrl.files.render import apply_style, fit_to_page, put_text, saved
from xlrl.report.cell_styles import HEADER, RULE, Style
from xlrl.report.layout import Color
from xlrl.schema import Field, Kind, Refers, Schema, Sheet
from xlrl.tables.parsing.names import listing
from xlrl.tables.parsing.values import cell_text
from xlrl.tables.reading.settings import SETTINGS
from xlrl.tables.scenarios.changes import FIXED_SHEETS

# How far down the drop-downs reach.
_ROWS = 10_000
_LISTS = {
    Refers.NODE: "Nodes",
    Refers.PLACE: "Nodes",
    Refers.PRODUCT: "Products",
    Refers.MODULE: "Modules",
    Refers.CURRENCY: "Exchange rates",
    Refers.PERIOD: "Periods",
}
_WIDTHS = {"Where": 22, "Range": 22, "Columns": 50, "Set": 34, "Notes": 50}
# The schema lists newer columns last. On a sheet, these stand after the one that they go with.
_NEIGHBOURS = {
    "City": "Site",
    "State": "City",
    "Min throughput": "Capacity",
    "Opening cost": "Fixed cost",
}
# A fraction format also stops Excel from taking a typed 1/3 for a date.
_FORMATS = {
    Kind.SHARE: "0.0%",
    Kind.CHANGE: "+0%;-0%;0%",
    Kind.WHOLE: "0",
    Kind.RATIO: "# ?/?",
    Kind.COORDINATE: "0.00",
}


def input_sheets(schema: Schema, data: Sequence[Grid], titles: Mapping[str, str]) -> bytes:
    """The sheets that have `titles`. `data` has its headers first, spelled as in the schema."""
    given = {grid.name: grid.rows for grid in data}
    book = _empty_book()
    typed = {str(row[0]): row[1] for row in given.get("Settings", [])[1:]}
    settings = {"Model": schema.model, **typed, "Locate places": typed.get("Locate places", "Yes")}
    _add_settings(book.create_sheet(titles["Settings"]), schema, settings, titles)
    present = {*titles, *(name for name, value in settings.items() if value == "Yes")}
    for sheet in (sheet for sheet in schema.sheets if sheet.name in titles):
        header, *rows = given.get(sheet.name, [[]])
        values = {
            str(title): [(*row, *[None] * len(header))[n] for row in rows]
            for n, title in enumerate(header)
        }
        page = book.create_sheet(titles[sheet.name])
        _add_table(page, schema, sheet.beside(present), values, titles)
    return saved(book)


def one_sheet(schema: Schema, sheet: Sheet, titles: Mapping[str, str]) -> bytes:
    """Blank, for a workbook whose input sheets have these `titles`."""
    book = _empty_book()
    # A drop-down that pointed at another sheet would point back here once Excel had copied it.
    page = book.create_sheet(titles[sheet.name])
    _add_table(page, schema, sheet.beside(titles), {}, {})
    return saved(book)


def _empty_book() -> Workbook:
    book = Workbook()
    book.remove(book.worksheets[0])
    return book


def template_sheets(schema: Schema, data: Sequence[Grid]) -> list[Sheet]:
    """The newer optional sheets are added when they are wanted, so that a template stays small."""
    wanted = {"Processes", *(grid.name for grid in data)}
    return [sheet for sheet in schema.sheets if sheet.since == 1 or sheet.name in wanted]


def hint(column: Field) -> str:
    """What a header says when it is selected."""
    only = f" For: {listing(column.node_types)}." if column.node_types and not column.refers else ""
    return f"{column.help}{only}{' Required.' if column.required else ''}"


def _add_settings(
    page: Any, schema: Schema, values: dict[str, Cell], titles: Mapping[str, str]
) -> None:
    _add_header(page, SETTINGS.columns, [28, 20, 95])
    # After the model and method come the settings that were typed, which are the ones that matter.
    ordered = sorted(
        schema.settings, key=lambda s: not (s.required or s.name == "Method" or s.name in values)
    )
    for row, setting in enumerate(ordered, 2):
        default = (
            ("Yes" if setting.default else "No") if setting.kind is Kind.YES_NO else setting.default
        )
        number_format = "0.0###%" if setting.kind is Kind.SHARE else None
        for column, value, style in (
            (1, setting.name, Style(bold=True)),
            (2, values.get(setting.name, default), Style(fill="FFFBEA", format=number_format)),
            (3, setting.help, Style(color="5F6B76")),
        ):
            apply_style(page.cell(row, column), style.over(Style(rule=RULE, align="left")))
            _put(page.cell(row, column), value)
        _add_drop_down(page, f"B{row}", schema, setting, titles)


def _add_table(
    page: Any,
    schema: Schema,
    sheet: Sheet,
    values: dict[str, list[Cell]],
    titles: Mapping[str, str],
) -> None:
    unused = ("Latitude", "Longitude") if "X" in values else ("X", "Y")
    names = [column.name for column in sheet.columns if column.name not in unused]
    for name, before in _NEIGHBOURS.items():
        if name in names and before in names:
            names.remove(name)
            names.insert(names.index(before) + 1, name)
    columns = [sheet.column(name) for name in names]
    widths = []
    for number, column in enumerate(columns, 1):
        cells, letter = values.get(column.name, []), column_letters(number)
        alignment = Alignment() if column.kind.numeric else Alignment("left", indent=1)
        page.column_dimensions[letter].alignment = alignment
        if number_format := _format(column, cells):
            page.column_dimensions[letter].number_format = number_format
        for row, value in enumerate(cells, 2):
            if value is not None:
                _put(page.cell(row, number), cell_text(value) if number_format == "@" else value)
                page.cell(row, number).number_format = number_format or "General"
                page.cell(row, number).alignment = alignment
        texts = [*(cell for cell in cells if isinstance(cell, str)), *column.choices]
        least = _WIDTHS.get(column.name, 11 if column.kind.numeric else 22 if number == 1 else 12)
        widths.append(max(least, len(column.name) + 4, *(min(len(t), 80) + 3 for t in texts)))
        _add_drop_down(page, f"{letter}2:{letter}{_ROWS}", schema, column, titles)
    _add_header(page, columns, widths)


def _format(column: Field, cells: Sequence[Cell]) -> str | None:
    """One that hides no digit of the values that are there."""
    numbers = [cell for cell in cells if isinstance(cell, float)]
    if column.kind is Kind.SHARE and any(round(number, 3) != number for number in numbers):
        return "0.00%"
    if column.name == "Period":
        return "@"  # or Excel takes 2027-01 for a date
    if column.kind in _FORMATS:
        return _FORMATS[column.kind]
    if column.per_node or (numbers and max(numbers) >= 100 and all(map(float.is_integer, numbers))):
        return "#,##0"
    is_price = column.kind is Kind.MONEY and "per distance" not in column.name
    return (
        "#,##0.00" if is_price and all(round(number, 2) == number for number in numbers) else None
    )


def _put(cell: Any, value: Cell) -> None:
    if isinstance(value, str):
        put_text(cell, value)
    else:
        cell.value = value


def _add_header(page: Any, columns: Sequence[Field], widths: Sequence[float]) -> None:
    for number, (column, width) in enumerate(zip(columns, widths, strict=True), 1):
        cell = page.cell(1, number, column.name)
        apply_style(
            cell,
            Style(align="right" if column.kind.numeric else "left", wrap=False).over(HEADER),
        )
        page.column_dimensions[cell.column_letter].width = width
        prompt = DataValidation(
            promptTitle=column.name,
            prompt=hint(column),
            showInputMessage=True,
            sqref=cell.coordinate,
        )
        page.add_data_validation(prompt)
    page.row_dimensions[1].height = 22
    page.freeze_panes = "A2"
    page.print_title_rows = "1:1"
    page.sheet_properties.tabColor = f"FF{Color.BLUE.value}"
    fit_to_page(page, landscape=True)


def _add_drop_down(
    page: Any, cells: str, schema: Schema, column: Field, titles: Mapping[str, str]
) -> None:
    choices = ("Yes", "No") if column.kind is Kind.YES_NO else column.choices
    sheets = [sheet.name for sheet in schema.sheets]
    if column.name == "Sheet":
        choices = ("Settings", *(name for name in sheets if name not in FIXED_SHEETS))
    elif column.name == "Use as":
        choices = (*(name for name in sheets if name != "Sources"), "Nothing")
    if choices:
        source = f'"{",".join(choices)}"'
    elif column.refers and (home := titles.get(_LISTS.get(column.refers, ""))):
        first = f"{quoted(home)}!$A$2"
        source = f"OFFSET({first},0,0,MAX(1,COUNTA({first}:$A${_ROWS})),1)"
    else:
        return
    # A list of names only suggests: a site or the base currency is right without being on it.
    page.add_data_validation(
        DataValidation(
            "list",
            formula1=source,
            allow_blank=True,
            showErrorMessage=bool(choices) and column.name != "Use as",
            sqref=cells,
        )
    )
