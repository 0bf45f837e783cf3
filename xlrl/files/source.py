"""A workbook file of any format, as grids."""

import io
import re
import zipfile
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

import python_calamine as calamine

from xlrl.basics.cells import Cell, Grid, NamedRange, parse_address
from xlrl.basics.problems import InputError, error
from xlrl.files import blind_spots, currency_formats
from xlrl.files.named_ranges import named_ranges
from xlrl.files.package import MAIN, Package

MOST_BYTES = 2**30
SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
# calamine holds a sheet as a full rectangle, so one stray cell far away could take all memory.
_LARGEST_RECTANGLE = 30_000_000
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


class Source:
    """Raises InputError, in one sentence, for a file that cannot be read."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name, self.data = name, data
        self.package = self._guarded(self._open_package)
        self.format: str = self._guarded(self._format)

    @classmethod
    def open(cls, path: Path) -> "Source":
        return cls(path.name, read_bytes(path))

    @property
    def takes_results(self) -> bool:
        return self.format in (".xlsx", ".xlsm")

    @cached_property
    def titles(self) -> list[str]:
        sheets = self._guarded(lambda: self._book.sheets_metadata)
        return [sheet.name for sheet in sheets if sheet.typ == calamine.SheetTypeEnum.WorkSheet]

    def grids(self, wanted: Callable[[str], bool]) -> list[Grid]:
        return [self._guarded(lambda: self._grid(title)) for title in self.titles if wanted(title)]

    def named_ranges(self) -> dict[str, NamedRange]:
        package = self.package
        if package is None or self.format in (".ods", ".xlsb"):
            return {}
        return dict(self._guarded(lambda: named_ranges(package)))

    def _refusal(self, reason: str) -> InputError:
        return InputError([error(f"{self.name} {reason}")])

    def _guarded(self, read: Callable[[], Any]) -> Any:
        try:
            return read()
        except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
            raise
        # Damage shows as almost any error, and in Rust as a panic, which is no Exception.
        except BaseException as fault:
            encrypted = "EncryptedPackage".encode("utf-16-le") in self.data
            if encrypted or isinstance(fault, calamine.PasswordError):
                raise self._refusal(
                    "is protected by a password: save a copy without one."
                ) from None
            raise self._refusal(
                "is damaged or is not a workbook: open it in Excel and save it as .xlsx."
            ) from None

    def _open_package(self) -> Package | None:
        if self.data.startswith(_COMPOUND_FILE) or not zipfile.is_zipfile(io.BytesIO(self.data)):
            return None
        package = Package(self.data)
        if package.unzipped_size > MOST_BYTES:
            raise self._refusal(
                "holds more than 1 GiB unzipped: copy the input sheets to a new workbook."
            )
        return package

    def _format(self) -> str:
        package = self.package
        if package is None:
            # An encrypted .xlsx looks like an .xls until it is opened.
            return ".xls" if self._book.sheet_names else "empty"
        if "content.xml" in package:
            return ".ods"
        if package.workbook.endswith(".bin"):
            return ".xlsb"
        if package.xml(package.workbook).tag != f"{{{MAIN}}}workbook":
            return "strict Open XML"
        kind = package.content_type(package.workbook)
        return "template" if "template" in kind else ".xlsm" if "macroEnabled" in kind else ".xlsx"

    @cached_property
    def _book(self) -> calamine.CalamineWorkbook:
        return calamine.CalamineWorkbook.from_filelike(io.BytesIO(self.data))

    @cached_property
    def _currency_signs(self) -> dict[bytes, str]:
        return currency_formats.xlsx_signs(self.package) if self.package else {}

    def _grid(self, title: str) -> Grid:
        package, sprawls = self.package, False
        if package is None:
            spots = blind_spots.in_xls(self.data, title)
        elif self.format == ".ods":
            spots = blind_spots.in_ods(package.xml("content.xml"), title)
        elif self.format == ".xlsb":
            spots = blind_spots.in_xlsb(package, title)
        else:
            book = package.xml(package.workbook)
            xml = package.get(
                next(sheet.part for sheet in package.sheets(book) if sheet.title == title)
            )
            # XlsxWriter saves 0 for every formula, and asks Excel to calculate on opening.
            marks = "{*}fileVersion[@rupBuild='4505']", "{*}calcPr[@fullCalcOnLoad='1']"
            placeholders = all(book.find(mark) is not None for mark in marks)
            spots, sprawls = blind_spots.in_xlsx(xml, placeholders), _sprawls(xml)
            spots.currencies = currency_formats.in_xlsx(xml, self._currency_signs)
        rows: list[list[Any]] = (
            self._ragged_rows(title)
            if sprawls
            else self._book.get_sheet_by_name(title).to_python(skip_empty_area=False)
        )
        cells: list[list[Cell]] = [
            [None if cell == "" else cell for cell in row] if "" in row else row for row in rows
        ]
        for (row, column), value in spots.cells.items():
            cells += [[] for _ in range(row - len(cells))]
            cells[row - 1] += [None] * (column - len(cells[row - 1]))
            cells[row - 1][column - 1] = value
        return Grid(
            title,
            cells,
            merged=spots.merged,
            hidden_rows=spots.hidden_rows,
            currencies=spots.currencies,
        )

    def _ragged_rows(self, title: str) -> list[list[Any]]:
        import openpyxl

        sheet: Any = openpyxl.load_workbook(io.BytesIO(self.data), read_only=True, data_only=True)[
            title
        ]
        sheet.reset_dimensions()
        return [list(row) for row in sheet.iter_rows(values_only=True)]


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > MOST_BYTES:
            reason = "is larger than 1 GiB: copy the input sheets to a new workbook."
        else:
            return path.read_bytes()
    except FileNotFoundError:
        reason = "does not exist: check the name and the folder."
    except OSError as fault:
        reason = f"cannot be opened ({fault.strerror}): close any program that has locked it."
        if path.is_dir():
            reason = "is a folder: name a workbook, or use xlrl batch."
    raise InputError([error(f"{path} {reason}")])


def _sprawls(sheet: bytes) -> bool:
    """Whether the cells, whatever range the sheet declares, span far more than they fill."""
    last = re.match(rb' r="[A-Z]*(\d+)"', sheet[max(sheet.rfind(b' r="'), 0) :][:24])
    rows = int(last[1]) if last else 0
    if rows * 702 < _LARGEST_RECTANGLE and not re.search(rb' r="[A-Z]{3}', sheet):
        return False
    letters = set(re.findall(rb' r="([A-Z]{2,3})\d', sheet)) or {b"Z"}
    columns = max(parse_address(f"{column.decode()}1")[1] for column in letters)
    return rows * columns > max(_LARGEST_RECTANGLE, len(sheet) // 5)
