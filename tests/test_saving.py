"""A file is always the old one or the new one, whole."""

import errno
import os
import subprocess
import sys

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
