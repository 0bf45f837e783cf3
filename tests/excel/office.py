"""Talks to a running LibreOffice over a named pipe. Run by the system's Python, which has UNO.

office.py PIPE takes a command and its arguments as a line of JSON, and answers with one.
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
    for _ in range(1800):
        try:
            context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
            return context.ServiceManager.createInstanceWithContext(
                "com.sun.star.frame.Desktop", context
            )
        except NoConnectException:
            time.sleep(0.1)
    raise SystemExit("LibreOffice did not start")


def load(url):
    always_run_macros = PropertyValue(Name="MacroExecutionMode", Value=4)
    desktop.loadComponentFromURL(url, "_blank", 0, (always_run_macros,))


def document(name):
    return next(found for found in desktop.Components if found.Title == name)


def documents():
    return sorted(found.Title for found in desktop.Components)


def press(name, caption):
    """Run the macro that the button with this caption is bound to."""
    form = document(name).Sheets.getByName("Start").DrawPage.Forms.getByIndex(0)
    index = next(n for n in range(form.Count) if form.getByIndex(n).Label == caption)
    macro = form.getScriptEvents(index)[0].ScriptCode
    document(name).getScriptProvider().getScript(macro).invoke((), (), ())
    return macro


def run(module, macro, *arguments):
    uri = f"vnd.sun.star.script:VBAProject.{module}.{macro}?language=Basic&location=document"
    return document("xlrl.xlam").getScriptProvider().getScript(uri).invoke(arguments, (), ())[0]


def titles(name):
    return document(name).Sheets.ElementNames


def read(name, title, cells):
    document(name).calculateAll()
    return document(name).Sheets.getByName(title).getCellRangeByName(cells).DataArray


def enter(name, title, cell, text):
    document(name).Sheets.getByName(title).getCellRangeByName(cell).Formula = text


def save(name, url, kind):
    document(name).storeToURL(url, (PropertyValue(Name="FilterName", Value=kind),))


if __name__ == "__main__":
    desktop = connect(sys.argv[1])
    for line in sys.stdin:
        verb, *arguments = json.loads(line)
        print(json.dumps(globals()[verb](*arguments)), flush=True)
