"""Pages as a scratch workbook, from which they are grafted into the planner's."""

import io
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.chart import BarChart
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.properties import PageSetupProperties

from xlrl.basics.cells import Area, address, column_letters, quoted, span
from xlrl.files.charts import chart_xml
from xlrl.files.package import Package
from xlrl.files.png import png
from xlrl.files.rows import FORMULA_STARTS, sheet_data, stored
from xlrl.files.styles import order_fonts
from xlrl.report import cell_styles
from xlrl.report.cell_styles import Style
from xlrl.report.layout import ROW_HEIGHT, Chart, Color, Link, Page, Value
from xlrl.report.ownership import MARK, mark_for

_CELLS = re.compile(rb"<sheetData\s*/>|<sheetData>.*</sheetData>", re.S)
# A header below a chart is not frozen: the list would have no room left to scroll in.
_MOST_FROZEN_ROWS = 12
# The workbook's two numbers for each style so far: as it is, and with a quote prefix.
_Numbering = dict[Style, tuple[int, int]]


def render(pages: Sequence[Page], as_results: bool = True) -> Package:
    """Result sheets are marked as xlrl's to replace."""
    book = Workbook()
    book.remove(book.worksheets[0])
    cells, charts, numbering = [], [], _Numbering()
    for page in pages:
        rows = _values(page)
        cells.append(_add_sheet(book, page, rows, as_results, numbering))
        charts += [(item, page.name, rows) for item in page.items if isinstance(item, Chart)]
    package = Package(saved(book))
    for sheet, data in zip(package.sheets(package.xml(package.workbook)), cells, strict=True):
        before, after = _CELLS.split(package.get(sheet.part))
        package.put(sheet.part, before + data + after)
    for number, chart in enumerate(charts, 1):
        _put_chart(package, number, *chart)
    styles = package.xml("xl/styles.xml")
    order_fonts(styles)
    package.put("xl/styles.xml", styles)
    return package


def _put_chart(
    package: Package, number: int, chart: Chart, sheet: str, rows: list[list[Value]]
) -> None:
    """In place of the empty one that openpyxl has numbered and anchored."""

    def values_in(area: Area) -> list[Value]:
        return [row[area.left - 1] for row in rows[area.top - 1 : area.bottom]]

    part, picture = f"xl/charts/chart{number}.xml", None
    if chart.backdrop:
        image = f"xl/media/image{number}.png"
        package.put(image, png(chart.backdrop))
        package.declare(image, "image/png")
        picture = package.relate(part, "image", image)
    package.put(part, chart_xml(chart, sheet, values_in, picture))


def _add_sheet(
    book: Workbook, page: Page, rows: list[list[Value]], as_results: bool, numbering: _Numbering
) -> bytes:
    """Add all but the cells, and return those."""
    sheet = book.create_sheet(page.name)
    if as_results:
        sheet.defined_names[MARK] = DefinedName(MARK, attr_text=mark_for(page.name))
        sheet.sheet_properties.tabColor = f"FF{Color.GREEN.value}"
    _set_up(sheet, page)
    for top, left, bottom, right in (item.area for item in page.items if isinstance(item, Chart)):
        empty: Any = BarChart()
        empty.anchor = TwoCellAnchor(
            _from=AnchorMarker(col=left - 1, row=top - 1), to=AnchorMarker(col=right, row=bottom)
        )
        sheet.add_chart(empty)
    for row, column, link in cell_styles.links(page):
        sheet.cell(row, column).hyperlink = _hyperlink(link)
    if not rows:
        return b"<sheetData/>"
    # The two corners make openpyxl declare the right range.
    sheet.cell(1, 1)
    sheet.cell(len(rows), len(rows[0]))
    return sheet_data(
        rows, *_style_numbers(sheet, page, rows, numbering), cell_styles.heights(page)
    )


def saved(book: Workbook) -> bytes:
    """With no sheet selected, which leaves the choice to the workbook's active tab."""
    for sheet in book.worksheets:
        sheet.sheet_view.tabSelected = None
    book.properties.creator = "xlrl"
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def apply_style(cell: Any, style: Style) -> None:
    cell.font = Font(
        name=cell_styles.FONT,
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
    cell.value = stored(text)
    cell.data_type = "s"
    if text.startswith(FORMULA_STARTS):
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
    sheet.sheet_format.defaultRowHeight = ROW_HEIGHT
    for column, width in enumerate(page.widths, 1):
        sheet.column_dimensions[column_letters(column)].width = round(width, 1)
    for column in cell_styles.hidden_columns(page):
        sheet.column_dimensions[column_letters(column)].hidden = True
    for area in cell_styles.merged_areas(page):
        sheet.merged_cells.add(span(area))
    fit_to_page(sheet, page.landscape, page.one_page)
    if len(page.widths) > 16:
        sheet.page_setup.fitToWidth = 0  # too wide to read on one page
    sheet.print_area = span(cell_styles.printed_area(page))
    if not page.one_page:
        sheet.oddFooter.right.text = "&A, page &P of &N"
    if table := cell_styles.main_table(page):
        if table.row <= _MOST_FROZEN_ROWS:
            sheet.freeze_panes = address(table.row + 1, 1)
        sheet.auto_filter.ref = span(cell_styles.area_of(table))
        sheet.print_title_rows = f"{table.row}:{table.row}"


def _values(page: Page) -> list[list[Value]]:
    areas = [cell_styles.area_of(item) for item in page.items]
    height, width = (
        max((a.bottom for a in areas), default=0),
        max((a.right for a in areas), default=0),
    )
    rows: list[list[Value]] = [[None] * width for _ in range(height)]
    for top, left, block in cell_styles.blocks(page):
        for row, values in zip(rows[top - 1 :], block, strict=False):
            row[left - 1 : left - 1 + len(values)] = values
    return rows


def _style_numbers(
    sheet: Any, page: Page, rows: list[list[Value]], numbering: _Numbering
) -> tuple[list[list[int]], dict[int, int]]:
    """The workbook's number for each cell's style, and for each such style with a quote prefix."""
    painted, styles = np.zeros((len(rows), len(rows[0])), dtype=np.int32), {Style(): 0}
    for (top, left, bottom, right), stroke in cell_styles.strokes(page):
        area, known = painted[top - 1 : bottom, left - 1 : right], list(styles)
        table = np.arange(len(known))
        for below in np.unique(area):
            table[below] = styles.setdefault(stroke.over(known[below]), len(styles))
        area[:] = table[area]
    numbers, known = np.zeros(len(styles), dtype=np.int32), list(styles)
    for index in np.unique(painted).tolist():
        if (style := known[index]) not in numbering:
            # Two cells, since the workbook keeps the very style object that a cell had.
            cell, twin = Cell(sheet, 1, 1), Cell(sheet, 1, 1)
            for each in (cell, twin) if index else ():
                apply_style(each, style)
            twin.quotePrefix = True
            numbering[style] = cell.style_id, twin.style_id
        numbers[index] = numbering[style][0]
    return numbers[painted].tolist(), dict(numbering.values())


def _hyperlink(link: Link) -> Hyperlink:
    if link.file:
        return Hyperlink(ref="", target=link.file)
    return Hyperlink(ref="", location=f"{quoted(link.sheet or '')}!{link.cell}")
