"""A chart of the layout as the XML of a native Excel chart.

openpyxl's chart classes take seconds over a map's thousands of points, and have no picture fill.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from html import escape

from xlrl.basics.cells import Area, quoted, span
from xlrl.report.cell_styles import FONT, RULE, writable
from xlrl.report.layout import Chart, ChartKind, Color, Labels, Series, Value

_POINT = 12_700
_INK, _GRID = "404040", "E8EBEE"
_SCHEMAS = "http://schemas.openxmlformats.org"
_NO_FILL, _NO_LINE = "<a:noFill/>", "<a:ln><a:noFill/></a:ln>"
# The ids of each pair of axes.
_PRIMARY, _SECONDARY = (10, 11), (20, 21)

Lookup = Callable[[Area], list[Value]]


def chart_xml(chart: Chart, sheet: str, values_in: Lookup, picture: str | None = None) -> bytes:
    """`picture` is the backdrop's relationship. Values are saved too, for previews in mail."""
    # A legend counts its entries in the order in which Excel draws the groups.
    ordered = sorted(chart.series, key=lambda series: _group(chart, series))
    # Excel draws a scatter's last series on top, and LibreOffice its first. So a map's markers
    # come twice, mirrored. The twins need no saved values.
    twins = [
        replace(series, in_legend=False)
        for series in reversed(ordered)
        if chart.kind is ChartKind.MAP and series.marker and not series.in_legend
    ]
    ordered = [*twins, *ordered]
    groups: dict[tuple[bool, str], str] = {}
    for index, series in enumerate(ordered):
        group, lookup = _group(chart, series), values_in if index >= len(twins) else None
        groups[group] = groups.get(group, "") + _series(series, index, group[1], sheet, lookup)
    plots = "".join(_plot(chart, *group, series) for group, series in groups.items())
    fill = _NO_FILL
    if picture:
        fill = f'<a:blipFill><a:blip r:embed="{picture}"/>'
        fill += "<a:stretch><a:fillRect/></a:stretch></a:blipFill>"
    return (
        '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
        f'<c:chartSpace xmlns:c="{_SCHEMAS}/drawingml/2006/chart" '
        f'xmlns:a="{_SCHEMAS}/drawingml/2006/main" '
        f'xmlns:r="{_SCHEMAS}/officeDocument/2006/relationships">{_set(roundedCorners=0)}'
        f"<c:chart>{_title(chart.title, 12, Color.NAVY.value)}{_set(autoTitleDeleted=0)}"
        f"<c:plotArea>{_layout(chart)}{plots}{_axes(chart)}{_shape(fill, _NO_LINE)}</c:plotArea>"
        f"{_legend(ordered)}{_set(plotVisOnly=0, dispBlanksAs='gap')}</c:chart>"
        f"{_shape(_fill('FFFFFF'), _line(RULE))}</c:chartSpace>"
    ).encode()


def _set(**values: object) -> str:
    """Elements that have only a value, in the order given, which the schema prescribes."""
    return "".join(f'<c:{name} val="{v}"/>' for name, v in values.items() if v is not None)


def _group(chart: Chart, series: Series) -> tuple[bool, str]:
    if chart.kind in (ChartKind.SCATTER, ChartKind.MAP):
        return False, "scatter"
    is_line = series.line_width or series.marker or series.labels
    return series.secondary, "line" if is_line else "bar"


def _plot(chart: Chart, secondary: bool, kind: str, series: str) -> str:
    if kind == "scatter":
        before, after = _set(scatterStyle="lineMarker"), ""
    elif kind == "line":
        before, after = _set(grouping="standard"), _set(marker=1)
    elif chart.kind is ChartKind.BARS:
        before, after = _set(barDir="bar", grouping="clustered"), _set(gapWidth=50)
    else:
        before, after = _set(barDir="col", grouping="stacked"), _set(gapWidth=50, overlap=100)
    axes = "".join(_set(axId=axis) for axis in (_SECONDARY if secondary else _PRIMARY))
    return f"<c:{kind}Chart>{before}{_set(varyColors=0)}{series}{after}{axes}</c:{kind}Chart>"


