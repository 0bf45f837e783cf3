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
    """For the log, the lock and rescued results. On a Mac it lies outside Office's container,
    which macOS may ask about each time that Python touches it."""
    folders = {"win32": roaming(), "darwin": Path.home() / "Library" / "Application Support"}
    return folders[sys.platform] / "xlrl" if sys.platform in folders else Path.home() / ".xlrl"


def excel_folder() -> Path:
    """For what Excel opens. OwnFile in vba/Machine.bas names the same folders."""
    return {"darwin": office_container() / "xlrl"}.get(sys.platform, own_folder())


def rescue_folder() -> Path:
    """For results that could go nowhere else."""
    return own_folder() / "results"


def log_file() -> Path:
    return own_folder() / "xlrl.log"


def log_failure(fault: BaseException) -> str:
    """Keep the traceback in a file, and give the sentence for the planner."""
    entry = f"{datetime.now():%Y-%m-%d %H:%M:%S} xlrl {VERSION}, Python {sys.version}\n"
    entry += "".join(traceback.format_exception(fault)) + "\n"
    # All lines, since a Mac's errors give their cause after the first.
    reason = " ".join(str(fault).split())[:200].rstrip(".") or type(fault).__name__
    sentence = f"xlrl failed unexpectedly: {reason}."
    for path in (log_file(), Path(tempfile.gettempdir()) / log_file().name):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("a", encoding="utf-8", errors="replace") as log:
                log.write(entry)
        except OSError:
            continue
        return f"{sentence} The details are in {path}"
    return sentence
