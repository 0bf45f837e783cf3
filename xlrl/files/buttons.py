"""Check, Solve and the methods as buttons on a template's Start sheet."""

import io

import xlsxwriter
from lxml import etree

from xlrl.files.macros import with_modules
from xlrl.files.package import RELATION, Package, tag
from xlrl.files.templates import BUTTON_ROW
from xlrl.schema import Schema

_MACRO_ENABLED = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_PROJECT = "xl/vbaProject.bin"
_DRAWING = "xl/drawings/vmlDrawing1.vml"
_LETTER_PIXELS = 7


def add_buttons(package: Package, schema: Schema) -> None:
    """Turn a fresh template into an .xlsm."""
    donor, drawn = with_modules(".xlsm", ["Buttons"]), _drawn(schema)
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


def _drawn(schema: Schema) -> Package:
    """A workbook whose only use is the drawing of its buttons."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.set_column(0, 0, 18)
        sheet.set_column(1, 1, 84)
        for actions, drop, padding, height in (
            (("check", "solve", "cancel"), 0, 84, 36),
            (schema.methods, 46, 24, 28),
        ):
            left = 2
            for action in actions:
                caption = "ICMP" if action == "icmp" else action.capitalize()
                width = padding + _LETTER_PIXELS * len(caption)
                place = {"x_offset": left, "y_offset": drop, "width": width, "height": height}
                sheet.insert_button(
                    BUTTON_ROW - 1,
                    0,
                    {"macro": f"xlrl{action.capitalize()}", "caption": caption, **place},
                )
                left += width + 3
    return Package(buffer.getvalue())