def _series(series: Series, index: int, kind: str, sheet: str, values_in: Lookup | None) -> str:
    def cells(element: str, area: Area, as_text: bool = False) -> str:
        formula, form = f"{quoted(sheet)}!{span(area, fixed=True)}", "str" if as_text else "num"
        saved = _cache(values_in(area), as_text) if values_in else ""
        reference = f"<c:{form}Ref><c:f>{escape(formula, quote=False)}</c:f>{saved}</c:{form}Ref>"
        return f"<c:{element}>{reference}</c:{element}>"

    color = series.color.value if series.color else None
    if kind == "bar":
        look = _shape(_fill(color, series.opacity), _NO_LINE) + _set(invertIfNegative=0)
    else:
        look = _shape("", _line(color, series.line_width, series.opacity))
        look += _marker(series.marker, series.marker_size, color)
    if kind == "scatter":
        data = cells("xVal", series.x) + cells("yVal", series.y)
    else:
        data = cells("cat", series.x, as_text=True) + cells("val", series.y)
    return (
        f"<c:ser>{_set(idx=index, order=index)}<c:tx><c:v>{_text(series.name)}</c:v></c:tx>"
        f"{look}{_labels(series.labels) if series.labels else ''}{data}"
        f"{'' if kind == 'bar' else _set(smooth=0)}</c:ser>"
    )


def _cache(values: list[Value], as_text: bool) -> str:
    kind, code = ("str", "") if as_text else ("num", "<c:formatCode>General</c:formatCode>")
    points = "".join(
        f'<c:pt idx="{index}"><c:v>{_text(str(value)) if as_text else value}</c:v></c:pt>'
        for index, value in enumerate(values)
        if value is not None and (as_text or not isinstance(value, str))
    )
    return f"<c:{kind}Cache>{code}{_set(ptCount=len(values))}{points}</c:{kind}Cache>"


def _marker(symbol: str | None, size: int, color: str | None) -> str:
    if not symbol:
        return f"<c:marker>{_set(symbol='none')}</c:marker>"
    # Excel would fill the square behind a cross.
    paint = (_NO_FILL, _line(color, 2)) if symbol in ("x", "ring") else (_fill(color), _NO_LINE)
    shape = "circle" if symbol == "ring" else symbol
    return f"<c:marker>{_set(symbol=shape, size=size)}{_shape(*paint)}</c:marker>"


def _labels(labels: Labels) -> str:
    look = _shape(_fill("FFFFFF", 0.8) if labels.on_white else _NO_FILL, _NO_LINE)
    body = '<a:bodyPr wrap="none" lIns="19050" tIns="0" rIns="19050" bIns="0" anchor="ctr"/>'
    font = 9, labels.color.value, labels.bold
    shown = _set(dLblPos=labels.place, showLegendKey=0, showVal=1)
    shown += _set(showCatName=0, showSerName=0, showPercent=0, showBubbleSize=0)
    each = "".join(
        f"<c:dLbl>{_set(idx=index)}{_words(text, *font, body)}{look}{shown}</c:dLbl>"
        for index, text in enumerate(labels.texts)
        if text
    )
    return f"<c:dLbls>{each}{look}{_font(*font, body)}{shown}</c:dLbls>"


def _layout(chart: Chart) -> str:
    if not chart.plot:
        return "<c:layout/>"
    x, y, w, h = (round(share, 5) for share in chart.plot)
    place = _set(layoutTarget="inner", xMode="edge", yMode="edge", x=x, y=y, w=w, h=h)
    return f"<c:layout><c:manualLayout>{place}</c:manualLayout></c:layout>"


