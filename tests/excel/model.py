"""A stand-in for Excel's objects, with the quirks that matter to xlrl. It is not Excel.

Members in Pascal case are Excel's own. The add-in's real VBA runs on them, in basic.py.
"""

import re
from copy import deepcopy
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import openpyxl
from openpyxl.utils import range_boundaries

from xlrl.basics.cells import SHEET_COLUMNS, SHEET_ROWS, Area, ErrorValue, address, quoted, span

NULL, NOTHING = object(), object()


class Refused(Exception):
    """A run-time error."""


class Thing:
    def __init__(self, **members):
        vars(self).update(members)


class Many(Thing):
    def __init__(self, items, **members):
        super().__init__(items=list(items), Count=len(items), **members)

    def Item(self, key):
        if isinstance(key, int):
            return self.items[key - 1]
        for item in self.items:
            if key.lower() in (item.Name.lower(), item.Name.lower().partition("!")[2]):
                return item
        raise Refused("Subscript out of range")


@dataclass
class Cell:
    value: object = None
    format: str = "General"


class Range(Thing):
    def __init__(self, sheet, area):
        super().__init__(Worksheet=sheet, area=area, Row=area.top, Column=area.left)

    def part(self, top, left, bottom, right):
        return Range(self.Worksheet, Area(top, left, bottom, right))

    def places(self):
        top, left, bottom, right = self.area
        return [[(r, c) for c in range(left, right + 1)] for r in range(top, bottom + 1)]

    def filled(self):
        top, left, bottom, right = self.area
        cells = self.Worksheet.cells.items()
        return [cell for (r, c), cell in cells if top <= r <= bottom and left <= c <= right]

    def read(self, how):
        rows = [[how(self.Worksheet.cells.get(p, Cell())) for p in row] for row in self.places()]
        return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows

    def alike(self, values):
        return next(iter(values)) if len(values) == 1 else NULL

    def result(self, cell):
        """Formulas are a reference, or the MAX of one."""
        if not (isinstance(cell.value, Formula)):
            return cell.value
        if "#REF!" in cell.value:
            return ErrorValue("#REF!")
        title, cells = re.search(r"'(.*)'!([\w:$]+)", cell.value).groups()
        source = self.Worksheet.Parent.Sheets.Item(title).Range(cells)
        if "MAX" in cell.value:
            return max(c.value for c in source.filled() if isinstance(c.value, float))
        return source.Value2

    @property
    def Value(self):
        def shown(cell):
            value = self.result(cell)
            is_money = isinstance(value, float) and re.search("[$€]", cell.format)
            return round(Decimal(value), 4) if is_money else value

        return self.read(shown)

    @property
    def Formula(self):
        return self.read(lambda cell: "" if cell.value is None else str(cell.value))

    @Formula.setter
    def Formula(self, text):
        if self.Worksheet.ProtectContents:
            raise Refused("The cell is on a protected sheet")
        value = Formula(text) if text[:1] == "=" else float(text) if text.isdigit() else text
        self.Worksheet.cells.setdefault((self.Row, self.Column), Cell()).value = value or None

    Value2 = property(lambda self: self.read(self.result))
    Text = property(lambda self: self.Value2.text)
    HasFormula = property(lambda self: any(isinstance(c.value, Formula) for c in self.filled()))
    EntireRow = property(lambda self: Thing(Hidden=self.Row in self.Worksheet.hidden))
    MergeArea = property(lambda self: self.part(*self.merges()[0]))

    @property
    def Address(self):
        return ":".join(dict.fromkeys(span(self.area, fixed=True).split(":")))

    @property
    def NumberFormat(self):
        cells, sheet = (p for row in self.places() for p in row), self.Worksheet
        return self.alike({sheet.cells.get(p, Cell()).format for p in cells})

    def merges(self):
        top, left, bottom, right = self.area
        return [
            m
            for m in self.Worksheet.merged
            if m.top <= bottom and top <= m.bottom and m.left <= right and left <= m.right
        ]

    @property
    def MergeCells(self):
        return bool(self.merges()) and (self.area[:2] == self.area[2:] or NULL)

    @property
    def Rows(self):
        top, left, bottom, right = self.area
        return Lazy(bottom - top + 1, lambda n: self.part(top + n - 1, left, top + n - 1, right))

    @property
    def Columns(self):
        top, left, bottom, right = self.area
        return Lazy(right - left + 1, lambda n: self.part(top, left + n - 1, bottom, left + n - 1))

    Cells = property(lambda self: self)
    items = property(lambda self: [self.part(*p, *p) for row in self.places() for p in row])

    def Item(self, row, column):
        return self.part(*(self.Row + row - 1, self.Column + column - 1) * 2)

    def Resize(self, rows):
        return self.part(self.Row, self.Column, self.Row + rows - 1, self.area.right)

    def UnMerge(self):
        self.Worksheet.merged = []

    def Clear(self):
        self.Worksheet.cells, self.Worksheet.links = {}, []

    def Copy(self, target):
        """Of a whole sheet. Its charts come along, and go on plotting the same cells."""
        source, sheet = self.Worksheet, target.Worksheet
        source.Parent.Application.happen(f"Paste {sheet.Name}")
        for member in ("cells", "merged", "links"):
            setattr(sheet, member, deepcopy(getattr(source, member)))
        sheet.charts += deepcopy(source.charts)


