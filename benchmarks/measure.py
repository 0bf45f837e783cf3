"""Timing one whole process, with all that it starts."""

import contextlib
import signal
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Measured:
    seconds: float
    megabytes: float
    output: str
    # When each line of standard error appeared.
    stages: dict[str, float]
    cut_off: bool

    @property
    def writing(self) -> float:
        """Seconds from the end of the search to the end of the process."""
        return self.seconds - self.stages.get("Writing the results", self.seconds)


def measure(
    command: list[str], limit: float = 3600, cancel: float | None = None, folder: Path = ROOT
) -> Measured:
    """Run in `folder`. The process gets Ctrl-C after `cancel` seconds, and is ended at `limit`."""
    with tempfile.TemporaryFile("w+") as output:
        started, peak, stages = time.perf_counter(), [0], {}
        process = psutil.Popen(
            command, stdout=output, stderr=subprocess.PIPE, text=True, cwd=folder
        )
        done, cut_off = threading.Event(), threading.Event()

        def watch() -> None:
            pending = cancel is not None
            while not done.wait(0.05):
                with contextlib.suppress(psutil.Error):
                    family = [process, *process.children(recursive=True)]
                    peak[0] = max(peak[0], sum(member.memory_info().rss for member in family))
                    if pending and time.perf_counter() - started > cancel:
                        pending = False
                        process.send_signal(signal.SIGINT)
                    if time.perf_counter() - started > limit:
                        cut_off.set()
                        for member in family:
                            member.kill()

        threading.Thread(target=watch, daemon=True).start()
        for line in process.stderr:
            stages.setdefault(line.strip(), time.perf_counter() - started)
        process.wait()
        seconds = min(time.perf_counter() - started, limit)
        done.set()
        output.seek(0)
        return Measured(seconds, peak[0] / 2**20, output.read(), stages, cut_off.is_set())
