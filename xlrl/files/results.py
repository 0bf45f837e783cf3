"""A workbook with its result sheets."""

from collections.abc import Sequence
from typing import Any

from openpyxl import Workbook

from xlrl.basics.cells import ErrorValue, Grid, Uncalculated, span
from xlrl.basics.problems import InputError, error
from xlrl.files.graft import Host
from xlrl.files.package import Package
from xlrl.files.render import put_text, render, saved
from xlrl.files.source import Source
from xlrl.files.strings import share_strings
from xlrl.report.layout import Page
from xlrl.report.ownership import avoiding, emptied


def host_of(source: Source) -> Host:
    """Raises InputError if no sheet may be added to this workbook."""
    host = Host(Package(source.data))
    if host.is_protected:
        message = (
            f"{source.name} has a protected structure, so no sheet can be added: "
            "switch off Review > Protect Workbook in Excel, and save it."
        )
        raise InputError([error(message)])
    return host


def with_results(host: Host, pages: Sequence[Page]) -> bytes:
    own = host.own_sheets()
    pages = avoiding(pages, (title for title in host.titles if title not in own))
    referred = host.referred_to(own)
    stale = [title for title in own if title not in {page.name for page in pages}]
    kept = [emptied(title) for title in stale if title in referred]
    remove = [title for title in stale if title not in referred]
    host.graft(render([*pages, *kept]), remove, recalculate=bool(referred))
    return host.package.to_bytes()


def host_for_values(grids: Sequence[Grid]) -> Host:
    """A new .xlsx with these cells, for inputs that came in a form that cannot take results."""
    book = Workbook()
    book.remove(book.worksheets[0])
    for grid in grids:
        sheet = book.create_sheet(grid.name[:31])
        for row, values in enumerate(grid.rows, grid.top):
            for column, value in enumerate(values, grid.left):
                if isinstance(value, str):
                    put_text(sheet.cell(row, column), value)
                elif value is not None and not isinstance(value, Uncalculated):
                    plain: Any = value.text if isinstance(value, ErrorValue) else value
                    sheet.cell(row, column, plain)
        for area in grid.merged:
            sheet.merge_cells(span(area))
    return Host(share_strings(Package(saved(book))))
