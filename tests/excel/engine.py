"""An xlwings engine over openpyxl. It has Excel's quirks, and fails on calls it does not model."""

import re
from decimal import Decimal
from types import SimpleNamespace

import openpyxl
import xlwings as xw
from openpyxl.utils import range_boundaries
from openpyxl.workbook.defined_name import DefinedName

from xlrl.files.macros import vba_source

VBA_TYPES = {"String": str, "Long": int, "Double": (int, float), "Boolean": bool}


class Busy(Exception):
    hresult = -2146777998


class Strict:
    """An attribute that was not modelled can be neither read nor set."""

    def __init__(self, **attributes):
        vars(self).update(attributes)

    def __setattr__(self, name, value):
        if not (name in vars(self) or hasattr(type(self), name)):
            raise NotImplementedError(f"{type(self).__name__}.{name}")
        super().__setattr__(name, value)


class Engine(Strict):
    name, type = "test", "desktop"

    @staticmethod
    def clean_value_data(data, datetime_builder, empty_as, number_builder, err_to_str):
        assert not err_to_str, "fails on a Mac"
        return data

    @staticmethod
    def prepare_xl_data_element(x, options):
        return "" if x is None else x


class App(Strict):
    pid = 1

    def __init__(self):
        super().__init__(
            books=Books(),
            settings={
                "screen_updating": True,
                "calculation": "automatic",
                "status_bar": False,
                "display_alerts": True,
            },
        )
        vars(self).update(
            engine=Engine(), statuses=[], told=[], calls=[], refusals=set(), recalculations=0
        )

    def _called(self, what):
        """Every call is counted, and those whose number is in `refusals` find Excel busy."""
        self.calls.append(what)
        if len(self.calls) in self.refusals:
            raise Busy

    def _setting(name):
        def change(self, value):
            self._called(name)
            self.settings[name] = value
            self.statuses += [value] * (name == "status_bar")

        return property(lambda self: self.settings[name], change)

    screen_updating = _setting("screen_updating")
    calculation = _setting("calculation")
    status_bar = _setting("status_bar")
    display_alerts = _setting("display_alerts")

    def calculate(self):
        self.recalculations += 1

    def _open(self, path):
        self.books.open_ones[path.name] = Book(self, path)
        return self.books.open_ones[path.name]

    def run(self, macro, arguments):
        addin, name = macro.split("!")
        signature = re.search(
            rf"Public (?:Sub|Function) {name}\((.*?)\)", vba_source("Services.bas"), re.S
        )
        kinds = [VBA_TYPES[kind] for kind in re.findall(r"As (\w+)", signature[1])]
        assert addin == "xlrl.xlam"
        assert all(isinstance(value, kind) for value, kind in zip(arguments, kinds, strict=True))
        self._called(name)
        if name == "xlrlTell":
            return self.told.append(arguments[0])
        return getattr(Services(self.books(arguments[0])), name)(*arguments[1:])


class Books(Strict):
    def __init__(self):
        super().__init__(open_ones={})

    def __call__(self, name):
        return self.open_ones[name]


class Book(Strict):
    def __init__(self, app, path):
        super().__init__(
            app=app,
            title=path.name,
            cells=openpyxl.load_workbook(path),
            looks={},
            drawn={},
            shown=None,
        )

    @property
    def name(self):
        if self.title not in self.app.books.open_ones:
            raise RuntimeError("The object has been disconnected")
        return self.title

    @property
    def sheets(self):
        return Sheets(book=self)

    @property
    def names(self):
        return Names(book=self, pages=self.cells.worksheets, general=self.cells.defined_names)


class Names(Strict):
    def snapshot(self):
        named = {
            f"'{page.title}'!{key}": name
            for page in self.pages
            for key, name in page.defined_names.items()
        }
        return [
            (key, Name(name=key, refers_to=f"={name.attr_text}"))
            for key, name in (named | self.general).items()
        ]

    def add(self, name, refers_to):
        title, key = name.split("!")
        self.book.cells[title.strip("'")].defined_names[key] = DefinedName(
            key, attr_text=refers_to[1:]
        )


class Name(Strict):
    pass


class Sheets(Strict):
    def __iter__(self):
        return (Sheet(book=self.book, page=page) for page in self.book.cells.worksheets)

    def __call__(self, name):
        return Sheet(book=self.book, page=self.book.cells[name])

    def add(self, before, after, name):
        self.book.app._called("add")
        if self.book.cells.security and self.book.cells.security.lockStructure:
            raise RuntimeError("Add method of Sheets class failed")
        return Sheet(
            book=self.book,
            page=self.book.cells.create_sheet(name, self.book.cells.index(after.page) + 1),
        )


class Sheet(Strict):
    @property
    def name(self):
        return self.page.title

    @property
    def names(self):
        return Names(book=self.book, pages=[self.page], general={})

    @property
    def used_range(self):
        return self.range(self.page.dimensions)

    def range(self, first, second=None):
        if isinstance(first, str):
            left, top, right, bottom = range_boundaries(first)
        else:
            (top, left), (bottom, right) = (
                (c.row, c.column) if isinstance(c, Range) else c for c in (first, second or first)
            )
        return Range(
            sheet=self, row=top, column=left, shape=(bottom - top + 1, right - left + 1), options={}
        )

    def delete(self):
        self.book.cells.remove(self.page)
        self.book.drawn.pop(self.name, None)


