"""A method's jobs, here and in other processes."""

import os
import pickle
import time
from contextlib import closing
from functools import partial

from tests.helpers import frames, tiny
from xlrl.basics.watch import Watch
from xlrl.methods.jobs import run_jobs
from xlrl.methods.shared import Shared
from xlrl.system.workers import Processes
from xlrl.tables.reading.dataframes import grids_from_frames
from xlrl.tasks.request import Request


def process_id(watch):
    return os.getpid()


def wait_for(flag, watch):
    while not (flag.exists() or watch.expired()):
        time.sleep(0.01)
    return os.getpid()


def raise_flag(flag, watch):
    flag.touch()
    return os.getpid()


def test_quick_jobs_stay_in_this_process(monkeypatch):
    monkeypatch.setattr("xlrl.methods.jobs._START_SECONDS", 1e6)
    monkeypatch.delattr("loky.ProcessPoolExecutor")
    assert run_jobs([("", process_id)] * 3, Processes(2), Watch()) == [os.getpid()] * 3


def test_a_worker_takes_over_what_waits_behind_a_long_job(tmp_path, monkeypatch):
    monkeypatch.setattr("xlrl.methods.jobs._START_SECONDS", 0.01)
    jobs = [("", partial(job, tmp_path / "flag")) for job in (wait_for, raise_flag)]
    with closing(Processes(2)) as pool:
        here, there = run_jobs(jobs, pool, Watch().within(120))
    assert here == os.getpid()
    assert there not in (here, None)


def test_the_jobs_are_done_where_no_process_can_be_started(monkeypatch):
    def refuse(*arguments, **options):
        raise PermissionError

    monkeypatch.setattr("xlrl.methods.jobs._START_SECONDS", 1e-12)
    monkeypatch.setattr("loky.ProcessPoolExecutor", refuse)
    assert run_jobs([("", process_id)] * 3, Processes(2), Watch()) == [os.getpid()] * 3


def test_no_job_begins_after_a_cancel(tmp_path):
    flag = tmp_path / "flag"
    jobs = [("", partial(raise_flag, flag)), ("", process_id)]
    assert run_jobs(jobs, None, Watch(cancelled=flag.exists)) == [os.getpid(), None]


def something_new(model, watch):
    return object()


def test_a_worker_builds_what_its_jobs_share_once():
    model, _ = Request.read(grids_from_frames(frames(tiny())), None).model()
    one, other = (pickle.dumps(Shared(model, something_new)) for _ in range(2))
    first, again, unrelated = (pickle.loads(sent).get(Watch()) for sent in (one, one, other))
    assert first is again is not unrelated
