"""The sheets that are read because of their names."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from xlrl.basics.cells import Grid
from xlrl.basics.problems import Problem, error, warning
from xlrl.schema import Sheet
from xlrl.tables.findings import Findings
from xlrl.tables.layout.finding import read_lists, read_matrices
from xlrl.tables.layout.header_faults import missing_columns
from xlrl.tables.layout.headers import filled_rows, find_header, is_number
from xlrl.tables.layout.lists import Context, Part
from xlrl.tables.layout.matrix import MATRIX_SHEETS
from xlrl.tables.parsing.names import quote
from xlrl.tables.reading.titles import Likeness, candidates, claims


def too_new(what: str) -> str:
    return f"{what} is not read, because Format is 1. To use it, set Format to 2 on Settings."


@dataclass
class OwnSheets:
    grids: Sequence[Grid]
    format: int
    # Sheets that are there but could not be read: their absence is no further error.
    unread: set[str] = field(default_factory=set)

    def read(self, sheet: Sheet, usable: Sheet, context: Context) -> list[Part]:
        """From the likeliest sheet that holds such a table."""
        chosen: list[Part] | None = None
        doubts: list[Problem] = []
        for grid, rank in candidates(self.grids, sheet):
            corner = grid.name, grid.address(0, 0)
            if not claims(grid, sheet):
                continue
            if sheet.since > self.format:
                context.findings.add(warning(too_new("This sheet"), *corner))
                continue
            trial = replace(context, findings=Findings())
            parts = self._parts(grid, sheet, usable, trial)
            if chosen is not None:
                if parts and any(len(part.table) for part in parts):
                    message = (
                        f"This sheet is not read, since {sheet.name} is taken from another. On "
                        "Sources, add its rows, or say that its use is Nothing."
                    )
                    context.findings.add(warning(message, *corner))
            elif parts is None and rank < Likeness.SAME:
                if rank is Likeness.SYNONYM and _has_numbers(grid):
                    doubts += _why_not(grid, usable, context)[:1]
            elif rank is Likeness.SLIP:
                message = (
                    f"This sheet is not read under this name. Did you mean {quote(sheet.name)}?"
                )
                context.findings.add(error(message, *corner))
                self.unread.add(sheet.name)
                chosen = []
            elif parts is None:
                context.findings.extend(_why_not(grid, usable, context))
                self.unread.add(sheet.name)
                chosen = []
            else:
                context.findings.extend(trial.findings.problems)
                chosen = parts
        if not any(len(part.table) for part in chosen or ()):
            context.findings.extend(replace(doubt, severity="warning") for doubt in doubts)
        return chosen or []

    def glance(self, grid: Grid, sheet: Sheet, context: Context) -> list[Part]:
        """What a sheet would give if it were read by its name, with nothing said of its faults."""
        if sheet.since > self.format or not claims(grid, sheet):
            return []
        return self._parts(grid, sheet, sheet, replace(context, findings=Findings())) or []

    def _parts(
        self, grid: Grid, sheet: Sheet, usable: Sheet, context: Context
    ) -> list[Part] | None:
        required = [column.name for column in sheet.columns if column.required]
        parts = read_lists(grid, sheet, usable, context, required) if sheet.columns else None
        if parts is None and sheet.name in MATRIX_SHEETS:
            return read_matrices(grid, MATRIX_SHEETS[sheet.name], context)
        return parts


def _has_numbers(grid: Grid) -> bool:
    return any(is_number(cell) for row in filled_rows(grid) for cell in grid.rows[row])


def _why_not(grid: Grid, sheet: Sheet, context: Context) -> list[Problem]:
    if not sheet.columns:
        message = "This sheet is not read: it is no matrix of nodes down and nodes across."
        return [warning(message, grid.name, grid.address(0, 0))]
    remedy = (
        "To leave this sheet as it is, name its columns on Sources. "
        "If it is not for xlrl, give it another name."
    )
    required = [column.name for column in sheet.columns if column.required]
    header = find_header(grid, sheet, context.known)
    return missing_columns(grid, header, sheet, context.known, remedy, required)
