"""The Excel tables and defined names of an .xlsx."""

import re
from collections import Counter

from xlrl.basics.cells import NamedRange, parse_area
from xlrl.files.package import Package


def named_ranges(package: Package) -> dict[str, NamedRange]:
    book, found = package.xml(package.workbook), {}
    names = list(book.iter("{*}definedName"))
    uses = Counter(name.get("name", "").casefold() for name in names)
    for name in names:
        # One sheet's own name counts only where no other is spelled like it.
        if "localSheetId" in name.attrib and uses[name.get("name", "").casefold()] > 1:
            continue
        parts = re.fullmatch(r"(?:'((?:[^']|'')+)'|([^'!(]+))!([$\w:]+)", name.text or "")
        if parts and (area := parse_area(parts[3])):
            title = parts[2] or parts[1].replace("''", "'")
            found[name.get("name", "")] = NamedRange(title, area)
    for sheet in package.sheets(book):
        for link in package.relationships(sheet.part):
            if not link.kind.endswith("table") or link.part not in package:
                continue
            table = package.xml(link.part)
            if area := parse_area(table.get("ref", "")):
                area = area._replace(bottom=area.bottom - int(table.get("totalsRowCount", 0)))
                found[table.get("displayName", "")] = NamedRange(sheet.title, area)
    return found
