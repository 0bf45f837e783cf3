"""A chart of the layout as a native Excel chart."""

from collections.abc import Callable
from typing import Any

from openpyxl.chart import BarChart, ScatterChart
from openpyxl.chart.data_source import (
    AxDataSource,
    NumData,
    NumDataSource,
    NumRef,
    NumVal,
    StrData,
    StrRef,
    StrVal,
)
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series as NativeSeries
from openpyxl.chart.series import SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
)

from xlrl.basics.cells import Area, quoted, span
from xlrl.report.cell_styles import RULE, writable
from xlrl.report.layout import Chart, ChartKind, Color, Series, Value

_POINT = 12_700
_INK = "404040"


def native_chart(chart: Chart, sheet: str, values_in: Callable[[Area], list[Value]]) -> Any:
    """The values are saved with the chart, for viewers that do not look them up."""
    bars = chart.kind is ChartKind.BARS
    native: Any = (
        BarChart(barDir="bar", gapWidth=50) if bars else ScatterChart(scatterStyle="lineMarker")
    )
    native.varyColors, native.roundedCorners = False, False
    native.display_blanks, native.visible_cells_only = "gap", False
    native.title = _title(chart.title, 12, Color.NAVY.value)
    native.graphical_properties = GraphicalProperties(ln=LineProperties(solidFill=RULE))
    for index, series in enumerate(chart.series):
        x, y = (f"{quoted(sheet)}!{span(area, fixed=True)}" for area in (series.x, series.y))
        numbers = NumDataSource(numRef=_numbers(y, values_in(series.y)))
        if bars:
            labels = AxDataSource(strRef=_texts(x, values_in(series.x)))
            fill = GraphicalProperties(solidFill=series.color.value)
            added = NativeSeries(cat=labels, val=numbers, spPr=fill, invertIfNegative=False)
        else:
            added = _dots(series, AxDataSource(numRef=_numbers(x, values_in(series.x))), numbers)
        added.idx = added.order = index
        added.tx = SeriesLabel(v=writable(series.name))
        native.series.append(added)
    _set_axes(native, chart)
    if len(chart.series) > 1:
        native.legend.position, native.legend.overlay, native.legend.txPr = "b", False, _font(9)
        hidden = [index for index, series in enumerate(chart.series) if not series.in_legend]
        native.legend.legendEntry = [LegendEntry(idx=index, delete=True) for index in hidden]
    else:
        native.legend = None
    top, left, bottom, right = chart.area
    native.anchor = TwoCellAnchor(
        _from=AnchorMarker(col=left - 1, row=top - 1), to=AnchorMarker(col=right, row=bottom)
    )
    return native


def _dots(series: Series, x: AxDataSource, y: NumDataSource) -> Any:
    color = series.color.value
    line = (
        LineProperties(solidFill=color, w=round(series.line_width * _POINT))
        if series.line_width
        else LineProperties(noFill=True)
    )
    dots: Any = XYSeries(
        xVal=x, yVal=y, smooth=False, spPr=GraphicalProperties(solidFill=color, ln=line)
    )
    paint = GraphicalProperties(solidFill=color, ln=LineProperties(solidFill=color))
    symbol: Any = series.marker or "none"
    dots.marker = Marker(symbol=symbol, size=series.marker_size, spPr=paint)
    if series.labelled:
        others = dict.fromkeys(
            ("showVal", "showCatName", "showLegendKey", "showPercent", "showBubbleSize"), False
        )
        dots.dLbls = DataLabelList(
            showSerName=True, dLblPos="t", txPr=_font(9, color, bold=True), **others
        )
    return dots


def _set_axes(native: Any, chart: Chart) -> None:
    bars = chart.kind is ChartKind.BARS
    for axis, title, number_format, limits in (
        (native.x_axis, chart.x_title, chart.x_format, chart.x_range),
        (native.y_axis, chart.y_title, chart.y_format, chart.y_range),
    ):
        axis.delete = chart.kind is ChartKind.MAP
        axis.title = _title(title, 10, _INK) if title else None
        axis.txPr, axis.tickLblPos, axis.majorTickMark = _font(9), "low", "none"
        axis.spPr = GraphicalProperties(ln=LineProperties(solidFill=RULE))
        axis.number_format = number_format
        axis.scaling.min, axis.scaling.max = limits or (None, None)
        if axis.delete or (bars and axis is native.x_axis):
            axis.majorGridlines = None
        else:
            axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E8EBEE"))
    native.x_axis.axPos, native.y_axis.axPos = ("l", "b") if bars else ("b", "l")
    if bars:
        native.x_axis.scaling.orientation, native.y_axis.tickLblPos = "maxMin", "high"


def _numbers(formula: str, values: list[Value]) -> NumRef:
    points = [
        NumVal(idx=index, v=value)
        for index, value in enumerate(values)
        if isinstance(value, int | float)
    ]
    return NumRef(f=formula, numCache=NumData(formatCode="General", ptCount=len(values), pt=points))


def _texts(formula: str, values: list[Value]) -> StrRef:
    points = [StrVal(idx=index, v=writable(str(value))) for index, value in enumerate(values)]
    return StrRef(f=formula, strCache=StrData(ptCount=len(values), pt=points))


def _letters(size: float, color: str, bold: bool) -> CharacterProperties:
    return CharacterProperties(sz=round(size * 100), b=bold, solidFill=color)


def _font(size: float, color: str = _INK, bold: bool = False) -> RichText:
    letters = _letters(size, color, bold)
    paragraph: Any = Paragraph(pPr=ParagraphProperties(defRPr=letters), endParaRPr=letters)
    paragraph.r = []
    return RichText(p=[paragraph])


def _title(text: str, size: float, color: str) -> Title:
    letters = _letters(size, color, bold=size > 10)
    run: Any = [RegularTextRun(rPr=letters, t=writable(text))]
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=letters), r=run)
    return Title(tx=Text(rich=RichText(p=[paragraph])), overlay=False)
