"""A file is always the old one or the new one, whole."""

import errno
import os
import subprocess
import sys

import pytest

from tests.helpers import (
    command,
    tiny,
    write,
)


def test_a_kill_while_saving_leaves_the_old_file_whole(tmp_path):
    path = write(tiny(), tmp_path / "a.xlsx")
    before = path.read_bytes()
    script = "import os; from xlrl.cli import main; os.fsync = lambda file: os._exit(9); main()"
    assert (
        subprocess.run(
            [sys.executable, "-c", script, "solve", path, "--in-place"], capture_output=True
        ).returncode
        == 9
    )
    assert path.read_bytes() == before


def test_a_full_disk_gets_one_sentence(tmp_path, monkeypatch):
    def full(file):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = write(tiny(), tmp_path / "a.xlsx")
    monkeypatch.setattr(os, "fsync", full)
    done = command("solve", path, "--json")
    assert (done.code, os.listdir(tmp_path)) == (1, ["a.xlsx"])
    assert "disk is full" in done.json["problems"][0]["message"]


def test_a_file_that_is_open_in_excel_is_not_replaced(tmp_path):
    path = write(tiny(), tmp_path / "a.xlsx")
    (tmp_path / "~$a.xlsx").touch()
    done = command("solve", path, "--in-place")
    assert (done.code, "is open" in done.err) == (2, True)
    assert command("solve", path).code == 0


def test_edits_saved_during_a_solve_in_place_are_kept(tmp_path, monkeypatch):
    path = write(tiny(), tmp_path / "a.xlsx")
    monkeypatch.setattr(
        "xlrl.cli.terminal.Terminal.progress", lambda *_: path.write_bytes(b"newer")
    )
    assert command("solve", path, "--in-place").code == 0
    assert (path.read_bytes(), (tmp_path / "a.solved.xlsx").exists()) == (b"newer", True)


ON_WINDOWS = pytest.mark.skipif(sys.platform != "win32", reason="is about Windows' own rules")


@pytest.mark.parametrize(
    "name",
    [
        pytest.param("x" * 300 + ".xlsx", id="too long"),
        *(pytest.param(name, marks=ON_WINDOWS) for name in ("what?.xlsx", "ab:c.xlsx", "CON.xlsx")),
    ],
)
def test_a_name_that_the_system_refuses_is_refused_before_the_solve(name, tmp_path):
    done = command("solve", write(tiny(), tmp_path / "a.xlsx"), "-o", tmp_path / name)
    assert (done.code, done.err.count("\n"), os.listdir(tmp_path)) == (2, 1, ["a.xlsx"])


@ON_WINDOWS
def test_a_locked_file_is_refused_before_the_solve(tmp_path):
    import win32file

    path, output = (write(tiny(), tmp_path / name) for name in ("a.xlsx", "b.xlsx"))
    how = win32file.GENERIC_READ, win32file.FILE_SHARE_READ, None, win32file.OPEN_EXISTING, 0, None
    held = win32file.CreateFile(str(output), *how)
    done = command("solve", path, "-o", output)
    held.close()
    assert (done.code, done.err.count("\n"), "close it" in done.err) == (2, 1, True)


def test_results_go_beside_a_file_that_was_opened_during_the_solve(tmp_path, monkeypatch):
    path = write(tiny(), tmp_path / "a.xlsx")
    for name in ("a.solved.xlsx", "a (2).solved.xlsx"):
        (tmp_path / name).write_bytes(b"theirs")
    lock = tmp_path / "~$a.solved.xlsx"
    monkeypatch.setattr("xlrl.cli.terminal.Terminal.progress", lambda *_: lock.touch())
    done = command("solve", path, "--json")
    assert (done.code, done.json["output"]) == (0, str(tmp_path / "a (3).solved.xlsx"))
    assert "a (3).solved.xlsx instead" in done.json["problems"][0]["message"]
    assert command("check", done.json["output"], "--json").json["results"] == "current"
    assert [found.read_bytes() for found in tmp_path.glob("a*.solved.*")].count(b"theirs") == 2


def test_results_go_to_xlrls_own_folder_if_theirs_is_lost(tmp_path, monkeypatch, own_home):
    def lose(*_):
        if folder.is_dir():
            folder.rmdir()
            folder.touch()

    (folder := tmp_path / "share").mkdir()
    monkeypatch.setattr("xlrl.cli.terminal.Terminal.progress", lose)
    done = command("solve", write(tiny(), tmp_path / "a.xlsx"), "-o", folder / "b.xlsx", "--json")
    assert [str(found) for found in own_home.rglob("*.xlsx")] == [done.json["output"]]
