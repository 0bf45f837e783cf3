"""Install, doctor and remove, against made-up Windows and macOS home folders."""

import importlib.util
import json
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.helpers import command
from xlrl.excel import windows_policies
from xlrl.models import MODELS

OFFICE = "Library/Group Containers/UBF8T346G9.Office"
PLACES = {
    "win32": (
        "AppData/Roaming/Microsoft/Excel/XLSTART",
        "AppData/Roaming/xlrl/interpreter.txt",
        str(Path("/opt/Zo|00EB|'s tools/python")),
    ),
    "darwin": (
        f"{OFFICE}/User Content.localized/Startup.localized/Excel",
        "Library/Application Scripts/com.microsoft.Excel/xlrl.applescript",
        json.dumps(str(Path("/opt/Zoë's tools/python")), ensure_ascii=False),
    ),
}


@pytest.mark.parametrize("platform", PLACES)
def test_install_doctor_and_remove(platform, own_home, monkeypatch):
    folder, config, interpreter = PLACES[platform]
    theirs = own_home / folder / "theirs.xlam"
    theirs.parent.mkdir(parents=True)
    theirs.touch()
    pretend = SimpleNamespace(
        platform=platform, executable="/opt/Zoë's tools/python", base_prefix="/opt"
    )
    for module in ("xlrl.system.folders", "xlrl.excel.addin"):
        monkeypatch.setattr(f"{module}.sys", pretend)
    done = command("doctor")
    assert (done.code, "xlrl addin install" in done.out) == (1, True)

    assert [command("addin", "install").code for _ in range(2)] == [0, 0]
    assert (own_home / folder / "xlrl.xlam").exists()
    assert interpreter in (own_home / config).read_text(
        "ascii" if platform == "win32" else "utf-16"
    )
    assert sorted(path.stem for path in own_home.rglob("xlrl/*.xlsx")) == sorted(MODELS)
    assert command("doctor").code == 0
    pretend.executable = "/another/python"
    assert "names another Python" in command("doctor").out

    assert [command("addin", "remove").code for _ in range(2)] == [0, 0]
    assert [path for path in own_home.rglob("*") if path.is_file()] == [theirs]


@pytest.mark.skipif(sys.platform != "linux", reason="is about systems without Excel")
def test_install_says_so_where_there_is_no_excel():
    assert command("doctor").code == 0
    done = command("addin", "install")
    assert (done.code, "Windows and macOS" in done.err) == (2, True)


@pytest.mark.parametrize(
    ("beside", "pip", "remedy"),
    [
        ("python", True, "pip install --force-reinstall xlrd"),
        ("python", None, "the tool that you installed xlrl with: xlrd"),
        ("uninstall.exe", None, "run xlrl-setup.exe again"),
    ],
)
def test_doctor_advises_pip_only_where_there_is_one(beside, pip, remedy, monkeypatch, tmp_path):
    (tmp_path / beside).touch()
    find = importlib.util.find_spec
    monkeypatch.setattr(
        importlib.util, "find_spec", lambda n, *a: pip if n == "pip" else find(n, *a)
    )
    monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    monkeypatch.setitem(sys.modules, "xlrd", None)
    done = command("doctor")
    assert (done.code, remedy in done.out) == (1, True)


def test_the_microsoft_stores_python_is_refused(monkeypatch, own_home):
    store = r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.13"
    pretend = SimpleNamespace(platform="win32", executable="python.exe", base_prefix=store)
    monkeypatch.setattr("xlrl.excel.addin.sys", pretend)
    installed, examined = command("addin", "install"), command("doctor")
    assert (installed.code, examined.code, list(own_home.iterdir())) == (2, 1, [])
    assert ("Microsoft Store" in installed.err, "Microsoft Store" in examined.out) == (True, True)


RULE = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"


@pytest.mark.parametrize(
    ("registry", "words"),
    [
        ({}, None),
        ({"Rules": {RULE: "1"}}, "exempt C:"),
        ({"Rules": {RULE: 2}}, None),
        ({"Policy Manager": {"asrrules": f"other=2|{RULE.upper()}=6"}}, "exempt C:"),
        ({"Rules": {RULE: 1}, "ASROnlyExclusions": {r"c:\users\*\xlrl": 0}}, None),
        ({"Rules": {RULE: 1}, "ASROnlyExclusions": {r"c:\other": 0}}, "exempt C:"),
        ({"Security": {"requireaddinsig": 1}}, "unsigned"),
        ({"Trusted Locations": {"alllocationsdisabled": 0}}, None),
        ({"DisabledItems": {"a": b"\1\0" + "C:\\XLRL.xlam".encode("utf-16-le")}}, "Disabled Items"),
    ],
)
def test_doctor_finds_policies_that_would_stop_a_click(registry, words, monkeypatch):
    monkeypatch.setattr(sys, "executable", r"C:\Users\Zoë\xlrl\python.exe")
    monkeypatch.setattr(
        windows_policies, "values_of", lambda k: registry.get(k.split("\\")[-1], {})
    )
    assert [words in str(found) for found in windows_policies.obstacles()] == [True] * bool(words)
