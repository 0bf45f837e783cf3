"""The command line as a whole."""

import io
import os
import sys
from typing import Annotated, Any

import typer

from xlrl.basics.json_answers import answer
from xlrl.basics.problems import error
from xlrl.basics.version import VERSION
from xlrl.cli import excel_commands, solve_commands, workbook_commands
from xlrl.cli.options import switch
from xlrl.cli.reporting import Finished
from xlrl.cli.terminal import Terminal
from xlrl.system.tuning import tune_process

_HELP = ["-h", "--help"]

app = typer.Typer(
    help="Design reverse-logistics and after-sales service networks in Excel.",
    epilog="Example: xlrl new repair-centers plan.xlsx, and then xlrl solve plan.xlsx",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": _HELP},
)
for _group in (workbook_commands, solve_commands, excel_commands):
    app.add_typer(_group.commands)
app.add_typer(excel_commands.addin, name="addin")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"xlrl {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        switch("--version", help="Print the version.", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    pass


def _with_plain_help(command: Any) -> Any:
    """The help option would otherwise show "<bool>", as if it took a value."""
    command.get_help_option(typer.Context(command, help_option_names=_HELP)).metavar = ""
    for inner in getattr(command, "commands", {}).values():
        _with_plain_help(inner)
    return command


def run(arguments: list[str]) -> int:
    """The exit status of one command line."""
    try:
        command = _with_plain_help(typer.main.get_command(app))
        # Patterns are xlrl's to expand, even where click would do it.
        command(arguments, prog_name="xlrl", windows_expand_args=False)
    except Finished as finished:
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
            # Windows would give a pipe its old code page, which lacks most of the world's letters.
            chosen = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="backslashreplace")
    tune_process()
    sys.exit(run(sys.argv[1:]))
