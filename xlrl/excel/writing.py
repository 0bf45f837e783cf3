"""Pages written into a live book."""

from collections.abc import Collection, Sequence
from typing import Any

import xlwings as xw

from xlrl.basics.cells import Area, address, quoted, span
from xlrl.excel.live import LiveBook, patiently
from xlrl.report import cell_styles
from xlrl.report.cell_styles import Style
from xlrl.report.layout import Chart, ChartKind, Color, Link, Page, Value
from xlrl.report.ownership import MARK, avoiding, emptied, is_marked, mark_for

# Excel's own numbers for kinds of chart, and for markers.
_BARS, _POINTS, _LINES = 57, -4169, 74
_MARKERS = {None: -4142, "circle": 8, "square": 1, "diamond": 2, "triangle": 3, "x": -4168}


def write_pages(live: LiveBook, pages: Sequence[Page], clearing: str = "") -> None:
    """Show the first page. Earlier results whose title starts with `clearing` go, if stale."""
    with live.held_still():
        # Writing is safe to repeat, so a busy Excel means starting over.
        patiently(lambda: _write_all(live, pages, clearing))


def _write_all(live: LiveBook, pages: Sequence[Page], clearing: str) -> None:
    book = live.book
    titles = [sheet.name for sheet in book.sheets]
    own = [title for title in titles if _is_own(book.sheets[title])]
    pages = avoiding(pages, (title for title in titles if title not in own))
    stale = [t for t in own if t.startswith(clearing) and t not in {page.name for page in pages}]
    referred = _referred_to(live, stale, own)
    previous = book.sheets[titles[-1]]
    for page in (*pages, *map(emptied, referred)):
        if page.name in own:
            # The sheet itself stays: deleting it would turn the planner's formulas into #REF!.
            live.service("xlrlResetSheet", page.name)
        else:
            _add_sheet(book, page.name, previous)
        previous = book.sheets[page.name]
        _write(live, previous, page)
    for title in stale:
        if title not in referred:
            book.sheets[title].delete()
    if pages:
        live.service("xlrlShow", pages[0].name)


def _is_own(sheet: xw.Sheet) -> bool:
    title = sheet.name
    if not title.startswith("Result "):
        return False
    return any(
        name.name.endswith(f"!{MARK}") and is_marked(title, name.refers_to) for name in sheet.names
    )


def _add_sheet(book: xw.Book, title: str, after: xw.Sheet) -> None:
    book.sheets.add(title, after=after)
    patiently(lambda: book.names.add(f"{quoted(title)}!{MARK}", f"={mark_for(title)}"))


def _referred_to(live: LiveBook, titles: Sequence[str], own: Collection[str]) -> list[str]:
    if not titles:
        return []
    of_ours = tuple(f"{quoted(title)}!" for title in own)
    texts = [name.refers_to for name in live.book.names if not name.name.startswith(of_ours)]
    texts.append(live.service("xlrlChartFormulas", ""))
    for sheet in (sheet for sheet in live.book.sheets if sheet.name not in own):
        texts += [
            str(sheet.used_range.formula).replace("\\'", "'"),
            live.service("xlrlChartFormulas", sheet.name),
        ]
    return [title for title in titles if any(f"{title}'!" in (text or "") for text in texts)]


def _write(live: LiveBook, sheet: xw.Sheet, page: Page) -> None:
    for top, left, rows in cell_styles.blocks(page):
        sheet.range((top, left)).value = [[_as_typed(value) for value in row] for row in rows]
    for row, column, link in cell_styles.links(page):
        live.service(
            "xlrlAddLink",
            page.name,
            address(row, column),
            f"{quoted(link.sheet or '')}!{link.cell}",
        )
    for area in cell_styles.merged_areas(page):
        sheet.range(span(area)).merge()
    printed = cell_styles.printed_area(page)
    sheet.range(span(printed)).vertical_alignment = "center"
    sheet.range(span(printed)).font.name = cell_styles.FONT
    for area, style in cell_styles.strokes(page):
        _apply(sheet.range(span(area)), style, area)
    for column, width in enumerate(page.widths, 1):
        sheet.range((1, column)).column_width = round(width, 1)
    for row, height in cell_styles.heights(page).items():
        sheet.range((row, 1)).row_height = round(height, 1)
    for chart in (item for item in page.items if isinstance(item, Chart)):
        _draw(live, page.name, chart)
    if hidden := cell_styles.hidden_columns(page):
        sheet.range(span(Area(1, hidden[0], 1, hidden[-1]))).columns.hidden = True
    table = cell_styles.main_table(page)
    filtered = span(cell_styles.area_of(table)) if table and table.rows else ""
    live.service(
        "xlrlFinishSheet",
        page.name,
        span(printed),
        page.landscape,
        page.one_page,
        filtered,
        _rgb(Color.GREEN),
    )


def _as_typed(value: Value) -> str | float | None:
    """Excel reads what it is given as if typed: the apostrophe keeps =1+1, 007 and 1/3 as text."""
    value = value.text if isinstance(value, Link) else value
    if isinstance(value, str):
        return f"'{cell_styles.writable(value)}" if value else None
    return value


def _apply(cells: Any, style: Style, area: Area) -> None:
    for owner, name, value in (
        (cells.font, "size", style.size),
        (cells.font, "bold", style.bold),
        (cells.font, "color", style.color and f"#{style.color}"),
        (cells, "color", style.fill and f"#{style.fill}"),
        (cells, "number_format", style.format),
        (cells, "horizontal_alignment", style.align),
        (cells, "wrap_text", style.wrap),
    ):
        if value is not None:
            setattr(owner, name, value)
    if style.rule:
        sides = ["edge_bottom", "inside_horizontal"] if area.bottom > area.top else ["edge_bottom"]
        cells.borders.set(sides, line_style="continuous", weight="thin", color=f"#{style.rule}")


def _draw(live: LiveBook, title: str, chart: Chart) -> None:
    bars = chart.kind is ChartKind.BARS
    live.service("xlrlAddChart", title, span(chart.area))
    for s in chart.series:
        kind = _BARS if bars else _LINES if s.line_width else _POINTS
        look = _rgb(s.color), s.line_width, _MARKERS[s.marker], s.marker_size, s.labelled
        live.service(
            "xlrlAddSeries", title, kind, cell_styles.writable(s.name), span(s.x), span(s.y), *look
        )
    axes = (
        (chart.x_title, chart.x_format, chart.x_range),
        (chart.y_title, chart.y_format, chart.y_range),
    )
    for which, (label, number_format, limits) in enumerate(axes, 1):
        shown, top_down = chart.kind is not ChartKind.MAP, bars and which == 1
        live.service(
            "xlrlSetAxis",
            title,
            which,
            label or "",
            number_format,
            *(limits or (0.0, 0.0)),
            shown,
            top_down,
        )
    live.service(
        "xlrlFinishChart", title, chart.title, sum(series.in_legend for series in chart.series)
    )


def _rgb(color: Color) -> int:
    return int.from_bytes(bytes.fromhex(color.value), "little")
