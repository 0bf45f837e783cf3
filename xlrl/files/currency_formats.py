"""The cells whose number format shows a currency."""

import re
from collections.abc import Iterable

from xlrl.basics.cells import Area, currency_shown, parse_address
from xlrl.files.package import Package


def xlsx_signs(package: Package) -> dict[bytes, str]:
    """By the number of the cell style. The built-in formats show whatever currency Windows has."""
    part = package.related(package.workbook, "styles")
    if part is None or part not in package:
        return {}
    styles = package.xml(part)
    signs = {
        entry.get("numFmtId"): currency_shown(entry.get("formatCode", ""))
        for entry in styles.iterfind("{*}numFmts/*")
    }
    found = (signs.get(style.get("numFmtId")) for style in styles.iterfind("{*}cellXfs/*"))
    return {b"%d" % number: sign for number, sign in enumerate(found) if sign}


def in_xlsx(sheet: bytes, signs: dict[bytes, str]) -> list[tuple[Area, str]]:
    if not signs:
        return []
    filled = rb"""<(?:\w+:)?c(?=[^>]* s=["'](%b)["'])[^>]* r=["'](\w+)[^>]*(?<!/)>"""
    found = re.findall(filled % b"|".join(signs), sheet)
    return as_areas((*parse_address(cell.decode()), signs[style]) for style, cell in found)


def as_areas(cells: Iterable[tuple[int, int, str]]) -> list[tuple[Area, str]]:
    """Cells by row, column and sign, in the order of the rows, joined down each column."""
    runs: dict[tuple[int, str], list[list[int]]] = {}
    for row, column, sign in cells:
        own = runs.setdefault((column, sign), [])
        if own and own[-1][1] == row - 1:
            own[-1][1] = row
        else:
            own.append([row, row])
    return [
        (Area(top, column, bottom, column), sign)
        for (column, sign), own in runs.items()
        for top, bottom in own
    ]
