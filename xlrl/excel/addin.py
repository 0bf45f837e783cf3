"""Building xlrl.xlam, and putting it where Excel loads it."""

import sys
from pathlib import Path

from lxml import etree

from xlrl.basics.problems import InputError, error
from xlrl.files.macros import vba_source, with_modules
from xlrl.files.saving import save
from xlrl.models import SCHEMAS
from xlrl.schema.methods import METHODS
from xlrl.system.folders import excel_folder, office_container, own_folder, roaming
from xlrl.tasks.new_workbook import new_workbook

MODULES = ("Ribbon", "Launch", "Machine", "Messages", "Reading", "Copying", "Pointers", "Rehearsal")
_RIBBON = "customUI/customUI.xml"


def build_addin() -> bytes:
    package = with_modules(".xlam", {name: vba_source(f"{name}.bas") for name in MODULES})
    package.put(_RIBBON, _ribbon())
    package.relate(
        "", "http://schemas.microsoft.com/office/2006/relationships/ui/extensibility", _RIBBON
    )
    return package.to_bytes()


def _ribbon() -> etree._Element:
    ribbon = etree.fromstring(vba_source("ribbon.xml").encode())
    models = [(name, f"{s.question} ({name})", s.title) for name, s in SCHEMAS.items()]
    methods = [(name, f"{asks} ({name})", f"Runs {name}") for name, asks in METHODS.items()]
    optional = {s.name: s.help for m in SCHEMAS.values() for s in m.sheets if not s.required}
    sheets = [(f"add:{name}", name, optional[name]) for name in sorted(optional)]
    menus = {
        "xlrlNew": ("xlrlOnNew", models),
        "xlrlAdd": ("xlrlOnRun", sheets),
        "xlrlMethods": ("xlrlOnRun", methods),
    }
    for menu in ribbon.iter("{*}menu"):
        callback, entries = menus[menu.get("id", "")]
        for number, (key, label, tip) in enumerate(entries):
            about = {
                "id": f"{menu.get('id')}{number}",
                "tag": key,
                "label": label,
                "supertip": tip,
                "onAction": callback,
            }
            etree.SubElement(menu, menu.tag.replace("}menu", "}button"), about)
    return ribbon


def supported() -> bool:
    return sys.platform in ("win32", "darwin")


def addin_path() -> Path:
    if not supported():
        message = (
            "Excel runs on Windows and macOS only. "
            "Here, use xlrl solve, or write the add-in's file with xlrl addin build."
        )
        raise InputError([error(message)])
    windows = roaming() / "Microsoft" / "Excel" / "XLSTART"
    mac = office_container() / "User Content.localized" / "Startup.localized" / "Excel"
    return (mac if _is_mac() else windows) / "xlrl.xlam"


def interpreter_file() -> tuple[Path, bytes]:
    """The user's own file that says which Python the add-in starts, and what it should hold."""
    python = Path(sys.executable)
    if _is_mac():
        escaped = str(python).replace("\\", "\\\\").replace('"', '\\"')
        script = vba_source("xlrl.applescript").replace("INTERPRETER", escaped)
        folder = Path.home() / "Library" / "Application Scripts" / "com.microsoft.Excel"
        return folder / "xlrl.applescript", script.encode("utf-8" if script.isascii() else "utf-16")
    windowless = python.with_name("pythonw.exe")
    units = str(windowless if windowless.exists() else python).encode("utf-16-be")
    codes = (int.from_bytes(units[i : i + 2]) for i in range(0, len(units), 2))
    text = "".join(chr(code) if code < 128 else f"|{code:04X}|" for code in codes)
    return own_folder() / "interpreter.txt", f"{text}\r\n".encode("ascii")


def template_paths() -> dict[str, Path]:
    """What the ribbon's New opens."""
    return {model: excel_folder() / f"{model}.xlsx" for model in SCHEMAS}


def store_python() -> str | None:
    """Why this Python will not do, if it is the Microsoft Store's."""
    if "WindowsApps" not in sys.base_prefix:
        return None
    return (
        "This Python is from the Microsoft Store, which keeps what it installs hidden from Excel. "
        "Use xlrl-setup.exe, or a Python from python.org."
    )


def install() -> Path:
    if reason := store_python():
        raise InputError([error(reason)])
    files = [(addin_path(), build_addin()), interpreter_file()]
    files += [(path, new_workbook(model)) for model, path in template_paths().items()]
    for path, data in files:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as fault:
            raise InputError(
                [error(f"{path.parent} cannot be created ({fault.strerror}): allow access to it.")]
            ) from None
        save(path, data)
    return addin_path()


def remove() -> bool:
    """False if nothing was installed. The log and any rescued results stay."""
    present = [
        p for p in (addin_path(), interpreter_file()[0], *template_paths().values()) if p.exists()
    ]
    for path in present:
        try:
            path.unlink()
        except OSError as fault:
            raise InputError(
                [error(f"{path} cannot be removed ({fault.strerror}): close Excel first.")]
            ) from None
    return bool(present)


def _is_mac() -> bool:
    platform: str = sys.platform  # a plain string, so that both branches are type-checked anywhere
    return platform == "darwin"
