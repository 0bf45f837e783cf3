"""The commands and their options."""

import contextlib
import functools
import gc
import io
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from xlrl.answers import EXIT_STATUS, FAILED, answer
from xlrl.cli.terminal import Terminal
from xlrl.home import log_failure
from xlrl.problems import DiskFull, InputError, error
from xlrl.version import VERSION

app = typer.Typer(
    help="Design reverse-logistics and after-sales service networks in Excel.",
    epilog="Example: xlrl new repair-centers plan.xlsx, and then xlrl solve plan.xlsx",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
addin = typer.Typer(
    help="Build, install or remove the Excel add-in.",
    epilog="Example: xlrl addin install",
    no_args_is_help=True,
)
app.add_typer(addin, name="addin")

# Help would otherwise show "<bool>" after a switch, as if it took a value.
_switch = functools.partial(typer.Option, metavar="")

Workbook = Annotated[Path, typer.Argument(help="The workbook.", show_default=False, readable=False)]
Json = Annotated[bool, _switch("--json", help="Print the result as JSON.")]
Method = Annotated[
    str | None,
    typer.Option(
        "--method",
        "-m",
        metavar="M",
        help="optimize, evaluate, scenarios, robust, expected, pareto, compromise, icmp or "
        "lagrangian. Wins over the Settings sheet.",
    ),
]
TimeLimit = Annotated[
    float | None,
    typer.Option(
        metavar="S", help="Seconds for a workbook's whole run. Wins over the Settings sheet."
    ),
]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Spread the work over the Dask cluster at this address."),
]


class _Finished(Exception):
    """A command has said all that it has to say; only its exit status is left."""


@contextlib.contextmanager
def _reporting(as_json: bool = False, as_list: bool = False) -> Iterator[Terminal]:
    """Whatever goes wrong ends as a message and an exit status, never as a traceback."""
    terminal = Terminal(as_json)
    try:
        yield terminal
        return
    except _Finished:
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
    raise _Finished(code)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"xlrl {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        _switch("--version", help="Print the version.", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    pass


@app.command(epilog="Example: xlrl new repair-centers plan.xlsx")
def new(
    model: Annotated[
        str,
        typer.Argument(
            help="repair-centers, forward-reverse, repair-capacity, collection-repair or "
            "service-parts."
        ),
    ],
    path: Annotated[Path | None, typer.Argument(help="An .xlsx, or an .xlsm with buttons.")] = None,
    into: Annotated[
        Path | None,
        typer.Option(metavar="EXISTING", help="Add the sheets to this workbook instead."),
    ] = None,
    blank: Annotated[bool, _switch("--blank", help="Leave the example out.")] = False,
) -> None:
    """Make a workbook to fill in."""
    with _reporting() as terminal:
        from xlrl import creation

        if path and not into:
            creation.create(model, path, blank)
        elif into and not path:
            creation.add_into(model, into, blank)
        else:
            raise InputError([error("Name either a new workbook, or with --into an existing one.")])
        terminal.say(f"Wrote {path or into}. Its Start sheet says what to do next.")


@app.command(epilog="Example: xlrl check plan.xlsx")
def check(file: Workbook, as_json: Json = False) -> None:
    """List every problem in a workbook, and say whether its results are stale."""
    with _reporting(as_json) as terminal:
        from xlrl.cli import one

        raise _Finished(one.check(terminal, file))


@app.command(epilog="Example: xlrl solve plan.xlsx --method robust -o robust.xlsx")
def solve(
    file: Workbook,
    method: Method = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT", help="In place of NAME.solved.xlsx."),
    ] = None,
    in_place: Annotated[
        bool, _switch("--in-place", help="Add the results to the workbook itself.")
    ] = False,
    time_limit: TimeLimit = None,
    scheduler: Scheduler = None,
    write_model: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also write the formulation, as .lp or .mps."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Solve a workbook, and write a copy with the results. Ctrl-C keeps the best plan so far."""
    with _reporting(as_json) as terminal:
        if output and in_place:
            raise InputError([error("Give either -o or --in-place, not both.")])
        from xlrl.cli import one
        from xlrl.jobs import Options

        target, options = file if in_place else output, Options(method, time_limit)
        raise _Finished(
            one.solve(terminal, file, target, options, scheduler, write_model, time.monotonic())
        )


