"""A header row: which of its cells name which column."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from itertools import groupby

from xlrl.basics.cells import Cell, ErrorValue, Grid, Uncalculated
from xlrl.basics.problems import Problem, error, warning
from xlrl.schema import Field, Sheet
from xlrl.tables.layout.matching import Match, Rank, match_header, names_places
from xlrl.tables.parsing.names import fold
from xlrl.tables.parsing.numbers import read_text
from xlrl.tables.parsing.units import NO_UNIT, Unit
from xlrl.tables.parsing.values import cell_text

# Rows with something in them that may stand above a header, or that show what a column holds.
SEARCH_DEPTH = 60


@dataclass
class Header:
    """Positions count from 0 within the grid. The table's rows are from `start` up to `end`."""

    row: int
    start: int
    end: int
    columns: dict[str, int] = field(default_factory=dict)
    units: dict[str, Unit] = field(default_factory=dict)
    ranks: dict[str, Rank] = field(default_factory=dict)
    others: dict[int, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    @property
    def span(self) -> range:
        positions = [*self.columns.values(), *self.others]
        return range(min(positions), max(positions) + 1)


def filled_rows(grid: Grid) -> list[int]:
    """The first rows that have anything in them."""
    rows: list[int] = []
    for index, row in enumerate(grid.rows):
        if any(cell is not None for cell in row):
            rows.append(index)
            if len(rows) == SEARCH_DEPTH:
                break
    return rows


def is_number(cell: Cell) -> bool:
    return type(cell) in (int, float)


def find_header(grid: Grid, sheet: Sheet, known: Container[str] = ()) -> Header | None:
    """The one that names the most columns, the required ones first of all.

    `known` are the folded names that the rest of the workbook uses.
    """

    def score(header: Header) -> tuple[int, int]:
        return sum(sheet.column(name).required for name in header.columns), len(header.columns)

    found = (h for row in filled_rows(grid) for h in headers_in_row(grid, row, sheet, known))
    return max(found, key=score, default=None)


def headers_in_row(grid: Grid, row: int, sheet: Sheet, known: Container[str]) -> list[Header]:
    """Several, where tables stand side by side with a blank column between them."""
    cells = grid.rows[row]
    matches = {
        position: match
        for position, cell in enumerate(cells)
        if isinstance(cell, str) and (match := match_header(cell_text(cell), sheet.columns))
    }
    if sheet.name == "Distances" and not {"From", "To"} & {m.field.name for m in matches.values()}:
        matches |= _ends_by_role(cells, sheet, known)
    if not matches or [match.rank for match in matches.values()] == [Rank.LOOSE]:
        return []
    reader, groups = _RowReader(grid, row, sheet, known, matches), list[list[int]]()
    for run in _runs(cells):
        if reader.is_data(run):
            continue
        if not groups or reader.starts_a_table(run, groups[-1]):
            groups.append([])
        groups[-1] += run
    return [header for group in groups if (header := reader.header(group)).columns]


def _ends_by_role(cells: list[Cell], sheet: Sheet, known: Container[str]) -> dict[int, Match]:
    """Customer and DC are the ends of a lane, unless they are nodes across a matrix."""
    texts = {p: cell for p, cell in enumerate(cells) if isinstance(cell, str)}
    ends = [p for p, text in texts.items() if fold(text) not in known and names_places(text)]
    found = (Match(sheet.column(name), NO_UNIT, Rank.LOOSE) for name in ("From", "To"))
    return dict(zip(ends, found, strict=True)) if len(ends) == 2 else {}


def _runs(cells: list[Cell]) -> Iterator[list[int]]:
    for filled, run in groupby(range(len(cells)), lambda p: cells[p] is not None):
        if filled:
            yield list(run)


@dataclass
class _RowReader:
    grid: Grid
    row: int
    sheet: Sheet
    known: Container[str]
    matches: dict[int, Match]

    def is_data(self, run: list[int]) -> bool:
        """Whether these cells are a row of a table that stands beside this header."""
        if any(self.matches[p].rank < Rank.LOOSE for p in run if p in self.matches):
            return False
        cells = [self.grid.rows[self.row][p] for p in run]
        if not self.row or all(self.grid.cell(self.row - 1, p) is None for p in run):
            return False
        return any(map(is_number, cells)) or any(fold(cell_text(c)) in self.known for c in cells)

    def starts_a_table(self, run: list[int], before: list[int]) -> bool:
        """Whether these cells have their own key, and so rows in an order of their own."""
        keys, first = self.sheet.identifying, self.header(before)
        if not keys or not self._has_key(first):
            return False
        header = self.header(run)
        if not header.columns.keys() - set(keys):
            return False
        if self._has_key(header):
            return True
        if len(keys) > 1 or (run[0] in self.matches and keys[0] not in header.columns):
            return False
        # Whatever heads it, a column that holds the first table's names is a key.
        names = _below(self.grid, self.row, first.columns[keys[0]])
        if known_share(self.grid, self.row, run[0], names) <= 0.5:
            return False
        self.matches.setdefault(run[0], Match(self.sheet.column(keys[0]), NO_UNIT, Rank.LOOSE))
        return True

    def _has_key(self, header: Header) -> bool:
        keys = self.sheet.identifying
        if not header.columns.keys() >= set(keys):
            return False
        exact = all(header.ranks[key] is Rank.NAME for key in keys)
        return exact or self._known_share(header.columns[keys[0]]) > 0.5

    def _is_borne_out(self, name: str, header: Header) -> bool:
        """A loose match must not take a column that is the planner's own."""
        column, position = self.sheet.column(name), header.columns[name]
        if column.kind.numeric:
            texts = _below(self.grid, self.row, position)
            return not texts or any(map(read_text, texts))
        if column.required or "Node" not in header.columns:
            return True
        # A product only has to be read where it tells a node's rows apart.
        rows = range(header.start, header.end)
        nodes = [cell for row in rows if (cell := self.grid.cell(row, header.columns["Node"]))]
        return len(set(nodes)) < len(nodes)

    def header(self, positions: list[int]) -> Header:
        header = Header(self.row, self.row + 1, len(self.grid.rows))
        rivals: dict[str, list[int]] = {}
        for position in positions:
            if match := self.matches.get(position):
                rivals.setdefault(match.field.name, []).append(position)
        for name, found in rivals.items():
            best = self._choose(self.sheet.column(name), found, header)
            header.columns[name] = best
            header.units[name], header.ranks[name] = (
                self.matches[best].unit,
                self.matches[best].rank,
            )
        for name in [name for name, rank in header.ranks.items() if rank is Rank.LOOSE]:
            if not self._is_borne_out(name, header):
                del header.columns[name]
        if (
            rivals
            and "Node" not in rivals
            and (key := self._stand_in(header, positions)) is not None
        ):
            header.columns["Node"] = key
            header.units["Node"], header.ranks["Node"] = NO_UNIT, Rank.LOOSE
        taken, cells = set(header.columns.values()), self.grid.rows[self.row]
        header.others = {p: _title(cells[p]) for p in positions if p not in taken}
        header.problems += self._other_keys(header)
        return header

    def _stand_in(self, header: Header, positions: list[int]) -> int | None:
        """The names of the nodes, where no header says Node."""
        if self.sheet.name == "Nodes":
            places = [header.columns[name] for name in ("Site", "City") if name in header.columns]
            return places[0] if places and len(header.columns) > 1 else None
        # Names down the side often have a blank corner above them.
        side = positions[0] - 1
        unheaded = self.sheet.identifying == ("Node",) and self.grid.cell(self.row, side) is None
        return side if unheaded and self._known_share(side) > 0.5 else None

    def _other_keys(self, header: Header) -> Iterator[Problem]:
        """Nodes that stand apart with figures of their own may head a second table."""
        figures = {p: n for n, p in header.columns.items() if self.sheet.column(n).kind.numeric}
        key = header.columns.get("Node")
        for position in header.others if key is not None and self.sheet.name != "Nodes" else ():
            apart = position > (key or 0) and self.grid.cell(self.row, position - 1) is None
            if apart and position + 1 in figures and self._known_share(position) > 0.5:
                message = (
                    f"{figures[position + 1]} is read for the nodes under "
                    f"{self.grid.address(self.row, key or 0)}, not for those here. "
                    "If this is a table of its own, head this column Node."
                )
                yield warning(message, self.grid.name, self.grid.address(self.row, position))

    def _choose(self, column: Field, positions: list[int], header: Header) -> int:
        """Of the cells that name one column. Between ID and Name, the names in use decide."""
        best, *others = sorted(positions, key=lambda p: self.matches[p].rank)
        rank, name = self.matches[best].rank, column.name
        if others and rank >= Rank.SYNONYM and not column.kind.numeric:
            return max((best, *others), key=self._known_share)
        for other in (p for p in others if self.matches[p].rank <= max(rank, Rank.NAME_AND_UNIT)):
            there, here = (self.grid.address(self.row, p) for p in (best, other))
            apart = None in self.grid.rows[self.row][min(best, other) : max(best, other)]
            if self.matches[other].rank == rank and not (apart and name in self.sheet.key):
                message = f"This column and {there} are both {name}. Rename or remove one of them."
                header.problems.append(error(message, self.grid.name, here))
            else:
                message = f"This column is not read: {name} is taken from {there}."
                header.problems.append(warning(message, self.grid.name, here))
        return best

    def _known_share(self, position: int) -> float:
        return known_share(self.grid, self.row, position, self.known)


def _below(grid: Grid, row: int, position: int) -> list[str]:
    rows = range(row + 1, row + SEARCH_DEPTH)
    return [fold(text) for below in rows if (text := cell_text(grid.cell(below, position)))]


def known_share(grid: Grid, row: int, position: int, known: Container[str]) -> float:
    """How much of what stands below a cell is known names."""
    names = _below(grid, row, position)
    return sum(name in known for name in names) / (len(names) or 1)


def _title(cell: Cell) -> str:
    """Also of a header that is a date, or a formula without a value."""
    return (
        "" if isinstance(cell, ErrorValue | Uncalculated) else cell_text(cell) or str(cell).strip()
    )
