"""VBA projects, built from the source in vba/ without Excel."""

import tempfile
from collections.abc import Mapping
from pathlib import Path

from pyopenvba import ExcelFile

from xlrl.files.package import Package


def vba_source(name: str) -> str:
    """A wheel has vba/ inside the package, and a checkout has it beside the package."""
    package = Path(__file__).parent.parent
    folder = package / "vba" if (package / "vba").is_dir() else package.parent / "vba"
    return (folder / name).read_text(encoding="utf-8")


def with_modules(suffix: str, modules: Mapping[str, str]) -> Package:
    """An empty .xlam or .xlsm with this source for each module."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"xlrl{suffix}"
        with ExcelFile.create_new(path) as book:
            project = book.vba_project()
            project.delete_module("Module1")
            for name, source in modules.items():
                project.add_module(name, source.replace("\n", "\r\n"))
            book.save()
        package = Package(path.read_bytes())
    # The library's blank file names its own author.
    package.unrelate("", "docProps/core.xml")
    package.remove("docProps/core.xml")
    return package
