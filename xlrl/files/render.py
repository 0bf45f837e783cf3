"""Pages as a scratch workbook, from which they are grafted into the planner's."""

import io
import re
from collections.abc import Sequence
from copy import copy
from typing import Any

import numpy as np
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.properties import PageSetupProperties

from xlrl.cells import address, column_letters, quoted, span
from xlrl.files.charts import native_chart
from xlrl.files.package import Package
from xlrl.files.styles import order_fonts
from xlrl.report import paint
from xlrl.report.layout import Chart, Color, Link, Page, Value
from xlrl.report.ownership import MARK, mark_for
from xlrl.report.paint import Style

# Excel reads _x0041_ in a text as the letter A, unless its first character is itself escaped.
_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")


def render(pages: Sequence[Page], as_results: bool = True) -> bytes:
    """Result sheets are marked as xlrl's to replace."""
    book = Workbook(write_only=True)
    for page in pages:
        sheet = book.create_sheet(page.name)
        if as_results:
            sheet.defined_names[MARK] = DefinedName(MARK, attr_text=mark_for(page.name))
            sheet.sheet_properties.tabColor = f"FF{Color.GREEN.value}"
        _set_up(sheet, page)
        rows = _values(page)
        for chart in (item for item in page.items if isinstance(item, Chart)):
            sheet.add_chart(
                native_chart(
                    chart,
                    page.name,
                    lambda area: [row[area.left - 1] for row in rows[area.top - 1 : area.bottom]],
                )
            )
        _write(sheet, page, rows)
    return saved(book)


def saved(book: Workbook) -> bytes:
    """With no sheet selected, which leaves the choice to the workbook's active tab."""
    for sheet in book.worksheets:
        sheet.sheet_view.tabSelected = None
    book.properties.creator = "xlrl"
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def workbook_of(pages: Sequence[Page]) -> Package:
    """A new workbook with these sheets, none of them a result."""
    package = Package(render(pages, as_results=False))
    styles = package.xml("xl/styles.xml")
    order_fonts(styles)
    package.put("xl/styles.xml", styles)
    return package


def apply_style(cell: Any, style: Style) -> None:
    cell.font = Font(
        name=paint.FONT,
        size=style.size or 11,
        bold=style.bold,
        color=f"FF{style.color or '000000'}",
    )
    indent = int(style.align == "left" and (style.rule is not None or style.fill is not None))
    cell.alignment = Alignment(style.align, "center", wrap_text=style.wrap, indent=indent)
    if style.fill:
        cell.fill = PatternFill("solid", fgColor=f"FF{style.fill}")
    if style.rule:
        cell.border = Border(Side(), Side(), Side(), Side("thin", f"FF{style.rule}"), Side())
    if style.format:
        cell.number_format = style.format


def put_text(cell: Any, text: str) -> None:
    """As text, even if it looks like a formula or an error."""
    cell.value = _ESCAPE.sub("_x005F_", paint.writable(text))
    cell.data_type = "s"
    if text.startswith(("=", "+", "-", "@")):
        # As if typed after an apostrophe, so that it stays text when the cell is edited.
        cell._style = copy(cell._style)
        cell.quotePrefix = True


def fit_to_page(sheet: Any, landscape: bool, one_page: bool = False) -> None:
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1, int(one_page)
    sheet.print_options.horizontalCentered = one_page
    margins = sheet.page_margins
    margins.left = margins.right = margins.top = 0.5
    margins.bottom, margins.footer = 0.7, 0.3


def _set_up(sheet: Any, page: Page) -> None:
    sheet.sheet_view.showGridLines = False
    sheet.sheet_format.defaultRowHeight = paint.ROW_HEIGHT
    for column, width in enumerate(page.widths, 1):
        sheet.column_dimensions[column_letters(column)].width = round(width, 1)
    for column in paint.hidden_columns(page):
        sheet.column_dimensions[column_letters(column)].hidden = True
    for row, height in paint.heights(page).items():
        sheet.row_dimensions[row].height = round(height, 1)
    for area in paint.merged_areas(page):
        sheet.merged_cells.add(span(area))
    fit_to_page(sheet, page.landscape, page.one_page)
    if len(page.widths) > 16:
        sheet.page_setup.fitToWidth = 0  # too wide to read on one page
    sheet.print_area = span(paint.printed_area(page))
    if not page.one_page:
        sheet.oddFooter.right.text = "&A, page &P of &N"
    if table := paint.main_table(page):
        sheet.freeze_panes = address(table.row + 1, 1)
        sheet.auto_filter.ref = span(paint.area_of(table))
        sheet.print_title_rows = f"{table.row}:{table.row}"


def _values(page: Page) -> list[list[Value]]:
    areas = [paint.area_of(item) for item in page.items]
    height, width = (
        max((a.bottom for a in areas), default=0),
        max((a.right for a in areas), default=0),
    )
    rows: list[list[Value]] = [[None] * width for _ in range(height)]
    for top, left, block in paint.blocks(page):
        for row, values in zip(rows[top - 1 :], block, strict=False):
            row[left - 1 : left - 1 + len(values)] = values
    return rows


def _styles(page: Page, shape: tuple[int, int]) -> tuple[list[Style], list[list[int]]]:
    """The distinct styles, and the number of each cell's."""
    numbers, styles = np.zeros(shape, dtype=np.int32), {Style(): 0}
    for (top, left, bottom, right), stroke in paint.strokes(page):
        area, known = numbers[top - 1 : bottom, left - 1 : right], list(styles)
        table = np.arange(len(known))
        for below in np.unique(area):
            table[below] = styles.setdefault(stroke.over(known[below]), len(styles))
        area[:] = table[area]
    return list(styles), numbers.tolist()


def _write(sheet: Any, page: Page, rows: list[list[Value]]) -> None:
    styles, numbers = _styles(page, (len(rows), len(rows[0]) if rows else 0))
    models: list[Any] = [WriteOnlyCell(sheet) for _ in styles]
    for model, style in zip(models[1:], styles[1:], strict=True):
        apply_style(model, style)
    for values, row_numbers in zip(rows, numbers, strict=True):
        cells: list[Any] = []
        for value, number in zip(values, row_numbers, strict=True):
            if not number and not isinstance(value, str):
                cells.append(value)
                continue
            cell: Any = WriteOnlyCell(sheet)
            cell._style = models[number]._style
            if isinstance(value, Link):
                put_text(cell, value.text)
                cell.hyperlink = _hyperlink(value)
            elif isinstance(value, str):
                if value:
                    put_text(cell, value)
            else:
                cell.value = value
            cells.append(cell)
        sheet.append(cells)


def _hyperlink(link: Link) -> Hyperlink:
    if link.file:
        return Hyperlink(ref="", target=link.file)
    return Hyperlink(ref="", location=f"{quoted(link.sheet or '')}!{link.cell}")
