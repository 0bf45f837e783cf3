"""A program's folder, packed by NSIS."""

import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath


def pack(folder: Path, version: str, setup: Path) -> None:
    setup.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        removals = Path(scratch) / "removals.nsh"
        removals.write_text("\n".join(_removals(folder)), "utf-8-sig")
        values = {"PROGRAM": folder, "VERSION": version, "SETUP": setup, "REMOVALS": removals}
        defines = [f"-D{name}={value}" for name, value in values.items()]
        script = Path(__file__).with_name("setup.nsi")
        subprocess.run(["makensis", "-V2", "-WX", *defines, str(script)], check=True)


def _removals(folder: Path) -> Iterator[str]:
    """Each file by name and each folder only if it is empty, so that nothing else ever goes."""
    for path in sorted(folder.rglob("*"), reverse=True):
        inside = str(PureWindowsPath(path.relative_to(folder))).replace("$", "$$")
        if path.is_dir():
            yield rf'Delete "$INSTDIR\{inside}\__pycache__\*.pyc"'
            yield rf'RMDir "$INSTDIR\{inside}\__pycache__"'
            yield rf'RMDir "$INSTDIR\{inside}"'
        else:
            yield rf'Delete "$INSTDIR\{inside}"'
