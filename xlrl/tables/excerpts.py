"""What was read from where, and what was left."""

from dataclasses import dataclass

from xlrl.basics.cells import Area
from xlrl.tables.parsing.units import NO_UNIT, Unit

Place = tuple[str, str | None]


@dataclass(frozen=True)
class ReadColumn:
    """The header `title` at `place`, read as the column `name`. `first` is its first value."""

    title: str
    place: Place
    name: str
    unit: Unit = NO_UNIT
    first: Place | None = None
    total: float | None = None


@dataclass(frozen=True)
class LeftColumn:
    """A column with something in it that is not read. `texts` are a sample of its cells."""

    title: str
    place: Place
    texts: tuple[str, ...]
    numeric: bool


@dataclass(frozen=True)
class Excerpt:
    """One block of cells that gave rows to a table. With `chosen`, Sources named its columns."""

    table: str
    sheet: str
    area: Area
    rows: int
    read: tuple[ReadColumn, ...]
    left: tuple[LeftColumn, ...] = ()
    # The texts that stand above it, with their cells.
    captions: tuple[tuple[str, str], ...] = ()
    chosen: bool = False
