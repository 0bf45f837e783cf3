"""The commands that look after the add-in."""

from pathlib import Path
from typing import Annotated

import typer

from xlrl.basics.json_answers import FAILED
from xlrl.basics.problems import InputError, error
from xlrl.cli.options import switch
from xlrl.cli.reporting import Finished, reporting

commands = typer.Typer()
addin = typer.Typer(
    help="Build, install or remove the Excel add-in.",
    epilog="Example: xlrl addin install",
    no_args_is_help=True,
)


@commands.command(epilog="Example: xlrl doctor --excel")
def doctor(
    excel: Annotated[
        bool, switch("--excel", help="Also try every button, in a new Excel on scratch workbooks.")
    ] = False,
) -> None:
    """Check the interpreter, packages, solver, add-in and configuration."""
    with reporting() as terminal:
        from xlrl.excel.doctor import examine

        sound = True
        for finding in examine(in_excel=excel):
            terminal.say(str(finding))
            sound &= finding.remedy is None
        raise Finished(0 if sound else FAILED)


@addin.command(epilog="Example: xlrl addin build xlrl.xlam")
def build(path: Annotated[Path, typer.Argument(help="The file to write, or its folder.")]) -> None:
    """Write the add-in's file without installing it."""
    with reporting() as terminal:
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
    with reporting() as terminal:
        from xlrl.excel import addin

        terminal.say(f"Installed {addin.install()}\nRestart Excel, and look for the xlrl tab.")


@addin.command(epilog="Example: xlrl addin remove")
def remove() -> None:
    """Take the add-in out of Excel."""
    with reporting() as terminal:
        from xlrl.excel import addin

        terminal.say("Removed the add-in." if addin.remove() else "The add-in was not installed.")
