"""Sheets as text, tables and charts in their places, independent of what writes them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from xlrl.basics.arrays import Flags
from xlrl.basics.cells import Area

# In points.
ROW_HEIGHT = 15.0


class Look(Enum):
    TITLE = auto()
    SUBTITLE = auto()
    ANSWER = auto()  # the headline, on a tinted band
    HEADING = auto()
    BODY = auto()
    NOTE = auto()
    WARNING = auto()


class Color(Enum):
    NAVY = "1F3864"
    BLUE = "2F75B5"
    PALE_BLUE = "9DC3E6"
    GREEN = "2E8B57"
    RED = "C0392B"
    ORANGE = "E69138"
    GREY = "8C96A0"
    PURPLE = "8456B8"
    TEAL = "12A5A5"
    PINK = "DB6BA8"
    BROWN = "8C5A3C"
    GOLD = "CDB000"
    SKY = "56B4E9"
    OLIVE = "7F8C2B"
    BLACK = "262626"
    SLATE = "56606B"
    SILVER = "B9BDC2"
    MIST = "DAD9D4"
    WHITE = "FFFFFF"
    LAND = "FAF8F3"
    SEA = "DCE9F3"
    SHORE = "A9C0D2"


class Tint(Enum):
    """A cell's background."""

    GOOD = "E2F0D9"
    BAD = "FBE0DD"
    CAUTION = "FFF2CC"
    MARKED = "DDEBF7"


@dataclass(frozen=True)
class Link:
    """Text that leads to a cell of this workbook, or to the URI of another file."""

    text: str
    sheet: str | None = None
    cell: str = "A1"
    file: str | None = None


Value = str | float | int | Link | None


@dataclass(frozen=True)
class Text:
    """Words across `span` columns, wrapped, in a row that is made tall enough for them."""

    row: int
    column: int
    text: str
    look: Look = Look.BODY
    span: int = 1


@dataclass(frozen=True)
class Column:
    """A column with a number format is set right, header and all; one without is text."""

    title: str
    format: str | None = None
    wrap: bool = False
    centered: bool = False


@dataclass(frozen=True)
class Table:
    """A header at (`row`, `column`) and the rows below it. Cells are keyed from 0, 0."""

    row: int
    column: int
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    # The sheet's main list: its header filters, stays in view, and repeats on each printed page.
    main: bool = False
    # The last row is a total.
    total: bool = False
    tints: Mapping[tuple[int, int], Tint] = field(default_factory=dict)
    formats: Mapping[tuple[int, int], str] = field(default_factory=dict)


class ChartKind(Enum):
    BARS = auto()  # horizontal, first category on top
    COLUMNS = auto()  # stacked; a series with a line, a marker or labels is drawn over them
    SCATTER = auto()
    MAP = auto()  # a scatter without axes or grid


@dataclass(frozen=True)
class Labels:
    """A text for each point of a series."""

    texts: Sequence[str]
    color: Color
    bold: bool = False
    place: str = "ctr"  # t above the point, b below it
    on_white: bool = False


@dataclass(frozen=True)
class Backdrop:
    """A picture in two colors that fills the plot. Pixels count from the top left."""

    pixels: Flags
    on: Color
    off: Color


@dataclass(frozen=True)
class Series:
    """Cells of the chart's own sheet. A blank breaks a line, and without a color it is unseen."""

    name: str
    x: Area
    y: Area
    color: Color | None
    line_width: float = 0.0
    marker: str | None = None  # circle, square, diamond, triangle, x, ring
    marker_size: int = 7
    labels: Labels | None = None
    in_legend: bool = True
    opacity: float = 1.0
    # Over COLUMNS: against an axis of its own, on the right.
    secondary: bool = False


@dataclass(frozen=True)
class Chart:
    kind: ChartKind
    title: str
    area: Area
    series: Sequence[Series]
    x_title: str | None = None
    y_title: str | None = None
    x_format: str = "#,##0"
    y_format: str = "#,##0"
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    y2_title: str | None = None
    y2_format: str = "#,##0"
    y2_range: tuple[float, float] | None = None
    # The plot's left, top, width and height as shares of the chart's, where they must be exact.
    plot: tuple[float, float, float, float] | None = None
    backdrop: Backdrop | None = None


@dataclass(frozen=True)
class Page:
    """One sheet. Only the columns that have a width are shown and printed.

    Tables to the right of them feed charts, and their columns are hidden.
    """

    name: str
    widths: Sequence[float]
    items: Sequence[Text | Table | Chart]
    landscape: bool = True
    # Print on one page. Otherwise one page wide, and as long as it takes.
    one_page: bool = False
