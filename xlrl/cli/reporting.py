"""How a command ends."""

import contextlib
from collections.abc import Iterator

from xlrl.basics.json_answers import EXIT_STATUS, FAILED, answer
from xlrl.basics.problems import DiskFull, InputError, error
from xlrl.cli.terminal import Terminal
from xlrl.system.folders import log_failure


class Finished(Exception):
    """A command has said all that it has to say; only its exit status is left."""


@contextlib.contextmanager
def reporting(as_json: bool = False, as_list: bool = False) -> Iterator[Terminal]:
    """Whatever goes wrong ends as a message and an exit status, never as a traceback."""
    terminal = Terminal(as_json)
    try:
        yield terminal
        return
    except Finished:
        raise
    except InputError as fault:
        status, problems = "invalid", fault.problems
        code = FAILED if isinstance(fault, DiskFull) else EXIT_STATUS[status]
    except KeyboardInterrupt:
        status, problems, code = (
            "stopped",
            [error("Interrupted, and nothing more was written.")],
            EXIT_STATUS["stopped"],
        )
    except Exception as fault:
        status, problems, code = "invalid", [error(log_failure(fault))], FAILED
    terminal.problems(problems)
    terminal.data([answer(status, problems, file=None)] if as_list else answer(status, problems))
    raise Finished(code)