@app.command(epilog='Example: xlrl batch regions "archive/*.xlsx" -o solved')
def batch(
    paths: Annotated[
        list[str], typer.Argument(help="Workbooks, folders and patterns.", show_default=False)
    ],
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", metavar="FOLDER", help="Where the solved copies and the overview go."
        ),
    ],
    method: Method = None,
    jobs: Annotated[
        int | None,
        typer.Option(
            "--jobs",
            "-j",
            metavar="N",
            min=1,
            help="Workbooks at a time. One for each core if not given.",
        ),
    ] = None,
    time_limit: TimeLimit = None,
    scheduler: Scheduler = None,
    force: Annotated[bool, _switch("--force", help="Solve again what has not changed.")] = False,
    as_json: Json = False,
) -> None:
    """Solve many workbooks, and write an overview of them."""
    with _reporting(as_json, as_list=True) as terminal:
        from xlrl.cli import many
        from xlrl.jobs import Options

        raise _Finished(
            many.batch(terminal, paths, output, Options(method, time_limit), jobs, scheduler, force)
        )


@app.command(epilog="Example: xlrl doctor")
def doctor() -> None:
    """Check the interpreter, packages, solver, add-in and configuration."""
    with _reporting() as terminal:
        from xlrl.excel.doctor import examine

        findings = list(examine())
        for finding in findings:
            terminal.say(
                f"{'MEND' if finding.remedy else 'ok':5} {finding.subject}: {finding.state}"
            )
            terminal.say(f"      {finding.remedy}" if finding.remedy else "")
        raise _Finished(FAILED if any(finding.remedy for finding in findings) else 0)


@addin.command(epilog="Example: xlrl addin build xlrl.xlam")
def build(path: Annotated[Path, typer.Argument(help="The file to write, or its folder.")]) -> None:
    """Write the add-in's file without installing it."""
    with _reporting() as terminal:
        from xlrl.excel.addin import build_addin
        from xlrl.files.saving import check_writable, save

        target = path / "xlrl.xlam" if path.is_dir() else path
        if target.suffix.lower() != ".xlam":
            raise InputError([error(f"{target} must end in .xlam.")])
        check_writable(target)
        save(target, build_addin())
        terminal.say(
            f"Wrote {target}"
            + ("" if target.name == "xlrl.xlam" else ". In Excel it must be named xlrl.xlam.")
        )


@addin.command(epilog="Example: xlrl addin install")
def install() -> None:
    """Put the add-in where Excel loads it, and make it use this Python."""
    with _reporting() as terminal:
        from xlrl.excel import addin

        terminal.say(f"Installed {addin.install()}\nRestart Excel, and look for the xlrl tab.")


@addin.command(epilog="Example: xlrl addin remove")
def remove() -> None:
    """Take the add-in out of Excel."""
    with _reporting() as terminal:
        from xlrl.excel import addin

        terminal.say("Removed the add-in." if addin.remove() else "The add-in was not installed.")


def run(arguments: list[str]) -> int:
    """The exit status of one command line."""
    try:
        # Patterns are xlrl's to expand, even where click would do it.
        app(arguments, prog_name="xlrl", windows_expand_args=False)
    except _Finished as finished:
        return int(finished.args[0])
    except SystemExit as usage:
        if usage.code and "--json" in arguments:
            Terminal(as_json=True).data(
                answer("invalid", [error("The command line is not valid. See xlrl --help.")])
            )
        return int(usage.code or 0)
    return 0


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Importing and reading make many objects and little garbage; looking for it costs a tenth.
    gc.set_threshold(100_000)
    status = run(sys.argv[1:])
    if (highs := sys.modules.get("xlrl.lp.highs")) and highs.still_running():
        sys.stdout.flush()
        os._exit(status)
    gc.freeze()
    sys.exit(status)
