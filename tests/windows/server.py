"""The stand-in Excel as other processes see the real one: through its windows, and COM."""

import ctypes
import re
import subprocess
import time
from decimal import Decimal

import pythoncom
import win32con
import win32event
import win32gui
import winerror
from win32com.server import policy, util
from win32com.server.exception import COMException

from tests.excel.basic import Application, get, spelling
from tests.excel.model import Refused, Thing
from xlrl.basics.cells import ErrorValue
from xlrl.excel.addin import addin_path, interpreter_file

_WM_GETOBJECT, _NATIVE_OBJECT_MODEL = 0x3D, 0xFFFFFFF0
_NAMES = {pythoncom.DISPID_VALUE: "Item", pythoncom.DISPID_NEWENUM: "_NewEnum"}


class Server(Application):
    """`calls` has the members that were invoked. A call is rejected if `is_busy` says so."""

    current = None

    def __init__(self):
        super().__init__(start=self.start_python)
        Server.current, self.StartupPath = self, str(addin_path().parent)
        self.calls, self.clicks, self.is_busy = [], [], lambda what: False
        self.Hwnd = parent = win32gui.CreateWindow("XLMAIN", "", 0, 0, 0, 9, 9, 0, 0, 0, None)
        for kind in ("XLDESK", "EXCEL7"):
            parent = win32gui.CreateWindow(
                kind, "", win32con.WS_CHILD, 0, 0, 9, 9, parent, 0, 0, None
            )

    def start_python(self, request):
        """As vba/Machine.bas does."""
        text = interpreter_file()[0].read_text("ascii").strip()
        python = re.sub(r"\|(\w{4})\|", lambda code: chr(int(code[1], 16)), text)
        line = f'"{python}" -P -m xlrl.excel {request}'
        self.clicks.append(subprocess.Popen(line, creationflags=subprocess.DETACHED_PROCESS))

    def serve_until(self, done):
        give_up = time.monotonic() + 900
        while not done():
            assert time.monotonic() < give_up, (self.StatusBar, self.calls[-9:])
            win32event.MsgWaitForMultipleObjects([], False, 50, win32event.QS_ALLINPUT)
            pythoncom.PumpWaitingMessages()

    def press(self, action):
        self.Run("xlrl.xlam!xlrlRun", action)
        return self.clicks[-1]

    def wait_for(self, process):
        self.serve_until(lambda: process.poll() is not None)
        return process.returncode

    def close(self):
        for process in self.clicks:
            process.kill()
            process.wait()
        win32gui.DestroyWindow(self.Hwnd)


class Dispatch(policy.BasicWrapPolicy):
    def _wrap_(self, thing):
        super()._wrap_(thing)
        self._obj_, self._com_interfaces_ = thing, [pythoncom.IID_IDispatch]

    def _getdispid_(self, name, options):
        _admit(f"find {name}")
        try:
            spelling(self._obj_, name)
        except Refused:
            raise COMException(scode=winerror.DISP_E_UNKNOWNNAME) from None
        number = next((n for n in _NAMES if _NAMES[n] == name), len(_NAMES))
        _NAMES[number] = name
        return number

    def _invokeex_(self, number, locale, flags, arguments, named, provider):
        thing, name = self._obj_, _NAMES[number]
        Server.current.calls.append(name)
        _admit(f"{name} {flags} {arguments[:1] if name == 'Run' else type(thing).__name__}")
        if name == "_NewEnum":
            return util.NewEnum(list(map(to_com, thing.items)))
        try:
            if flags & pythoncom.DISPATCH_PROPERTYPUT:
                return setattr(thing, name, arguments[0])
            if callable(getattr(thing, name)) and not flags & pythoncom.DISPATCH_METHOD:
                raise COMException(scode=winerror.DISP_E_MEMBERNOTFOUND)
            return to_com(get(thing, name, *arguments))
        except Refused as fault:
            raise COMException(str(fault), -2146827284) from None


def _admit(what):
    if Server.current.is_busy(what):
        raise COMException(scode=winerror.RPC_E_CALL_REJECTED)


def to_com(value):
    if isinstance(value, list):
        return list(map(to_com, value))
    if isinstance(value, ErrorValue):
        return -2146826246  # what pywin32 makes of #N/A
    assert isinstance(value, Thing | str | float | int | Decimal | None), value
    return util.wrap(value, usePolicy=Dispatch) if isinstance(value, Thing) else value


def _hand_out_the_application(window, message, flags, wanted):
    if wanted & 0xFFFFFFFF != _NATIVE_OBJECT_MODEL:
        return 0
    result = ctypes.windll.oleacc.LresultFromObject
    result.restype = ctypes.c_ssize_t
    result.argtypes = [ctypes.c_char_p, ctypes.c_size_t, ctypes.c_void_p]
    wrapped = to_com(Server.current)
    pointer = int(repr(wrapped).split()[-1].rstrip(">"), 16)
    return result(bytes(memoryview(pythoncom.IID_IDispatch)), flags, pointer)


for _kind in ("XLMAIN", "XLDESK", "EXCEL7"):
    _about = win32gui.WNDCLASS()
    _about.lpszClassName, _about.lpfnWndProc = _kind, {_WM_GETOBJECT: _hand_out_the_application}
    win32gui.RegisterClass(_about)