class Formula(str):
    pass


class Lazy(Thing):
    def __init__(self, count, item):
        super().__init__(Count=count, item=item)

    def Item(self, number):
        return self.item(number)


class Worksheet(Thing):
    Visible, ProtectContents, AutoFilterMode, FilterMode = -1, False, False, False

    def __init__(self, book, title):
        super().__init__(Parent=book, title=title, cells={}, merged=[], hidden=set())
        self.links, self.charts, self.names, self.tables = [], [], {}, []

    def load(self, page):
        for place, cell in page._cells.items():
            kind = {"f": Formula, "e": ErrorValue, "n": float}.get(cell.data_type, lambda v: v)
            value = None if cell.value is None else kind(cell.value)
            self.cells[place] = Cell(value, cell.number_format)
            self.links += [cell.hyperlink.location] if cell.hyperlink else []
        self.merged = [self.Range(str(cells)).area for cells in page.merged_cells.ranges]
        self.hidden = {row for row, about in page.row_dimensions.items() if about.hidden}
        self.names = {key: f"={name.attr_text}" for key, name in page.defined_names.items()}
        self.tables = [(t.name, t.ref, bool(t.totalsRowCount)) for t in page.tables.values()]
        self.charts = [
            [Thing(Formula=f"=SERIES(,,{(s.val or s.yVal).numRef.f},1)") for s in chart.series]
            for chart in page._charts
        ]
        self.ProtectContents = page.protection.sheet
        return self

    def repoint(self, old, new):
        for cell in self.cells.values():
            if isinstance(cell.value, Formula):
                cell.value = Formula(cell.value.replace(old, new))
        for series in (series for chart in self.charts for series in chart):
            series.Formula = series.Formula.replace(old, new)
        self.names = {key: text.replace(old, new) for key, text in self.names.items()}

    @property
    def Name(self):
        return self.title

    @Name.setter
    def Name(self, title):
        self.Parent.restructure(f"Rename {self.title}")
        if len(title) > 31 or title.lower() in map(str.lower, self.Parent.titles):
            raise Refused("That name is already taken")
        self.Parent.repoint(f"{quoted(self.title)}!", f"{quoted(title)}!")
        self.title = title

    def Delete(self):
        self.Parent.restructure(f"Delete {self.title}")
        assert not self.Parent.Application.DisplayAlerts, "Excel would ask first"
        self.Parent.sheets.remove(self)
        self.Parent.repoint(f"{quoted(self.title)}!", "#REF!")

    def Copy(self, After):
        book = After.Parent
        book.restructure(f"Copy {self.title}")
        assert self.title not in book.titles, "Excel would give it another name"
        book.sheets.insert(book.sheets.index(After) + 1, self.twin(book))

    def twin(self, book):
        return deepcopy(self, {id(self.Parent): book})

    def Range(self, first, last=None):
        if last:
            return Range(self, Area(first.Row, first.Column, *last.area[2:]))
        left, top, right, bottom = range_boundaries(first)
        return Range(self, Area(top, left, bottom, right))

    Cells = property(lambda self: Range(self, Area(1, 1, SHEET_ROWS, SHEET_COLUMNS)))
    Rows = property(lambda self: Thing(Count=self.Parent.rows))

    @property
    def UsedRange(self):
        rows, columns = zip(*self.cells or [(1, 1)], strict=True)
        return Range(self, Area(min(rows), min(columns), max(rows), max(columns)))

    @property
    def Names(self):
        named = self.names.items()
        return Many([Name(self.Parent, f"{quoted(self.title)}!{k}", text) for k, text in named])

    @property
    def ChartObjects(self):
        return Many(
            [
                Thing(
                    Chart=Thing(SeriesCollection=Many(chart)),
                    Delete=lambda chart=chart: self.charts.remove(chart),
                )
                for chart in self.charts
            ]
        )

    Shapes = ChartObjects

    @property
    def Hyperlinks(self):
        return Many([Thing(SubAddress=link) for link in self.links])

    @property
    def ListObjects(self):
        return Many([Thing(Name=n, Range=self.Range(r), ShowTotals=t) for n, r, t in self.tables])

    def Activate(self):
        self.Parent.shown = self.title

    def rows(self):
        return self.Range(f"A1:{address(*self.UsedRange.area[2:])}").Value2


