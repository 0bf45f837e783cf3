"""A shared table of texts for a new workbook, as Excel itself would write it.

openpyxl writes each text into its cell. That suits grafting, which then leaves a planner's own
table alone.
"""

import re

from xlrl.files.package import MAIN, Package

_INLINE = re.compile(rb't="inlineStr"><is>(.*?)</is>', re.S)
_PART = "xl/sharedStrings.xml"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"


def share_strings(package: Package) -> Package:
    """For a package whose sheets all came from openpyxl."""
    numbers: dict[bytes, int] = {}

    def shared(found: re.Match[bytes]) -> bytes:
        return b't="s"><v>%d</v>' % numbers.setdefault(found[1], len(numbers))

    for sheet in package.sheets(package.xml(package.workbook)):
        package.put(sheet.part, _INLINE.sub(shared, package.get(sheet.part)))
    texts = b"".join(b"<si>%b</si>" % text for text in numbers)
    package.put(_PART, b'<sst xmlns="%b">%b</sst>' % (MAIN.encode(), texts))
    package.declare(_PART, _TYPE)
    package.unrelate(package.workbook, _PART)
    package.relate(package.workbook, "sharedStrings", _PART)
    return package
