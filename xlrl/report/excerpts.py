"""Result Inputs: what was read from where, and what was left."""

import pandas as pd

from xlrl.basics.cells import address, span
from xlrl.report.layout import Link, Look, Page, Tint, Value
from xlrl.report.page_builder import PageBuilder, number_format
from xlrl.schema import Field, Kind
from xlrl.tables.excerpts import Excerpt, LeftColumn, Place, ReadColumn
from xlrl.tables.inputs import Inputs
from xlrl.tables.layout.matching import is_marked_own

_COLUMNS = ["Header", "Cell", "Read as", "Unit", "Total"]


def excerpts_page(inputs: Inputs) -> Page:
    builder = PageBuilder(
        "Result Inputs",
        "Inputs",
        "What was read from where, and what was left. Hold the totals against your own.",
        widths=(30, 16, 26, 34, 18),
    )
    excerpts = [e for e in inputs.excerpts if e.rows and e.table != "Sources"]
    for excerpt in excerpts:
        rows = f"{excerpt.rows:,} row{'s' * (excerpt.rows != 1)}"
        builder.say(
            f"{excerpt.table}: {rows} from {excerpt.sheet}!{span(excerpt.area)}", Look.HEADING
        )
        _add_columns(builder, inputs, excerpt)
    builder.say(
        "Totals are after any conversion of units, and before exchange rates and growth.", Look.NOTE
    )
    return builder.page()


def _add_columns(builder: PageBuilder, inputs: Inputs, excerpt: Excerpt) -> None:
    sheet, warned = inputs.schema.sheet(excerpt.table), {(p.sheet, p.cell) for p in inputs.problems}
    elsewhere = {read.place for other in inputs.excerpts for read in other.read}
    shown: list[ReadColumn | LeftColumn] = [
        read
        for read in excerpt.read
        if read.first or read.title in ("rows", "columns", "rows and columns")
    ]
    shown += [left for left in excerpt.left if left.place not in elsewhere]
    rows: list[list[Value]] = [
        [
            column.title,
            _link(column.place, excerpt),
            column.name,
            _unit(inputs, sheet.column(column.name), column),
            column.total,
        ]
        if isinstance(column, ReadColumn)
        else [
            column.title,
            _link(column.place, excerpt),
            "Left out" + ", as marked" * is_marked_own(column.title),
            None,
            None,
        ]
        for column in shown
    ]
    builder.table(
        pd.DataFrame(rows, columns=_COLUMNS, dtype=object),
        {"Total": "#,##0"},
        tints={(n, 2): Tint.CAUTION for n, column in enumerate(shown) if column.place in warned},
        cell_formats={(n, 4): number_format([row[4]]) for n, row in enumerate(rows) if row[4]},
    )


def _link(place: Place, excerpt: Excerpt) -> Link:
    sheet, cell = place[0], place[1] or address(excerpt.area.top, excerpt.area.left)
    return Link(cell if sheet == excerpt.sheet else f"{sheet}!{cell}", sheet, cell)


def _unit(inputs: Inputs, column: Field, read: ReadColumn) -> str | None:
    """The unit that the figures are counted in, and what was done to bring them there."""
    settings, unit = inputs.settings, read.unit
    length, base = settings["Distance unit"], settings["Base currency"]
    foreign = column.local_money and len(inputs["Exchange rates"]) > 0
    counted = {
        Kind.DISTANCE: length,
        Kind.TIME: settings["Time unit"],
        Kind.MONEY: "each row's currency" if foreign else base,
    }.get(column.kind)
    is_rate = column.name.endswith("per distance")
    if is_rate:
        counted = f"{counted or ''} per {length}".strip()
    steps = []
    if unit.length not in (None, length) and (is_rate or column.kind is Kind.DISTANCE):
        steps.append(f"converted from {unit.length}")
    if (
        unit.scale != 1
        and unit.length != "m"
        and column.kind in (Kind.MONEY, Kind.NUMBER, Kind.DISTANCE)
    ):
        steps.append(f"× {unit.scale:,.10g}")
    period = f"a {unit.period}" if unit.period and column.kind is not Kind.TIME else None
    about = (counted or unit.measure or unit.duration, unit.per and f"per {unit.per}", period)
    return ", ".join(filter(None, [" ".join(filter(None, about)), *steps])) or None
