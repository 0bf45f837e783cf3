"""Writing a file so that it is always either the old one or the new one, whole."""

import contextlib
import errno
import os
import secrets
import shutil
from pathlib import Path

from xlrl.basics.problems import DiskFull, InputError, error


def check_writable(path: Path) -> None:
    """Find out before a long solve what would otherwise fail after it."""
    locks = [path.with_name(name) for name in (f"~${path.name}", f".~lock.{path.name}#")]
    reason = None
    if path.is_dir():
        reason = "is a folder: give the name of a file."
    elif not path.parent.is_dir():
        reason = "is in a folder that does not exist: create the folder first."
    elif not os.access(path.parent, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
        reason = "is read-only: write to another file or folder."
    elif path.exists() and (lock := next(filter(os.path.exists, locks), None)):
        reason = (
            "is open in a spreadsheet program: "
            f"close it there, or if it is not, delete {lock.name}."
        )
    if reason:
        raise InputError([error(f"{path} {reason}")])


def save(path: Path, data: bytes) -> None:
    path = path.resolve()
    draft = path.with_name(f".xlrl-{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        os.replace(draft, path)
    except OSError as fault:
        if fault.errno in (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", None)):
            raise DiskFull(
                [error(f"{path} was not written because the disk is full: free some space.")]
            ) from None
        message = (
            f"{path} could not be written ({fault.strerror}): "
            "close it if it is open, or write elsewhere."
        )
        raise InputError([error(message)]) from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
