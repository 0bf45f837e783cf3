"""Work stops when it should, and solvers that are programs leave no process behind."""

import math
import subprocess
import sys
import time
from functools import partial

import numpy as np
import pytest
from filelock import FileLock

from tests.helpers import ROOT
from xlrl.basics.watch import Watch
from xlrl.lp.mip import Mip
from xlrl.lp.mip_process import search_unheard
from xlrl.lp.program import entries
from xlrl.lp.pulp_solvers import find_solver, solve_with

# It holds a lock for as long as it lives, and does not mind an interrupt.
STUBBORN = """
import filelock, pathlib, signal, sys, time
signal.signal(signal.SIGINT, signal.SIG_IGN)
with filelock.FileLock(sys.argv[1] + "/lock"):
    pathlib.Path(sys.argv[1], "running").touch()
    time.sleep(600)
"""
ABANDONING = """
import functools, os, pathlib, sys
from tests.test_stopping import Watch, search_unheard, stubborn_solver
running = pathlib.Path(sys.argv[1], "running")
watch = Watch(cancelled=lambda: running.exists() and os._exit(0))
search_unheard(functools.partial(stubborn_solver, sys.argv[1]), None, watch)
"""


def stubborn_solver(folder, mip, seconds, tell):
    subprocess.run([sys.executable, "-c", STUBBORN, folder], check=True)


def has_ended(folder):
    with FileLock(folder / "lock", timeout=60):
        return (folder / "running").exists()


def test_a_cancel_ends_a_solver_that_ignores_it(tmp_path):
    watch = Watch(cancelled=(tmp_path / "running").exists)
    found = search_unheard(partial(stubborn_solver, str(tmp_path)), None, watch)
    assert (found.values, found.bound) == (None, -math.inf)
    assert has_ended(tmp_path)


@pytest.mark.slow
def test_a_solver_does_not_outlive_a_run_that_dies(tmp_path):
    subprocess.run([sys.executable, "-c", ABANDONING, tmp_path], cwd=ROOT, check=True)
    assert has_ended(tmp_path)


def market_split():
    """Cornuéjols and Dawande's: plans are easy to find, and branching proves none for days."""
    rows, count = 7, 60
    weights = np.random.default_rng(1).integers(0, 100, (rows, count))
    matrix = np.hstack([weights, np.eye(rows), -np.eye(rows)])
    whole, target = np.arange(matrix.shape[1]) < count, weights.sum(axis=1) // 2 * 1.0
    cells = entries(*np.nonzero(matrix), matrix[np.nonzero(matrix)])
    return Mip(
        1.0 * ~whole, 0.0, 0.0 * whole, np.where(whole, 1, 1e4), whole, cells, target, target
    )


@pytest.mark.slow
@pytest.mark.skipif(not find_solver("CBC"), reason="PuLP 4 does not come with CBC")
def test_a_cancelled_cbc_claims_no_proof():
    mip, moment = market_split(), time.monotonic() + 3
    found = solve_with(find_solver("CBC"), mip, Watch(cancelled=lambda: time.monotonic() > moment))
    assert found.bound == -math.inf


def test_a_side_question_is_content_only_once_it_has_an_answer():
    whole = Watch()
    side = whole.content_after(0)
    side.report(math.inf, 5.0)
    assert not side.expired()
    side.report(7.0, 5.0)
    assert (side.expired(), whole.expired(), whole.cut_short()) == (True, False, True)
