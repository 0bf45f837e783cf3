"""What calamine hides: it gives "" for a blank, an error and an uncalculated formula alike."""

import io
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field

from lxml import etree

from xlrl.basics.cells import Area, ErrorValue, Uncalculated, currency_shown, parse_address
from xlrl.files.currency_formats import as_areas
from xlrl.files.package import Package

_ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


@dataclass
class BlindSpots:
    """Of one sheet, by row and column from 1."""

    cells: dict[tuple[int, int], ErrorValue | Uncalculated] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    currencies: list[tuple[Area, str]] = field(default_factory=list)


def _error(code: int) -> ErrorValue:
    return ErrorValue(_ERROR_CODES.get(code, "#N/A"))


def in_xlsx(sheet: bytes, zeros_are_placeholders: bool) -> BlindSpots:
    spots = BlindSpots()
    for start, end in (
        re.findall(rb"mergeCell ref=[\"'](\w+):(\w+)", sheet) if b"mergeCell" in sheet else ()
    ):
        spots.merged.append(Area(*parse_address(start.decode()), *parse_address(end.decode())))
    marks = (
        b't="e"',
        b"t='e'",
        b"<f>",
        b"<f ",
        b"<f/",
        b":f>",
        b":f ",
        b'hidden="1',
        b'hidden="t',
        b"hidden='",
    )
    if not any(mark in sheet for mark in marks):
        return spots
    formulas: dict[tuple[int, int], str] = {}
    row = 0
    for _, element in etree.iterparse(
        io.BytesIO(sheet), tag="{*}row", resolve_entities=False, huge_tree=True
    ):
        row, column = int(element.get("r", row + 1)), 0
        if element.get("hidden") in ("1", "true"):
            spots.hidden_rows.add(row)
        for cell in element.iterfind("{*}c"):
            column = parse_address(cell.get("r"))[1] if cell.get("r") else column + 1
            if cell.get("t") == "e":
                spots.cells[row, column] = ErrorValue(cell.findtext("{*}v") or "#N/A")
            elif len(cell) and cell[0].tag.endswith("}f"):
                value = cell.findtext("{*}v")
                formulas[row, column] = value
                # A formula that gives "" is saved as an empty text, and is a true blank.
                if (
                    not value
                    and cell.get("t") != "inlineStr"
                    and (value is None or cell.get("t") != "str")
                ):
                    spots.cells[row, column] = Uncalculated()
        element.clear()
    if zeros_are_placeholders and set(formulas.values()) == {"0"}:
        spots.cells |= dict.fromkeys(formulas, Uncalculated())
    return spots


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """An .xlsb part is records: a type and a length, seven bits to the byte, and a body."""
    position = 0
    while position < len(data):
        numbers = []
        for _ in range(2):
            number = shift = 0
            while True:
                byte = data[position]
                number, shift, position = number | (byte & 0x7F) << shift, shift + 7, position + 1
                if byte < 0x80:
                    break
            numbers.append(number)
        yield numbers[0], data[position : position + numbers[1]]
        position += numbers[1]


def in_xlsb(package: Package, title: str) -> BlindSpots:
    row_header, error_cell, error_formula, sheet_entry, merged_cell = 0, 3, 11, 156, 176
    parts = {r.id: r.part for r in package.relationships(package.workbook)}
    spots, row, sheet = BlindSpots(), 0, b""
    for kind, body in _records(package.get(package.workbook)):
        if kind == sheet_entry:
            end = 12 + 2 * struct.unpack_from("<I", body, 8)[0]
            if body[end + 4 :].decode("utf-16-le") == title:
                sheet = package.get(parts[body[12:end].decode("utf-16-le")])
    for kind, body in _records(sheet):
        if kind == row_header:
            row = struct.unpack_from("<I", body)[0] + 1
            if body[11] & 0x10:
                spots.hidden_rows.add(row)
        elif kind in (error_cell, error_formula):
            spots.cells[row, struct.unpack_from("<I", body)[0] + 1] = _error(body[8])
        elif kind == merged_cell:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            spots.merged.append(Area(top + 1, left + 1, bottom + 1, right + 1))
    return spots


def in_xls(data: bytes, title: str) -> BlindSpots:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, on_demand=True, logfile=io.StringIO()
    )
    sheet, spots = book.sheet_by_name(title), BlindSpots()
    signs = [
        currency_shown(book.format_map[xf.format_key].format_str or "")
        if xf.format_key >= 164
        else None
        for xf in book.xf_list
    ]
    shown = []
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                spots.cells[row + 1, column + 1] = _error(sheet.cell_value(row, column))
            elif kind == xlrd.XL_CELL_NUMBER and (sign := signs[sheet.cell_xf_index(row, column)]):
                shown.append((row + 1, column + 1, sign))
    spots.currencies = as_areas(shown)
    spots.merged = [
        Area(top + 1, left + 1, bottom, right) for top, bottom, left, right in sheet.merged_cells
    ]
    spots.hidden_rows = {row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden}
    return spots


def in_ods(content: etree._Element, title: str) -> BlindSpots:
    def attributes(element: etree._Element) -> dict[str, str]:
        # LibreOffice's own value-type comes last, and is the one that says "error".
        return {str(key).rpartition("}")[2]: str(value) for key, value in element.items()}

    spots, row = BlindSpots(), 1
    table = next(
        table for table in content.iter("{*}table") if attributes(table).get("name") == title
    )
    for line in table.iter("{*}table-row"):
        about, column = attributes(line), 1
        rows = range(row, row + int(about.get("number-rows-repeated", 1)))
        if about.get("visibility") in ("collapse", "filter") and len(rows) < 100_000:
            spots.hidden_rows.update(rows)
        for cell in line:
            about = attributes(cell)
            text = "".join(map(str, cell.itertext())).strip()
            if about.get("value-type") == "error":
                spots.cells[row, column] = ErrorValue(text)
            elif "formula" in about and "value-type" not in about and not len(cell):
                spots.cells[row, column] = Uncalculated()
            if (span := int(about.get("number-rows-spanned", 1))) > 1:
                spots.merged.append(Area(row, column, row + span - 1, column))
            width = int(about.get("number-columns-repeated", 1))
            if "currency" in about:
                area = Area(row, column, rows[-1], column + width - 1)
                spots.currencies.append((area, about["currency"]))
            column += width
        row = rows.stop
    return spots
