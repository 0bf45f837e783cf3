"""Building a page from the top down."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from xlrl.basics.cells import Area
from xlrl.report.layout import Chart, Column, Link, Look, Page, Table, Text, Tint, Value

_NARROWEST, _WIDEST, _PAGE = 11.0, 48.0, 90.0
# Points to a unit of column width. Excel has 5.25 to 5.6 for Calibri 11, by the screen's scale.
_LETTER = 5.5


def number_format(values: Iterable[Any], signed: bool = False) -> str:
    """Decimals only where the numbers are small enough for them to matter."""
    numbers = [abs(x) for x in values if isinstance(x, int | float) and math.isfinite(x)]
    largest = max(numbers, default=0)
    whole = largest >= 1000 or all(abs(x - round(x)) < 1e-6 for x in numbers)
    digits = (
        "#,##0"
        if whole
        else "#,##0.0"
        if largest >= 100
        else "#,##0.00"
        if largest >= 1
        else "0.000"
    )
    return f"+{digits};-{digits};0" if signed else digits


def cells_of(frame: pd.DataFrame) -> list[list[Value]]:
    """A frame's rows, with None for what is missing or infinite."""
    columns = []
    for position in range(frame.shape[1]):
        values = frame.iloc[:, position].tolist()
        columns.append(
            [None if isinstance(x, float) and not math.isfinite(x) else x for x in values]
        )
    return [list(row) for row in zip(*columns, strict=True)]


class PageBuilder:
    """Text spans the whole page. Without `widths`, the columns fit the tables."""

    def __init__(
        self, name: str, title: str, subtitle: str, widths: Sequence[float] | None = None
    ) -> None:
        self.name, self.row = name, 1
        self.widths, self._fitting = list(widths or ()), widths is None
        self._items: list[Text | Table | Chart] = []
        self._data: list[Table] = []
        self.say(title, Look.TITLE)
        self.say(subtitle, Look.SUBTITLE)
        self.gap()

    def gap(self) -> None:
        self.row += 1

    def say(self, text: str, look: Look = Look.BODY) -> None:
        self._items.append(Text(self.row, 1, text, look))
        self.row += 1

    def table(
        self,
        frame: pd.DataFrame,
        formats: Mapping[str, str] | None = None,
        *,
        main: bool = False,
        total: bool = False,
        narrow: bool = False,
        centered: Iterable[str] = (),
        tints: Mapping[tuple[int, int], Tint] | None = None,
        cell_formats: Mapping[tuple[int, int], str] | None = None,
    ) -> Table:
        """A column of numbers that has no format gets one that suits it. `narrow` wraps sooner."""
        rows, columns, middle = cells_of(frame), [], set(centered)
        widest = _WIDEST / 1.7 if narrow else _WIDEST
        for position, title in enumerate(map(str, frame.columns)):
            sample = [row[position] for row in rows[:: len(rows) // 2000 + 1]]
            numeric = any(isinstance(value, int | float) for value in sample)
            shape = (formats or {}).get(title) or (number_format(sample) if numeric else None)
            words = max(map(len, title.split()), default=0)
            needed = max(min(len(title), 10 if narrow else 18), words, *map(_length, sample)) + (
                4 if main else 3
            )
            if self._fitting:
                self.widths += [_NARROWEST] * (position + 1 - len(self.widths))
                self.widths[position] = max(self.widths[position], min(needed, widest))
            wrap = not shape and needed > self.widths[position] + 3
            columns.append(Column(title, shape, wrap, title in middle))
        table = Table(self.row, 1, columns, rows, main, total, tints or {}, cell_formats or {})
        self._items.append(table)
        self.row += len(rows) + 2
        return table

    def data(self, titles: Sequence[str], rows: Sequence[Sequence[Value]]) -> Table:
        """Numbers that only a chart reads. They stand to the right, so add them after tables."""
        self._widen()
        left = len(self.widths) + 2 + sum(len(table.columns) for table in self._data)
        self._data.append(Table(self.row, left, [Column(title) for title in titles], rows))
        return self._data[-1]

    def room(self, rows: int, gap: bool = True) -> Area:
        """The next rows, for a chart."""
        top = self.row
        self.row += rows + gap
        return Area(top, 1, top + rows - 1, self._chart_columns())

    def points(self, columns: int | None = None) -> float:
        """How wide the first columns are, or a chart's room."""
        columns = columns or self._chart_columns()
        return sum(self.widths[:columns]) * _LETTER

    def _chart_columns(self) -> int:
        self._widen()
        return next(
            (n for n in range(1, len(self.widths)) if sum(self.widths[:n]) > 125), len(self.widths)
        )

    def add(self, chart: Chart) -> None:
        self._items.append(chart)

    def _widen(self) -> None:
        if (short := _PAGE - sum(self.widths)) > 0:
            self.widths = [width + short / len(self.widths) for width in self.widths] or [_PAGE]

    def page(self, one_page: bool = False, landscape: bool = False) -> Page:
        self._widen()
        span = next(
            (n for n in range(1, len(self.widths)) if sum(self.widths[:n]) > 140), len(self.widths)
        )
        items = [
            replace(item, span=span) if isinstance(item, Text) else item for item in self._items
        ]
        return Page(
            self.name,
            self.widths,
            [*items, *self._data],
            landscape or (sum(self.widths) > 105 and not one_page),
            one_page,
        )


def column_of(table: Table, position: int, first: int = 0, count: int | None = None) -> Area:
    """The cells of one column, without its header or total."""
    count = len(table.rows) - table.total - first if count is None else count
    column = table.column + position
    return Area(table.row + 1 + first, column, table.row + first + count, column)


def padded(values: Sequence[float]) -> tuple[float, float]:
    """An axis from a round number below these values to a round number above them."""
    low, high = min(values), max(values)
    spread = (high - low) or abs(high) / 10 or 1.0
    step = 10 ** math.floor(math.log10(spread))
    step = step / 2 if spread < 3 * step else step
    return math.floor(low / step - 0.1) * step, math.ceil(high / step + 0.1) * step


def magnitude(amounts: Iterable[float]) -> tuple[float, str]:
    """What to divide these amounts by for a chart, and its name, if any."""
    largest = max(map(abs, amounts), default=0)
    units = ((1e9, 1e10, "billion"), (1e6, 1e6, "million"), (1e3, 1e4, "thousand"))
    return next(((unit, name) for unit, least, name in units if largest >= least), (1.0, ""))


def stairs(x: Sequence[float], y: Sequence[float]) -> list[list[Value]]:
    """Rows for a scatter's line that keeps each y until the next x."""
    return [[x[(n + 1) // 2], y[n // 2]] for n in range(2 * len(x) - 1)]


def _length(value: Value) -> int:
    if isinstance(value, int | float):
        return len(f"{value:+,.0f}") + (3 if abs(value) < 1000 else 0)
    return len(value.text if isinstance(value, Link) else value or "")
