"""A process that takes whatever it has started with it when it ends, however it ends.

On Windows a job object sees to that. Elsewhere the process must lead a session of its own.
"""

import os
import signal
import sys
from contextlib import suppress

if sys.platform == "win32":
    import ctypes

    _EXTENDED_LIMITS, _KILL_ON_CLOSE = 9, 0x2000
    # JOBOBJECT_EXTENDED_LIMIT_INFORMATION as 32-bit words, and where its LimitFlags are.
    _WORDS, _FLAGS = 36 if sys.maxsize > 2**32 else 28, 4

    def tie_offspring() -> None:
        """Called by the process itself. It holds the job's only handle, until it ends."""
        kernel, limits = ctypes.WinDLL("kernel32"), (ctypes.c_uint32 * _WORDS)()
        kernel.CreateJobObjectW.restype = kernel.GetCurrentProcess.restype = ctypes.c_void_p
        job, limits[_FLAGS] = ctypes.c_void_p(kernel.CreateJobObjectW(None, None)), _KILL_ON_CLOSE
        kernel.SetInformationJobObject(job, _EXTENDED_LIMITS, limits, ctypes.sizeof(limits))
        kernel.AssignProcessToJobObject(job, ctypes.c_void_p(kernel.GetCurrentProcess()))

    def interrupt_family(leader: int) -> None:
        """Windows cannot ask one process to stop."""

    def end_family(leader: int) -> None:
        with suppress(OSError):
            os.kill(leader, signal.SIGTERM)

else:

    def tie_offspring() -> None:
        """They are in its process group already."""

    def interrupt_family(leader: int) -> None:
        with suppress(OSError):
            os.killpg(leader, signal.SIGINT)

    def end_family(leader: int) -> None:
        with suppress(OSError):
            os.killpg(leader, signal.SIGKILL)