def look(name):
    """A property that records a format for every cell of a range."""

    def record(self, value):
        cells = self if isinstance(self, Range) else self.cells
        cells.sheet.book.app._called(name)
        for row in cells._cells():
            for cell in row:
                cells.sheet.book.looks[cells.sheet.name, cell.coordinate, name] = value

    return property(None, record)


class Font(Strict):
    name, size, bold, color = map(look, ("font", "size", "bold", "ink"))


class Borders(Strict):
    def set(self, which, *, line_style, weight, color):
        look("rule").fset(self, color)


class Range(Strict):
    max_cells_per_read = max_cells_per_write = None
    color, number_format, wrap_text = map(look, ("fill", "format", "wrap"))
    horizontal_alignment, vertical_alignment = map(look, ("align", "valign"))
    column_width, row_height, column_hidden = map(look, ("width", "height", "hidden"))

    def _cells(self):
        rows, columns = (
            range(start, start + size)
            for start, size in zip((self.row, self.column), self.shape, strict=True)
        )
        return [[self.sheet.page.cell(row, column) for column in columns] for row in rows]

    def __call__(self, row, column):
        return self.sheet.range((self.row + row - 1, self.column + column - 1))

    def _read(self, exact):
        def value(cell):
            if cell.data_type in "ef" or cell.value is None:
                return None
            if not isinstance(cell.value, int | float):
                return cell.value
            return (
                round(Decimal(cell.value), 4)
                if "$" in cell.number_format and not exact
                else float(cell.value)
            )

        self.sheet.book.app._called(f"read {self.sheet.name}")
        return [[value(cell) for cell in row] for row in self._cells()]

    @property
    def api(self):
        return Native(cells=self)

    @property
    def raw_value(self):
        return self._read(exact=False)

    @raw_value.setter
    def raw_value(self, rows):
        self.sheet.book.app._called("write")
        for cells, values in zip(
            self._cells(), rows if isinstance(rows, list) else [[rows]], strict=True
        ):
            for cell, value in zip(cells, values, strict=True):
                # Without an apostrophe, Excel takes text as typed: 007 is 7, and =1 a formula.
                is_text = isinstance(value, str) and value.startswith("'")
                cell.value = (
                    value[1:]
                    if is_text
                    else float(value)
                    if str(value).isdigit()
                    else None
                    if value == ""
                    else value
                )
                cell.data_type = "s" if is_text else cell.data_type

    @property
    def formula(self):
        return tuple(tuple(str(cell.value or "") for cell in row) for row in self._cells())

    @property
    def font(self):
        return Font(cells=self)

    @property
    def borders(self):
        return Borders(cells=self)

    def merge(self, across):
        look("merged").fset(self, True)

    def end(self, direction):
        filled = [key for key, cell in self.sheet.page._cells.items() if cell.value is not None]
        if direction == "up":
            return self.sheet.range(
                (max((r for r, c in filled if c == self.column), default=1), self.column)
            )
        return self.sheet.range((self.row, max((c for r, c in filled if r == self.row), default=1)))


class Native(Strict):
    @property
    def Value2(self):
        return self.cells._read(exact=True)


class Services(Strict):
    """What vba/Services.bas does."""

    def __init__(self, book):
        super().__init__(book=book)

    def xlrlInspect(self, title, area):
        page = self.book.cells[title]
        lines = [
            f"E {cell.coordinate} {cell.value}"
            for row in page[area]
            for cell in row
            if cell.data_type == "e"
        ]
        lines += [f"H {row}" for row, about in page.row_dimensions.items() if about.hidden]
        return "".join(
            f"{line}\n"
            for line in [*lines, *(f"M {merged}" for merged in page.merged_cells.ranges)]
        )

    def xlrlChartFormulas(self, title):
        return (
            "".join(
                series.val.numRef.f
                for chart in self.book.cells[title]._charts
                for series in chart.series
            )
            if title
            else ""
        )

    def xlrlResetSheet(self, title):
        page = self.book.cells[title]
        page.merged_cells.ranges.clear()
        page._cells.clear()
        self.book.drawn.pop(title, None)
        self.book.looks = {key: value for key, value in self.book.looks.items() if key[0] != title}

    def xlrlFinishSheet(self, title, printed, landscape, one_page, filtered, color):
        self.book.cells[title].print_area, self.book.cells[title].auto_filter.ref = (
            printed,
            filtered or None,
        )

    def xlrlShow(self, title):
        self.book.shown = title

    def xlrlAddLink(self, title, cell, target):
        self.book.looks[title, cell, "link"] = target

    def xlrlAddChart(self, title, area):
        self.book.drawn.setdefault(title, []).append(
            SimpleNamespace(series=[], axes=[], title=None)
        )

    def xlrlAddSeries(self, title, kind, label, x, y, *look):
        self.book.drawn[title][-1].series.append((label, y))

    def xlrlSetAxis(self, title, *about):
        self.book.drawn[title][-1].axes.append(about)

    def xlrlFinishChart(self, title, heading, listed):
        self.book.drawn[title][-1].title = heading


def start_excel():
    """Make a fresh app the one that xlwings finds."""
    excel = App()
    xw.Engine(impl=SimpleNamespace(apps=[excel])).activate()
    return excel


def request(action, name):
    return f"{action}/0/{name}".encode("utf-16-be").hex()
