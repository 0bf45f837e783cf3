"""Running independent jobs on this machine's cores, or on a Dask cluster."""

import logging
import signal
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from typing import Any, Protocol, TypeVar

from xlrl.basics.problems import InputError, error
from xlrl.system.tuning import tune_process

Outcome = TypeVar("Outcome")
Job = Callable[[], Outcome]

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_CONNECT_SECONDS = 10


class Pool(Protocol):
    """Somewhere to run jobs. A job is pickled, so it takes all that it needs with it."""

    # Its workers do not compete with this process for cores.
    is_remote: bool

    @property
    def width(self) -> int: ...

    @property
    def ready(self) -> int:
        """How many workers have started."""

    def warm_up(self, count: int, first: Job[None]) -> None:
        """Start workers until there are this many. Each is ready once it has run `first`."""

    def submit(self, job: Job[Outcome]) -> Future[Outcome]: ...

    def close(self) -> None: ...


def open_pool(jobs: int | None = None, scheduler: str | None = None) -> Pool:
    return Cluster(scheduler) if scheduler else Processes(jobs)


def cores() -> int:
    import loky

    return int(loky.cpu_count())


def _become_worker() -> None:
    tune_process()
    # Ctrl-C is for the parent to deal with.
    signal.signal(signal.SIGINT, signal.SIG_IGN)


class Processes:
    """One executor for each process, so that a crash costs only the job that caused it."""

    is_remote = False

    def __init__(self, width: int | None) -> None:
        self._width = width
        self._busy: dict[Any, Future[Any]] = {}
        self._warm_ups: list[Future[None]] = []

    @property
    def width(self) -> int:
        return self._width or cores()

    @property
    def ready(self) -> int:
        return sum(first.done() and not first.exception() for first in self._warm_ups)

    def warm_up(self, count: int, first: Job[None]) -> None:
        # Where no process can be started, the caller does the work itself.
        with suppress(OSError):
            while len(self._warm_ups) < count:
                self._warm_ups.append(self._submit_to(None, first))

    def submit(self, job: Job[Outcome]) -> Future[Outcome]:
        import loky

        executor = next((executor for executor, last in self._busy.items() if last.done()), None)
        if executor and isinstance(self._busy[executor].exception(), loky.BrokenProcessPool):
            executor.shutdown(wait=False)
            del self._busy[executor]
            executor = None
        return self._submit_to(executor, job)

    def _submit_to(self, executor: Any, job: Job[Outcome]) -> Future[Outcome]:
        import loky

        executor = executor or loky.ProcessPoolExecutor(
            1, initializer=_become_worker, env=_ONE_THREAD
        )
        self._busy[executor] = executor.submit(job)
        return self._busy[executor]

    def close(self) -> None:
        for executor, last in self._busy.items():
            executor.shutdown(kill_workers=not last.done())
        self._busy.clear()
        self._warm_ups.clear()


class Cluster:
    is_remote = True

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            message = (
                'A scheduler needs Dask: install xlrl with its extra, as in pip install ".[dask]".'
            )
            raise InputError([error(message)]) from None
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError):
            message = (
                f"No Dask scheduler answers at {address}: "
                "check the address, and that it is running."
            )
            raise InputError([error(message)]) from None
        try:
            self._client.wait_for_workers(1, timeout=6 * _CONNECT_SECONDS)
        except TimeoutError:
            self._client.close()
            message = f"The Dask scheduler at {address} has no workers: start some, and try again."
            raise InputError([error(message)]) from None
        self._executor = self._client.get_executor(pure=False)

    @property
    def width(self) -> int:
        return max(sum(self._client.nthreads().values()), 1)

    @property
    def ready(self) -> int:
        return self.width

    def warm_up(self, count: int, first: Job[None]) -> None:
        pass

    def submit(self, job: Job[Outcome]) -> Future[Outcome]:
        future: Future[Outcome] = self._executor.submit(_call, job)
        return future

    def close(self) -> None:
        self._client.close()


def _call(job: Job[Outcome]) -> Outcome:
    return job()


def as_finished(
    pool: Pool, jobs: Iterable[Job[Outcome]], cancelled: Callable[[], bool]
) -> Iterator[tuple[int, Future[Outcome]]]:
    """Each job's number and future, once it is done. A job is made only when a place is free."""
    waiting = enumerate(jobs)
    running: dict[Future[Outcome], int] = {}
    while not cancelled():
        free = pool.width - len(running)
        while free > 0 and (entry := next(waiting, None)):
            running[pool.submit(entry[1])] = entry[0]
            free -= 1
        if not running:
            return
        for future in wait(running, timeout=0.2, return_when=FIRST_COMPLETED).done:
            yield running.pop(future), future
