"""The clock, the cancel switch and the progress line of one run."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

_OVERTIME = 3.0


@dataclass(frozen=True)
class Progress:
    """Where a run stands: what it is doing, its best value and the bound on it."""

    stage: str
    value: float | None = None
    bound: float | None = None

    def __str__(self) -> str:
        if self.value is None:
            return self.stage
        text = f"{self.stage}: best so far {self.value:,.0f}"
        if self.bound is None:
            return text
        return f"{text}, gap {relative_gap(self.value, self.bound):.2%}"


def relative_gap(value: float, bound: float) -> float:
    """How far a minimized value may be from the optimum, as a share of itself."""
    distance = max(value - bound, 0.0)
    return distance / abs(value) if abs(value) > 1e-9 else distance


def _never() -> bool:
    return False


def _ignore(progress: Progress) -> None:
    return None


@dataclass(frozen=True)
class Watch:
    """Long loops ask `expired()` often, and tell `report()` what they have."""

    deadline: float = math.inf
    cancelled: Callable[[], bool] = _never
    listener: Callable[[Progress], None] = _ignore
    stage: str = "Solving"
    # Set once this watch, or a part of it, is found to have run out.
    ran_out: threading.Event = field(default_factory=threading.Event, compare=False)

    def remaining(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    def expired(self) -> bool:
        if time.monotonic() < self.deadline:
            return self.cancelled()
        self.ran_out.set()
        return True

    def cut_short(self) -> bool:
        """Whether a cancel, or a lack of time, has ended any of the work so far."""
        return self.expired() or self.ran_out.is_set()

    def within(self, seconds: float) -> "Watch":
        """The same watch, running out after `seconds` at the latest."""
        if seconds >= self.remaining():
            return self
        # A longer time limit would not move this end, so to reach it is not to lack time.
        return replace(self, deadline=time.monotonic() + seconds, ran_out=threading.Event())

    def part(self, share: float) -> "Watch":
        """The same watch with a share of the remaining time."""
        end = time.monotonic() + self.remaining() * share
        return replace(self, deadline=min(self.deadline, end))

    def content_after(self, seconds: float) -> "Watch":
        """The same watch, running out after `seconds` if a value has been reported by then."""
        soon, reported = replace(self, deadline=time.monotonic() + seconds), threading.Event()

        def hear(progress: Progress) -> None:
            if progress.value is not None:
                reported.set()
            self.listener(progress)

        def ended() -> bool:
            return soon.expired() if reported.is_set() else self.cancelled()

        return replace(self, listener=hear, cancelled=ended)

    def overtime(self) -> "Watch":
        """A few seconds to turn what was found into a plan, even after the limit or a cancel."""
        end = time.monotonic() + _OVERTIME
        if self.cancelled():
            return replace(self, deadline=end, cancelled=_never)
        return replace(self, deadline=max(self.deadline, end))

    def during(self, stage: str) -> "Watch":
        """The same watch under a new heading, which is announced."""
        self.listener(Progress(stage))
        return replace(self, stage=stage)

    def silent(self) -> "Watch":
        """The same watch for an inner solve whose values would mean nothing to a planner."""
        return replace(self, listener=_ignore)

    def report(self, value: float | None, bound: float | None = None) -> None:
        known = [x if x is not None and math.isfinite(x) else None for x in (value, bound)]
        self.listener(Progress(self.stage, *known))


@contextmanager
def interruptible() -> Iterator[Callable[[], bool]]:
    """Gives whether Ctrl-C was pressed. The first press asks to stop; a second one insists."""
    pressed = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield pressed.is_set
        return

    def note(number: int, frame: object) -> None:
        if pressed.is_set():
            raise KeyboardInterrupt
        pressed.set()

    before = signal.signal(signal.SIGINT, note)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, before)
