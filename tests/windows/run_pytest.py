"""Runs pytest in a Python that lacks it, on the xlrl that is installed there, if one is."""

import contextlib
import os
import sys

with contextlib.suppress(ImportError):
    import xlrl  # noqa: F401  before pytest puts the checkout on the path

if __name__ == "__main__":
    sys.path.append(os.path.join(os.environ["XLRL_WINE_FOLDER"], "pytest"))
    sys.stdout.reconfigure(encoding="utf-8")
    import pytest

    options = "-q", "-o", "addopts=-ra -m 'not slow'", "-p", "no:cacheprovider", "--tb=short"
    sys.exit(pytest.main([*options, "--durations=4", *sys.argv[1:]]))
