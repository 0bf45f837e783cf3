"""Check, Solve and the methods as buttons on a template's Start sheet."""

import io
from typing import Any

import openpyxl
import xlsxwriter
from lxml import etree

from xlrl.files.macros import vba_source, with_modules
from xlrl.files.package import RELATION, Package, tag
from xlrl.files.templates import BUTTON_ROW
from xlrl.schema import Schema

_MACRO_ENABLED = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_PROJECT = "xl/vbaProject.bin"
_DRAWING = "xl/drawings/vmlDrawing1.vml"
_ACTIONS = ("check", "solve", "cancel")
_LETTER_PIXELS, _POINT_PIXELS = 7, 4 / 3


def buttons_source(schema: Schema) -> str:
    return vba_source("Buttons.bas") + "".join(
        f'\nPublic Sub {_macro(action)}()\n    Forward "{action}"\nEnd Sub\n'
        for action in (*_ACTIONS, *schema.methods)
    )


def _macro(action: str) -> str:
    return f"xlrl{action.capitalize()}"


def add_buttons(package: Package, schema: Schema) -> None:
    """Turn a fresh template into an .xlsm."""
    donor = with_modules(".xlsm", {"Buttons": buttons_source(schema)})
    drawn = _drawn(openpyxl.load_workbook(io.BytesIO(package.to_bytes())).worksheets[0], schema)
    book = package.xml(package.workbook)
    start = package.sheets(book)[0].part
    for source, part in ((donor, _PROJECT), (drawn, _DRAWING)):
        package.put(part, source.get(part))
        package.declare(part, source.content_type(part))
    package.relate(
        package.workbook,
        "http://schemas.microsoft.com/office/2006/relationships/vbaProject",
        _PROJECT,
    )
    package.declare(package.workbook, _MACRO_ENABLED)
    sheet = package.xml(start)
    link = {f"{{{RELATION}}}id": package.relate(start, "vmlDrawing", _DRAWING)}
    etree.SubElement(sheet, tag("legacyDrawing"), link, nsmap={"r": RELATION})
    # These tie the project's two document modules to the workbook and to the sheet.
    for root, properties, name in (
        (book, "workbookPr", "ThisWorkbook"),
        (sheet, "sheetPr", "Sheet1"),
    ):
        next(root.iter(tag(properties))).set("codeName", name)
    package.put(start, sheet)
    package.put(package.workbook, book)


def _drawn(start: Any, schema: Schema) -> Package:
    """A workbook whose only use is the drawing of its buttons. A method's button lies over its
    name, beside its question in the Start sheet's list, so there is room for any number."""
    widths = [round(start.column_dimensions[letter].width * _LETTER_PIXELS) for letter in "AB"]
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for column, width in enumerate(widths):
            sheet.set_column_pixels(column, column, width)
        heights = {}
        for row in range(start.max_row):
            points = start.row_dimensions[row + 1].height or start.sheet_format.defaultRowHeight
            heights[row] = round(points * _POINT_PIXELS)
            sheet.set_row_pixels(row, heights[row])
        for number, action in enumerate(_ACTIONS):
            look = {"caption": action.capitalize(), "width": 130, "height": 36}
            place = {"x_offset": 2 + 136 * number, "macro": _macro(action)}
            sheet.insert_button(BUTTON_ROW - 1, 0, look | place)
        listed = {cell.value: (cell.row - 1, cell.column - 1) for row in start for cell in row}
        for method in schema.methods:
            row, column = listed[method]
            look = {"caption": method, "macro": _macro(method)}
            size = {"width": widths[column], "height": heights[row] - 1}
            sheet.insert_button(row, column, look | size)
    return Package(buffer.getvalue())
