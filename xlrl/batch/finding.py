"""Which workbooks a batch takes, and where each one's solved copy goes."""

import glob
import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from xlrl.basics.problems import InputError, error
from xlrl.files.source import SUFFIXES

OVERVIEW = "xlrl overview.xlsx"


@dataclass(frozen=True)
class Entry:
    source: Path
    # Both from the folder that holds all the sources, which keeps subfolders apart.
    name: Path
    output: Path


def find_workbooks(arguments: Sequence[str]) -> list[Entry]:
    """A file that is named and is not there is an entry too, so that it is reported."""
    sources: dict[Path, None] = {}
    roots = []
    for argument in arguments:
        root, found = _expand(argument)
        roots.append(root)
        sources |= dict.fromkeys(found)
    if not any(source.exists() for source in sources):
        raise InputError([error(f"No workbook was found in: {', '.join(arguments)}")])
    names = [_relative(source, roots) for source in sources]
    plain = [_solved_name(name, name.stem) for name in names]
    taken = Counter(str(path).casefold() for path in plain)
    return [
        Entry(
            source,
            name,
            path if taken[str(path).casefold()] == 1 else _solved_name(name, name.name),
        )
        for source, name, path in zip(sources, names, plain, strict=True)
    ]


def _absolute(path: Path) -> Path:
    return Path(os.path.abspath(path.expanduser()))


def _expand(argument: str) -> tuple[Path, list[Path]]:
    path = _absolute(Path(argument))
    if path.is_dir():
        return path, sorted(_workbooks(path, path))
    parts = Path(argument).expanduser().parts
    wild = next((index for index, part in enumerate(parts) if re.search(r"[*?[]", part)), None)
    if path.exists() or wild is None:
        # A shell that expands patterns itself hands over lock files and outputs by name.
        return path.parent, [] if _is_ours_or_a_lock(path) else [path]
    root = _absolute(Path(*parts[:wild]))
    matches = (
        root / match for match in glob.glob(str(Path(*parts[wild:])), root_dir=root, recursive=True)
    )
    return root, sorted({found for match in matches for found in _workbooks(match, root)}) or [path]


def _workbooks(path: Path, root: Path) -> Iterator[Path]:
    for found in path.rglob("*") if path.is_dir() else [path]:
        hidden = any(part.startswith(".") for part in found.relative_to(root).parts)
        if found.suffix.lower() in SUFFIXES and not (
            hidden or found.is_dir() or _is_ours_or_a_lock(found)
        ):
            yield found


def _is_ours_or_a_lock(path: Path) -> bool:
    return path.name.startswith("~$") or path.stem.endswith(".solved") or path.name == OVERVIEW


def _relative(source: Path, roots: Sequence[Path]) -> Path:
    if len({root.anchor for root in roots}) > 1:
        return Path(re.sub(r"\W", "", source.anchor), *source.parts[1:])
    return source.relative_to(os.path.commonpath(roots))


def _solved_name(name: Path, stem: str) -> Path:
    return name.with_name(f"{stem}.solved{'.xlsm' if name.suffix.lower() == '.xlsm' else '.xlsx'}")
