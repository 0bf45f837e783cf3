"""A sheet's cells as XML. openpyxl writes all else, but needs ten times as long for these."""

import re
from collections.abc import Mapping, Sequence
from html import escape

from xlrl.basics.cells import column_letters
from xlrl.report.cell_styles import writable
from xlrl.report.layout import Link, Value

# Excel reads _x0041_ in a text as the letter A, unless its first character is itself escaped.
_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
# Text that Excel would take for a formula if its cell were edited.
FORMULA_STARTS = ("=", "+", "-", "@")


def stored(text: str) -> str:
    return _ESCAPE.sub("_x005F_", writable(text))


def sheet_data(
    rows: Sequence[Sequence[Value]],
    styles: Sequence[Sequence[int]],
    quoted_styles: Mapping[int, int],
    heights: Mapping[int, float],
) -> bytes:
    """`styles` has each cell's style number, and `quoted_styles` its twin for such text."""
    letters = [column_letters(column) for column in range(1, max(map(len, rows), default=0) + 1)]
    texts: dict[str, str] = {}
    lines = [b"<sheetData>"]
    for number, (values, numbers) in enumerate(zip(rows, styles, strict=True), 1):
        height = f' ht="{heights[number]:.1f}" customHeight="1"' if number in heights else ""
        cells = [f'<row r="{number}"{height}>']
        for letter, value, style in zip(letters, values, numbers, strict=True):
            if value is None and not style:
                continue
            value = value.text if isinstance(value, Link) else value
            if value is None or value == "":
                cells.append(f'<c r="{letter}{number}" s="{style}"/>' if style else "")
            elif isinstance(value, str):
                if value not in texts:
                    text = escape(stored(value), quote=False)
                    texts[value] = f'<is><t xml:space="preserve">{text}</t></is>'
                shown = quoted_styles[style] if value.startswith(FORMULA_STARTS) else style
                cells.append(
                    f'<c r="{letter}{number}" s="{shown}" t="inlineStr">{texts[value]}</c>'
                )
            else:
                look = f' s="{style}"' if style else ""
                cells.append(f'<c r="{letter}{number}"{look}><v>{value:.15g}</v></c>')
        lines.append(f"{''.join(cells)}</row>".encode())
    return b"".join([*lines, b"</sheetData>"])
