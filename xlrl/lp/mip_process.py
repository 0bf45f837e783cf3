"""HiGHS's search in a process of its own.

HiGHS does not look up during presolve, a long LP or its heuristics. A thread that is given up on
would run on, and abort the program at exit. A process can be ended.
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

# With fewer entries than this, HiGHS looks up often enough to run in the caller's own thread.
_SMALL = 12_000
_REPORT_SECONDS, _GRACE_SECONDS = 0.2, 0.3
_idle: "queue.SimpleQueue[_Searcher]" = queue.SimpleQueue()


def search_watched(mip: Mip, watch: Watch, hear: Callable[[Answer], None]) -> Answer:
    def go_on(progress: Answer) -> bool:
        hear(progress)
        return not watch.expired()

    if len(mip.matrix.rows) > _SMALL:
        # Where no process can be started, a late stop is better than no plan.
        with suppress(OSError):
            return _free_searcher().search(mip, watch, hear)
    return search(mip, watch.remaining(), go_on)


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
        )
        assert self._process.stdout
        self._inbox = _listen(self._process.stdout, lambda: None)

    def search(self, mip: Mip, watch: Watch, hear: Callable[[Answer], None]) -> Answer:
        best, finished = Answer(), False
        try:
            assert self._process.stdin
            _send(self._process.stdin, (mip, watch.remaining()))
            while not (finished or watch.cancelled()):
                if time.monotonic() > watch.deadline + _GRACE_SECONDS:
                    break
                with suppress(queue.Empty):
                    if (message := self._inbox.get(timeout=0.05)) is None:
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
        self._process.kill()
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
    signal.signal(signal.SIGINT, signal.SIG_IGN)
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

    inbox = _listen(requests, lambda: os._exit(0))
    while request := inbox.get():
        _send(outbox, (True, search(request[0], request[1], go_on)))
