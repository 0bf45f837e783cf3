"""Run by the installed Python, as "register.py add" or "register.py remove".

It puts xlrl on the user's path and its add-in in Excel. NSIS itself would cut a long path short.
"""

import importlib
import sys
from pathlib import Path

assert sys.platform == "win32"

import winreg  # noqa: E402

_COMMANDS = str(Path(sys.executable).parent / "bin")


def set_on_path(wanted: bool) -> None:
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        try:
            path, kind = winreg.QueryValueEx(key, "Path")
        except FileNotFoundError:
            path, kind = "", winreg.REG_EXPAND_SZ
        entries = path.split(";") if path else []
        others = [entry for entry in entries if entry.lower() != _COMMANDS.lower()]
        winreg.SetValueEx(key, "Path", 0, kind, ";".join(others + [_COMMANDS] * wanted))


def add() -> None:
    from xlrl.excel import addin

    addin.install()
    # Python compiles what it loads, which would otherwise slow the first click.
    importlib.import_module("xlrl.excel.actions")


def remove() -> None:
    from xlrl.excel import addin

    config, ours = addin.interpreter_file()
    if not config.exists() or config.read_bytes() == ours:  # else another Python installed it
        addin.remove()


if __name__ == "__main__":
    adding = sys.argv[1] == "add"
    set_on_path(adding)
    try:
        (add if adding else remove)()
    except Exception as fault:
        raise SystemExit(str(fault)) from None
