"""A method's independent solves: in this process, on this machine's cores, or on a cluster."""

import pickle
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import replace
from functools import partial
from typing import Any, Generic, TypeVar

from xlrl.basics.watch import Watch
from xlrl.system.workers import Pool

Done = TypeVar("Done")

# A worker takes about this long to start, so each process should have as much work.
_START_SECONDS = 1.0
# A job that is sent away gets this long beyond its time to come back.
_TRAVEL_SECONDS = 1.5
_LOOK_SECONDS = 0.01


def run_jobs(
    jobs: Sequence[tuple[str, Callable[[Watch], Done]]], pool: Pool | None, watch: Watch
) -> list[Done | None]:
    """Each job has a name for the progress line. One that there was no time for gives None."""
    return _Jobs(jobs, pool, watch).run()


class _Jobs(Generic[Done]):
    """This process works through the jobs, and hands one to any worker that is ready for it.

    It looks for those whenever its own job asks whether to stop. A thread could do that too, but
    would pickle a job while its parts are in use.
    """

    def __init__(
        self, jobs: Sequence[tuple[str, Callable[[Watch], Done]]], pool: Pool | None, watch: Watch
    ) -> None:
        self.jobs, self.pool, self.watch = jobs, pool, watch
        self.width = pool.width if pool and jobs else 1
        self.results: list[Done | None] = [None] * len(jobs)
        self.begun = 0
        self.away: dict[Future[tuple[Done, bool]], int] = {}
        self.started, self.next_look = time.monotonic(), 0.0

    @property
    def waiting(self) -> int:
        return 0 if self.watch.expired() else len(self.jobs) - self.begun

    def run(self) -> list[Done | None]:
        while self.waiting and not (self.pool and self.pool.is_remote):
            index, watch = self._begin()
            self._hand_out()
            watch = replace(watch.during(self._title(index)), cancelled=self._look_up)
            self.results[index] = self.jobs[index][1](watch)
        late = replace(self.watch, deadline=self.watch.deadline + _TRAVEL_SECONDS)
        while (self.waiting or self.away) and not late.expired():
            self._hand_out()
            wait(self.away, timeout=0.2, return_when=FIRST_COMPLETED)
            self._collect()
        self._collect()
        return self.results

    def _title(self, index: int) -> str:
        return f"{self.jobs[index][0]} ({index + 1} of {len(self.jobs)})"

    def _begin(self) -> tuple[int, Watch]:
        # Twice an even share: one hard job neither starves the rest nor is cut short early.
        share = min(2 * self.width / (len(self.jobs) - self.begun + self.width), 1.0)
        self.begun += 1
        return self.begun - 1, self.watch.part(share)

    def _look_up(self) -> bool:
        if time.monotonic() > self.next_look:
            self._hand_out()
            self.next_look = time.monotonic() + _LOOK_SECONDS
        return self.watch.cancelled()

    def _hand_out(self) -> None:
        if self.pool is None or not self.waiting:
            return
        work_left = self.waiting * (time.monotonic() - self.started) / max(self.begun, 1)
        worthwhile = int(min(work_left, self.watch.remaining() * self.width) / _START_SECONDS)
        self.pool.warm_up(min(worthwhile - 1, self.width - 1, self.waiting), _load_solvers)
        busy = sum(not future.done() for future in self.away)
        for _ in range(min(self.pool.ready - busy, self.waiting)):
            index, watch = self._begin()
            if self.pool.is_remote:
                watch.during(self._title(index))
            job = partial(_timed, pickle.dumps(self.jobs[index][1]), watch.remaining())
            self.away[self.pool.submit(job)] = index

    def _collect(self) -> None:
        for future in [future for future in self.away if future.done()]:
            self.results[self.away.pop(future)], ran_out = future.result()
            if ran_out:
                self.watch.ran_out.set()


def _load_solvers() -> None:
    """To unpickle this is to import the methods, and all that they need."""


def _timed(job: bytes, seconds: float) -> tuple[Any, bool]:
    """Also tells whether time ran out."""
    watch = Watch().within(seconds)
    return pickle.loads(job)(watch), watch.cut_short()
