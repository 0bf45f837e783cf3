"""What the Range of a row of Sources points at."""

import re
from collections.abc import Iterable

from xlrl.basics.cells import Area, Grid, parse_area
from xlrl.schema.planning import SOURCES
from xlrl.tables.layout.headers import find_header
from xlrl.tables.parsing.names import keyword
from xlrl.tables.parsing.values import cell_text


def split_range(text: str) -> tuple[str, Area | None]:
    """The name of a sheet, table or range; and the area, if the text is an address."""
    text = text.removeprefix("=")
    name, _, cells = text.rpartition("!")
    area = parse_area(cells) if name else None
    name = name if area else re.sub(r"\[(#All)?\]$", "", text, flags=re.I)
    # Excel takes the opening apostrophe of a typed 'My data'!A1:C9 for its own mark.
    return name[:-1].removeprefix("'").replace("''", "'") if name.endswith("'") else name, area


def names_pointed_at(grids: Iterable[Grid]) -> set[str]:
    names = set()
    for grid in (grid for grid in grids if keyword(grid.name).startswith("source")):
        header = find_header(grid, SOURCES)
        if header and (position := header.columns.get("Range")) is not None:
            for row in grid.rows[header.row + 1 :]:
                text = cell_text(row[position]) if position < len(row) else ""
                names |= {text, split_range(text)[0]}
    return names - {""}
