"""The installer, from a Python that is not the installed one. The tests run in this order."""

import ctypes
import os
import subprocess
import time
import winreg
from pathlib import Path

import pytest

SETUP = Path(__file__).parents[2] / "dist" / "xlrl-setup.exe"
PROGRAM = Path(os.environ["LOCALAPPDATA"]) / "Programs" / "xlrl"
ROAMING = Path(os.environ["APPDATA"])
ADDIN = ROAMING / "Microsoft" / "Excel" / "XLSTART" / "xlrl.xlam"
LISTED = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\xlrl"
# Longer than NSIS' strings.
THEIR_PATH = ";".join(rf"%USERPROFILE%\tool é {number}" for number in range(400))
THEIRS = [
    PROGRAM / "plan.xlsx",
    PROGRAM / "Lib" / "site-packages" / "xlrl" / "examples" / "mine.txt",
    ROAMING / "xlrl" / "results" / "plan.solved.xlsx",
    ADDIN.with_name("PERSONAL.XLSB"),
]


def registry(key, name):
    with winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as opened:
        return winreg.QueryValueEx(opened, name)


def run(line):
    return subprocess.run(line, stdin=subprocess.DEVNULL, capture_output=True, timeout=600)


def uninstall_and_wait():
    """As Windows' list of apps does. The uninstaller goes on from a copy of itself."""
    run(registry(LISTED, "QuietUninstallString")[0])
    give_up = time.monotonic() + 600
    with pytest.raises(FileNotFoundError):  # noqa: PT012
        while time.monotonic() < give_up:
            registry(LISTED, "DisplayName")
            time.sleep(0.5)


def files():
    folders = PROGRAM, ADDIN.parent
    return {path for folder in folders for path in folder.rglob("*") if path.is_file()}


def test_it_carries_the_licences_and_nothing_of_xlwings_pro():
    text = (PROGRAM / "LICENSES.txt").read_text("utf-8")
    packages = PROGRAM / "Lib" / "site-packages"
    named = text.lower().replace("_", "-")
    for folder in packages.glob("*.dist-info"):
        name, version = folder.stem.lower().split("-")
        assert name == "xlrl" or f"{name.replace('_', '-')} {version}" in named
    assert ("GeoNames" in text, "PYTHON SOFTWARE FOUNDATION" in text) == (True, True)
    assert not (packages / "xlwings" / "pro").exists()


def test_nothing_changes_while_excel_is_open_or_xlrl_runs():
    before = {path: path.stat().st_mtime for path in (ADDIN, PROGRAM / "uninstall.exe")}
    user, about = ctypes.windll.user32, (ctypes.c_void_p * 9)()  # a WNDCLASSW
    about[1] = ctypes.cast(user.DefWindowProcW, ctypes.c_void_p)
    about[8] = ctypes.cast(name := ctypes.create_unicode_buffer("XLMAIN"), ctypes.c_void_p)
    user.RegisterClassW(about)
    window = user.CreateWindowExW(0, name, name, 0, 0, 0, 9, 9, None, None, None, None)
    codes = [run([SETUP, "/S"]).returncode]
    codes.append(run(f'"{PROGRAM / "uninstall.exe"}" /S _?={PROGRAM}').returncode)
    user.DestroyWindow(window)
    line = [PROGRAM / "python.exe", "-c", "print(flush=True); input()"]
    with subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as solving:
        solving.stdout.readline()
        codes.append(run([SETUP, "/S"]).returncode)
        solving.communicate(b"\n")
    assert (codes, {path: path.stat().st_mtime for path in before}) == ([3, 3, 3], before)


def test_the_uninstall_leaves_nothing_behind():
    uninstall_and_wait()
    assert (files(), PROGRAM.exists()) == (set(), False)
    assert registry("Environment", "Path")[0] == ""


def test_an_upgrade_replaces_the_older_version():
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        winreg.SetValueEx(key, "Path", 0, winreg.REG_EXPAND_SZ, THEIR_PATH)
    assert run([Path(os.environ["XLRL_WINE_FOLDER"]) / "older-setup.exe", "/S"]).returncode == 0
    obsolete = PROGRAM / "Lib" / "site-packages" / "xlrl" / "obsolete.py"
    assert (obsolete.exists(), registry(LISTED, "DisplayVersion")[0]) == (True, "0.9")
    for path in THEIRS:
        path.parent.mkdir(exist_ok=True)
        path.write_text("mine")

    assert run([SETUP, "/S"]).returncode == 0
    command = PROGRAM / "bin" / "xlrl.exe"
    version = registry(LISTED, "DisplayVersion")[0]
    assert run([command, "--version"]).stdout.split() == [b"xlrl", version.encode()]
    assert (obsolete.exists(), run([command, "doctor"]).returncode) == (False, 0)
    on_path = f"{THEIR_PATH};{command.parent}", winreg.REG_EXPAND_SZ
    assert registry("Environment", "Path") == on_path


def test_the_uninstall_leaves_all_that_is_the_planners():
    uninstall_and_wait()
    assert [path.read_text() for path in THEIRS] == ["mine"] * len(THEIRS)
    assert files() <= set(THEIRS)
    assert registry("Environment", "Path") == (THEIR_PATH, winreg.REG_EXPAND_SZ)
