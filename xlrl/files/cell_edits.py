"""Typing into single cells of a planner's sheet, which otherwise stays as it is."""

from collections.abc import Callable, Mapping

from lxml import etree

from xlrl.basics.cells import address, parse_address
from xlrl.files.package import Element, Package, tag


def put_cells(package: Package, title: str, values: Mapping[str, str | int]) -> None:
    """`values` are by address. A cell keeps its style."""
    part = next(s.part for s in package.sheets(package.xml(package.workbook)) if s.title == title)
    sheet = package.xml(part)
    for where, value in values.items():
        row, column = parse_address(where)
        line = _child(next(sheet.iter(tag("sheetData"))), "row", row, int, str(row))
        line.attrib.pop("spans", "")
        cell = _child(line, "c", column, lambda r: parse_address(r)[1], address(row, column))
        if cell.find(tag("f")) is not None and (
            chain := package.related(package.workbook, "calcChain")
        ):
            package.unrelate(package.workbook, chain)  # Excel builds it anew
            package.remove(chain)
        cell[:] = []
        cell.set("t", "inlineStr" if isinstance(value, str) else "n")
        if isinstance(value, str):
            etree.SubElement(etree.SubElement(cell, tag("is")), tag("t")).text = value
        else:
            etree.SubElement(cell, tag("v")).text = str(value)
    # The declared range may now be too small, and a sheet needs none.
    etree.strip_elements(sheet, tag("dimension"))
    package.put(part, sheet)


def _child(
    parent: Element, name: str, wanted: int, number: Callable[[str], int], r: str
) -> Element:
    """The row or cell with this number, made in its proper place if need be."""
    current, position = 0, len(parent)
    for index, child in enumerate(parent):
        current = number(child.get("r", "")) if child.get("r") else current + 1
        if current == wanted:
            return child
        if current > wanted:
            position = index
            break
    created = etree.SubElement(parent, tag(name), r=r)
    parent.insert(position, created)
    return created
