"""Settings for a process that is xlrl's own. A program that imports xlrl keeps its own."""

import atexit
import gc
import os


def tune_process() -> None:
    """Call this before numpy is loaded."""
    # Importing and reading make many objects and little garbage; looking for it costs a tenth.
    gc.set_threshold(300_000)
    # Nor is it worth looking for at the very end.
    atexit.register(gc.freeze)
    # The products here are too small to share out, and idle threads spin on every core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
