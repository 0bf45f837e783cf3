"""The stand-in Excel as a whole: its objects, and the real VBA in pyOpenVBA's interpreter."""

import threading
from pathlib import Path
from types import SimpleNamespace

from pyopenvba import ExcelFile
from pyopenvba.apps.excel._bridge import ExcelBridge
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import VBAObject
from pyopenvba.interpreter._runtime import UNRESOLVED, Interpreter

from tests.excel.model import NOTHING, NULL, Many, Refused, Thing, Workbook
from xlrl.basics.cells import ErrorValue
from xlrl.system.folders import excel_folder

# The interpreter has no files and no Shell. LibreOffice runs the real module.
MACHINE = """
Public Function OnMac() As Boolean
End Function
Public Function OwnFile(ByVal fileName As String) As String
    OwnFile = Application.OwnFile(fileName)
End Function
Public Sub StartPython(ByVal request As String)
    Application.StartPython request
End Sub
"""


class Application(Thing):
    """`start` is given each click's request. `failing` has the events that Excel refuses, once."""

    def __init__(self, start):
        super().__init__(start=start, books=[], projects={}, failing=[], events=[], timers=[])
        self.Hwnd, self.Version, self.OperatingSystem = 0, "0", "a stand-in"
        self.StatusBar, self.Calculation, self.Visible = False, -4105, True
        self.EnableEvents = self.DisplayAlerts = self.ScreenUpdating = True
        self.ActiveProtectedViewWindow, self.recalculations, self.running = NOTHING, 0, True
        self.StartupPath, self.lock = "", threading.RLock()

    Application = property(lambda self: self)
    ActiveWorkbook = property(lambda self: self.books[-1] if self.books else NOTHING)
    Workbooks = property(
        lambda self: Many(self.books, Application=self, Open=self.open, Add=self.add)
    )
    WorksheetFunction = Thing(CountA=lambda cells: sum(c.value is not None for c in cells.filled()))

    @property
    def told(self):
        return [prompt for _, prompt, _, _ in self.projects["xlrl.xlam"].dialogs]

    def happen(self, event):
        assert not self.EnableEvents, "the planner's event macros would run"
        self.events.append(event)
        if event in self.failing:
            self.failing.remove(event)
            raise Refused("Made to fail")

    def open(self, path, *options):
        path = Path(path)
        if path.suffix in (".xlam", ".xlsm"):
            with ExcelFile(path) as file:
                self.load(path.name, {name: file.get_module(name) for name in file.module_names()})
        if path.suffix == ".xlam":
            self.Run("xlrl.xlam!xlrlOnLoad", self)
            return Workbook(self, path.name)
        self.books.append(Workbook(self, path.name).load(path))
        return self.books[-1]

    def load(self, name, modules):
        self.projects[name] = project = Interpreter(Bridge(self))
        for module, source in modules.items():
            if module not in ("ThisWorkbook", "Sheet1"):
                project.add_module(MACHINE if module == "Machine" else source, name=module)

    def add(self, template):
        self.books.append(Workbook(self, f"{Path(template).stem}1").load(template))

    def Run(self, macro, *arguments):
        book, name = macro.split("!")
        if book not in self.projects or not self.projects[book].find_procedure(name)[0]:
            raise Refused(f"Cannot run the macro '{macro}'")
        with self.lock:
            return from_vba(self.projects[book].run(name, list(map(to_vba, arguments))))

    def OnTime(self, when, macro):
        self.timers.append((when, macro))

    def Calculate(self):
        assert not self.EnableEvents
        self.recalculations += 1

    def Quit(self):
        self.running = False

    def OwnFile(self, name):
        return str(excel_folder() / name)

    def StartPython(self, request):
        self.start(request)


class Bridge(ExcelBridge):
    def __init__(self, app):
        super().__init__(Object(app))

    def global_object(self, name):
        return self.application if name == "application" else UNRESOLVED


class Object(VBAObject):
    def __init__(self, thing):
        self.thing, self.vba_type_name = thing, type(thing).__name__

    def vba_get(self, name, args=(), named=None):
        given = {key: from_vba(value) for key, value in (named or {}).items()}
        return to_vba(self._guarded(get, self.thing, name, *map(from_vba, args), **given))

    def vba_set(self, name, value, args=(), named=None, *, by_ref=False):
        self._guarded(lambda: setattr(self.thing, spelling(self.thing, name), from_vba(value)))

    def vba_default_member(self):
        return SimpleNamespace(name="Item")

    def vba_iterate(self):
        return map(to_vba, self.thing.items)

    def _guarded(self, call, *arguments, **named):
        try:
            return call(*arguments, **named)
        except Refused as fault:
            raise vba.error(*reversed((*fault.args, 1004)[:2])) from None


def spelling(thing, name):
    for member in (*vars(thing), *(key for kind in type(thing).__mro__ for key in vars(kind))):
        if member[0].isupper() and member.lower() == name.lower():
            return member
    raise Refused(f"The stand-in has no {name}", 438)


def get(thing, name, *arguments, **named):
    member = getattr(thing, spelling(thing, name))
    if callable(member):
        return member(*arguments, **{key.capitalize(): value for key, value in named.items()})
    return member.Item(*arguments) if arguments else member


def to_vba(value):
    for ours, theirs in ((None, vba.EMPTY), (NULL, vba.NULL), (NOTHING, vba.NOTHING)):
        if value is ours:
            return theirs
    if isinstance(value, list):
        cells = [to_vba(cell) for column in zip(*value, strict=True) for cell in column]
        return vba.VBAArray([(1, len(value)), (1, len(value[0]))], items=cells)
    if isinstance(value, ErrorValue):
        return vba.VBAErrorValue(2042)
    if type(value) is int:
        return vba.VBAInt(value, "Long")
    return Object(value) if isinstance(value, Thing) else value


def from_vba(value):
    if isinstance(value, vba.VBAArray):
        return list(map(from_vba, value.elements()))
    if isinstance(value, vba.VBAInt):
        return int(value)
    return None if value is vba.EMPTY else value.thing if isinstance(value, Object) else value
