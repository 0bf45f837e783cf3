"""What the add-in starts: python -m xlrl.excel REQUEST."""

import os
import sys

from xlrl.excel.click import handle, tell_without_excel
from xlrl.system.folders import log_failure
from xlrl.system.tuning import tune_process

if __name__ == "__main__":
    if sys.stderr is None:
        # pythonw has no streams, and worker processes expect some.
        sys.stdout = sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    tune_process()
    try:
        handle(sys.argv[1])
    except Exception as fault:
        tell_without_excel(f"{log_failure(fault)}\n\nOpen a terminal and run: xlrl doctor")
