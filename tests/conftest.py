import os
import subprocess
import sys
from pathlib import Path

import pytest

# The tests run side by side, so each keeps to one core.
os.environ["OMP_NUM_THREADS"] = "1"
# Building the index of towns takes seconds, so all tests and runs share one.
os.environ.setdefault("XLRL_CACHE", str(Path(__file__).parent.parent / ".pytest_cache" / "xlrl"))


@pytest.fixture(autouse=True)
def own_home(tmp_path_factory, monkeypatch):
    """No test writes to the real home folder."""
    home = tmp_path_factory.mktemp("home")
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(home))
    monkeypatch.setenv("APPDATA", str(home / "AppData" / "Roaming"))
    return home


@pytest.fixture
def coarse_outlines(monkeypatch):
    """openpyxl takes a second to load a workbook with fine ones."""
    monkeypatch.setattr("xlrl.report.map.outlines._MOST_POINTS", 30)


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two workers on loopback, in a folder of their own."""
    distributed = pytest.importorskip("distributed")  # at the top it would load numpy too soon

    home = tmp_path / "cluster"
    home.mkdir()

    def start(module, *arguments):
        line = [
            sys.executable,
            "-m",
            f"distributed.cli.{module}",
            "--host",
            "127.0.0.1",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
        ]
        return subprocess.Popen(
            [*line, "--scheduler-file", "scheduler.json", *arguments],
            cwd=home,
            stderr=subprocess.DEVNULL,
        )

    processes = [
        start("dask_scheduler", "--port", "0"),
        *(start("dask_worker", "--nthreads", "1", "--no-nanny") for _ in range(2)),
    ]
    try:
        with distributed.Client(
            scheduler_file=str(home / "scheduler.json"), timeout=60, set_as_default=False
        ) as client:
            client.wait_for_workers(2, timeout=60)
            yield client, processes[1]
    finally:
        for process in processes:
            process.kill()
            process.wait()
