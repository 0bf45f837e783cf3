"""What to say about a header that cannot be used."""

import re
from collections.abc import Container, Sequence

from xlrl.basics.cells import Grid
from xlrl.basics.problems import Problem, error
from xlrl.schema import Field, Kind, Sheet
from xlrl.tables.layout.headers import Header, filled_rows, is_number, known_share
from xlrl.tables.parsing.names import closest, listing, quote
from xlrl.tables.parsing.units import Unit
from xlrl.tables.parsing.values import cell_text


def missing_columns(
    grid: Grid,
    header: Header | None,
    sheet: Sheet,
    known: Container[str],
    remedy: str,
    required: Sequence[str],
) -> list[Problem]:
    """Why there is no table here, with the headers that were seen."""
    rows = filled_rows(grid)
    if header is None or any(map(is_number, grid.rows[header.row])):
        row = next((r for r in rows if sum(isinstance(c, str) for c in grid.rows[r]) > 1), rows[0])
        header = header if header and header.row == row else Header(row, row + 1, len(grid.rows))
    seen = {p: text for p, cell in enumerate(grid.rows[header.row]) if (text := cell_text(cell))}
    spare = {p: text for p, text in seen.items() if p not in header.columns.values()}
    titles, problems = listing(map(quote, seen.values()), 12) or "none", list[Problem]()
    for name in (name for name in required if name not in header.columns):
        fitting = [p for p in spare if spare[p] == closest(name, spare.values())]
        if name in ("Node", "From", "To"):
            fitting += [p for p in spare if known_share(grid, header.row, p, known) > 0.5]
        advice = f"If it is {quote(spare.pop(fitting[0]))}, rename that." if fitting else "Add it."
        message = f"The column {name} is missing: the headers here are {titles}. {advice} {remedy}"
        position = fitting[0] if fitting else max(seen, default=-1) + 1 + len(problems)
        problems.append(error(message, grid.name, grid.address(header.row, position)))
    message = (
        f"No header row was found. {sheet.name} has the columns "
        f"{listing((c.name for c in sheet.columns), 12)}; the headers here are {titles}. {remedy}"
    )
    return problems or [error(message, grid.name, grid.address(header.row, min(seen, default=0)))]


def unit_complaint(column: Field, unit: Unit) -> str | None:
    if column.kind is Kind.DISTANCE and unit.unknown and not unit.length:
        return f"{quote(unit.text)} is not a unit of distance that xlrl knows. Use km, mi or m."
    if (
        column.kind is Kind.DISTANCE
        and not unit.length
        and (unit.duration or unit.currency or unit.measure or unit.percent)
    ):
        return f"{quote(unit.text)} is not a unit of distance. Use km, mi or m."
    is_rate = column.name.endswith("per distance")
    # So much for 100 units, a speed in place of a time, or a rate in place of an amount.
    inverted = (
        r"(\bper|/) ?(\d|thousand|hundred|million|k ?units?|k\b)|(km|mi|miles?) ?(per|/) ?h|mph|kph"
    )
    misfit = inverted if is_rate else rf"{inverted}|(\bper|/) ?(\w+[- ]|t)?(km|mi|mile)\b"
    # A slash between years is no "per".
    if column.kind.numeric and re.search(misfit, re.sub(r"\d\d/\d\d", "", unit.text), re.I):
        return (
            f"xlrl cannot convert {quote(unit.text)} for {column.name}. "
            f"Convert the numbers, and take it out of the header. {column.help}"
        )
    if column.kind is Kind.MONEY and unit.percent:
        return f"{column.name} is an amount of money, not a percentage. Type the amounts."
    return None
