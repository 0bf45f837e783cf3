"""A page as values and styled areas: the one look that files and live books share."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from xlrl.basics.cells import Area
from xlrl.report.layout import ROW_HEIGHT, Chart, Color, Link, Look, Page, Table, Text, Tint, Value

FONT = "Calibri"
RULE = "D0D5DB"
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_LONGEST_TEXT = 32_767


@dataclass(frozen=True)
class Style:
    """None leaves a property as it is."""

    size: float | None = None
    bold: bool | None = None
    color: str | None = None
    fill: str | None = None
    format: str | None = None
    align: str | None = None
    wrap: bool | None = None
    # A line under each row, in this color.
    rule: str | None = None

    def over(self, below: "Style") -> "Style":
        given = {name: value for name, value in vars(self).items() if value is not None}
        return Style(**vars(below) | given)


_LOOKS = {
    Look.TITLE: Style(size=18, bold=True, color=Color.NAVY.value),
    Look.SUBTITLE: Style(size=11, color="5F6B76"),
    Look.ANSWER: Style(size=14, bold=True, color=Color.NAVY.value, fill=Tint.MARKED.value),
    Look.HEADING: Style(size=12, bold=True, color=Color.NAVY.value),
    Look.BODY: Style(size=11),
    Look.NOTE: Style(size=9, color="5F6B76"),
    Look.WARNING: Style(size=11, color="7F6000", fill=Tint.CAUTION.value),
}
HEADER = Style(bold=True, color="FFFFFF", fill=Color.NAVY.value, wrap=True)


def writable(text: str) -> str:
    """Without the characters that no workbook can hold."""
    return _UNWRITABLE.sub("\ufffd", text)[:_LONGEST_TEXT]


def area_of(item: Text | Table | Chart) -> Area:
    if isinstance(item, Text):
        return Area(item.row, item.column, item.row, item.column + item.span - 1)
    if isinstance(item, Table):
        return Area(
            item.row, item.column, item.row + len(item.rows), item.column + len(item.columns) - 1
        )
    return item.area


def printed_area(page: Page) -> Area:
    shown = [area for area in map(area_of, page.items) if area.left <= len(page.widths)]
    return Area(1, 1, max((area.bottom for area in shown), default=1), len(page.widths))


def hidden_columns(page: Page) -> range:
    return range(
        len(page.widths) + 1, max((area_of(item).right for item in page.items), default=0) + 1
    )


def main_table(page: Page) -> Table | None:
    return next((item for item in page.items if isinstance(item, Table) and item.main), None)


def merged_areas(page: Page) -> list[Area]:
    return [area_of(item) for item in page.items if isinstance(item, Text) and item.span > 1]


def blocks(page: Page) -> Iterator[tuple[int, int, Sequence[Sequence[Value]]]]:
    """Each rectangle of values, after its first row and column."""
    for item in page.items:
        if isinstance(item, Text):
            yield item.row, item.column, [[item.text]]
        elif isinstance(item, Table):
            yield item.row, item.column, [[column.title for column in item.columns], *item.rows]


def links(page: Page) -> Iterator[tuple[int, int, Link]]:
    for top, left, rows in blocks(page):
        for row, values in enumerate(rows, top):
            if Link in map(type, values):
                yield from ((row, c, v) for c, v in enumerate(values, left) if isinstance(v, Link))


def strokes(page: Page) -> Iterator[tuple[Area, Style]]:
    """Later strokes paint over earlier ones."""
    for item in page.items:
        if isinstance(item, Text):
            yield area_of(item), Style(wrap=True, align="left").over(_LOOKS[item.look])
        elif isinstance(item, Table) and item.column <= len(page.widths):
            yield from _table_strokes(item)


def _table_strokes(table: Table) -> Iterator[tuple[Area, Style]]:
    top, left, bottom, right = area_of(table)
    yield Area(top, left, top, right), HEADER
    if table.rows:
        yield Area(top + 1, left, bottom, right), Style(rule=RULE)
    for position, column in enumerate(table.columns, left):
        align = "center" if column.centered else "right" if column.format else "left"
        style = Style(format=column.format, align=align, wrap=column.wrap or None)
        if table.rows and any(isinstance(row[position - left], Link) for row in table.rows[:100]):
            yield Area(top + 1, position, bottom, position), Style(color=Color.BLUE.value)
        yield Area(top, position, bottom, position), style
    if table.total:
        yield (
            Area(bottom, left, bottom, right),
            Style(bold=True, fill="F2F4F7", rule=Color.NAVY.value),
        )

    def at(row: int, column: int, last_row: int | None = None) -> Area:
        return Area(top + 1 + row, left + column, top + 1 + (last_row or row), left + column)

    # Runs of one tint down a column are one stroke: in a live book, each stroke is a call.
    for (row, position), tint in table.tints.items():
        if table.tints.get((row - 1, position)) != tint:
            last = row
            while table.tints.get((last + 1, position)) == tint:
                last += 1
            yield at(row, position, last), Style(fill=tint.value)
    for spot, number_format in table.formats.items():
        yield at(*spot), Style(format=number_format)


def heights(page: Page) -> dict[int, float]:
    """Of the rows that need more than the usual: Excel does not fit merged cells by itself."""
    found: dict[int, float] = {}

    def fit(row: int, text: Value, width: float, size: float, padding: float) -> None:
        words = text.text if isinstance(text, Link) else str(text or "")
        letters = max(width - 1, 1) * 11 / size
        lines = sum(max(math.ceil(len(line) / letters), 1) for line in words.split("\n"))
        found[row] = min(max(found.get(row, ROW_HEIGHT), lines * size * 1.32 + padding), 400)

    for item in page.items:
        widths = page.widths[area_of(item).left - 1 : area_of(item).right]
        if isinstance(item, Text):
            size = _LOOKS[item.look].size or 11
            fit(
                item.row, item.text, sum(widths) * 1.04, size, 16 if item.look is Look.ANSWER else 3
            )
        elif isinstance(item, Table):
            for position, (column, width) in enumerate(zip(item.columns, widths, strict=False)):
                fit(item.row, column.title, width + 1.5, 11, 5)
                for index, row in enumerate(item.rows if column.wrap else (), item.row + 1):
                    fit(index, row[position], width, 11, 0.5)
    # The usual height follows the workbook's font, and a map must keep its proportions.
    charts = [item.area for item in page.items if isinstance(item, Chart)]
    fixed = {row: ROW_HEIGHT for area in charts for row in range(area.top, area.bottom + 1)}
    return fixed | {row: height for row, height in found.items() if height > ROW_HEIGHT + 0.1}
