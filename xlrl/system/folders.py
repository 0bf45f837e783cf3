"""Where xlrl keeps its own files, and its log of unexpected failures."""

import os
import sys
import tempfile
import traceback
from datetime import datetime
from pathlib import Path

from xlrl.basics.version import VERSION


def roaming() -> Path:
    return Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming")


def office_container() -> Path:
    """The folder that Excel for Mac may read without asking."""
    return Path.home() / "Library" / "Group Containers" / "UBF8T346G9.Office"


def own_folder() -> Path:
    """OwnFile in vba/Launch.bas names the same folders."""
    folders = {"win32": roaming() / "xlrl", "darwin": office_container() / "xlrl"}
    return folders.get(sys.platform, Path.home() / ".xlrl")


def log_failure(fault: BaseException) -> str:
    """Keep the traceback in a file, and give the sentence for the planner."""
    entry = f"{datetime.now():%Y-%m-%d %H:%M:%S} xlrl {VERSION}, Python {sys.version}\n"
    entry += "".join(traceback.format_exception(fault)) + "\n"
    reason = str(fault).strip().partition("\n")[0][:200].rstrip(".") or type(fault).__name__
    sentence = f"xlrl failed unexpectedly: {reason}."
    for folder in (own_folder(), Path(tempfile.gettempdir())):
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with (folder / "xlrl.log").open("a", encoding="utf-8", errors="replace") as log:
                log.write(entry)
        except OSError:
            continue
        return f"{sentence} The details are in {folder / 'xlrl.log'}"
    return sentence