def _axes(chart: Chart) -> str:
    bars, hidden = chart.kind is ChartKind.BARS, chart.kind is ChartKind.MAP
    by_category = bars or chart.kind is ChartKind.COLUMNS

    def axis(
        ids: Sequence[int],
        side: str,
        title: str | None,
        code: str,
        limits: tuple[float, float] | None,
        hidden: bool = hidden,
    ) -> str:
        is_category = by_category and ids[0] < ids[1]
        low, high = limits or (None, None)
        order = "maxMin" if bars and is_category else "minMax"
        grid = f"<c:majorGridlines>{_shape('', _line(_GRID))}</c:majorGridlines>"
        labels_at = "high" if side == "r" or (bars and not is_category) else "low"
        # Level text makes Excel wrap long names, where it would slant them.
        body = '<a:bodyPr rot="0" vert="horz"/>' if is_category else "<a:bodyPr/>"
        name = "catAx" if is_category else "valAx"
        return (
            f"<c:{name}>{_set(axId=ids[0])}"
            f"<c:scaling>{_set(orientation=order, max=high, min=low)}</c:scaling>"
            f"{_set(delete=int(hidden), axPos=side)}"
            f"{'' if hidden or is_category or side == 'r' else grid}"
            f"{_title(title, 9, _INK, upright=side in 'lr') if title else ''}"
            f'<c:numFmt formatCode="{escape(code)}" sourceLinked="0"/>'
            f"{_set(majorTickMark='none', minorTickMark='none', tickLblPos=labels_at)}"
            f"{_shape('', _line(RULE))}{_font(9, _INK, False, body)}"
            f"{_set(crossAx=ids[1], crosses='max' if side == 'r' else 'autoZero')}"
            f"{'' if is_category else _set(crossBetween='between' if by_category else 'midCat')}"
            f"</c:{name}>"
        )

    xml = axis(_PRIMARY, "l" if bars else "b", chart.x_title, chart.x_format, chart.x_range)
    xml += axis(_PRIMARY[::-1], "b" if bars else "l", chart.y_title, chart.y_format, chart.y_range)
    if any(_group(chart, series)[0] for series in chart.series):
        xml += axis(_SECONDARY, "b", None, chart.x_format, None, hidden=True)
        xml += axis(_SECONDARY[::-1], "r", chart.y2_title, chart.y2_format, chart.y2_range)
    return xml


def _legend(ordered: Sequence[Series]) -> str:
    if len(ordered) < 2 or not any(series.in_legend for series in ordered):
        return ""
    hidden = "".join(
        f"<c:legendEntry>{_set(idx=index, delete=1)}</c:legendEntry>"
        for index, series in enumerate(ordered)
        if not series.in_legend
    )
    font = _font(9, _INK, False, "<a:bodyPr/>")
    return f"<c:legend>{_set(legendPos='b')}{hidden}{_set(overlay=0)}{font}</c:legend>"


def _fill(color: str | None, opacity: float = 1.0) -> str:
    alpha = f'<a:alpha val="{round(opacity * 100_000)}"/>' if opacity < 1 else ""
    solid = f'<a:solidFill><a:srgbClr val="{color}">{alpha}</a:srgbClr></a:solidFill>'
    return solid if color else _NO_FILL


def _line(color: str | None, width: float = 0.75, opacity: float = 1.0) -> str:
    line = f'<a:ln w="{round(width * _POINT)}" cap="rnd">{_fill(color, opacity)}<a:round/></a:ln>'
    return line if width else _NO_LINE


def _shape(fill: str, line: str) -> str:
    return f"<c:spPr>{fill}{line}</c:spPr>"


def _text(text: str) -> str:
    return escape(writable(text), quote=False)


def _letters(element: str, size: float, color: str, bold: bool) -> str:
    return (
        f'<a:{element} sz="{round(size * 100)}" b="{int(bold)}">'
        f'{_fill(color)}<a:latin typeface="{FONT}"/></a:{element}>'
    )


def _font(size: float, color: str, bold: bool, body: str) -> str:
    letters = _letters("defRPr", size, color, bold)
    return f'<c:txPr>{body}<a:p><a:pPr>{letters}</a:pPr><a:endParaRPr lang="en-US"/></a:p></c:txPr>'


def _words(text: str, size: float, color: str, bold: bool, body: str) -> str:
    usual, own = (_letters(element, size, color, bold) for element in ("defRPr", "rPr"))
    run = f"<a:r>{own}<a:t>{_text(text)}</a:t></a:r>"
    return f"<c:tx><c:rich>{body}<a:p><a:pPr>{usual}</a:pPr>{run}</a:p></c:rich></c:tx>"


def _title(text: str, size: float, color: str, upright: bool = False) -> str:
    body = '<a:bodyPr rot="-5400000" vert="horz"/>' if upright else "<a:bodyPr/>"
    return f"<c:title>{_words(text, size, color, size > 10, body)}{_set(overlay=0)}</c:title>"
