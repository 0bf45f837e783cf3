"""python -m installer python-3.13.2-embed-amd64.zip"""

import argparse
import shutil
import tempfile
from pathlib import Path

from installer.packing import pack
from installer.program import ROOT, assemble

_MOST_MEGABYTES = 100


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m installer", description="Build xlrl-setup.exe."
    )
    parser.add_argument("cpython", type=Path, help="python.org's embeddable zip, for 64-bit x86")
    cpython = parser.parse_args().cpython
    if not shutil.which("makensis"):
        raise SystemExit("makensis is missing: install NSIS, as with apt-get install nsis.")
    setup = ROOT / "dist" / "xlrl-setup.exe"
    with tempfile.TemporaryDirectory() as folder:
        pack(Path(folder), assemble(cpython, Path(folder)), setup)
    megabytes = setup.stat().st_size / 1e6
    print(f"Wrote {setup} ({megabytes:.0f} MB)")
    if megabytes >= _MOST_MEGABYTES:
        raise SystemExit(f"That is over {_MOST_MEGABYTES} MB: see UNUSED in installer/program.py.")


if __name__ == "__main__":
    main()
