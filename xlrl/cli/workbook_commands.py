"""The commands that make and check a workbook."""

from pathlib import Path
from typing import Annotated

import typer

from xlrl.basics.problems import InputError, error
from xlrl.cli.options import Json, Workbook, switch
from xlrl.cli.reporting import Finished, reporting

commands = typer.Typer()


@commands.command(epilog="Example: xlrl new repair-centers plan.xlsx")
def new(
    model: Annotated[
        str,
        typer.Argument(
            help="repair-centers, forward-reverse, repair-capacity, collection-repair, "
            "service-parts or custom."
        ),
    ],
    path: Annotated[Path | None, typer.Argument(help="An .xlsx, or an .xlsm with buttons.")] = None,
    into: Annotated[
        Path | None,
        typer.Option(metavar="EXISTING", help="Add the sheets to this workbook instead."),
    ] = None,
    blank: Annotated[bool, switch("--blank", help="Leave the example out.")] = False,
) -> None:
    """Make a workbook to fill in."""
    with reporting() as terminal:
        from xlrl.tasks import new_workbook

        guesses = 0
        if path and not into:
            new_workbook.create(model, path, blank)
        elif into and not path:
            guesses = new_workbook.add_into(model, into, blank)
        else:
            raise InputError([error("Name either a new workbook, or with --into an existing one.")])
        terminal.say(f"Wrote {path or into}. Its Start sheet says what to do next.")
        if guesses:
            terminal.say(
                "Sources lists the tables that xlrl seems to recognise, in place of an example. "
                "Check each row there, and take its ? away."
            )


@commands.command(epilog="Example: xlrl add Sizes plan.xlsx")
def add(
    sheet: Annotated[str, typer.Argument(help="Such as Sizes, Service, Periods or Sources.")],
    file: Workbook,
) -> None:
    """Add an optional sheet to a workbook, blank and with its hints."""
    with reporting() as terminal:
        from xlrl.tasks.add_sheet import add_sheet

        added = add_sheet(sheet, file)
        terminal.say(f"Added {added.title} to {file}. {added.advice}")


@commands.command(epilog="Example: xlrl check plan.xlsx")
def check(file: Workbook, as_json: Json = False) -> None:
    """List every problem in a workbook, and say whether its results are stale."""
    with reporting(as_json) as terminal:
        from xlrl.cli import check_file

        raise Finished(check_file.check(terminal, file))