class Name(Thing):
    def __init__(self, book, name, text):
        super().__init__(book=book, Name=name, RefersTo=text)

    @property
    def RefersToRange(self):
        if not (found := re.fullmatch(r"='?(.*?)'?!([\w$:]+)", self.RefersTo)):
            raise Refused("Not a range")
        return self.book.Sheets.Item(found[1]).Range(found[2])


class Workbook(Thing):
    def __init__(self, app, name):
        super().__init__(Application=app, title=name, sheets=[], names={}, ProtectStructure=False)
        self.rows, self.shown = SHEET_ROWS, None

    def load(self, path):
        source = openpyxl.load_workbook(path)
        self.sheets = [Worksheet(self, page.title).load(page) for page in source.worksheets]
        self.names = {key: f"={name.attr_text}" for key, name in source.defined_names.items()}
        return self

    @property
    def Name(self):
        if self not in self.Application.books:
            raise Refused("The object has been disconnected")
        return self.title

    titles = property(lambda self: [sheet.title for sheet in self.sheets])
    Sheets = Worksheets = property(lambda self: Sheets(self.sheets))

    def __getitem__(self, title):
        return self.Sheets.Item(title)

    @property
    def Names(self):
        general = [Name(self, key, text) for key, text in self.names.items()]
        return Many([*general, *(name for sheet in self.sheets for name in sheet.Names.items)])

    def restructure(self, event):
        self.Application.happen(event)
        if self.ProtectStructure:
            raise Refused("The workbook is protected")

    def repoint(self, old, new):
        self.names = {key: text.replace(old, new) for key, text in self.names.items()}
        for sheet in self.sheets:
            sheet.repoint(old, new)

    def Activate(self):
        self.Application.books.remove(self)
        self.Application.books.append(self)

    def Close(self, SaveChanges=False):
        self.Application.books.remove(self)

    def SaveAs(self, path, kind=None):
        """Values alone."""
        book = openpyxl.Workbook(write_only=True)
        for sheet in self.sheets:
            page = book.create_sheet(sheet.title)
            for row in sheet.Range(sheet.Cells.Item(1, 1), sheet.UsedRange).read(lambda c: c.value):
                page.append([c.text if isinstance(c, ErrorValue) else c for c in row])
        book.save(path)
        self.title = Path(path).name


class Sheets(Many):
    def Item(self, key):
        return Sheets(list(map(self.Item, key))) if isinstance(key, list) else super().Item(key)

    def Add(self, After):
        book = After.Parent
        book.restructure("Add")
        book.sheets.insert(book.sheets.index(After) + 1, added := Worksheet(book, "Sheet9"))
        return added

    def Copy(self):
        app = self.items[0].Parent.Application
        app.books.append(book := Workbook(app, "Book1"))
        book.sheets = [sheet.twin(book) for sheet in self.items]
