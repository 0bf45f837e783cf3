"""Talks to a running LibreOffice over a named pipe. Run by the system's Python, which has UNO.

office.py PIPE COMMAND, with the arguments as JSON on standard input and the answer on output.
"""

import json
import sys
import time

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext(
        "com.sun.star.bridge.UnoUrlResolver", local
    )
    for _ in range(600):
        try:
            context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
            return context.ServiceManager.createInstanceWithContext(
                "com.sun.star.frame.Desktop", context
            )
        except NoConnectException:
            time.sleep(0.1)
    raise SystemExit("LibreOffice did not start")


def document(desktop):
    return next(found for found in desktop.Components if found.URL.endswith(".xlsm"))


def load(desktop, *urls):
    always_run_macros = PropertyValue(Name="MacroExecutionMode", Value=4)
    for url in urls:
        desktop.loadComponentFromURL(url, "_blank", 0, (always_run_macros,))


def press(desktop, caption):
    """Run the macro that the button with this caption is bound to."""
    book = document(desktop)
    form = book.Sheets.getByName("Start").DrawPage.Forms.getByIndex(0)
    index = next(n for n in range(form.Count) if form.getByIndex(n).Label == caption)
    macro = form.getScriptEvents(index)[0].ScriptCode
    book.getScriptProvider().getScript(macro).invoke((), (), ())
    return macro


def read(desktop):
    sheets = {}
    for sheet in document(desktop).Sheets:
        cursor = sheet.createCursor()
        cursor.gotoEndOfUsedArea(True)
        sheets[sheet.Name] = [[None if v == "" else v for v in row] for row in cursor.DataArray]
    return sheets


def write(desktop, title, top, left, rows):
    sheets = document(desktop).Sheets
    if not sheets.hasByName(title):
        sheets.insertNewByName(title, sheets.Count)
    block = sheets.getByName(title).getCellRangeByPosition(
        left - 1, top - 1, left + len(rows[0]) - 2, top + len(rows) - 2
    )
    block.DataArray = tuple(tuple("" if value is None else value for value in row) for row in rows)


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[2]](connect(sys.argv[1]), *json.load(sys.stdin))))
