"""The installed xlrl command, as a terminal finds it."""

import json
import shutil
import subprocess
import sys
import winreg

import pytest
from pytest import approx

import xlrl
from tests.helpers import TINY_COST, tiny, write


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "Plany Poznań & é 100%").mkdir()
    return folder


def xlrl_line(*arguments):
    with winreg.OpenKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        return [shutil.which("xlrl", path=winreg.QueryValueEx(key, "Path")[0]), *arguments]


def run(folder, *arguments):
    streams = {"stdin": subprocess.DEVNULL, "capture_output": True, "encoding": "utf-8"}
    return subprocess.run(xlrl_line(*arguments), cwd=folder, timeout=600, **streams)


def test_it_is_the_installed_xlrl_that_is_tested():
    assert (xlrl.__file__.startswith(sys.prefix), "Zoë K" in sys.prefix) == (True, True)


def test_a_new_workbook_solves_on_a_path_with_spaces_and_accents(folder):
    assert run(folder, "new", "repair-centers", "sieć é.xlsx").returncode == 0
    done = run(folder, "solve", folder / "sieć é.xlsx")
    assert (done.returncode, "proven optimal" in done.stdout) == (0, True), done.stderr
    assert f"Wrote {folder / 'sieć é.solved.xlsx'}" in done.stdout


def test_a_batch_runs_on_several_processes_and_finds_towns(folder):
    towns = """
    [Nodes]
    Node,Type,City,Country
    Lyon,Customer,Lyon,France
    Graz,Customer,Graz,Austria
    North,Repair center,Wrocław,Poland
    South,Repair center,Milan,Italy
    """
    write(tiny(), folder / "ą.xlsx")
    by_name = {
        title: rows
        for title, rows in tiny(towns, Locate_places="Yes").items()
        if title != "Distances"
    }
    write(by_name, folder / "ż.xlsx")
    done = run(folder, "batch", "*.xlsx", "-o", "wyniki ó", "--jobs", "2", "--json")
    first, second = json.loads(done.stdout)
    assert (first["total_cost"], second.get("open")) == (approx(TINY_COST), ["South"]), second


def test_doctor_reads_defenders_rule_from_the_registry(folder):
    rules = r"SOFTWARE\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
    with winreg.CreateKey(winreg.HKEY_LOCAL_MACHINE, rules) as key:
        winreg.SetValueEx(key, "D4F940AB-401B-4EFC-AADC-AD5F3C50688A", 0, winreg.REG_SZ, "1")
    done = run(folder, "doctor")
    winreg.DeleteKey(winreg.HKEY_LOCAL_MACHINE, rules)
    to_mend = [line.split(":")[0] for line in done.stdout.splitlines() if line.startswith("MEND")]
    assert (done.returncode, to_mend) == (1, ["MEND  Defender"])
