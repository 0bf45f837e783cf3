"""Timing one whole process, with all that it starts."""

import contextlib
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass

import psutil


@dataclass(frozen=True)
class Measured:
    seconds: float
    megabytes: float
    output: str
    # When each line of standard error appeared.
    stages: dict[str, float]
    cut_off: bool


def measure(command: list[str], limit: float = 3600) -> Measured:
    with tempfile.TemporaryFile("w+") as output:
        started, peak, stages = time.perf_counter(), [0], {}
        process = psutil.Popen(command, stdout=output, stderr=subprocess.PIPE, text=True)
        done, cut_off = threading.Event(), threading.Event()

        def watch() -> None:
            while not done.wait(0.05):
                with contextlib.suppress(psutil.Error):
                    family = [process, *process.children(recursive=True)]
                    peak[0] = max(peak[0], sum(member.memory_info().rss for member in family))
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
