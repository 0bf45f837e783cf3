"""The command line as a whole."""

import gc
import io
import os
import sys
from typing import Annotated

import typer

from xlrl.basics.json_answers import answer
from xlrl.basics.problems import error
from xlrl.basics.version import VERSION
from xlrl.cli import excel_commands, solve_commands, workbook_commands
from xlrl.cli.options import switch
from xlrl.cli.reporting import Finished
from xlrl.cli.terminal import Terminal

app = typer.Typer(
    help="Design reverse-logistics and after-sales service networks in Excel.",
    epilog="Example: xlrl new repair-centers plan.xlsx, and then xlrl solve plan.xlsx",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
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


def run(arguments: list[str]) -> int:
    """The exit status of one command line."""
    try:
        # Patterns are xlrl's to expand, even where click would do it.
        app(arguments, prog_name="xlrl", windows_expand_args=False)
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
            stream.reconfigure(errors="backslashreplace")
    # Importing and reading make many objects and little garbage; looking for it costs a tenth.
    gc.set_threshold(100_000)
    status = run(sys.argv[1:])
    if (highs := sys.modules.get("xlrl.lp.highs")) and highs.still_running():
        sys.stdout.flush()
        os._exit(status)
    gc.freeze()
    sys.exit(status)
