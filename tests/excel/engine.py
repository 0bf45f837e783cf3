"""An xlwings engine over the stand-in Excel. It fails on any call that it does not model."""

from types import SimpleNamespace

import pytest

from tests.excel.basic import Application
from tests.excel.model import Refused
from xlrl.basics.cells import ErrorValue
from xlrl.excel.addin import MODULES
from xlrl.excel.click import handle
from xlrl.excel.connection import xlwings
from xlrl.files.macros import vba_source


class Busy(Exception):
    hresult = -2146777998


class App:
    """Every call is counted, and those whose number is in `_refusals` find Excel busy."""

    pid, visible, engine = 1, True, SimpleNamespace(name="test", type="desktop")

    def __init__(self, excel):
        self._excel, self._calls, self._statuses = excel, [], []
        self._refusals = ()

    def _called(self, what):
        self._calls.append(what)
        if len(self._calls) in self._refusals:
            raise Busy

    @property
    def status_bar(self):
        return self._excel.StatusBar

    @status_bar.setter
    def status_bar(self, text):
        self._called("status bar")
        self._excel.StatusBar = text
        self._statuses.append(text)

    @property
    def startup_path(self):
        return self._excel.StartupPath

    @property
    def books(self):
        return Books(self)

    def run(self, macro, arguments):
        self._called(macro)
        return self._excel.Run(macro, *arguments)

    def quit(self):
        self._excel.Quit()


class Books:
    def __init__(self, app):
        self._app = self.app = app

    def __call__(self, name):
        try:
            self._app._called("book")
            return Book(self._app, self._app._excel.Workbooks.Item(name))
        except (Refused, Busy):
            raise KeyError(name)  # noqa: B904, as xlwings does on Windows

    def __iter__(self):
        return (Book(self._app, book) for book in self._app._excel.books)

    @property
    def active(self):
        return Book(self._app, self._app._excel.ActiveWorkbook)

    def open(self, path, *options):
        return Book(self._app, self._app._excel.open(path))


class Book:
    def __init__(self, app, book):
        self._app, self._book = app, book

    @property
    def name(self):
        self._app._called("name")
        return self._book.Name

    @property
    def sheets(self):
        return lambda title: Sheet(self._app, self._book[title])

    def close(self):
        self._book.Close()


class Sheet:
    def __init__(self, app, sheet):
        self._app, self._sheet = app, sheet

    def range(self, cells, other=None):
        return Range(self._app, self._sheet.Range(cells))


class Range:
    def __init__(self, app, cells):
        self._app, self._cells = app, cells

    @property
    def api(self):
        return self._cells

    @property
    def raw_value(self):
        self._app._called(f"read {self._cells.Worksheet.Name}")
        rows = self._cells.Value
        return [[-2146826246 if isinstance(c, ErrorValue) else c for c in row] for row in rows]

    formula = property(None, lambda self, text: setattr(self._cells, "Formula", text))


class Apps(list):
    def add(self, **options):
        return self[0]


def attach(excel, monkeypatch):
    """Make this Excel the one that xlwings finds."""
    app = App(excel)
    monkeypatch.setattr(
        xlwings.engines, "active", xlwings.Engine(SimpleNamespace(apps=Apps([app])))
    )
    return app


@pytest.fixture
def excel(monkeypatch):
    """With the add-in loaded. A click runs to its end at once, as soon as its macro has."""
    excel = Application(start=(requests := []).append)
    excel.load("xlrl.xlam", {name: vba_source(f"{name}.bas") for name in MODULES})
    excel.app = attach(excel, monkeypatch)

    def click(action="solve"):
        excel.Run("xlrl.xlam!xlrlRun", action)
        while requests:
            handle(requests.pop())

    excel.click = click
    yield excel
    assert (excel.ScreenUpdating, excel.DisplayAlerts, excel.EnableEvents) == (True, True, True)
