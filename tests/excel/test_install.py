"""Install, doctor and remove, against made-up Windows and macOS home folders."""

import sys
from types import SimpleNamespace

import pytest

from tests.helpers import MODELS, command

OFFICE = "Library/Group Containers/UBF8T346G9.Office"
PLACES = {
    "win32": (
        "AppData/Roaming/Microsoft/Excel/XLSTART",
        "AppData/Roaming/xlrl/interpreter.txt",
        "/opt/Zo|00EB|'s tools/python",
    ),
    "darwin": (
        f"{OFFICE}/User Content.localized/Startup.localized/Excel",
        "Library/Application Scripts/com.microsoft.Excel/xlrl.applescript",
        'quoted form of "/opt/Zoë\'s tools/python"',
    ),
}


@pytest.mark.parametrize("platform", PLACES)
def test_install_doctor_and_remove(platform, own_home, monkeypatch):
    assert command("doctor").code == 0
    folder, config, interpreter = PLACES[platform]
    theirs = own_home / folder / "theirs.xlam"
    theirs.parent.mkdir(parents=True)
    theirs.touch()
    pretend = SimpleNamespace(platform=platform, executable="/opt/Zoë's tools/python")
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
    done = command("addin", "install")
    assert (done.code, "Windows and macOS" in done.err) == (2, True)


def test_doctor_says_how_to_mend_a_package(monkeypatch):
    monkeypatch.setitem(sys.modules, "xlrd", None)
    done = command("doctor")
    assert (done.code, "pip install --force-reinstall xlrd" in done.out) == (1, True)
