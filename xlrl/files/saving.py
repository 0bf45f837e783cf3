"""Writing a file so that it is always either the old one or the new one, whole."""

import contextlib
import errno
import itertools
import os
import re
import secrets
import shutil
from pathlib import Path, PureWindowsPath

from xlrl.basics.problems import DiskFull, InputError, Problem, error, warning
from xlrl.system.folders import rescue_folder

# Windows would take these for a device, a stream inside another file, or another name.
_NOT_ON_WINDOWS = re.compile(
    r'[<>:"|?*\x00-\x1f]|[. ]$|^(CON|PRN|AUX|NUL|COM\d|LPT\d) *(\.|$)', re.I
)


def check_writable(path: Path) -> None:
    """Find out before a long solve what would otherwise fail after it."""
    try:
        reason = _evident_obstacle(path)
        if reason is None:
            _try_out(path)
    except OSError as fault:
        raise _refusal(path, fault) from None
    if reason:
        raise InputError([error(f"{path} {reason}")])


def _evident_obstacle(path: Path) -> str | None:
    locks = [path.parent / name for name in (f"~${path.name}", f".~lock.{path.name}#")]
    if path.is_dir():
        return "is a folder: give the name of a file."
    if isinstance(path, PureWindowsPath) and _NOT_ON_WINDOWS.search(path.name):
        return 'is not a name that Windows allows: choose another, without < > : " | ? or *.'
    if not path.parent.is_dir():
        return "is in a folder that does not exist: create the folder first."
    if not os.access(path.parent, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
        return "is read-only: write to another file or folder."
    if path.exists() and (lock := next(filter(os.path.exists, locks), None)):
        return (
            "is open in a spreadsheet program: "
            f"close it there, or if it is not, delete {lock.name}."
        )
    return None


def _try_out(path: Path) -> None:
    """Only trying shows a lock, a folder's permissions on Windows, or a name that is too long."""
    path = path.resolve()
    check_creatable(_draft_for(path))
    if path.exists():
        path.open("r+b").close()
    else:
        check_creatable(path)


def check_creatable(path: Path) -> None:
    """Raises OSError."""
    path.open("xb").close()
    path.unlink()


def save(path: Path, data: bytes) -> None:
    path = path.resolve()
    draft = _draft_for(path)
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        os.replace(draft, path)
    except OSError as fault:
        raise _refusal(path, fault) from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def save_or_beside(path: Path, data: bytes) -> tuple[Path, list[Problem]]:
    """For what took long to make. Gives where it went, and a warning if that is not `path`."""
    try:
        check_writable(path)
        save(path, data)
    except InputError as fault:
        for folder in (path.parent, rescue_folder()):
            with contextlib.suppress(InputError, OSError):
                folder.mkdir(parents=True, exist_ok=True)
                save(other := _free_name(folder, path), data)
                return other, [warning(f"{fault} The results are in {other} instead.")]
        raise
    return path, []


def _free_name(folder: Path, like: Path) -> Path:
    """It ends in .solved, so that a batch does not take it for an input."""
    stem = like.stem.removesuffix(".solved")
    names = (folder / f"{stem} ({number}).solved{like.suffix}" for number in itertools.count(2))
    return next(name for name in names if not os.path.lexists(name))


def _draft_for(path: Path) -> Path:
    return path.with_name(f".xlrl-{secrets.token_hex(4)}.tmp")


def _refusal(path: Path, fault: OSError) -> InputError:
    if fault.errno in (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", None)):
        return DiskFull(
            [error(f"{path} was not written because the disk is full: free some space.")]
        )
    message = (
        f"{path} cannot be written ({fault.strerror}): close it if it is open, or write elsewhere."
    )
    return InputError([error(message)])
