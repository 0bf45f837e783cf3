"""A solver's search in a process of its own.

HiGHS does not look up during presolve, a long LP or its heuristics, and PuLP's other solvers never
do. A thread that is given up on would run on, and abort the program at exit. A process can be
ended.
"""

import atexit
import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

from xlrl.basics.watch import Watch
from xlrl.lp.answer import Answer
from xlrl.lp.mip import Mip, search
from xlrl.system.offspring import end_family, interrupt_family, tie_offspring

# Gets the program, its seconds, and whom to tell of progress. It is sent by pickle.
Search = Callable[[Mip, float, Callable[[Answer], bool]], Answer]

# With fewer entries than this, HiGHS looks up often enough to run in the caller's own thread.
_SMALL = 12_000
_REPORT_SECONDS, _GRACE_SECONDS, _HAND_IN_SECONDS = 0.2, 0.3, 1.2
_idle: "queue.SimpleQueue[_Searcher]" = queue.SimpleQueue()


def search_watched(mip: Mip, watch: Watch, hear: Callable[[Answer], None]) -> Answer:
    def go_on(progress: Answer) -> bool:
        hear(progress)
        return not watch.expired()

    if len(mip.matrix.rows) > _SMALL:
        # Where no process can be started, a late stop is better than no plan.
        with suppress(OSError):
            return _free_searcher().search(search, mip, watch, hear)
    return search(mip, watch.remaining(), go_on)


def search_unheard(how: Search, mip: Mip, watch: Watch) -> Answer:
    """For a solver that tells nothing until it ends. It is interrupted before it is ended."""
    with suppress(OSError):
        return _free_searcher().search(how, mip, watch, lambda _: None, _HAND_IN_SECONDS)
    return how(mip, watch.remaining(), lambda _: True)


def _free_searcher() -> "_Searcher":
    try:
        return _idle.get_nowait()
    except queue.Empty:
        return _Searcher()


@atexit.register
def _end_idle_searchers() -> None:
    while not _idle.empty():
        _idle.get().end()


class _Searcher:
    def __init__(self) -> None:
        code = f"import sys; sys.path[:] = {sys.path!a}; from {__name__} import serve; serve()"
        self._process = subprocess.Popen(
            [sys.executable, "-c", code],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            start_new_session=True,
        )
        assert self._process.stdout
        self._inbox = _listen(self._process.stdout, lambda: None)

    def search(
        self,
        how: Search,
        mip: Mip,
        watch: Watch,
        hear: Callable[[Answer], None],
        hand_in: float = 0.0,
    ) -> Answer:
        """Once it must stop, the solver has `hand_in` seconds to give what it has."""
        best, finished, end = Answer(), False, math.inf
        try:
            assert self._process.stdin
            _send(self._process.stdin, (how, mip, watch.remaining()))
            while not finished:
                late = time.monotonic() > watch.deadline + _GRACE_SECONDS
                if end == math.inf and (late or watch.cancelled()):
                    interrupt_family(self._process.pid)
                    end = time.monotonic() + hand_in
                if time.monotonic() >= end:
                    break
                with suppress(queue.Empty):
                    if (message := self._inbox.get(timeout=0.05)) is None:
                        if end < math.inf:
                            break
                        raise ChildProcessError
                    finished, best = message
                    hear(best)
        finally:
            if finished:
                _idle.put(self)
            else:
                self.end()
        return best

    def end(self) -> None:
        end_family(self._process.pid)
        self._process.wait()
        with suppress(OSError):
            assert self._process.stdin
            self._process.stdin.close()


def _send(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def _listen(pipe: IO[bytes], at_end: Callable[[], None]) -> "queue.SimpleQueue[Any]":
    """The messages from a pipe, and None once it is closed."""
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def read() -> None:
        with pipe, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                inbox.put(pickle.load(pipe))
        inbox.put(None)
        at_end()

    threading.Thread(target=read, daemon=True).start()
    return inbox


def serve() -> None:
    """The other process. It ends with its parent, even in the middle of a search."""
    tie_offspring()
    # An interrupt is for the programs that it starts, which would inherit SIG_IGN.
    signal.signal(signal.SIGINT, lambda *_: None)
    # Whatever HiGHS prints must not land among the messages.
    outbox = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    requests, told, told_at = os.fdopen(os.dup(0), "rb"), math.inf, 0.0

    def go_on(progress: Answer) -> bool:
        nonlocal told, told_at
        if progress.objective != told or time.monotonic() > told_at + _REPORT_SECONDS:
            told, told_at = progress.objective, time.monotonic()
            _send(outbox, (False, progress))
        return True

    inbox = _listen(requests, lambda: end_family(os.getpid()))
    while request := inbox.get():
        how, mip, seconds = request
        _send(outbox, (True, how(mip, seconds, go_on)))
